package routing_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

// leastLength tries every sequence of the orders, with every way to cut it into trips.
func leastLength(p *model.Problem) model.Distance {
	kind, depot := p.Shifts[0].Type, p.Travel.Place(p.Shifts[0].Depot.Location)
	least := model.Distance(1 << 60)
	var extend func(left []model.Demand, here model.Place, load model.Quantity, length model.Distance)
	extend = func(left []model.Demand, here model.Place, load model.Quantity, length model.Distance) {
		home := length + p.Travel.Leg(&here, &depot).Distance
		if len(left) == 0 {
			least = min(least, home)
		}
		for i, d := range left {
			rest, there := slices.Delete(slices.Clone(left), i, i+1), p.Travel.Place(d.Order.Location)
			if more := load.Plus(d.Quantity); more.Within(kind.Capacity) {
				extend(rest, there, more, length+p.Travel.Leg(&here, &there).Distance)
			}
			if here != depot {
				extend(rest, there, d.Quantity, home+p.Travel.Leg(&depot, &there).Distance)
			}
		}
	}
	extend(p.Demands, depot, nil, 0)
	return least
}

func TestTinyPlainProblemsMatchBruteForce(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := sample.Plain(seed, 1+int(seed%6))
			want := p.Shifts[0].Type.Cost.Price(leastLength(p), 0, 0).Total
			if got := solve(t, p, routing.Options{Steps: 2000}).Cost.Total; got != want {
				t.Errorf("the plan costs %v, and the best one %v", got, want)
			}
		})
	}
}

func TestALargeProblemIsImprovedByRegions(t *testing.T) {
	p := sample.Plain(1, 3000)
	if start, plan := repair(t, p, nil), solve(t, p, routing.Options{Steps: 400_000, Threads: 2}); plan.Cost.Total >= start.Cost.Total {
		t.Errorf("the search left a plan of %v at %v", start.Cost.Total, plan.Cost.Total)
	}
}
