package timetable

import (
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Commit times the underway and frozen trips of a problem. It returns a route for each shift, and
// the rules that those trips break.
func Commit(p *model.Problem) ([]Route, []model.Violation) {
	routes := make([]Route, len(p.Shifts))
	c := committer{problem: p, violations: []model.Violation{}}
	var back model.Time // and reloaded, from the vehicle's earlier shifts
	for i := range p.Shifts {
		shift, route := &p.Shifts[i], &routes[i]
		if i > 0 && shift.Vehicle != p.Shifts[i-1].Vehicle {
			back = 0
		}
		*route = Route{Free: max(shift.Start, shift.Ready, p.Now, back), problem: p, shift: shift}
		if shift.Underway != nil {
			c.underway(route)
		}
		for _, drops := range shift.Frozen {
			c.frozen(route, drops)
		}
		if len(route.Trips) > 0 {
			back = route.Free
		}
	}
	return routes, c.violations
}

type committer struct {
	problem    *model.Problem
	violations []model.Violation
}

func (c *committer) underway(r *Route) {
	p, trip := c.problem, r.shift.Underway
	drops := trip.Drops
	tour := c.tour(r.shift, trip.At, drops)
	first := tour.Home
	if len(drops) > 0 {
		first = tour.Calls[0].Leg
	}
	clock := max(trip.Since, p.Now.Add(-first.Duration))
	if better := lessLate(p, &tour, drops, clock, r.shift.Depot); better != nil {
		drops = better
		tour = c.tour(r.shift, trip.At, drops)
	}
	r.began = p.Now
	r.drive(&tour, model.Departed, trip.Departed, clock)
	c.inspect(r, &tour, drops, trip.Load)
}

func (c *committer) frozen(r *Route, drops []model.Drop) {
	if len(drops) == 0 {
		return
	}
	tour := c.tour(r.shift, r.shift.Depot.Location, drops)
	var load model.Quantity
	for _, drop := range drops {
		load = load.Plus(drop.Quantity)
	}
	r.Extend([]Tour{tour})
	c.inspect(r, &tour, drops, load)
}

func (c *committer) tour(shift *model.Shift, from model.Location, drops []model.Drop) Tour {
	p := c.problem
	tour, here := Tour{Calls: make([]Call, len(drops))}, p.Travel.Place(from)
	for i, drop := range drops {
		next := p.Travel.Place(drop.Order.Location)
		tour.Calls[i] = Call{drop.Order, drop.Quantity, p.Window(drop.Order), p.Travel.Driven(&here, &next)}
		tour.Ready = max(tour.Ready, drop.Order.ReadyAt.Or(0, p.Zone))
		here = next
	}
	depot := p.Travel.Place(shift.Depot.Location)
	tour.Home = p.Travel.Driven(&here, &depot)
	return tour
}

// inspect reports what the route's last trip breaks.
func (c *committer) inspect(r *Route, tour *Tour, drops []model.Drop, load model.Quantity) {
	p, shift, trip := c.problem, r.shift, &r.Trips[len(r.Trips)-1]
	for i, drop := range drops {
		c.inspectStop(shift, drop, model.TimeOf(trip.Stops[i].Start), tour.Calls[i].Window.End)
	}
	for _, dimension := range p.Dimensions {
		if carried, most := load.Of(dimension), shift.Type.Capacity.Of(dimension); carried > most {
			c.report(model.Overload, shift, "", "trip %d carries %v %s; the capacity is %v", trip.Number, carried, dimension, most)
			break
		}
	}
	if r.end > shift.End {
		c.report(model.PastShiftEnd, shift, "", "trip %d returns at %s; the shift ends at %s",
			trip.Number, Clock(p, r.end), Clock(p, shift.End))
	}
	if most := *shift.Type.MaxTrips; trip.Number > most {
		c.report(model.TooManyTrips, shift, "", "this is trip %d of the shift; max_trips is %d", trip.Number, most)
	}
	if to, found := untimed(shift, tour); found {
		c.report(model.UntimedLeg, shift, "", "trip %d has no travel time for the drive to %v, so its times are too early", trip.Number, to)
	}
}

func (c *committer) inspectStop(shift *model.Shift, drop model.Drop, start, closes model.Time) {
	p, order := c.problem, drop.Order
	if start > closes {
		c.report(model.LateStop, shift, order.ID, "service starts at %s; the window closes at %s", Clock(p, start), Clock(p, closes))
	}
	for _, skill := range order.Skills {
		if !slices.Contains(shift.Type.Skills, skill) {
			c.report(model.LacksSkills, shift, order.ID, "the order needs the skill %s, which %s lacks", skill, shift.Vehicle)
			break
		}
	}
	if len(order.Depots) > 0 && !slices.Contains(order.Depots, shift.Depot.ID) {
		c.report(model.WrongDepot, shift, order.ID, "the order may not be served from depot %s", shift.Depot.ID)
	}
	if drop.Pin != "" && drop.Pin != shift.Vehicle {
		c.report(model.WrongVehicle, shift, order.ID, "the order is pinned to %s, but its goods are bound to %s", drop.Pin, shift.Vehicle)
	}
}

func (c *committer) report(rule model.Rule, shift *model.Shift, order model.ID, format string, args ...any) {
	c.violations = append(c.violations, model.Violation{
		Rule: rule, Vehicle: shift.Vehicle, Order: order, Detail: fmt.Sprintf(format, args...),
	})
}

// untimed finds the end of the first leg that has no travel time.
func untimed(shift *model.Shift, tour *Tour) (to model.Location, found bool) {
	for _, call := range tour.Calls {
		if call.Leg.Road != model.Open {
			return call.Order.Location, true
		}
	}
	return shift.Depot.Location, tour.Home.Road != model.Open
}
