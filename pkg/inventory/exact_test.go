package inventory

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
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
	milptest.Each(t, func(t *testing.T, solver milp.Solver) {
		for seed := range uint64(3) {
			tr := translated(t, miniature(seed, false))
			want := exhaust(tr.Network)
			result, err := mip.Exact(t.Context(), solver, tr.Network, func() (network.Schedule, error) { return nil, nil })
			if got := tr.verified(t, result, err); !result.Optimal || got != want && !(math.Abs(got-want) < 1e-3) {
				t.Errorf("seed %d: the profit is %v (optimal: %v), want %v", seed, got, result.Optimal, want)
			}
			if bound, err := mip.Bound(t.Context(), solver, tr.Network); err != nil || result.Schedule != nil && (bound == nil || *bound < want-1e-6) {
				t.Errorf("seed %d: the bound is missing or below %v: %v", seed, want, err)
			}
		}
	})
}

func TestWhatASolverCannotDoIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv(milp.Variable, "")
	for _, o := range []Options{{Method: Exact}, {Bound: true}} {
		if _, err := Solve(t.Context(), miniature(0, true), o); !errors.Is(err, ErrNoSolver) {
			t.Errorf("%+v: %v", o, err)
		}
	}
	for _, o := range []Options{{Method: "guess"}, {Time: -time.Second}, {Steps: -1}, {Method: Exact, Steps: 1}} {
		if o.Validate() == nil {
			t.Errorf("%+v passes", o)
		}
	}
}
