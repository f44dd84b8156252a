package routing_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/internal/solvertest"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
)

const twoOrders = `{"id": "a", "location": {"id": "a", "x": 3, "y": 0}, "quantity": {"kg": 4}}, {"id": "b", "location": {"id": "b", "x": 3, "y": 4}, "quantity": {"kg": 4}}`

// The only way to b is between a and c, and it is cheaper to serve those two with a van each. No single move
// gets there, so a search of one step leaves b out.
func TestAPlanThatMissesADetourIsNotOptimal(t *testing.T) {
	solvertest.UseHiGHS(t)
	roads := func(window string) *model.Problem {
		return problem(t, `{"id": "van", "count": 2, "depot": "hub"}`,
			`{"id": "a", "location": {"id": "a", "x": 1, "y": 0}}, {"id": "b", "location": {"id": "b", "x": 2, "y": 0}`+window+`}, {"id": "c", "location": {"id": "c", "x": 3, "y": 0}}`,
			`"region": {"travel": {"source": "measured"}}`, `"travel": [{"from": ["hub", "a", "b", "c"], "to": ["hub", "a", "b", "c"],
			"duration_s": [[0, 600, null, 600], [600, 0, 600, null], [null, null, 0, 600], [600, null, null, 0]],
			"distance_m": [[0, 1000, null, 1000], [1000, 0, 9000, null], [null, null, 0, 9000], [1000, null, null, 0]]}]`)
	}
	if plan := solve(t, roads(""), routing.Options{Steps: 1, Bound: true}); len(plan.Unassigned) != 1 || *plan.Optimal {
		t.Errorf("%q is optimal: %v", outline(plan), *plan.Optimal)
	}
	exact := routing.Options{Method: model.Exact, Steps: 1}
	if plan := solve(t, roads(""), exact); plan.Cost.Total != 20*model.Coin || !*plan.Optimal {
		t.Errorf("%q costs %v, and is optimal: %v", outline(plan), plan.Cost.Total, *plan.Optimal)
	}
	// Not even the detour is there by 08:19.
	if plan := solve(t, roads(`, "windows": [{"start": "@08:00", "end": "@08:19"}]`), exact); plan.Cost.Total != 4*model.Coin || !*plan.Optimal {
		t.Errorf("%q costs %v, and is optimal: %v", outline(plan), plan.Cost.Total, *plan.Optimal)
	}
}

// One van would cost 12 where two cost 16, which is not worth a move at 5.
func TestExactMovesNoOrderForLessThanThatCosts(t *testing.T) {
	solvertest.UseHiGHS(t)
	p := problem(t, `{"id": "van", "count": 2, "depot": "hub"}`, twoOrders)
	p.Demands[0].Published, p.Demands[1].Published, p.MoveCost = "van-1", "van-2", 5*model.Coin
	if plan := solve(t, p, routing.Options{Method: model.Exact, Steps: 100}); plan.Cost.Total != 16*model.Coin || *plan.Optimal || *plan.Bound > 12*model.Coin {
		t.Errorf("%q costs %v, with the bound %v", outline(plan), plan.Cost.Total, *plan.Bound)
	}
}

func TestASolverThatFailsDoesNotCostTheBoundItsPlan(t *testing.T) {
	broken := filepath.Join(t.TempDir(), "cbc")
	if err := os.WriteFile(broken, []byte("#!/bin/sh\nexit 1\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("WAYBILL_SOLVER", broken)
	p := problem(t, `{"id": "van", "depot": "hub"}`, twoOrders)
	if plan := solve(t, p, routing.Options{Method: model.Fill, Bound: true, Time: 5 * time.Second}); plan.Cost.Total != 12*model.Coin || *plan.Bound < 10*model.Coin {
		t.Errorf("the cost is %v, and the bound %v", plan.Cost.Total, *plan.Bound)
	}
}

const dailyVans = `{"id": "van", "count": 2, "depot": "hub", "capacity": {"kg": 10}, "shift": {"start": "08:00", "end": "12:00"}}`

// The orders fill both vans in one way only, which the search finds and one construction does not.
func TestWhatAMethodLeavesOutGoesToALaterDay(t *testing.T) {
	var orders []string
	for i, kg := range []int{5, 4, 3, 3, 3, 2} {
		orders = append(orders, fmt.Sprintf(`{"id": "o%d", "location": {"x": %d, "y": 0}, "quantity": {"kg": %d}}`, i, 20-i, kg))
	}
	p := problem(t, dailyVans, strings.Join(orders, ","), `"region": {"horizon_s": 172800}`)
	plan := solve(t, p, routing.Options{Method: model.Fill, Steps: 1, From: solve(t, p, routing.Options{Steps: 2000})})
	if len(plan.Unassigned) > 0 || len(plan.Routes) != 3 {
		t.Errorf("%q leaves out %v", outline(plan), plan.Unassigned)
	}
}

func TestAMethodDoesNotPassOffTheDefaultPlanAsItsOwn(t *testing.T) {
	p := problem(t, dailyVans, `{"id": "a", "location": {"x": 5, "y": 0}, "quantity": {"kg": 30}}`, `"region": {"horizon_s": 172800}`)
	if _, err := routing.Solve(t.Context(), p, routing.Options{Method: model.Fill, Steps: 1}); !errors.Is(err, routing.ErrRefused) || !strings.Contains(err.Error(), "several days") {
		t.Errorf("got %v", err)
	}
}

// Memory tells whether the model was built, where a clock on a loaded machine would not.
func TestAModelIsNotBuiltWithoutTheTimeForIt(t *testing.T) {
	solvertest.UseHiGHS(t)
	var orders []string
	for i := range 60 {
		orders = append(orders, fmt.Sprintf(`{"id": "o%d", "location": {"x": %d, "y": %d}, "quantity": {"kg": 6}, "split": {}}`, i, 50+i%8, i/8))
	}
	p := problem(t, `{"id": "van", "count": 60, "depot": "hub", "capacity": {"kg": 10}}`, strings.Join(orders, ","))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	solve(t, p, routing.Options{Method: model.Exact, Time: 200 * time.Millisecond})
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 30<<20 {
		t.Errorf("it took %d MB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}
