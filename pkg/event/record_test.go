package event_test

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

var origin = event.Origin{Via: event.ViaKafka, Received: 1_772_438_400_123, Topic: "demand", Partition: new(0), Offset: new(int64(0)), Index: new(0)}

// expectStorable fails the test unless a value comes back from its JSON as it was. An empty list may
// come back as none.
func expectStorable[T any](t rapid.TB, value T) {
	t.Helper()
	var back T
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &back)
	}
	if err != nil {
		t.Fatalf("%.500s: %v", text, err)
	}
	if diff := cmp.Diff(value, back, cmpopts.EquateEmpty(), cmpopts.EquateComparable(model.Stamp{}, model.Boundary{})); diff != "" {
		t.Errorf("%.500s came back changed:\n%s", text, diff)
	}
}

// Whatever arrives must be storable, as a record or as a rejection, or it would block its partition.
func FuzzParse(f *testing.F) {
	for text := range accepted {
		f.Add([]byte(text))
	}
	f.Add([]byte("{\"id\":\"\xff\"}"))
	f.Add([]byte(order(`"\ud800":1`)))
	f.Fuzz(func(t *testing.T, text []byte) {
		e, err := event.Parse(text)
		if err == nil {
			expectStorable(t, event.Record{Event: e, Origin: origin})
			return
		}
		if _, ok := errors.AsType[*model.FieldError](err); !ok || err.Error() == "" {
			t.Errorf("%q is refused with %#v", text, err)
		}
		rejection := event.Reject(text, origin, err)
		expectStorable(t, rejection)
		if kept := append([]byte(rejection.Original), rejection.OriginalBase64...); !bytes.Equal(kept, text) {
			t.Errorf("%q is kept as %q", text, kept)
		}
	})
}

func TestRecordsKeepAnyValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(most float64) float64 { return rapid.Float64Range(0, most).Draw(t, "number") }
		stamp := func() string {
			const pattern = `(19[89]|20\d|21[0-8])\d-0[1-9]-1\d[T ][01]\d:[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z|[+-]0\d:[03]0)?`
			return rapid.StringMatching(pattern).Draw(t, "stamp")
		}
		text, _ := json.Marshal(rapid.String().Draw(t, "text"))
		for _, input := range []string{
			order(fmt.Sprintf(`"service_s":%g,"quantity":{"kg":%.3f},"windows":[{"end":%q}],"meta":[%s,%g]`, number(3e7), number(1e10), stamp(), text, number(1e300))),
			vehicle(fmt.Sprintf(`"cost":{"fixed":%g,"per_km":%g},"shift":{"start":%q}`, number(1e9), number(1), stamp())),
			settings(fmt.Sprintf(`"travel":{"speed_kph":%g,"detour":%g},"horizon_s":%g`, 1+number(3000), 1+number(9), 1+number(2e6))),
			wrap(event.VehicleLocated, fmt.Sprintf(`{"vehicle":%g,"location":{"lat":-%g,"lon":%g}}`, number(1e30), number(90), number(180))),
			wrap(event.TravelMeasured, fmt.Sprintf(`{"from":[1],"to":[2],"duration_s":[[%g]],"distance_m":[[%g]]}`, number(1e6), number(2e9))),
		} {
			e, err := event.Parse([]byte(strings.ReplaceAll(input, "--", "-")))
			if err != nil {
				t.Fatalf("%s: %v", input, err)
			}
			expectStorable(t, event.Record{Event: e, Origin: origin})
		}
	})
}

func TestASenderCannotSetTheOrigin(t *testing.T) {
	e := parse(t, `{"format":9,"origin":{"via":"waybill"},`+settings(``)[1:])
	expectStorable(t, event.Record{Event: e, Origin: origin})
}

func TestOnlyKnownRecordsAreRead(t *testing.T) {
	var record event.Record
	if err := json.Unmarshal([]byte(`{"format":2,"origin":"of another shape"}`), &record); !errors.Is(err, event.ErrNewerFormat) {
		t.Errorf("a newer record gives %v", err)
	}
	if err := json.Unmarshal([]byte(`{"origin":"of another shape","format":2}`), &record); !errors.Is(err, event.ErrNewerFormat) {
		t.Errorf("a newer record with its format last gives %v", err)
	}
	if err := json.Unmarshal([]byte(settings(``)), &record); err == nil || !strings.Contains(err.Error(), "send events to an input topic") {
		t.Errorf("a bare event gives %v", err)
	}
}

func TestARejectionNamesWhatCouldBeRead(t *testing.T) {
	text := `{"region":"north","id":17,"source":"a\u0007","data":`
	got := event.Reject([]byte(text), origin, &model.FieldError{Field: "data", Reason: "is caf\xe9"})
	want := event.Rejection{Reason: "data is caf\ufffd", Field: "data", Region: "north", ID: "17", Origin: origin, Original: text}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestARejectionIsBounded(t *testing.T) {
	rejection := event.Reject(make([]byte, event.MaxBytes+1), origin, errors.New("is too large"))
	text, err := json.Marshal(rejection)
	if err != nil || !rejection.Truncated || len(rejection.OriginalBase64) != event.MaxBytes || len(text) > event.MaxBytes*4/3+1000 {
		t.Errorf("got %d bytes, truncated: %v, error: %v", len(text), rejection.Truncated, err)
	}
}
