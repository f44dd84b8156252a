package schematest_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/schematest"
)

// fullData has data for each type of event, with every field given.
var fullData = map[event.Type]string{
	event.RegionConfigured: `{"timezone": "Europe/Lisbon", "clock": "manual", "travel": {"source": "measured", "speed_kph": 30, "detour": 1.2},
		"horizon_s": 3600, "freeze_s": 600, "move_cost": 1.5, "remember_s": 60, "hold": false, "assume_progress": false}`,
	event.ClockTicked:    `{"now": "2026-05-04 08:00"}`,
	event.TravelMeasured: `{"from": ["a"], "to": ["a", 7], "duration_s": [[0, null]], "distance_m": [[0, null]]}`,
	event.DepotUpserted:  `{"id": "hub", "location": {"id": "h", "lat": 0, "lon": -9.1}}`,
	event.VehicleUpserted: `{"id": "van", "depot": "hub", "count": 2, "capacity": {"kg": 1.5}, "shift": {"start": "22:00", "end": "6:00:30", "days": ["mon", "Friday"]},
		"cost": {"fixed": 1, "per_km": 2, "per_driving_hour": 3, "per_hour": 4}, "max_trips": 2, "reload_s": 0.5, "skills": ["lift"]}`,
	event.VehicleRemoved:   `{"vehicle": "van"}`,
	event.VehicleFailed:    `{"vehicle": "van-1"}`,
	event.VehicleRecovered: `{"vehicle": "van-1"}`,
	event.VehicleDeparted:  `{"vehicle": "van-1", "load": [{"order": "a", "quantity": {"kg": 1}}, {"order": 7}]}`,
	event.VehicleLocated:   `{"vehicle": "van-1", "location": {"x": 1, "y": -2}}`,
	event.VehicleReturned:  `{"vehicle": 1}`,
	event.OrderUpserted: `{"id": "a", "location": {"id": "p"}, "revision": 3, "quantity": {"kg": 1}, "product": "bread", "service_s": 60,
		"windows": [{"start": "2026-05-04T08:00:00+01:00", "end": "2026-05-04T09:00:00.5Z"}], "ready_at": "2026-05-04T07:00:00",
		"depots": ["hub"], "priority": 100, "skills": ["lift"], "kind": "delivery", "meta": [1, {"a": null}]}`,
	event.OrderCancelled: `{"order": "a", "revision": 0}`,
	event.OrderPinned:    `{"order": "a", "vehicle": "van-1"}`,
	event.StopCompleted:  `{"vehicle": "van-1", "order": "a", "quantity": {"kg": 1}}`,
	event.StopFailed:     `{"vehicle": "van-1", "order": "a", "reason": "closed", "retry": false}`,
	event.StopReverted:   `{"vehicle": "van-1", "order": "a"}`,
}

func wrap(name event.Type, data string) []byte {
	return fmt.Appendf(nil, `{"id": "e-1", "type": %q, "data": %s}`, name, data)
}

// agree fails the test unless the schema and the code judge an event alike, and returns the verdict.
func agree(t *testing.T, text []byte) bool {
	t.Helper()
	_, byCode := event.Parse(text)
	if bySchema := schematest.Check("event", text); (byCode == nil) != (bySchema == nil) {
		t.Errorf("%s\nthe code: %v\nthe schema: %v", text, byCode, bySchema)
	}
	return byCode == nil
}

