package milp_test

import (
	"math"
	"testing"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
)

// Any one of the variables alone is optimal, so only the basis can tell the solver which to take.
func TestAWarmSolveStaysAtTheLastOptimum(t *testing.T) {
	t.Parallel()
	milptest.Each(t, func(t *testing.T, solver milp.Solver) {
		for chosen := range milp.Var(3) {
			var m milp.Model
			m.Add(milp.Sum{}.Plus(1, m.Continuous(0, 0, 1), m.Continuous(0, 0, 1), m.Continuous(0, 0, 1)).AtLeast(1))
			options := milp.Options{Relax: true, Warm: new(milp.Warm)}
			for _, free := range [][]milp.Var{{chosen}, {0, 1, 2}} {
				for _, v := range free {
					m.Limit(v, 0, math.Inf(1))
				}
				if got, err := solver.Solve(t.Context(), &m, options); err != nil || got.Values == nil || got.Values[chosen] != 1 {
					t.Errorf("variable %d of %v: %+v, %v", chosen, free, got, err)
				}
			}
		}
	})
}

func TestWarmSolvesAgreeWithColdOnes(t *testing.T) {
	t.Parallel()
	milptest.Each(t, func(t *testing.T, solver milp.Solver) {
		m, _ := hard()
		var warm milp.Warm
		all := milp.Sum{}.Plus(1, 0, 1, 2)
		for i, change := range []func(){
			func() {},
			func() { m.Add(all.AtMost(2)) },
			func() { m.Fix(0, 1); m.Fix(1, 1) },
			func() { m.Fix(2, 1) }, // which leaves no solution
			func() { m.Limit(0, 0, 1); m.Limit(60, 700, 800) },
		} {
			change()
			want, _ := solver.Solve(t.Context(), m, milp.Options{Relax: true})
			got, err := solver.Solve(t.Context(), m, milp.Options{Relax: true, Warm: &warm})
			if err != nil || got.Status != want.Status || (got.Status == milp.Infeasible) != (i == 3) || math.Abs(got.Cost-want.Cost) > 1e-4 {
				t.Errorf("change %d: got %v at %v, want %v at %v: %v", i, got.Status, got.Cost, want.Status, want.Cost, err)
			}
		}
	})
}
