package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

const scenario = `{
	"region": {"timezone": "Europe/Berlin", "horizon_s": 90000, "freeze_s": 60, "move_cost": 2},
	"now": "2026-03-02T09:00",
	"depots": [{"id": "hub", "location": {"x": 0, "y": 0}}, {"id": "port", "location": {"x": 9, "y": 0}}],
	"vehicles": [
		{"id": "van", "count": 2, "depot": "port", "capacity": {"kg": 5}, "shift": {"start": "08:00", "end": "16:00"}, "max_trips": 3},
		{"id": "bike", "depot": "hub", "capacity": {"crates": 1}, "cost": {"fixed": 1}}],
	"orders": [
		{"id": "b", "location": {"x": 1, "y": 0}, "quantity": {"litres": 2}, "depots": ["hub"], "windows": [{"end": "2026-03-03T10:00"}]},
		{"id": "a", "location": {"x": 2, "y": 0}}]}`

func problem(t *testing.T, text string) *model.Problem {
	t.Helper()
	p, err := read[model.Scenario](t, text).Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func describe(shifts []model.Shift) string {
	var parts []string
	for _, s := range shifts {
		parts = append(parts, fmt.Sprintf("%s at %s on day %d with %d", s.Vehicle, s.Depot.ID, s.Day, s.FreeTrips))
	}
	return strings.Join(parts, "; ")
}

func TestAScenarioIsResolved(t *testing.T) {
	p := problem(t, scenario)
	expect(t, "now", p.Now, instant(t, "2026-03-02T08:00:00Z"))
	expect(t, "horizon", p.Horizon.Sub(p.Now), 25*model.Hour)
	expect(t, "freeze", p.Freeze, model.Minute)
	expect(t, "move cost", p.MoveCost, 2*model.Coin)
	expect(t, "only vehicles make dimensions", fmt.Sprint(p.Dimensions), "[crates kg]")
	expect(t, "shifts", describe(p.Shifts), "van-1 at port on day 0 with 3; van-1 at port on day 1 with 3; "+
		"van-2 at port on day 0 with 3; van-2 at port on day 1 with 3; bike at hub on day 0 with 1")
	expect(t, "later", describe(p.Later), "van-1 at port on day 2 with 3; van-2 at port on day 2 with 3")
	expect(t, "one type for one count", p.Shifts[0].Type, p.Shifts[2].Type)
	expect(t, "no shift given", p.Shifts[4].Period, model.Period{Start: instant(t, "2026-03-01T23:00:00Z"), End: model.Never})
	expect(t, "no cost given", *p.Shifts[0].Type.Cost, model.Rates{PerKm: model.Coin})
	expect(t, "some cost given", *p.Shifts[4].Type.Cost, model.Rates{Fixed: model.Coin})
	expect(t, "demands are sorted", p.Demands[0].Order.ID+p.Demands[1].Order.ID, "ab")
	expect(t, "no window", p.Window(p.Demands[0].Order), model.Period{End: model.Never})
	expect(t, "half a window", p.Window(p.Demands[1].Order), model.Period{End: instant(t, "2026-03-03T09:00:00Z")})
}

func TestNowNeverComesFromTheMachine(t *testing.T) {
	undated := strings.Replace(scenario, `"now": "2026-03-02T09:00",`, "", 1)
	expect(t, "from a window", problem(t, undated).Now, instant(t, "2026-03-03T00:00:00+01:00"))
	expect(t, "from nothing", problem(t, `{}`).Now, instant(t, "2001-01-01T00:00:00Z"))
}

func TestFaultyScenariosAreRefused(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"id": "port"`, `"id": "hub"`, `depots[1].id repeats "hub" of depots[0]`},
		{`"id": "bike"`, `"id": "van-2"`, `vehicles[1].id repeats "van-2" of vehicles[0]`},
		{`"id": "a"`, `"id": "b"`, `orders[1].id repeats "b" of orders[0]`},
		{`"depot": "port"`, `"depot": "pier"`, `vehicles[0].depot names "pier", which is not among the depots`},
		{`["hub"]`, `["pier"]`, `orders[0].depots names "pier"`},
		{`"max_trips": 3`, `"max_trips": 0`, "vehicles[0].max_trips must be between 1 and 1000"},
		{`"id": "van"`, `"id": "` + strings.Repeat("v", 255) + `"`, "vehicles[0].id must be at most 256 bytes"},
		{`[{"end"`, `[{"start": "2026-03-04T10:00", "end"`, "orders[0].windows[0].end must not be before the start"},
		{`90000`, `0`, "region.horizon_s must be between 1 and"},
	} {
		_, err := read[model.Scenario](t, strings.Replace(scenario, c.old, c.new, 1)).Problem()
		expectError(t, err, c.want)
	}
}
