package classic

import (
	"context"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/walk"
)

// Visit delivers some of a customer's units.
type Visit struct {
	Customer int
	Units    int64
}

// Route is the work of one vehicle. None of its trips is empty.
type Route struct {
	Type  int
	Trips [][]Visit
}

// Plan is feasible routes, of no type more than its Count. It serves each customer in full or not at all.
type Plan []Route

// Whole returns a trip that serves some customers in full.
func (p *Problem) Whole(customers []int) []Visit {
	trip := make([]Visit, len(customers))
	for i, customer := range customers {
		trip[i] = Visit{customer, p.Customers[customer].Units}
	}
	return trip
}

// Budget is what a method may spend, beside the time until its context ends.
type Budget struct {
	// Steps, if above zero, bounds the work in the method's own measure. The context then has no deadline,
	// and a method without a solver gives the same plan on any machine, whatever its Threads.
	Steps   int64
	Threads int // at least 1
	Seed    uint64
	// Report is never nil. It is called now and then, from the method's own goroutine, with the share of the
	// work that is done and the least cost so far. It may stand still for a while.
	Report func(done float64, cost model.Money)
}

// A Method returns the best plan that it has when it ends, or when ctx does, which is no error.
type Method func(ctx context.Context, p *Problem, budget Budget) (Plan, error)

// cost returns that of a route, unless one of its legs is closed.
func (p *Problem) cost(r Route) (cost model.Money, ok bool) {
	t := &p.Types[r.Type]
	cost, time := t.Fixed+t.ReloadCost*model.Money(len(r.Trips)-1), t.Reload*int64(len(r.Trips)-1)
	for _, trip := range r.Trips {
		here := Depot
		for _, v := range append(slices.Clip(trip), Visit{}) {
			leg := p.Leg(r.Type, here, v.Customer)
			if leg.Closed {
				return 0, false
			}
			cost, time, here = cost+leg.Cost, time+leg.Time+p.Customers[v.Customer].Service, v.Customer
		}
	}
	return cost + Prorate(t.OvertimeRate, time-t.Regular, int64(model.Hour)), true
}

// Checker judges routes by the engine's own rules. It is not safe for concurrent use.
type Checker struct {
	*Problem
	walker *walk.Walker
	stops  instance.Assignment
}

// NewChecker returns one for a problem.
func NewChecker(p *Problem) *Checker { return &Checker{Problem: p, walker: walk.New(p.in)} }

// Fits reports whether a type may serve a trip's customers, and has the room and the compartments for it.
func (c *Checker) Fits(t int, trip []Visit) bool {
	for d, room := range c.Types[t].Capacity {
		for _, v := range trip {
			if room -= c.Load(v.Customer, d, v.Units); room < 0 || !c.Allows(t, v.Customer) {
				return false
			}
		}
	}
	if c.Types[t].Hold == nil {
		return true
	}
	c.stops = c.appendStops(c.stops[:0], 0, trip)
	return c.walker.Loads(c.Types[t].class, c.stops)
}

// Price returns the whole cost of a route, if it is feasible.
func (c *Checker) Price(r Route) (model.Money, bool) {
	if len(r.Trips) == 0 || len(r.Trips) > c.Types[r.Type].Trips ||
		slices.ContainsFunc(r.Trips, func(trip []Visit) bool { return len(trip) == 0 || !c.Fits(r.Type, trip) }) {
		return 0, false
	}
	c.stops = c.stops[:0]
	for _, trip := range r.Trips {
		c.stops = c.appendStops(c.stops, 0, trip)
	}
	if _, ok := c.walker.Price(c.Types[r.Type].class, c.stops); !ok {
		return 0, false
	}
	return c.cost(r)
}

func (p *Problem) appendStops(to instance.Assignment, shift int32, trip []Visit) instance.Assignment {
	for i, v := range trip {
		to = append(to, instance.Stop{Shift: shift, Job: p.Customers[v.Customer].job, Units: v.Units, Opens: i == 0})
	}
	return to
}

// Judge returns a plan's cost and how many customers it leaves out, or why it is no plan.
func (c *Checker) Judge(plan Plan) (cost model.Money, unserved int, err error) {
	used, units, parts := make([]int, len(c.Types)), make([]int64, len(c.Customers)), make([]int, len(c.Customers))
	for i, r := range plan {
		price, ok := c.Price(r)
		if used[r.Type]++; !ok || used[r.Type] > c.Types[r.Type].Count {
			return 0, 0, fmt.Errorf("route %d is not feasible, or is one too many of its type: %v", i, r)
		}
		cost += price
		for _, trip := range r.Trips {
			for at, v := range trip {
				again := slices.ContainsFunc(trip[:at], func(other Visit) bool { return other.Customer == v.Customer })
				if units[v.Customer], parts[v.Customer] = units[v.Customer]+v.Units, parts[v.Customer]+1; again || v.Units < c.Customers[v.Customer].Least {
					return 0, 0, fmt.Errorf("route %d has too small a part of customer %d, or two on one trip", i, v.Customer)
				}
			}
		}
	}
	for i := 1; i < len(c.Customers); i++ {
		if parts[i] == 0 {
			unserved++
		} else if units[i] != c.Customers[i].Units || parts[i] > c.Customers[i].MostParts {
			return 0, 0, fmt.Errorf("customer %d gets %d of %d units in %d parts", i, units[i], c.Customers[i].Units, parts[i])
		}
	}
	return cost, unserved, nil
}

// Assignment gives each route of a plan the next shift of its type.
func (p *Problem) Assignment(plan Plan) (a instance.Assignment) {
	used := make([]int, len(p.Types))
	for _, r := range plan {
		for _, trip := range r.Trips {
			a = p.appendStops(a, p.in.Classes[p.Types[r.Type].class].Shifts[used[r.Type]], trip)
		}
		used[r.Type]++
	}
	return a
}

// PlanOf returns the part of an assignment that is about the problem's types. It must name no other customers.
func (p *Problem) PlanOf(a instance.Assignment) (plan Plan) {
	nodes := make(map[int32]int, len(p.Customers))
	for i := 1; i < len(p.Customers); i++ {
		nodes[p.Customers[i].job] = i
	}
	for stops := range a.Routes() {
		r := Route{Type: slices.IndexFunc(p.Types, func(t Type) bool { return t.class == p.in.Shifts[stops[0].Shift].Class })}
		if r.Type < 0 {
			continue
		}
		for trip := range stops.Trips() {
			visits := make([]Visit, len(trip))
			for i, stop := range trip {
				visits[i] = Visit{nodes[stop.Job], stop.Units}
			}
			r.Trips = append(r.Trips, visits)
		}
		plan = append(plan, r)
	}
	return plan
}

// Of shows all that can be served of a problem, on all its shifts.
func Of(problem *model.Problem, accepted Features) (*Problem, error) {
	in := instance.New(problem)
	var jobs, classes []int32
	for job := range int32(len(in.Jobs)) {
		if !in.Jobs[job].Stranded {
			jobs = append(jobs, job)
		}
	}
	for class := range int32(len(in.Classes)) {
		classes = append(classes, class)
	}
	return New(in, jobs, classes, accepted)
}
