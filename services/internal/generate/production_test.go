package generate

import (
	"testing"

	"github.com/waybill-planner/waybill/pkg/production"
)

func TestEveryProductionProblemCanBeMet(t *testing.T) {
	for n := range 120 {
		planned(t, drawn(t, family(n)), production.Options{Method: production.Sequential})
	}
}

// An independent implementation of the thesis, on 48 problems like these, found costs of about 250 to 370 a
// unit under DD/cc/ss, plans 3.9% below the sequential ones, and gaps of 6.0% to a bound that was not certified.
func TestTheDecompositionGivesItsKnownFigures(t *testing.T) {
	f := figures{}
	for n := range 48 {
		p := drawn(t, family(n))
		baseline, plan := planned(t, p, production.Options{Method: production.Sequential}), planned(t, p, production.Options{Method: production.Lagrangean, Steps: 100})
		f.add("saving", 100*(1-plan.Cost.Total/baseline.Cost.Total))
		if f.add("gap", plan.GapPct); family(n).Scenario == "DD/cc/ss" {
			units := 0.0
			for _, d := range p.Demand {
				for _, quantity := range d.Quantity {
					units += quantity
				}
			}
			f.add("unit", plan.Cost.Total/units)
		}
	}
	for name, limits := range map[string][2]float64{"saving": {2.5, 5.5}, "gap": {4, 9}, "unit": {250, 370}} {
		if mean := f.mean(name); mean < limits[0] || mean > limits[1] {
			t.Errorf("the mean %s is %v, outside %v", name, mean, limits)
		}
	}
}

func TestAReplanMatchesAColdSolveInATenthOfItsSteps(t *testing.T) {
	f, options := figures{}, production.Options{Steps: 150, Seed: 1}
	for n := 0; n < 24; n += 5 {
		p := drawn(t, family(n))
		f.replan(t, p, planned(t, p, options), n, options)
	}
	if f.mean("above-cold-%") > 0.1 {
		t.Errorf("the re-plans are above the cold solves by %.2f percent", f["above-cold-%"])
	}
}

func TestTheSearchBeatsTheDecompositionOnBothSides(t *testing.T) {
	p, err := Production{Seed: 1, Set: 4, Scenario: "dd/CC/Ss"}.Problem()
	if err != nil {
		t.Fatal(err)
	}
	var plans []*production.Plan
	for _, method := range []production.Method{production.Sequential, production.Lagrangean, production.Search} {
		plan, err := production.Solve(t.Context(), p, production.Options{Method: method, Steps: 150})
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
