package verify

import (
	"cmp"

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
			if a := c.accounts[stop.Order]; a != nil && stop.Action != model.PickUp {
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
	began, travel := firstDeparture(shift, trips), c.p.TravelOf(shift.Type)
	for i := range trips {
		t := trip{
			checker: c, Trip: &trips[i], shift: shift, travel: travel,
			number: shift.TripsMade + i + 1, fixed: i < fixed, last: i == len(trips)-1,
		}
		if i == 0 && shift.Underway != nil {
			t.checkUnderway()
		} else {
			t.checkNotDeparted(i-(fixed-len(shift.Frozen)), returns)
		}
		returns[shift.Vehicle] = model.TimeOf(t.Return)
		total.add(t.odometer)
		t.checkLimits(total, began)
	}
	c.checkRests(shift, trips)
	begins, back := model.TimeOf(trips[0].Depart), returns[shift.Vehicle]
	if shift.Underway != nil {
		begins = c.p.Now
	}
	price := shift.Type.Cost.Price(total.length, total.driving, back.Sub(begins))
	return price.Plus(total.lateness).Plus(overtime(shift, began, back)), !total.lost
}

// firstDeparture returns when the shift's first trip leaves, which may be one that is finished.
func firstDeparture(shift *model.Shift, trips []model.Trip) model.Time {
	if shift.Underway != nil {
		return cmp.Or(shift.Spent.Began, shift.Underway.Departed)
	}
	return cmp.Or(shift.Spent.Began, model.TimeOf(trips[0].Depart))
}

func overtime(shift *model.Shift, began, back model.Time) model.Cost {
	regularEnd, terms := shift.End, shift.Type.Overtime
	if most := shift.Type.MaxDuration; most != nil {
		regularEnd = min(regularEnd, began.Add(*most))
	}
	return model.Cost{Overtime: terms.PerHour.For(min(max(back.Sub(regularEnd), 0), terms.Max))}
}

// checkLimits holds the shift to its limits at the trip's end, when the route has come to total.
func (t *trip) checkLimits(total odometer, began model.Time) {
	kind, back := t.shift.Type, model.TimeOf(t.Return)
	beyond := ""
	if kind.Overtime.Max > 0 {
		beyond = ", with overtime of at most " + exactly(kind.Overtime.Max).String()
	}
	if over := back.Sub(t.shift.End); over > kind.Overtime.Max && t.shift.End != model.Never {
		t.breaks(model.PastShiftEnd, "", "it returns %v after the shift ends at %s%s", exactly(over), t.showTime(t.shift.End), beyond)
	}
	if span, most := back.Sub(began), kind.MaxDuration; most != nil && span > *most+kind.Overtime.Max {
		t.breaks(model.OverLimit, "", "the route has taken %v, but max_duration_s allows %v%s", exactly(span), exactly(*most), beyond)
	}
	if length, most := t.shift.Spent.Distance+total.length, kind.MaxDistance; most != nil && length > *most {
		t.breaks(model.OverLimit, "", "the route has covered %d m, but max_distance_m is %d", length, *most)
	}
	if stops, most := t.shift.Spent.Stops+total.visits, kind.MaxStops; most != nil && stops > *most {
		t.breaks(model.OverLimit, "", "the route has made %d stops, but max_stops is %d", stops, *most)
	}
}
