package verify

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// goods are those of one order on one trip. Point 0 of a trip is its departure, and point n its nth stop.
type goods struct {
	drop                    *model.Drop
	first, loaded, unloaded int // the points of its first stop, and at which it enters and leaves
	lots                    []model.Stowed
}

// hold is one compartment while a loading list is being checked.
type hold struct {
	products []model.ID
	moves    []move
}

type move struct {
	*goods
	quantity model.Quantity
}

// limitedBy returns the dimensions that a vehicle's compartments limit, with their total size.
func limitedBy(kind *model.Vehicle) (sum model.Quantity) {
	for _, c := range kind.Compartments {
		sum = sum.Plus(c.Capacity)
	}
	return sum
}

// only returns q in the dimensions of another quantity.
func only(q, dimensions model.Quantity) model.Quantity {
	kept := slices.Clone(dimensions)
	for i := range kept {
		kept[i].Amount = q.Of(kept[i].Dimension)
	}
	return kept
}

// compartmentsHold reports whether the compartments that take a product have room for so much of it.
func compartmentsHold(kind *model.Vehicle, product model.ID, quantity model.Quantity) bool {
	var room model.Quantity
	for _, c := range kind.Compartments {
		if c.Takes(product) {
			room = room.Plus(c.Capacity)
		}
	}
	return only(quantity, limitedBy(kind)).Within(room)
}

func (t *trip) compartment(id model.ID) int {
	return slices.IndexFunc(t.shift.Type.Compartments, func(c model.Compartment) bool { return c.ID == id })
}

func (t *trip) checkStowage(drops []model.Drop, pickups map[model.ID]int) {
	limited := limitedBy(t.shift.Type)
	all, byOrder := make([]goods, 0, len(drops)), make(map[model.ID]*goods, len(drops))
	for i := range drops {
		drop := &drops[i]
		if drop.Order == nil || drop.PickUp {
			continue
		}
		g := goods{drop: drop, first: i + 1, unloaded: i + 1}
		if at, paired := pickups[drop.Order.ID]; paired {
			g.first, g.loaded = at+1, at+1
		} else if drop.Order.Kind == model.Collection {
			g.loaded, g.unloaded = i+1, len(drops)+1
		}
		all = append(all, g)
		byOrder[drop.Order.ID] = &all[len(all)-1]
	}
	holds, previous := make([]hold, len(t.shift.Type.Compartments)), 0
	for _, loading := range t.Compartments {
		moves := t.checkLots(loading, byOrder, limited)
		at := t.compartment(loading.Compartment)
		if at < 0 {
			t.breaks(model.BadStowage, "", "the vehicle has no compartment %s", loading.Compartment)
			continue
		}
		if at < previous || slices.Contains(holds[at].products, loading.Product) {
			t.faultf("", "compartment %s is repeated or out of place; the loading list is in the vehicle's order", loading.Compartment)
		}
		holds[at], previous = hold{append(holds[at].products, loading.Product), append(holds[at].moves, moves...)}, at
	}
	changes := make([]model.Amount, len(drops)+2)
	for i, h := range holds {
		t.checkHold(t.shift.Type.Compartments[i], h, limited, changes)
	}
	for i := range all {
		t.checkGoods(&all[i], limited)
	}
}

// checkLots checks the form of one entry of the loading list, and books its lots to their goods.
func (t *trip) checkLots(loading model.Loading, byOrder map[model.ID]*goods, limited model.Quantity) (moves []move) {
	id := loading.Compartment
	if len(loading.Orders) == 0 {
		t.faultf("", "compartment %s is listed, but holds no order", id)
	}
	var sum model.Quantity
	previous := 0
	for _, lot := range loading.Orders {
		sum = sum.Plus(lot.Quantity)
		g := byOrder[lot.Order]
		if g == nil {
			t.faultf(lot.Order, "it is in compartment %s, but has no stop on the trip", id)
			continue
		}
		if g.first <= previous {
			t.faultf(lot.Order, "its lot in compartment %s is repeated or out of place; lots follow their first stops", id)
		}
		if product := g.drop.Order.Product; product != loading.Product {
			t.faultf(lot.Order, "its product is %q, but compartment %s is listed for %q", product, id, loading.Product)
		}
		if negative(lot.Quantity) || !t.fixed && (lot.Quantity.Empty() || !equal(lot.Quantity, only(lot.Quantity, limited))) {
			t.faultf(lot.Order, "its lot in compartment %s is empty, negative or in a dimension that compartments do not limit", id)
		}
		previous, g.lots = g.first, append(g.lots, model.Stowed{Compartment: id, Quantity: lot.Quantity})
		moves = append(moves, move{g, lot.Quantity})
	}
	if !equal(sum, loading.Quantity) {
		t.faultf("", "compartment %s is listed with %v, but its lots come to %v", id, loading.Quantity, sum)
	}
	return moves
}

// checkHold checks one compartment. Changes is scratch space, with an entry for each point.
func (t *trip) checkHold(c model.Compartment, h hold, limited model.Quantity, changes []model.Amount) {
	for _, product := range h.products {
		if product != h.products[0] {
			t.breaks(model.BadStowage, "", "compartment %s mixes %q and %q", c.ID, h.products[0], product)
		}
		if !c.Takes(product) {
			t.breaks(model.BadStowage, "", "compartment %s may not hold %q", c.ID, product)
		}
	}
	for _, m := range limited {
		clear(changes)
		for _, move := range h.moves {
			changes[move.loaded] += move.quantity.Of(m.Dimension)
			changes[move.unloaded] -= move.quantity.Of(m.Dimension)
		}
		var held, peak model.Amount
		for _, change := range changes {
			held += change
			peak = max(peak, held)
		}
		if most := c.Capacity.Of(m.Dimension); peak > most {
			t.breaks(model.BadStowage, "", "compartment %s holds %v %s, but its capacity is %v", c.ID, peak, m.Dimension, most)
		}
	}
}

// checkGoods checks that all of an order has a place, and that it is where the problem says.
func (t *trip) checkGoods(g *goods, limited model.Quantity) {
	sum := func(lots []model.Stowed, compartment model.ID) (q model.Quantity) {
		for _, lot := range lots {
			if compartment == "" || lot.Compartment == compartment {
				q = q.Plus(lot.Quantity)
			}
		}
		return only(q, limited)
	}
	id := g.drop.Order.ID
	if listed, due := sum(g.lots, ""), only(g.drop.Quantity, limited); !equal(listed, due) {
		t.breaks(model.BadStowage, "", "the lots of order %s come to %v, but its stop is of %v", id, listed, due)
	}
	if len(g.drop.Stowed) == 0 {
		return
	}
	for _, stowed := range g.drop.Stowed {
		if t.compartment(stowed.Compartment) < 0 {
			t.breaks(model.BadStowage, "", "the vehicle has no compartment %s", stowed.Compartment)
		}
	}
	for _, c := range t.shift.Type.Compartments {
		if listed, stowed := sum(g.lots, c.ID), sum(g.drop.Stowed, c.ID); !equal(listed, stowed) {
			t.faultf(id, "it is listed with %v in compartment %s, but %v is stowed there", listed, c.ID, stowed)
		}
	}
}
