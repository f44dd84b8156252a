package verify

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

type shiftKey struct {
	vehicle model.ID
	start   model.Time
}

// routes checks every route and returns their cost, which is complete if all could be driven.
func (c *checker) routes(routes []model.Route) (cost model.Cost, complete bool) {
	unused := make(map[shiftKey]*model.Shift, len(c.p.Shifts))
	for i, shift := range c.p.Shifts {
		unused[shiftKey{shift.Vehicle, shift.Start}] = &c.p.Shifts[i]
	}
	returns := make(map[model.ID]model.Time, len(routes)) // each vehicle's last so far
	complete = true
	for i, route := range routes {
		if i > 0 && routes[i-1].Compare(route.RouteKey) > 0 {
			c.fault("vehicle %s: its route is out of place; routes are sorted by vehicle and shift", route.Vehicle)
		}
		key := shiftKey{route.Vehicle, model.TimeOf(route.ShiftStart)}
		switch shift, known := unused[key]; {
		case !known:
			c.fault("vehicle %s: the problem has no such vehicle with a shift that starts at %s", route.Vehicle, c.show(route.ShiftStart))
		case shift == nil:
			c.fault("vehicle %s: it has two routes for the shift that starts at %s", route.Vehicle, c.show(route.ShiftStart))
		default:
			unused[key] = nil
			price, driven := c.route(shift, route.Trips, returns)
			cost, complete = cost.Plus(price), complete && driven
			continue
		}
		complete = false
		c.creditStray(route)
	}
	for _, shift := range c.p.Shifts {
		if fixedTrips(&shift) > 0 && unused[shiftKey{shift.Vehicle, shift.Start}] != nil {
			c.fault("vehicle %s: it has a departed or frozen trip, but no route", shift.Vehicle)
		}
	}
	return cost, complete
}

// creditStray books the stops of a route without a shift, so that they are not also called missing.
func (c *checker) creditStray(route model.Route) {
	for _, trip := range route.Trips {
		for _, stop := range trip.Stops {
			if a := c.accounts[stop.Order]; a != nil {
				a.credit(stop.Quantity)
			}
		}
	}
}

func fixedTrips(shift *model.Shift) int {
	if shift.Underway != nil {
		return 1 + len(shift.Frozen)
	}
	return len(shift.Frozen)
}

// route checks the trips of one shift and returns their price, if they could all be driven.
func (c *checker) route(shift *model.Shift, trips []model.Trip, returns map[model.ID]model.Time) (model.Cost, bool) {
	fixed := fixedTrips(shift)
	switch {
	case len(trips) == 0:
		c.fault("vehicle %s: its route has no trips", shift.Vehicle)
		return model.Cost{}, false
	case len(trips) < fixed:
		c.fault("vehicle %s: %d of its trips are departed or frozen, but its route has %d", shift.Vehicle, fixed, len(trips))
	case len(trips) > fixed+shift.FreeTrips:
		c.fault("vehicle %s: its route has %d trips, but may have at most %d", shift.Vehicle, len(trips), fixed+shift.FreeTrips)
	}
	var total odometer
	for i := range trips {
		t := trip{checker: c, Trip: &trips[i], shift: shift, number: shift.TripsMade + i + 1, fixed: i < fixed}
		if i == 0 && shift.Underway != nil {
			t.checkUnderway()
		} else {
			drops := t.fixedOrFreeDrops(i - (fixed - len(shift.Frozen)))
			t.checkDeparture(drops, returns)
			t.checkFromDepot(drops)
		}
		returns[shift.Vehicle] = model.TimeOf(t.Return)
		total = odometer{total.length + t.length, total.driving + t.driving, total.lost || t.lost}
	}
	begins := model.TimeOf(trips[0].Depart)
	if shift.Underway != nil {
		begins = c.p.Now
	}
	return shift.Type.Cost.Price(total.length, total.driving, returns[shift.Vehicle].Sub(begins)), !total.lost
}

// fixedOrFreeDrops returns what the problem says of each stop of the nth trip that has not left.
func (t *trip) fixedOrFreeDrops(n int) []model.Drop {
	if t.fixed {
		frozen := t.shift.Frozen[n]
		if !slices.EqualFunc(t.Stops, frozen, func(s model.Stop, d model.Drop) bool { return s.Order == d.Order.ID }) {
			t.faultf("", "it is frozen, but its orders or their sequence have changed")
		}
		return t.matchDrops(frozen)
	}
	drops := make([]model.Drop, len(t.Stops))
	for i, stop := range t.Stops {
		a := t.accounts[stop.Order]
		if a == nil {
			t.faultf(stop.Order, "the problem has no such order to plan")
			continue
		}
		a.credit(stop.Quantity)
		drops[i] = model.Drop{Order: a.Order, Quantity: stop.Quantity, Pin: a.Pin}
		if max(a.Order.ReadyAt.Or(0, t.p.Zone), t.p.Window(a.Order).Start) >= t.p.Horizon {
			t.faultf(stop.Order, "it is planned, but cannot be served before the horizon at %s", t.showTime(t.p.Horizon))
		}
	}
	return drops
}

// matchDrops pairs the stops of a fixed trip with the drops bound to it. A stop without one gets
// the zero Drop.
func (t *trip) matchDrops(bound []model.Drop) []model.Drop {
	left := slices.Clone(bound)
	drops := make([]model.Drop, len(t.Stops))
	for i, stop := range t.Stops {
		// The sequence rarely changes, so the search mostly ends at the first drop.
		at := slices.IndexFunc(left, func(d model.Drop) bool { return d.Order.ID == stop.Order })
		if at < 0 {
			t.faultf(stop.Order, "it is not among the goods that are bound to this trip")
			continue
		}
		drops[i] = left[at]
		copy(left[1:], left[:at])
		left = left[1:]
		if !equal(stop.Quantity, drops[i].Quantity) {
			t.faultf(stop.Order, "the stop delivers %v, but %v is bound to this trip", stop.Quantity, drops[i].Quantity)
		}
	}
	for _, drop := range left {
		t.faultf(drop.Order.ID, "it is bound to this trip, but has no stop on it")
	}
	return drops
}
