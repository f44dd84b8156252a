package routing_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/internal/solvertest"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

var mixedSeeds = flag.Uint64("seeds", 150, "how many mixed problems the methods and the bound are given")

func TestAMethodRefusesAConstraintByName(t *testing.T) {
	solvertest.UseHiGHS(t)
	const window = `, "windows": [{"start": "@09:00", "end": "@10:00"}]`
	all := model.Methods()[1:]
	for name, c := range map[string]struct {
		van, order string
		methods    []model.Method
	}{
		`pickup, as of the order "a"`:          {"", `, "pickup": {"location": {"x": 1, "y": 1}}`, all},
		`setup_s, as of the order "a"`:         {"", `, "setup_s": 60`, all},
		`outsource_cost, as of the order "a"`:  {"", `, "outsource_cost": 60`, all},
		`late_cost_per_hour, as of the order`:  {"", window + `, "late_cost_per_hour": 5`, all},
		`max_stops, as of the vehicle "van"`:   {`, "max_stops": 3`, "", all},
		`max_distance_m, as of the vehicle`:    {`, "max_distance_m": 90000`, "", all},
		`breaks, as of the vehicle "van"`:      {`, "breaks": [{"duration_s": 60` + window + `}]`, "", all},
		`windows or ready_at, as of the order`: {"", window, []model.Method{model.Threshold, model.Tabu, model.Fill}},
		`split orders, as of the order "a"`:    {"", `, "split": {}`, []model.Method{model.Tabu}},
		`max_trips above 1, as of the vehicle`: {`, "max_trips": 2`, "", []model.Method{model.Threshold, model.Tabu}},
		`together with split orders`:           {"", window + `, "split": {}`, []model.Method{model.Exact}},
	} {
		p := problem(t, `{"id": "van", "depot": "hub", "capacity": {"kg": 9}`+c.van+`}`,
			`{"id": "a", "location": {"x": 5, "y": 0}, "quantity": {"kg": 4}`+c.order+`}, {"id": "b", "location": {"x": 5, "y": 5}, "quantity": {"kg": 4}}`)
		for _, method := range c.methods {
			if _, err := routing.Solve(t.Context(), p, routing.Options{Method: method, Steps: 5}); !errors.Is(err, routing.ErrRefused) || !strings.Contains(err.Error(), name) {
				t.Errorf("%s: got %v, want a refusal of %s", method, err, name)
			}
		}
	}
}

func leftOut(plan *model.Plan) []model.Unassigned {
	return slices.DeleteFunc(slices.Clone(plan.Unassigned), func(u model.Unassigned) bool { return u.Reason == model.Outsourced })
}

// holds reports whether two plans serve the same orders, and fails if the bound of one is then above the other.
func holds(t *testing.T, bounded, other *model.Plan) bool {
	t.Helper()
	same := slices.EqualFunc(leftOut(bounded), leftOut(other), func(a, b model.Unassigned) bool { return a.Order == b.Order && slices.Equal(a.Quantity, b.Quantity) })
	if same && *bounded.Bound > other.Cost.Total {
		t.Errorf("the bound is %v, but %q costs %v", *bounded.Bound, outline(other), other.Cost.Total)
	}
	return same
}

// The problems have trips that are under way or frozen, pins and several days, as a live region's do.
func TestEveryMethodRefusesOrGivesAValidPlan(t *testing.T) {
	solvertest.UseHiGHS(t)
	for _, method := range model.Methods()[1:] {
		accepted := 0
		for seed := range *mixedSeeds {
			t.Run(fmt.Sprint(method, " ", seed*5), func(t *testing.T) {
				p, options := sample.Mixed(seed*5, 2+int(seed%6), 2), routing.Options{Method: method, Steps: 2}
				if options.From = repair(t, p, nil); method == model.Exact {
					options.Steps, options.Time = 0, 300*time.Millisecond
				}
				plan, err := routing.Solve(t.Context(), p, options)
				if errors.Is(err, routing.ErrRefused) {
					return
				}
				if accepted++; verified(t, p, plan, err).Bound != nil {
					holds(t, plan, solve(t, p, routing.Options{Steps: 2000}))
				}
			})
		}
		if accepted < int(*mixedSeeds/10) {
			t.Errorf("%s took only %d problems", method, accepted)
		}
	}
}

func TestTheBoundOfAPoorPlanIsNotAboveAGoodOne(t *testing.T) {
	compared := 0
	for seed := range 2 * *mixedSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := sample.Mixed(seed, 2+int(seed%12), 3)
			poor, good := solve(t, p, routing.Options{Steps: 1, Bound: true}), solve(t, p, routing.Options{Steps: 500})
			if holds(t, poor, good) && good.Cost.Total < poor.Cost.Total {
				compared++
			}
		})
	}
	if compared < int(*mixedSeeds/10) {
		t.Errorf("only %d plans were poor, so the test proves little", compared)
	}
}
