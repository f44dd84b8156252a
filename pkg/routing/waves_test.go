package routing_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

func setWaves(p *model.Problem, of func(depot model.ID) []model.Boundary) {
	for _, shift := range slices.Concat(p.Shifts, p.Later) {
		if shift.Depot.Waves == nil {
			shift.Depot.Waves = of(shift.Depot.ID)
		}
	}
}

// addWaves gives the depots the same waves or their own, daily or dated, or some of them none.
func addWaves(p *model.Problem, seed uint64) {
	setWaves(p, func(depot model.ID) []model.Boundary {
		draw, waves := rand.New(rand.NewPCG(seed, uint64(depot[0])*(seed%2))), []model.Boundary{}
		for range draw.IntN(9) {
			if after := model.Duration(draw.IntN(40)) * 15 * model.Minute; seed%3 == 0 {
				waves = append(waves, model.On(sample.Morning.Add(after)))
			} else {
				waves = append(waves, model.EveryDay(6*model.Hour+after))
			}
		}
		return waves
	})
}

func hourly(hours ...model.Duration) func(model.ID) []model.Boundary {
	return func(model.ID) (waves []model.Boundary) {
		for _, hour := range hours {
			waves = append(waves, model.EveryDay(hour*model.Hour))
		}
		return waves
	}
}

func departures(plan *model.Plan) string {
	var times []string
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			times = append(times, trip.Depart.Format("15:04"))
		}
	}
	slices.Sort(times)
	return strings.Join(times, " ")
}

// The verifier refuses a trip that leaves between waves.
func TestEveryPlanKeepsToItsWaves(t *testing.T) {
	forMixedProblems(t, 400, func(t *testing.T, seed uint64, p *model.Problem) {
		addWaves(p, seed)
		for _, plan := range []*model.Plan{repair(t, p, nil), solve(t, p, routing.Options{Steps: 300, Seed: seed})} {
			if again := repair(t, p, plan); !reflect.DeepEqual(again, plan) {
				t.Fatalf("repair turned\n%q, leaving %v, into\n%q, leaving %v", outline(plan), plan.Unassigned, outline(again), again.Unassigned)
			}
		}
	})
}

func TestATripTakesTheWaveThatSuitsIt(t *testing.T) {
	const (
		van  = `"id": "van", "depot": "hub", "capacity": {"kg": 10}, "shift": {"start": "@08:00", "end": "@20:00"}`
		a, b = `"id": "a", "location": {"x": 30, "y": 0}, "quantity": {"kg": 10}`, `"id": "b", "location": {"x": 0, "y": 30}, "quantity": {"kg": 10}`
	)
	for _, c := range []struct{ name, vehicle, orders, want string }{
		{"the first", ``, `{` + a + `}`, "09:00"},
		{"once the goods are ready", ``, `{` + a + `, "ready_at": "@09:01"}`, "11:00"},
		{"the last that arrives as soon", ``, `{` + a + `, "windows": [{"start": "@13:00"}]}`, "11:00"},
		{"a later one, if waiting is paid", `, "cost": {"per_hour": 60}`, `{` + a + `, "windows": [{"start": "@13:00"}]}`, "13:00"},
		{"the next after its return", `, "max_trips": 2`, `{` + a + `}, {` + b + `}`, "09:00 11:00"},
		{"the next after its reload", `, "max_trips": 2, "reload_s": 3601`, `{` + a + `}, {` + b + `}`, "09:00 13:00"},
	} {
		p := problem(t, `{`+van+c.vehicle+`}`, c.orders)
		setWaves(p, hourly(9, 11, 13))
		if got := departures(repair(t, p, nil)); got != c.want {
			t.Errorf("%s: it leaves at %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAnOrderThatNoWaveCanTakeSaysSo(t *testing.T) {
	for more, want := range map[string]string{
		`"windows": [{"end": "@09:29"}]`: "earliest arrival 09:30 by van, in the first wave",
		`"ready_at": "@09:01"`:           "depot hub has no wave left",
	} {
		p := problem(t, `{"id": "van", "depot": "hub"}`, `{"id": "a", "location": {"x": 30, "y": 0}, `+more+`}`)
		setWaves(p, func(model.ID) []model.Boundary { return []model.Boundary{model.On(p.Now.Add(model.Hour))} })
		if left := repair(t, p, nil).Unassigned; len(left) != 1 || !strings.Contains(left[0].Detail, want) {
			t.Errorf("with %s it is left as %+v, want %q", more, left, want)
		}
	}
}
