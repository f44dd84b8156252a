package dispatch

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// freezer moves goods from a problem's demands onto the trips that are about to leave.
type freezer struct {
	*model.Problem
	places map[model.ID]place // in the published plan
	taken  map[model.ID]bool  // demands of which nothing is left
}

// started returns how many of a shift's trips have left.
func started(shift *model.Shift) int {
	if shift.Underway != nil {
		return shift.TripsMade + 1
	}
	return shift.TripsMade
}

func (f freezer) freeze(shift *model.Shift, trips []model.Trip) {
	for _, trip := range trips {
		// A trip that has left without some of its orders holds them no longer.
		if trip.State == model.Departed || trip.Number <= started(shift) {
			continue
		}
		due := model.TimeOf(trip.Depart)
		if shift.Excused == 0 { // a trip that has missed its wave is due in the next
			due = shift.Depot.NextWave(max(due, f.Now), f.Zone)
		}
		if shift.FreeTrips == 0 || due > f.Now.Add(f.Freeze) {
			return
		}
		if drops := f.take(trip, shift); len(drops) > 0 {
			shift.Frozen = append(shift.Frozen, drops)
			shift.FreeTrips--
		}
	}
}

// take returns what is still open of a trip's stops.
func (f freezer) take(trip model.Trip, shift *model.Shift) []model.Drop {
	var drops []model.Drop
	late := f.Forecast != nil && slices.ContainsFunc(trip.Stops, func(stop model.Stop) bool {
		d := f.demand(stop.Order)
		return d != nil && model.TimeOf(stop.Start) > f.Window(d.Order).End
	})
	for _, stop := range trip.Stops {
		d := f.demand(stop.Order)
		if d == nil || stop.Action == model.PickUp || f.holdsBack(d.Order, shift) {
			continue
		}
		drop := model.Drop{Order: d.Order, Quantity: d.Quantity.Min(stop.Quantity), Pin: d.Pin, Held: stillHeld(f.Problem, stop.Held, late)}
		if d.Order.Pickup != nil {
			drops = append(drops, model.Drop{Order: d.Order, Quantity: drop.Quantity, Pin: d.Pin, PickUp: true})
		}
		drops = append(drops, drop)
	}
	drops = placePickups(drops, trip.Stops)
	for _, drop := range drops {
		if !drop.PickUp {
			drops = f.grow(drops, drop, trip.Compartments, shift.Type)
		}
	}
	drops = slices.DeleteFunc(drops, func(d model.Drop) bool { return d.Quantity.Empty() && !f.demand(d.Order.ID).Quantity.Empty() })
	keepCompartments(drops, trip.Compartments, shift.Type)
	for _, drop := range drops {
		if d := f.demand(drop.Order.ID); !drop.PickUp {
			if d.Quantity, d.PartsMade = d.Quantity.Minus(drop.Quantity), d.PartsMade+1; d.Quantity.Empty() {
				f.taken[drop.Order.ID] = true
			}
		}
	}
	return drops
}

// grow keeps an order that has grown whole, if the trip has room and no other has a part of it.
// Otherwise its increase is planned anew.
func (f freezer) grow(drops []model.Drop, drop model.Drop, list []model.Loading, kind *model.Vehicle) []model.Drop {
	whole := f.demand(drop.Order.ID).Quantity
	if whole.Within(drop.Quantity) || f.places[drop.Order.ID].parts > 1 {
		return drops
	}
	grown := slices.Clone(drops)
	for i := range grown {
		if grown[i].Order == drop.Order {
			grown[i].Quantity = whole
		}
	}
	if f.fits(grown, kind.Capacity) && staysInCompartments(grown, list, kind) {
		return grown
	}
	return drops
}

// demand returns nil if the order has nothing open.
func (f freezer) demand(id model.ID) *model.Demand {
	at, found := slices.BinarySearchFunc(f.Demands, id, func(d model.Demand, id model.ID) int { return cmp.Compare(d.Order.ID, id) })
	if !found || f.taken[id] {
		return nil
	}
	return &f.Demands[at]
}

// holdsBack reports whether an order would hold a whole trip back, because its goods are no longer
// ready in time or it is postponed.
func (f freezer) holdsBack(o *model.Order, shift *model.Shift) bool {
	return o.ReadyAt.Or(0, f.Zone) > f.Now.Add(f.Freeze) || postponed(f.Problem, shift, model.Drop{Order: o}) ||
		o.Pickup != nil && postponed(f.Problem, shift, model.Drop{Order: o, PickUp: true})
}

// fits reports whether a trip from the depot is within a capacity all the way.
func (f freezer) fits(drops []model.Drop, capacity model.Quantity) bool {
	var load model.Quantity
	for _, drop := range drops {
		if drop.Action() == model.Deliver && drop.Order.Pickup == nil {
			load = load.Plus(drop.Quantity)
		}
	}
	exceeds := func(dimension string) bool { return load.Of(dimension) > capacity.Of(dimension) }
	for _, drop := range drops {
		if slices.ContainsFunc(f.Dimensions, exceeds) {
			return false
		}
		if drop.Action() == model.Deliver {
			load = load.Minus(drop.Quantity)
		} else {
			load = load.Plus(drop.Quantity)
		}
	}
	return !slices.ContainsFunc(f.Dimensions, exceeds)
}
