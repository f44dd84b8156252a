package routing_test

import (
	"cmp"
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

func TestALargeProblemIsImprovedByThreads(t *testing.T) {
	p := sample.Plain(1, 3000)
	if start, plan := repair(t, p, nil), solve(t, p, routing.Options{Steps: 400_000, Threads: 2}); plan.Cost.Total >= start.Cost.Total {
		t.Errorf("the search left a plan of %v at %v", start.Cost.Total, plan.Cost.Total)
	}
}

// skeletons yields a plan of bare stops for every way to sequence some stops, leave some out, and
// share the others out to trips and shifts.
func skeletons(p *model.Problem, stops []model.Stop, yield func(*model.Plan)) {
	plan := &model.Plan{}
	var extend func(left []model.Stop, shift int)
	extend = func(left []model.Stop, shift int) {
		yield(plan)
		for i, stop := range left {
			rest, routes := slices.Delete(slices.Clone(left), i, i+1), len(plan.Routes)
			alone := model.Trip{Stops: []model.Stop{stop}}
			for next := shift + 1; next < len(p.Shifts); next++ {
				key := model.RouteKey{Vehicle: p.Shifts[next].Vehicle, ShiftStart: p.Shifts[next].Start.In(p.Zone)}
				plan.Routes = append(plan.Routes, model.Route{RouteKey: key, Trips: []model.Trip{alone}})
				extend(rest, next)
				plan.Routes = plan.Routes[:routes]
			}
			if routes == 0 {
				continue
			}
			trips := plan.Routes[routes-1].Trips
			if len(trips) < p.Shifts[shift].FreeTrips {
				plan.Routes[routes-1].Trips = append(slices.Clone(trips), alone)
				extend(rest, shift)
			}
			longer := slices.Clone(trips)
			longer[len(trips)-1].Stops = append(slices.Clone(trips[len(trips)-1].Stops), stop)
			plan.Routes[routes-1].Trips = longer
			extend(rest, shift)
			plan.Routes[routes-1].Trips = trips
		}
	}
	extend(stops, -1)
}

// Repair turns each skeleton into a valid plan, so the best of those is the optimum among plans whose
// orders are whole.
func TestTinyMixedProblemsMatchBruteForce(t *testing.T) {
	tried := 0
	for seed := range uint64(150) {
		p := sample.Mixed(seed, 4, 2)
		var stops []model.Stop
		for _, d := range p.Demands {
			if stops = append(stops, model.Stop{Order: d.Order.ID, Quantity: d.Quantity}); d.Order.Pickup != nil {
				stops = append(stops, model.Stop{Order: d.Order.ID, Quantity: d.Quantity, Action: model.PickUp})
			}
		}
		if len(stops)+len(p.Shifts) > 7 {
			continue
		}
		tried++
		plan := solve(t, p, routing.Options{Steps: 8000, Seed: seed})
		// Costs are rounded to a thousandth on each route, which the search does not see.
		generous := *plan
		generous.Cost.Total -= model.Coin / 100
		var best *model.Plan
		skeletons(p, stops, func(skeleton *model.Plan) {
			if other, err := routing.Repair(p, skeleton); err == nil && routing.Better(p, other, cmp.Or(best, &generous)) {
				best = other
			}
		})
		if best != nil {
			t.Errorf("seed %d: the search found %q at %v, but there is %q at %v", seed, outline(plan), plan.Cost.Total, outline(best), best.Cost.Total)
		}
	}
	if tried < 60 {
		t.Errorf("only %d problems were small enough", tried)
	}
}
