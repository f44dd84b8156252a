package verify

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// The functions here return what the problem says of each stop of a trip. A break, and a stop that
// the problem does not know, gets the zero Drop.

func isVisit(stop model.Stop) bool { return stop.Action != model.TakeBreak }

func serves(stop *model.Stop, drop model.Drop) bool {
	return stop.Order == drop.Order.ID && stop.Action == drop.Action()
}

// freeDrops also books the trip's parts to their accounts.
func (t *trip) freeDrops() []model.Drop {
	drops := make([]model.Drop, len(t.Stops))
	for i := range t.Stops {
		stop := &t.Stops[i]
		if stop.Action == model.TakeBreak {
			continue
		}
		a := t.accounts[stop.Order]
		if a == nil {
			t.faultf(stop.Order, "the problem has no such order to plan")
			continue
		}
		drops[i] = model.Drop{Order: a.Order, Quantity: stop.Quantity, Pin: a.Pin, PickUp: stop.Action == model.PickUp && a.Order.Pickup != nil}
		if drops[i].PickUp {
			continue
		}
		a.credit(stop.Quantity)
		if a.latest == t.Trip {
			t.faultf(stop.Order, "the trip has more than one part of it")
		}
		a.latest = t.Trip
		if len(a.Quantity) > 1 && !proportional(stop.Quantity, a.Quantity) {
			t.faultf(stop.Order, "its part of %v is not in the proportions of %v", stop.Quantity, a.Quantity)
		}
		if !t.p.Due(a.Order) {
			t.faultf(stop.Order, "it is planned, but cannot be served before the horizon at %s", t.showTime(t.p.Horizon))
		}
	}
	return drops
}

func (t *trip) frozenDrops(frozen []model.Drop) []model.Drop {
	visits := slices.DeleteFunc(slices.Clone(t.Stops), func(s model.Stop) bool { return !isVisit(s) })
	if !slices.EqualFunc(visits, frozen, func(s model.Stop, d model.Drop) bool { return serves(&s, d) }) {
		t.faultf("", "it is frozen, but its orders or their sequence have changed")
	}
	return t.matchDrops(frozen)
}

// matchDrops pairs the stops of a fixed trip with the drops bound to it.
func (t *trip) matchDrops(bound []model.Drop) []model.Drop {
	left := slices.Clone(bound)
	drops := make([]model.Drop, len(t.Stops))
	for i := range t.Stops {
		stop := &t.Stops[i]
		if stop.Action == model.TakeBreak {
			continue
		}
		// The sequence rarely changes, so the search mostly ends at the first drop.
		at := slices.IndexFunc(left, func(d model.Drop) bool { return serves(stop, d) })
		if at < 0 {
			t.faultf(stop.Order, "it is not among the goods that are bound to this trip with the action %q", stop.Action)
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
