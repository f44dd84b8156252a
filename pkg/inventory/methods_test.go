package inventory

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/internal/solvertest"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/finish"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
	"github.com/waybill-planner/waybill/pkg/model"
)

var baselines = []Method{FixAndRunArcs, FixAndRunTours, ByLevel}

func solved(t *testing.T, p *Problem, o Options) *Plan {
	t.Helper()
	o.Time = time.Minute
	plan, err := Solve(t.Context(), p, o)
	if err != nil || plan.Notes != nil {
		t.Fatalf("%s: %v, %+v", o.Method, err, plan)
	}
	return plan
}

func TestBaselinesStayBetweenNothingAndTheOptimum(t *testing.T) {
	for seed, program := range []string{"highs", "cbc"} {
		t.Setenv(milp.Variable, solvertest.Path(t, program))
		p := miniature(uint64(seed), true)
		best := *solved(t, p, Options{Method: Exact}).Profit
		for _, method := range baselines {
			plan := solved(t, p, Options{Method: method, Bound: method == ByLevel})
			if *plan.Profit > best+1e-3 || *plan.Profit < 0.8*best || *plan.Bound < best-1e-3 {
				t.Errorf("%s with %s: the profit is %v and the bound %v, and the optimum is %v", method, program, *plan.Profit, *plan.Bound, best)
			}
		}
	}
}

// twoDays has one site and one retailer, which wants ten units a day and has no room for more.
func twoDays() *Problem {
	at := &model.Location{X: new(0.0), Y: new(0.0)}
	return &Problem{
		Days: 2, Products: []Good{{ID: "g"}}, Sites: []Place{{"s", at}}, Retailers: []Place{{"r", at}},
		Stocks: []Stock{{Place: "r", Good: "g", Max: Series{0}}}, Production: []Line{{Site: "s", Product: "g"}},
		Demand: []Demand{{Retailer: "r", Product: "g", Quantity: Series{10}, Price: Series{10}, Fine: Series{5}}},
	}
}

func TestEachStageOfFixAndRunGainsWhereItShould(t *testing.T) {
	t.Setenv(milp.Variable, solvertest.Path(t, "cbc"))
	carrier := func(p *Problem, holding float64) {
		p.Contracts, p.Coverage, p.Tariffs = []Contract{{ID: "c", HoldingCost: holding}}, []Cover{{"c", "r"}}, []Step{{Contract: "c", UpTo: 1000, Price: 30}}
	}
	rental := func(capacity, fee float64) Vehicle {
		return Vehicle{ID: model.ID(fmt.Sprint("at", fee)), Capacity: capacity, Rental: true, DayCost: Series{fee}}
	}
	for name, c := range map[string]struct {
		edit func(*Problem)
		cost float64
	}{
		"growing the fleet": {func(p *Problem) { p.Vehicles = []Vehicle{rental(5, 9), rental(5, 1), rental(5, 2)} }, 6},
		"merging pickups":   {func(p *Problem) { carrier(p, 1) }, 40},
		"dropping a carrier": {func(p *Problem) {
			carrier(p, 9)
			p.Vehicles = []Vehicle{rental(10, 4)}
		}, 8},
		"renting to stock up": {func(p *Problem) {
			p.Stocks, p.Demand[0].Quantity = nil, Series{10, 30}
			p.Vehicles = []Vehicle{{ID: "own", Capacity: 10}, rental(10, 3)}
		}, 6},
	} {
		p := twoDays()
		c.edit(p)
		for _, method := range []Method{FixAndRunArcs, FixAndRunTours} {
			if got := solved(t, p, Options{Method: method}).Cost.Total; math.Abs(got-c.cost) > 1e-3 {
				t.Errorf("%s, %s: the cost is %v, want %v", name, method, got, c.cost)
			}
		}
	}
}

func TestTheQuickRuleKeepsTheDaysBeforeIt(t *testing.T) {
	t.Parallel()
	p := twoDays()
	p.Vehicles = []Vehicle{{ID: "own", Capacity: 4, Count: new(3)}}
	tr := translated(t, p)
	for from, want := range []float64{200, 120 - 5*10 - 5*8} {
		s, err := finish.Quickly(t.Context(), milptest.HiGHS(t), tr.Network, tr.Idle(), from)
		if got := tr.verified(t, network.Result{Schedule: s}, err); math.Abs(got-want) > 1e-3 {
			t.Errorf("from day %d: the profit is %v, want %v", from, got, want)
		}
	}
}

func TestAMethodWithoutTimeHasAPlanAndSaysSo(t *testing.T) {
	solvertest.UseHiGHS(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range append(baselines, Exact) {
		if plan, err := Solve(ctx, miniature(0, true), Options{Method: method}); err != nil || plan.Notes == nil || plan.Optimal {
			t.Errorf("%s: %+v, %v", method, plan, err)
		}
	}
}

func TestWhatAMethodCannotDoIsNamed(t *testing.T) {
	solvertest.UseHiGHS(t)
	for want, c := range map[string]struct {
		Options
		edit func(*Problem)
	}{
		"no_shortage":       {Options{Method: ByLevel}, func(p *Problem) { p.NoShortage = true }},
		"single_visit":      {Options{Method: FixAndRunArcs}, func(p *Problem) { p.SingleVisit = true }},
		"whole_units":       {Options{Method: FixAndRunTours}, func(p *Problem) { p.WholeUnits = true }},
		"min of stocks":     {Options{Method: FixAndRunTours}, func(p *Problem) { p.Stocks[0].Min, p.Stocks[0].Max = Series{1}, nil }},
		"min of production": {Options{Method: ByLevel}, func(p *Problem) { p.Production[0].Min = Series{1} }},
		"variables": {Options{Method: Exact}, func(p *Problem) {
			for i := range 30 {
				p.Retailers = append(p.Retailers, Place{model.ID(fmt.Sprint(i)), p.Sites[0].Location})
			}
			p.Vehicles = []Vehicle{{ID: "own", Capacity: 1, Count: new(500)}}
		}},
	} {
		p := twoDays()
		c.edit(p)
		if _, err := Solve(t.Context(), p, c.Options); !errors.Is(err, ErrRefused) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
	for _, o := range []Options{{Method: "guess"}, {Time: -time.Second}, {Steps: -1}, {Method: Exact, Steps: 1}} {
		if o.Validate() == nil {
			t.Errorf("%+v passes", o)
		}
	}
	t.Setenv("PATH", t.TempDir())
	t.Setenv(milp.Variable, "")
	for _, o := range []Options{{Method: Exact}, {Bound: true}} {
		if _, err := Solve(t.Context(), twoDays(), o); !errors.Is(err, ErrNoSolver) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}
