package fleet

import (
	"reflect"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

func TestYieldLeavesThePlanAlone(t *testing.T) {
	var calls int
	o := Options{Steps: 10}
	plain := solve(t, crowd(60), o)
	o.Yield = func() { calls++ }
	if !reflect.DeepEqual(plain, solve(t, crowd(60), o)) || calls < 5 {
		t.Errorf("the plans differ, or %d calls are too few", calls)
	}
}

// fortnightly is a plan for the study's customers with five on each of four weekdays.
func fortnightly(p *Problem) *Plan {
	plan := &Plan{}
	for i, c := range p.Customers {
		plan.Assignments = append(plan.Assignments, Assignment{c.ID, "large-2", 2, 0, weekdays[i/5 : i/5+1], (c.DemandPerYear + 13) / 26})
	}
	return plan
}

func TestOneStepMovesOnlyWhoeverNoLongerFits(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Problem)
		moved  []model.ID
	}{
		"a cheaper plan exists": {func(p *Problem) { p.HoldingCost *= 50 }, nil},
		"a lot grows":           {func(p *Problem) { p.Customers[0].DemandPerYear *= 3 }, []model.ID{"1"}},
		"a group changes":       {func(p *Problem) { p.Customers[5].Group = "apart" }, []model.ID{"6"}},
		"a customer is new":     {func(p *Problem) { p.Customers[7].ID = "new" }, []model.ID{"new"}},
	} {
		p := study(21, 27, 600, 100)
		before := fortnightly(p)
		c.change(p)
		after := solve(t, p, Options{Steps: 1, From: before})
		var moved []model.ID
		for i, a := range after.Assignments {
			if !reflect.DeepEqual(a, before.Assignments[i]) {
				moved = append(moved, a.Customer)
			}
		}
		if !slices.Equal(moved, c.moved) || len(after.Vehicles) != 1 || len(after.Unserved) > 0 {
			t.Errorf("%s: moved %v, on %v", name, moved, after.Vehicles)
		}
	}
}

func TestAFleetThatCostsNothingIsPutToUse(t *testing.T) {
	p := study(7, 10, 100, 100)
	bought := solve(t, p, Options{Steps: 20})
	p.VehicleTypes[0].CostPerYear, p.VehicleTypes[1].CostPerYear = 0, 0
	owned := solve(t, p, Options{Steps: 20, From: bought})
	if len(owned.Vehicles) != 4 || owned.Cost.Total >= bought.Cost.Total-bought.Cost.Ownership {
		t.Errorf("got %+v on %+v", owned.Cost, owned.Vehicles)
	}
}

// BenchmarkSearch also reports the cost reached, and the time between calls of Yield.
func BenchmarkSearch(b *testing.B) {
	p := crowd(2000)
	var calls int
	var plan *Plan
	for b.Loop() {
		plan = solve(b, p, Options{Steps: 200, Yield: func() { calls++ }})
	}
	b.ReportMetric(coins(plan.Cost.Total), "cost")
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(calls), "ms/yield")
}

func BenchmarkRepair(b *testing.B) {
	p := crowd(2000)
	from := solve(b, p, Options{Steps: 1})
	p.Customers[0].DemandPerYear *= 3
	for b.Loop() {
		solve(b, p, Options{Steps: 1, From: from})
	}
}
