package format_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const tanker = `{
  "now": "2026-05-04T08:00",
  "depots": [{"id": "hub", "location": {"lat": 1, "lon": -10}}],
  "vehicles": [{"id": "t", "depot": "hub"}],
  "orders": [
    {"id": "007", "location": {"lat": 2, "lon": -20}, "quantity": {"l": 9}, "product": "oil", "meta": {"gate": 2}},
    {"id": "b", "location": {"lat": 3, "lon": -30}, "quantity": {"kg": 1}, "kind": "collection"}
  ]
}`

// tankerPlan has one of everything that a writer shows. Writers do not verify, so it need not add up.
const tankerPlan = `{
  "cost": {"total": 10, "fixed": 4, "distance": 3, "overtime": 2, "late": 1},
  "routes": [{"vehicle": "t", "shift_start": "2026-05-04T08:00", "trips": [{
    "number": 1, "depot": "hub", "depart": "2026-05-04T08:00", "return": "2026-05-04T11:00", "distance_m": 1500,
    "start": {"id": "home", "lat": 0, "lon": -5}, "end": "open",
    "compartments": [{"id": "front", "product": "oil", "quantity": {"l": 6}, "orders": [{"order": "007", "quantity": {"l": 6}}]}],
    "stops": [
      {"order": "007", "action": "deliver", "quantity": {"l": 6}, "location": {"lat": 2, "lon": -20}, "late_s": 90,
       "arrive": "2026-05-04T09:00", "start": "2026-05-04T09:00", "leave": "2026-05-04T09:10"},
      {"break": "tea", "action": "break", "location": {"lat": 2, "lon": -20},
       "arrive": "2026-05-04T10:00", "start": "2026-05-04T10:00", "leave": "2026-05-04T10:15"},
      {"order": "b", "action": "collect", "quantity": {"kg": 1}, "location": {"lat": 3, "lon": -30},
       "arrive": "2026-05-04T11:00", "start": "2026-05-04T11:00", "leave": "2026-05-04T11:00"}]}]}],
  "unassigned": [{"order": "007", "quantity": {"l": 3}, "reason": "crowded_out", "detail": "t is full"}]
}`

func TestTheTableShowsAllThatATripDoes(t *testing.T) {
	const want = `Vehicle t, trip 1 from home to its last stop: Mon 2026-05-04 08:00 to 11:00, 1.5 km, carrying 6 l, loading 1 kg on the way
  ARRIVE  START  LEAVE  ACTION   ORDER  QUANTITY  NOTE
  09:00   09:00  09:10  deliver  007    6 l       part 1 of 2, 1m30s late
  10:00   10:00  10:15  break    tea
  11:00   11:00  11:00  collect  b      1 kg
  Loading list
  COMPARTMENT  PRODUCT  QUANTITY  ORDERS
  front        oil      6 l       007

Unassigned
  ORDER  QUANTITY  REASON       DETAIL
  007    3 l       crowded_out  t is full

Costs: fixed 4, distance 3, overtime 2, late 1
Cost 10: 1 route, 1 trip, 2 stops, 1.5 km, 1 unassigned
`
	file := read(t, tanker, "")
	if diff := cmp.Diff(want, written(t, file, "table", readPlan(t, file, tankerPlan))); diff != "" {
		t.Error(diff)
	}
}

func TestCSVHasARowForEachStopAndUnassignedOrder(t *testing.T) {
	const want = `vehicle,shift_start,trip,depot,stop,action,order,break,part,parts,arrive,start,leave,late_s,location,lat,lon,x,y,product,compartments,reason,detail,meta,quantity_kg,quantity_l
t,08:00,1,hub,1,deliver,007,,1,2,09:00,09:00,09:10,90,,2,-20,,,oil,front,,,"{""gate"":2}",,6
t,08:00,1,hub,2,break,,tea,,,10:00,10:00,10:15,,,2,-20,,,,,,,,,
t,08:00,1,hub,3,collect,b,,,,11:00,11:00,11:00,,,3,-30,,,,,,,,1,
,,,,,unassigned,007,,,,,,,,,2,-20,,,oil,,crowded_out,t is full,"{""gate"":2}",,3
`
	file := read(t, tanker, "")
	got := strings.NewReplacer("2026-05-04T", "", ":00Z", "").Replace(written(t, file, "csv", readPlan(t, file, tankerPlan)))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestCSVKeepsTextFromBecomingAFormula(t *testing.T) {
	file := read(t, tanker, "")
	plan := readPlan(t, file, tankerPlan)
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@A1": "'@A1", " =1": "' =1", "＝1": "'＝1",
		"a;=1": "a;'=1", "a\n=1": "a\n'=1", "van-1": "van-1", `a, "b"`: `a, "b"`,
	} {
		plan.Unassigned[0].Detail = text
		rows, err := csv.NewReader(strings.NewReader(written(t, file, "csv", plan))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		if got := rows[len(rows)-1][slices.Index(rows[0], "detail")]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestGeoJSONFollowsEachTripFromItsStartToItsEnd(t *testing.T) {
	const start = `"start": {"id": "home", "lat": 0, "lon": -5}, `
	file := read(t, tanker, "")
	for _, c := range []struct {
		name  string
		edits []string
		line  string
	}{
		{"open", nil, "LineString [[-5 0] [-20 2] [-30 3]]"},
		{"own end", []string{`"open"`, `{"lat": 4, "lon": -40}`}, "LineString [[-5 0] [-20 2] [-30 3] [-40 4]]"},
		{"depot", []string{start + `"end": "open",`, ""}, "LineString [[-10 1] [-20 2] [-30 3] [-10 1]]"},
		{"no coordinates", []string{`, "lat": 0, "lon": -5`, ""}, " <nil>"},
		{"antimeridian", []string{`"lat": 0, "lon": -5`, `"lat": 19, "lon": 170`}, "MultiLineString [[[170 19] [180 18]] [[-180 18] [-20 2] [-30 3]]]"},
	} {
		var collection struct {
			Features []struct {
				Properties struct{ Kind string }
				Geometry   struct {
					Type        string
					Coordinates any
				}
			}
		}
		if err := json.Unmarshal([]byte(written(t, file, "geojson", readPlan(t, file, edit(t, tankerPlan, c.edits...)))), &collection); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, f := range collection.Features {
			got = append(got, fmt.Sprintf("%s %s %v", f.Properties.Kind, f.Geometry.Type, f.Geometry.Coordinates))
		}
		want := []string{"trip " + c.line, "stop Point [-20 2]", "stop Point [-20 2]", "stop Point [-30 3]", "unassigned Point [-20 2]"}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s:\n%s", c.name, diff)
		}
	}
	_, err := read(t, problem, "").Writer("geojson")
	refused(t, err, "geojson needs locations with lat and lon")
}
