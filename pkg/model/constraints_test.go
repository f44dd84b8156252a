package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// refusal returns what a user is told about an entity, whether reading or validation finds it.
func refusal[T interface{ Validate() error }](text string) error {
	var value T
	if err := event.Decode([]byte(text), &value); err != nil {
		return err
	}
	return value.Validate()
}

// list repeats an entry of a JSON list, with its position in place of each #.
func list(entry string, n int) string {
	entries := make([]string, n)
	for i := range entries {
		entries[i] = strings.ReplaceAll(entry, "#", fmt.Sprint(i))
	}
	return "[" + strings.Join(entries, ",") + "]"
}

func TestFaultyVehiclesAreRefusedByField(t *testing.T) {
	const noon = `"duration_s": 60, "windows": [{"start": "12:00", "end": "13:00"}]`
	rest := func(window string) string { return `"breaks": [{"duration_s": 60, "windows": [` + window + `]}]` }
	for _, c := range [][2]string{
		{`"compartments": [{"capacity": {"kg": 1}}]`, "compartments[0].id is required"},
		{`"compartments": [{"id": "a"}]`, "compartments[0].capacity is required"},
		{`"compartments": [{"id": "a", "capacity": {"kg": 1}, "products": [""]}]`, "compartments[0].products[0] is required"},
		{`"compartments": ` + list(`{"id": "a", "capacity": {"kg": 1}}`, 2), `compartments[1].id repeats "a" of compartments[0]`},
		{`"compartments": ` + list(`{"id": #, "capacity": {"kg": 1}}`, 33), "compartments must have at most 32 entries"},
		{`"max_duration_s": -1`, "max_duration_s must not be negative"},
		{`"max_distance_m": -1`, "max_distance_m must not be negative"},
		{`"max_stops": 0`, "max_stops must be between 1 and"},
		{`"overtime": {"per_hour": 5}`, "overtime.max_s is required"},
		{`"overtime": {"max_s": 604801}`, "overtime.max_s must be between"},
		{`"overtime": {"max_s": 1, "per_hour": 2e9}`, "overtime.per_hour must be between"},
		{`"breaks": [{"duration_s": 60}]`, "breaks[0].windows is required"},
		{`"breaks": [{"windows": [{"start": "12:00", "end": "13:00"}]}]`, "breaks[0].duration_s must be between"},
		{`"breaks": ` + list(`{`+noon+`}`, 9), "breaks must have at most 8 entries"},
		{`"breaks": [{` + noon + `}, {"id": "break-1", ` + noon + `}]`, `breaks[1].id repeats "break-1" of breaks[0]`},
		{rest(`{"start": "12:00"}`), "breaks[0].windows[0] must have a start and an end"},
		{rest(`{"start": "12:00", "end": "2026-03-02T13:00"}`), "breaks[0].windows[0] must have start and end both as"},
		{rest(`{"start": "2026-03-02T14:00", "end": "2026-03-02T13:00"}`), "breaks[0].windows[0].end must not be before"},
		{`"speed_factor": 0`, "speed_factor must be between 0.1 and 10"},
		{`"start": {"x": 1}`, "start.y is required"},
		{`"end": "closed"`, `end must be a location or "open", but is "closed"`},
		{`"end": 7`, `end must be a location or "open", but is 7`},
		{`"end": {}`, "end is required"},
		{`"end": {"lat": 91, "lon": 0}`, "end.lat must be between -90 and 90"},
		{`"end": {"lat": "north", "lon": 0}`, "end.lat must be a number"},
		{`"end": {"lat": 1, "lng": 0}`, `end.lng is not a known field; did you mean "lon"?`},
	} {
		expectError(t, refusal[model.Vehicle](`{"id": "v", "depot": "hub", `+c[0]+`}`), c[1])
	}
}

func TestFaultyOrdersAreRefusedByField(t *testing.T) {
	for _, c := range [][2]string{
		{`"setup_s": -1`, "setup_s must not be negative"},
		{`"windows": ` + list(`{}`, 101), "windows must have at most 100 entries"},
		{`"late_cost_per_hour": 2e9`, "late_cost_per_hour must be between"},
		{`"outsource_cost": 2e9`, "outsource_cost must be between"},
		{`"split": {"max_parts": 0}`, "split.max_parts must be between 1 and 200"},
		{`"split": {"min_share": 25}`, "split.min_share must be between 0 and 1"},
		{`"kind": "return"`, `kind must be "delivery" or "collection"`},
		{`"pickup": {}`, "pickup.location is required"},
		{`"pickup": {"location": {"id": "p"}}, "kind": "collection"`, "pickup cannot go with a collection"},
		{`"pickup": {"location": {"id": "p"}, "windows": [{"start": "2026-03-02T14:00", "end": "2026-03-02T13:00"}]}`, "pickup.windows[0].end must not be"},
	} {
		expectError(t, refusal[model.Order](`{"id": "a", "location": {"id": "a"}, `+c[0]+`}`), c[1])
	}
}

