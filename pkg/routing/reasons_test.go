package routing_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

// problem reads vehicles and orders at 08:00, around a depot "hub" at the origin, at 60 km/h. In
// both texts a time such as @09:30 stands for that time of the day.
func problem(t testing.TB, vehicles, orders string, more ...string) *model.Problem {
	t.Helper()
	region := `"region": {"travel": {"speed_kph": 60}}`
	if len(more) > 0 {
		region = strings.Join(more, ", ")
	}
	text := fmt.Sprintf(`{%s, "now": "@08:00", "depots": [{"id": "hub", "location": {"id": "hub", "x": 0, "y": 0}}],
		"vehicles": [%s], "orders": [%s]}`, region, vehicles, orders)
	var s model.Scenario
	if err := event.Decode(timeOfDay.ReplaceAll([]byte(text), []byte("2026-03-02T$1:00Z")), &s); err != nil {
		t.Fatal(err)
	}
	return sample.Resolve(s)
}

var timeOfDay = regexp.MustCompile(`@(\d\d:\d\d)`)

func TestEachUnassignedOrderHasItsReason(t *testing.T) {
	const van = `{"id": "van", "depot": "hub", "capacity": {"kg": 100}, "shift": {"start": "@08:00", "end": "@12:00"}}`
	const at = `"id": "a", "location": {"id": "a", "x": 60, "y": 0}`
	const measured = `"region": {"travel": {"source": "measured"}}`
	for _, c := range []struct {
		reason                   model.Reason
		detail, vehicles, orders string
		more                     []string
	}{
		{model.NoVehicle, "add a vehicle", ``, `{` + at + `}`, nil},
		{model.MissingSkills, "the skill crane", van, `{` + at + `, "skills": ["crane"]}`, nil},
		{model.TooLarge, "loads of van", van, `{` + at + `, "quantity": {"kg": 100000}}`, nil},
		{model.WindowUnreachable, "earliest arrival 09:00 by van", van, `{` + at + `, "windows": [{"end": "@08:59"}]}`, nil},
		{model.RouteLimit, "back at 12:01", van, `{` + at + `, "service_s": 7260}`, nil},
		{model.TravelUnknown, "from depot hub to a", van, `{` + at + `}`, []string{measured}},
		{model.Unreachable, "from a back", van, `{` + at + `}`, []string{measured,
			`"travel": [{"from": ["hub", "a"], "to": ["hub", "a"], "duration_s": [[0, 60], [null, 0]]}]`}},
		{model.BeyondHorizon, "not ready until", `{"id": "van", "depot": "hub"}`, `{` + at + `, "ready_at": "2026-03-09T08:00:00Z"}`, nil},
		{model.WrongProduct, "compartment for petrol", `{"id": "tanker", "depot": "hub", "compartments": [{"id": "c", "capacity": {"l": 9}, "products": ["milk"]}]}`,
			`{` + at + `, "product": "petrol", "quantity": {"l": 1}}`, nil},
		{model.TooLarge, "takes 100 kg of its 250 kg", van, `{` + at + `, "quantity": {"kg": 250}, "split": {"max_parts": 2}}`, nil},
		{model.RouteLimit, "its max_distance_m", `{"id": "van", "depot": "hub", "max_distance_m": 119000}`, `{` + at + `}`, nil},
		{model.RouteLimit, "its max_duration_s", `{"id": "van", "depot": "hub", "max_duration_s": 7000}`, `{` + at + `}`, nil},
		{model.WindowUnreachable, "the pickup's window closes at 08:10", van,
			`{` + at + `, "pickup": {"location": {"x": 30, "y": 0}, "windows": [{"end": "@08:10"}]}}`, nil},
		{model.TravelUnknown, "for the profile truck", `{"id": "van", "depot": "hub", "profile": "truck"}`, `{` + at + `}`, []string{measured,
			`"travel": [{"from": ["hub", "a"], "to": ["hub", "a"], "duration_s": [[0, 60], [60, 0]]}]`}},
		{model.Outsourced, "carrier for 119; the fleet has no place", van, `{` + at + `, "outsource_cost": 119}`, nil},
		{model.Outsourced, "carrier for 500; it needs the skill", van, `{` + at + `, "outsource_cost": 500, "skills": ["crane"]}`, nil},
		{model.CrowdedOut, "such as van", van, `{` + at + `, "quantity": {"kg": 60}},
			{"id": "b", "location": {"x": 1, "y": 0}, "quantity": {"kg": 60}, "priority": 1}`, nil},
	} {
		left := repair(t, problem(t, c.vehicles, c.orders, c.more...), nil).Unassigned
		if len(left) != 1 || left[0].Order != "a" || left[0].Reason != c.reason || !strings.Contains(left[0].Detail, c.detail) {
			t.Errorf("got %+v, want order a left for %s, with %q", left, c.reason, c.detail)
		}
	}
}
