package verify

import "github.com/waybill-planner/waybill/pkg/model"

// checkCargo checks what is on board at every point of a trip. Underway is nil unless it has left.
func (t *trip) checkCargo(drops []model.Drop, underway *model.Underway) {
	pickups := t.pairPickups(drops)
	for _, dimension := range t.p.Dimensions {
		// Counted from the departure, the load changes by net, and rises by at most rise.
		var net, rise, loaded model.Amount
		for i := range drops {
			drop := &drops[i]
			if drop.Order == nil {
				continue
			}
			amount := drop.Quantity.Of(dimension)
			switch {
			case drop.PickUp:
				net, loaded = net+amount, loaded-amount
			case drop.Order.Kind == model.Collection:
				net += amount
			default:
				net, loaded = net-amount, loaded+amount
			}
			rise = max(rise, net)
		}
		if underway != nil {
			loaded = underway.Load.Of(dimension)
		}
		if most := t.shift.Type.Capacity.Of(dimension); loaded+rise > most {
			t.breaks(model.Overload, "", "it carries %v %s, but the capacity is %v", loaded+rise, dimension, most)
		}
	}
	if len(t.shift.Type.Compartments) > 0 || len(t.Compartments) > 0 {
		t.checkStowage(drops, pickups)
	}
}

// pairPickups checks that each pickup has its delivery after it, and returns its position by order.
func (t *trip) pairPickups(drops []model.Drop) map[model.ID]int {
	var pickups map[model.ID]int
	var waiting map[model.ID]bool // picked up, and not yet delivered
	for i := range drops {
		drop := &drops[i]
		if drop.Order == nil || drop.Order.Pickup == nil && !drop.PickUp {
			continue
		}
		if pickups == nil {
			pickups, waiting = map[model.ID]int{}, map[model.ID]bool{}
		}
		switch id := drop.Order.ID; {
		case drop.PickUp && waiting[id]:
			t.faultf(id, "it is picked up twice")
		case drop.PickUp:
			pickups[id], waiting[id] = i, true
		case t.fixed: // the problem gives the quantities, and the goods may be on board already
			delete(waiting, id)
		case !waiting[id]:
			t.faultf(id, "it is delivered without a pickup earlier on the trip")
		default:
			if loaded := drops[pickups[id]].Quantity; !equal(loaded, drop.Quantity) {
				t.faultf(id, "its pickup loads %v, but its delivery is of %v", loaded, drop.Quantity)
			}
			delete(waiting, id)
		}
	}
	for i := 0; len(waiting) > 0; i++ {
		if drops[i].PickUp && waiting[drops[i].Order.ID] {
			t.faultf(drops[i].Order.ID, "it is picked up, but not delivered later on the trip")
			delete(waiting, drops[i].Order.ID)
		}
	}
	return pickups
}