func TestATerminusSurvivesStorage(t *testing.T) {
	for _, text := range []string{`"open"`, `{"id":"home","x":0,"y":2}`} {
		expect(t, "terminus", write(t, read[model.Terminus](t, text)), text)
	}
}

func TestCompartmentsFillInTheCapacity(t *testing.T) {
	v := read[model.Vehicle](t, `{"capacity": {"kg": 5}, "compartments": [
		{"id": "a", "capacity": {"kg": 4, "litres": 2}, "products": ["milk"]}, {"id": "b", "capacity": {"kg": 4, "litres": 3}}]}`)
	expect(t, "only what is not given", v.WithDefaults().Capacity.String(), "5 kg, 5 litres")
	expect(t, "a second time", v.WithDefaults().WithDefaults().Capacity.String(), "5 kg, 5 litres")
	expect(t, "a listed product", v.Compartments[0].Takes("milk"), true)
	expect(t, "no product", v.Compartments[0].Takes(""), false)
	expect(t, "no list", v.Compartments[1].Takes("oil"), true)
}

func spell(periods []model.Period) string {
	var parts []string
	for _, p := range periods {
		parts = append(parts, p.Start.In(berlin).Format("2 15:04 MST")+" to "+p.End.In(berlin).Format("2 15:04 MST"))
	}
	return strings.Join(parts, ", ")
}

func TestWindowsAreSortedAndJoined(t *testing.T) {
	p := problem(t, scenario)
	window := func(start, end string) string {
		return fmt.Sprintf(`{"start": "2026-03-02T%s", "end": "2026-03-02T%s"}`, start, end)
	}
	inverted := window("10:00Z", "10:30") // 11:00 in Berlin
	for _, c := range [][2]string{
		{window("14:00", "15:00") + "," + window("08:00", "09:00"), "2 08:00 CET to 2 09:00 CET, 2 14:00 CET to 2 15:00 CET"},
		{window("08:00", "12:00") + "," + window("09:00", "10:00") + "," + window("12:00", "13:00"), "2 08:00 CET to 2 13:00 CET"},
		{inverted + "," + window("08:00", "09:00"), "2 08:00 CET to 2 09:00 CET"},
		{inverted + "," + inverted, "2 11:00 CET to 2 10:30 CET"},
	} {
		expect(t, c[0], spell(p.Periods(read[[]model.Window](t, "["+c[0]+"]"))), c[1])
	}
	expect(t, "none", p.Periods(nil)[0], model.Period{End: model.Never})
}

func TestAnOrderIsDueOnlyIfItsPickupIs(t *testing.T) {
	p := problem(t, scenario)
	for opens, want := range map[model.Time]bool{p.Horizon - 1: true, p.Horizon: false} {
		expect(t, "due", p.Due(&model.Order{Pickup: &model.Pickup{Windows: []model.Window{{Start: model.At(opens)}}}}), want)
	}
}

func TestRestsFollowTheRegionsClocks(t *testing.T) {
	for _, c := range []struct{ name, now, shift, start, end, want string }{
		{"by day", "03-02T06:00", `{"start": "08:00", "end": "16:00"}`, "12:00", "13:00", "2 12:00 CET to 2 13:00 CET"},
		{"outside the shift", "03-02T06:00", `{"start": "08:00", "end": "11:00"}`, "12:00", "13:00", ""},
		{"closed by now", "03-02T13:01", `{"start": "08:00", "end": "16:00"}`, "12:00", "13:00", ""},
		{"after midnight", "03-02T20:00", `{"start": "22:00", "end": "06:00"}`, "01:00", "02:00", "3 01:00 CET to 3 02:00 CET"},
		{"across midnight", "03-02T20:00", `{"start": "22:00", "end": "06:00"}`, "23:30", "00:30", "2 23:30 CET to 3 00:30 CET"},
		{"open since yesterday", "03-02T00:00", `{"start": "00:00", "end": "08:00"}`, "23:30", "00:30", "1 23:30 CET to 2 00:30 CET"},
		{"into summer time", "03-28T20:00", `{"start": "22:00", "end": "06:00"}`, "01:30", "03:30", "29 01:30 CET to 29 03:30 CEST"},
		{"out of summer time", "10-24T20:00", `{"start": "22:00", "end": "06:00"}`, "02:30", "03:30", "25 02:30 CEST to 25 03:30 CET"},
		{"without hours", "03-02T14:00", `{}`, "12:00", "13:00", "3 12:00 CET to 3 13:00 CET"},
		{"by timestamps", "03-02T06:00", `{}`, "2026-03-02T12:00", "2026-03-02T13:00", "2 12:00 CET to 2 13:00 CET"},
	} {
		p := problem(t, fmt.Sprintf(`{"region": {"timezone": "Europe/Berlin"}, "now": "2026-%s", "depots": [{"id": "hub", "location": {"id": "hub"}}],
			"vehicles": [{"id": "v", "depot": "hub", "shift": %s, "breaks": [{"duration_s": 60, "windows": [{"start": %q, "end": %q}]}]}]}`,
			c.now, c.shift, c.start, c.end))
		got := ""
		for _, rest := range p.Shifts[0].Rests {
			got += spell(rest.Windows)
			expect(t, "its id", rest.ID, "break-1")
		}
		expect(t, c.name, got, c.want)
	}
}

