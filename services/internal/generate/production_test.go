package generate

import (
	"fmt"
	"testing"

	"github.com/waybill-planner/waybill/pkg/production"
)

func TestEveryProductionProblemCanBeMet(t *testing.T) {
	for n := range 120 {
		scenario := fmt.Sprint([]string{"dd/", "DD/"}[n%2], []string{"cc/", "CC/"}[n/2%2], []string{"ss", "sS", "Ss"}[n/4%3])
		g := Production{Seed: 1, Set: 1 + n/12, Scenario: scenario}
		p, err := g.Problem()
		if err == nil {
			_, err = production.Solve(t.Context(), p, production.Options{Steps: 2})
		}
		if err != nil {
			t.Errorf("%+v: %v", g, err)
		}
	}
}

func TestTheSearchBeatsTheDecompositionOnBothSides(t *testing.T) {
	p, err := Production{Seed: 1, Set: 4, Scenario: "dd/CC/Ss"}.Problem()
	if err != nil {
		t.Fatal(err)
	}
	var plans []*production.Plan
	for _, method := range []production.Method{production.Sequential, production.Lagrangean, production.Search} {
		plan, err := production.Solve(t.Context(), p, production.Options{Method: method, Steps: 300})
		if err != nil {
			t.Fatal(err)
		}
		if n := len(plans); n > 0 && (plan.Cost.Total >= plans[n-1].Cost.Total || plan.Bound <= plans[n-1].Bound) {
			t.Errorf("%s: from %v to %v, and before it from %v to %v", method, plan.Bound, plan.Cost.Total, plans[n-1].Bound, plans[n-1].Cost.Total)
		}
		plans = append(plans, plan)
	}
	if gap := plans[2].GapPct; gap > 1 {
		t.Errorf("the search leaves a gap of %v%%", gap)
	}
}
