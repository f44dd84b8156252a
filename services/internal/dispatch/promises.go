package dispatch

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// problem returns the world's problem, bound by what the published plan has promised: who carries
// which order, the sequence and the compartments of trips under way, and frozen trips.
func (r *Region) problem() *model.Problem {
	p, published := r.world.Problem(), r.current
	if r.world.Settings().MoveCost == nil && published.stops > 0 {
		p.MoveCost = published.plan.Cost.Total / model.Money(10*published.stops)
	}
	for i := range p.Demands {
		p.Demands[i].Published = published.places[p.Demands[i].Order.ID].planned
	}
	freezer := freezer{Problem: p, places: published.places, taken: map[model.ID]bool{}}
	for i := range p.Shifts {
		shift := &p.Shifts[i]
		if shift.Underway == nil && p.Freeze == 0 && len(shift.Depot.Waves) == 0 {
			continue
		}
		routes := published.routesOf(shift.Vehicle)
		if shift.Underway != nil {
			r.keepPromises(shift, routes)
			putPostponedLast(p, shift)
		}
		at := routeOf(shift, routes)
		if at >= 0 && len(shift.Depot.Waves) > 0 {
			shift.Excused = excused(p, shift, routes[at].Trips)
		}
		if at >= 0 && p.Freeze > 0 {
			freezer.freeze(shift, routes[at].Trips)
		}
	}
	if len(freezer.taken) > 0 {
		p.Demands = slices.DeleteFunc(p.Demands, func(d model.Demand) bool { return freezer.taken[d.Order.ID] })
	}
	return p
}

// routeOf returns the index of a shift's route among those of its vehicle, or -1. A vehicle without
// daily hours has only one shift to plan, whose start may have been changed.
func routeOf(shift *model.Shift, routes []model.Route) int {
	at := slices.IndexFunc(routes, func(route model.Route) bool { return model.TimeOf(route.ShiftStart) == shift.Start })
	if at < 0 && !shift.Type.Hours.Daily() {
		return len(routes) - 1
	}
	return at
}

// keepPromises binds a trip under way to what its driver was last told.
func (r *Region) keepPromises(shift *model.Shift, routes []model.Route) {
	if len(routes) == 0 {
		return
	}
	u, told := shift.Underway, &routes[0].Trips[0]
	goesOn := told.State == model.Departed && model.TimeOf(told.Depart) == u.Departed &&
		!r.world.LoadedSince(shift.Vehicle, r.current.log.Offset)
	if !goesOn {
		if told = plannedAs(shift, routes); told == nil {
			return
		}
	}
	if !goesOn || !keepSequence(u, told.Stops) {
		u.Drops = placePickups(u.Drops, told.Stops)
	}
	keepCompartments(u.Drops, told.Compartments, shift.Type)
}

// plannedAs returns the published trip that a new departure stands for: one with some of its orders,
// and if possible with its number.
func plannedAs(shift *model.Shift, routes []model.Route) (found *model.Trip) {
	loaded := func(stop model.Stop) bool { return dropOf(shift.Underway.Drops, stop) >= 0 }
	for _, route := range routes {
		for i := range route.Trips {
			switch trip := &route.Trips[i]; {
			case !slices.ContainsFunc(trip.Stops, loaded):
			case trip.Number == shift.TripsMade+1:
				return trip
			case found == nil:
				found = trip
			}
		}
	}
	return found
}

// dropOf returns the index of a stop's drop, or -1.
func dropOf(drops []model.Drop, stop model.Stop) int {
	return slices.IndexFunc(drops, func(d model.Drop) bool { return d.Order.ID == stop.Order && d.PickUp == (stop.Action == model.PickUp) })
}

// keepSequence puts the stops to come in the order that the driver was last told. If one of them
// is not in that, as after a reversal, it returns false and the order of loading holds.
func keepSequence(underway *model.Underway, told []model.Stop) bool {
	drops := make([]model.Drop, 0, len(underway.Drops))
	for _, stop := range told {
		if at := dropOf(underway.Drops, stop); at >= 0 {
			drops = append(drops, underway.Drops[at])
		}
	}
	if len(drops) != len(underway.Drops) {
		return false
	}
	underway.Drops = drops
	return true
}

// placePickups moves each pickup ahead of the stop that it preceded in a published trip, or of its
// own delivery if that now comes sooner.
func placePickups(drops []model.Drop, told []model.Stop) []model.Drop {
	for i, stop := range told {
		if stop.Action != model.PickUp {
			continue
		}
		at := dropOf(drops, stop)
		if at < 0 {
			continue
		}
		pickup := drops[at]
		drops = slices.Delete(drops, at, at+1)
		at = dropOf(drops, model.Stop{Order: stop.Order})
		for _, next := range told[i+1:] {
			if before := dropOf(drops, next); before >= 0 && next.Action != model.PickUp {
				at = min(at, before)
				break
			}
		}
		drops = slices.Insert(drops, at, pickup)
	}
	return drops
}

// postponed reports whether a drop's window opens only after a shift and its overtime.
func postponed(p *model.Problem, shift *model.Shift, drop model.Drop) bool {
	opens := p.Window(drop.Order).Start
	if drop.PickUp {
		opens = p.Periods(drop.Order.Pickup.Windows)[0].Start
	}
	return opens > max(shift.End.Add(shift.Type.Overtime.Max), p.Now)
}

// putPostponedLast keeps a vehicle from waiting overnight at its next stop with the others on board.
func putPostponedLast(p *model.Problem, shift *model.Shift) {
	var today, later []model.Drop
	for _, drop := range shift.Underway.Drops {
		itsPickup := func(d model.Drop) bool { return d.Order == drop.Order }
		if postponed(p, shift, drop) || slices.ContainsFunc(later, itsPickup) {
			later = append(later, drop)
		} else {
			today = append(today, drop)
		}
	}
	shift.Underway.Drops = append(today, later...)
}