func TestPartsOfADemand(t *testing.T) {
	for _, c := range []struct {
		order string
		made  int
		want  string
	}{
		{`{"quantity": {"kg": 8}}`, 0, "1 nothing"},
		{`{"split": {}}`, 0, "1 nothing"},
		{`{"quantity": {"kg": 8}, "split": {}}`, 0, "200 0 kg"},
		{`{"quantity": {"kg": 0.3, "m3": 8}, "split": {"max_parts": 3, "min_share": 0.1}}`, 1, "2 0.03 kg, 0.8 m3"},
		{`{"quantity": {"kg": 8}, "split": {"max_parts": 2, "min_share": 0.5}}`, 2, "1 4 kg"},
	} {
		o := read[model.Order](t, c.order)
		most, least := (&model.Demand{Order: &o, Quantity: o.Quantity, PartsMade: c.made}).Parts()
		expect(t, c.order, fmt.Sprint(most, " ", least), c.want)
	}
}

func TestProfilesAndSpeedFactorsShapeTravel(t *testing.T) {
	measured := problem(t, `{"region": {"travel": {"source": "measured"}}, "travel": [
		{"from": ["a"], "to": ["b"], "duration_s": [[100]], "distance_m": [[900]]},
		{"from": ["a"], "to": ["b"], "duration_s": [[400]], "distance_m": [[700]], "profile": "bike"}]}`)
	a, b := model.XY(0, 0), model.XY(2, 0)
	a.ID, b.ID = "a", "b"
	for vehicle, want := range map[string]model.Leg{
		`{}`:                                     {Duration: 100 * model.Second, Distance: 900},
		`{"speed_factor": 1.5}`:                  {Duration: 67 * model.Second, Distance: 900},
		`{"profile": "bike"}`:                    {Duration: 400 * model.Second, Distance: 700},
		`{"profile": "bike", "speed_factor": 2}`: {Duration: 200 * model.Second, Distance: 700},
		`{"profile": "boat"}`:                    {Road: model.Unknown},
	} {
		expect(t, vehicle, leg(measured.TravelOf(new(read[model.Vehicle](t, vehicle))), a, b), want)
	}
	slowBoat, estimate := &model.Vehicle{Profile: "boat", SpeedFactor: new(0.5)}, model.Leg{Duration: 6 * model.Minute, Distance: 2000}
	expect(t, "estimates know no profile", leg(problem(t, `{}`).TravelOf(slowBoat), a, b), estimate)
	travel := measured.TravelOf(slowBoat)
	expect(t, "a hole on a fixed trip", travel.Driven(new(travel.Place(a)), new(travel.Place(b))), estimate)
}

func TestSamePlace(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{`{"id": "a", "x": 1, "y": 1}`, `{"id": "a", "x": 2, "y": 2}`, true},
		{`{"id": "a", "x": 1, "y": 1}`, `{"id": "b", "x": 1, "y": 1}`, false},
		{`{"id": "a", "x": 0, "y": 0}`, `{"x": 0, "y": 0}`, true},
		{`{"id": "a"}`, `{"x": 1, "y": 1}`, false},
		{`{"lat": 1, "lon": 1}`, `{"x": 1, "y": 1}`, false},
	} {
		a, b := read[model.Location](t, c.a), read[model.Location](t, c.b)
		expect(t, c.a+c.b, a.SamePlace(b), c.want)
		expect(t, c.b+c.a, b.SamePlace(a), c.want)
	}
}
