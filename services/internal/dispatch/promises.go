package dispatch

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// problem returns the world's problem, bound by what the published plan has promised: who carries
// which order, the sequence of trips under way, and frozen trips.
func (r *Region) problem() *model.Problem {
	p, published := r.world.Problem(), r.current
	if r.world.Settings().MoveCost == nil && published.stops > 0 {
		p.MoveCost = published.plan.Cost.Total / model.Money(10*published.stops)
	}
	for i := range p.Demands {
		p.Demands[i].Published = published.places[p.Demands[i].Order.ID].planned
	}
	freezer := freezer{Problem: p, taken: map[model.ID]bool{}}
	for i := range p.Shifts {
		shift := &p.Shifts[i]
		if shift.Underway == nil && p.Freeze == 0 {
			continue
		}
		routes := published.routesOf(shift.Vehicle)
		if shift.Underway != nil && len(routes) > 0 && !r.world.LoadedSince(shift.Vehicle, published.log.Offset) {
			keepSequence(shift.Underway, routes[0].Trips[0])
		}
		if shift.Underway != nil {
			putPostponedLast(p, shift)
		}
		if at := routeOf(shift, routes); at >= 0 && p.Freeze > 0 {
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

// postponed reports whether an order can be served only after a shift.
func postponed(p *model.Problem, shift *model.Shift, o *model.Order) bool {
	return p.Window(o).Start > max(shift.End, p.Now)
}

// putPostponedLast keeps a vehicle from waiting overnight at its next stop with the others on board.
func putPostponedLast(p *model.Problem, shift *model.Shift) {
	var today, later []model.Drop
	for _, drop := range shift.Underway.Drops {
		if postponed(p, shift, drop.Order) {
			later = append(later, drop)
		} else {
			today = append(today, drop)
		}
	}
	shift.Underway.Drops = append(today, later...)
}

// keepSequence puts the stops to come in the order that the driver was last told. If one of them
// is not in that, as after a reversal, the order of loading holds.
func keepSequence(underway *model.Underway, told model.Trip) {
	if told.State != model.Departed || model.TimeOf(told.Depart) != underway.Departed {
		return
	}
	var drops []model.Drop
	for _, stop := range told.Stops {
		if at := slices.IndexFunc(underway.Drops, func(d model.Drop) bool { return d.Order.ID == stop.Order }); at >= 0 {
			drops = append(drops, underway.Drops[at])
		}
	}
	if len(drops) == len(underway.Drops) {
		underway.Drops = drops
	}
}

// freezer moves goods from a problem's demands onto the trips that are about to leave.
type freezer struct {
	*model.Problem
	taken map[model.ID]bool // demands of which nothing is left
}

func (f freezer) freeze(shift *model.Shift, trips []model.Trip) {
	started := shift.TripsMade
	if shift.Underway != nil {
		started++
	}
	for _, trip := range trips {
		// A trip that has left without some of its orders holds them no longer.
		if trip.State == model.Departed || trip.Number <= started {
			continue
		}
		if shift.FreeTrips == 0 || model.TimeOf(trip.Depart) > f.Now.Add(f.Freeze) {
			return
		}
		if drops := f.take(trip.Stops, shift); len(drops) > 0 {
			shift.Frozen = append(shift.Frozen, drops)
			shift.FreeTrips--
		}
	}
}

// take returns what is still open of a trip's stops. An order that has grown stays whole if the
// trip has room; otherwise its increase is planned anew.
func (f freezer) take(stops []model.Stop, shift *model.Shift) []model.Drop {
	var drops []model.Drop
	var load model.Quantity
	for _, stop := range stops {
		if d := f.demand(stop.Order, shift); d != nil {
			load = load.Plus(d.Quantity.Min(stop.Quantity))
		}
	}
	for _, stop := range stops {
		d := f.demand(stop.Order, shift)
		if d == nil {
			continue
		}
		share := d.Quantity.Min(stop.Quantity)
		if grown := load.Plus(d.Quantity.Minus(share)); f.fits(grown, shift.Type.Capacity) {
			share, load = d.Quantity, grown
		}
		if share.Empty() && !d.Quantity.Empty() {
			continue
		}
		drops = append(drops, model.Drop{Order: d.Order, Quantity: share, Pin: d.Pin})
		if d.Quantity = d.Quantity.Minus(share); d.Quantity.Empty() {
			f.taken[stop.Order] = true
		}
	}
	return drops
}

// demand returns nil if the order has nothing open, or would hold the whole trip back because its
// goods are no longer ready in time or it is postponed.
func (f freezer) demand(id model.ID, shift *model.Shift) *model.Demand {
	at, found := slices.BinarySearchFunc(f.Demands, id, func(d model.Demand, id model.ID) int { return cmp.Compare(d.Order.ID, id) })
	if !found || f.taken[id] {
		return nil
	}
	if o := f.Demands[at].Order; o.ReadyAt.Or(0, f.Zone) > f.Now.Add(f.Freeze) || postponed(f.Problem, shift, o) {
		return nil
	}
	return &f.Demands[at]
}

func (f freezer) fits(load, capacity model.Quantity) bool {
	return !slices.ContainsFunc(f.Dimensions, func(d string) bool { return load.Of(d) > capacity.Of(d) })
}