func marshal(t *testing.T, value any) []byte {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// edited returns a type's full data with one field replaced, or left out if the value is empty.
func edited(t *testing.T, name event.Type, field, value string) []byte {
	t.Helper()
	data := fieldsOf(t, name)
	if data[field] = jsontext.Value(value); value == "" {
		delete(data, field)
	}
	return wrap(name, string(marshal(t, data)))
}

func fieldsOf(t *testing.T, name event.Type) (data map[string]jsontext.Value) {
	t.Helper()
	if err := json.Unmarshal([]byte(fullData[name]), &data); err != nil {
		t.Fatal(err)
	}
	return data
}

func TestSchemaAndCodeAgreeOnEveryField(t *testing.T) {
	values := []string{
		"", "true", "-1", "0", "1", "1.5", "2.0", "101", "1001", "10001", "2678401", "31622401", "1000000001", "9007199254740992",
		`"text"`, `"a\nb"`, `"` + strings.Repeat("x", 257) + `"`, `"2026-05-04T08:00:00Z"`, `["mon"]`, "[true]", "{}", `{"unknown": true}`,
	}
	for _, name := range event.Types() {
		if !agree(t, wrap(name, fullData[name])) || agree(t, edited(t, name, "unknown", "1")) {
			t.Errorf("%s: the full event must pass, and fail with an unknown field", name)
		}
		for field := range maps.Keys(fieldsOf(t, name)) {
			for _, value := range values {
				// A schema knows neither the names of zones nor the size that a table should have.
				if field != "timezone" && (name != event.TravelMeasured || value != `["mon"]`) {
					agree(t, edited(t, name, field, value))
				}
			}
		}
	}
}

func TestSchemaAndCodeRefuseAlike(t *testing.T) {
	for _, text := range [][]byte{
		[]byte(`{"type": "vehicle.failed", "data": {"vehicle": "v"}}`),
		[]byte(`{"id": "e", "data": {"vehicle": "v"}}`),
		[]byte(`{"id": "e", "type": "vehicle.failed"}`),
		[]byte(`{"id": "e", "specversion": "0.3", "type": "vehicle.failed", "data": {"vehicle": "v"}}`),
		[]byte(`{"id": "e", "time": "noon", "type": "vehicle.failed", "data": {"vehicle": "v"}}`),
		wrap("forecast.published", "{}"),
		edited(t, event.RegionConfigured, "travel", `{"source": "osrm"}`),
		edited(t, event.RegionConfigured, "travel", `{"speed_kph": 0}`),
		edited(t, event.RegionConfigured, "travel", `{"detour": 0.9}`),
		edited(t, event.TravelMeasured, "duration_s", `[[0, 1728001]]`),
		edited(t, event.DepotUpserted, "location", `{"lat": 1}`),
		edited(t, event.DepotUpserted, "location", `{"lat": 91, "lon": 0}`),
		edited(t, event.DepotUpserted, "location", `{"lat": 1, "lon": 1, "x": 1, "y": 1}`),
		edited(t, event.VehicleUpserted, "shift", `{"start": "08:00", "end": "2026-05-04T16:00"}`),
		edited(t, event.VehicleUpserted, "shift", `{"start": "2026-05-04T08:00", "days": ["mon"]}`),
		edited(t, event.VehicleUpserted, "shift", `{"start": "24:01"}`),
		edited(t, event.VehicleUpserted, "shift", `{"days": ["someday"]}`),
		edited(t, event.VehicleUpserted, "cost", `{"per_km": -1}`),
		edited(t, event.VehicleUpserted, "compartments", `[]`),
		edited(t, event.VehicleDeparted, "load", `[{}]`),
		edited(t, event.OrderUpserted, "windows", `[{}, {}]`),
		edited(t, event.OrderUpserted, "kind", `"collection"`),
		edited(t, event.OrderUpserted, "quantity", `{"": 1}`),
		edited(t, event.OrderUpserted, "quantity", `{"kg": 1e11}`),
	} {
		if agree(t, text) {
			t.Errorf("%s is accepted", text)
		}
	}
}

func TestRecordsAndRejectionsAreValid(t *testing.T) {
	origin := event.Origin{Via: event.ViaKafka, Topic: "waybill.demand", Partition: new(0), Offset: new(int64(7)), Index: new(0)}
	for name, data := range fullData {
		e, err := event.Parse(wrap(name, data))
		if err != nil {
			t.Fatal(err)
		}
		schematest.Validate(t, "event", marshal(t, e))
		schematest.Validate(t, "log-record", marshal(t, event.Record{Event: e, Origin: origin}))
	}
	for _, original := range []string{`{"id": 1, "region": "north"}`, "\xff", ""} {
		schematest.Validate(t, "rejection", marshal(t, event.Reject([]byte(original), origin, errors.New("is wrong"))))
	}
}

func TestExampleProblemsAreValid(t *testing.T) {
	paths, _ := filepath.Glob("../../../examples/*.json")
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		schematest.Validate(t, "problem", text)
	}
}

func TestOutputIsHeldStrictly(t *testing.T) {
	for _, c := range []struct{ name, valid, old, new string }{
		{"error", `{"error": "no such region"}`, `}`, `, "code": 404}`},
		{"regions", `{"regions": [{"region": "north", "version": 1, "now": "2026-05-04T08:00:00Z"}]}`, "T08:00:00Z", ""},
		{"receipt", `{"accepted": 1, "rejected": [], "versions": {"north": 2}}`, "[]", "null"},
		{"update", `{"kind": "claim", "region": "north", "epoch": 2}`, "claim", "dispatch"},
	} {
		schematest.Validate(t, c.name, []byte(c.valid))
		if faulty := strings.Replace(c.valid, c.old, c.new, 1); schematest.Check(c.name, []byte(faulty)) == nil {
			t.Errorf("%s passes as a valid %s", faulty, c.name)
		}
	}
	if schematest.Check("plna", []byte("{}")) == nil {
		t.Error("an unknown schema accepts")
	}
}
