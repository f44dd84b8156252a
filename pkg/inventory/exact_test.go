package inventory

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/internal/solvertest"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/search"
)

func translated(t *testing.T, p *Problem) *translation {
	t.Helper()
	x, err := p.index()
	if err != nil {
		t.Fatal(err)
	}
	return translate(x)
}

// verified returns the profit of a result, or -Inf if it has no schedule.
func (tr *translation) verified(t *testing.T, result network.Result, err error) float64 {
	t.Helper()
	if err == nil && result.Schedule != nil {
		err = tr.x.verify(tr.plan(Exact, result))
	}
	if err != nil {
		t.Fatal(err)
	}
	return mip.Profit(tr.Network, result.Schedule)
}

func TestExactAndItsBoundsAgreeWithTryingEveryPlan(t *testing.T) {
	t.Parallel()
	for seed := range uint64(10) {
		tr := translated(t, miniature(seed, false))
		want := exhaust(tr.Network)
		milptest.Each(t, func(t *testing.T, solver milp.Solver) {
			var first *search.Options
			if seed%2 == 1 {
				first = &search.Options{Steps: 1}
			}
			result, err := mip.Exact(t.Context(), solver, tr.Network, first)
			if got := tr.verified(t, result, err); !result.Optimal || got != want && !(math.Abs(got-want) < 1e-3) {
				t.Errorf("seed %d: the profit is %v (optimal: %v), want %v", seed, got, result.Optimal, want)
			}
			if bound, err := mip.Bound(t.Context(), solver, tr.Network); err != nil || result.Schedule != nil && (bound == nil || *bound < want-1e-6) {
				t.Errorf("seed %d: the bound is missing or below %v: %v", seed, want, err)
			}
		})
	}
}

func TestExactProvesThatThereIsNoPlan(t *testing.T) {
	solvertest.UseHiGHS(t)
	p := miniature(0, true)
	p.NoShortage, p.Demand[0].Quantity = true, Series{100}
	if _, err := Solve(t.Context(), p, Options{Method: Exact, Bound: true, Time: time.Minute}); !errors.Is(err, ErrNoPlan) {
		t.Error(err)
	}
}
