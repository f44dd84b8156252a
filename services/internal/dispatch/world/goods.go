package world

import (
	"math/big"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// goods says where an order's goods are.
type goods struct {
	end       model.OrderState // empty while the order is open
	delivered model.Quantity
	owed      model.Quantity // ordered, less what was delivered or given up; zero once it has ended
	aboard    []cargo        // on trips that are under way, even if nothing of it is left there
	waiting   model.Quantity // owed and not on board
	waits     bool           // there is something to plan; waiting alone cannot say so for a mere visit
	served    []model.ID
	failure   string
}

// cargo is the goods of one order on one trip.
type cargo struct {
	vehicle  model.ID
	quantity model.Quantity // still on board
	ends     *moment        // when the trip ended; nil while it goes on
	visited  *moment        // when its stop was completed or failed
	refused  bool           // its stop failed
	final    bool           // and is not to be retried
	taken    bool           // another vehicle has since left with these goods

	stops bool           // it still has a stop to make
	due   model.Quantity // what is to be handed over there
}

func (c *cargo) aboardAt(at moment) bool { return c.ends == nil || c.ends.supersedes(&at) }

// trail replays the reports about one order in the order of their time.
type trail struct {
	loads     []cargo
	delivered model.Quantity
	served    []model.ID
	lost      model.Quantity // failed for good
	gaveUp    bool
	failure   string
}

func (w *World) trace(o *order) goods {
	var t trail
	for _, m := range unreverted(o.Moves) {
		switch m.Kind {
		case departed:
			t.load(m, w.tripEnd(m))
		case completed:
			t.complete(m)
		default:
			// A higher revision asks for another try.
			t.fail(m, m.Final && m.Revision >= o.Spec.Revision)
		}
	}
	return t.sum(o)
}

// unreverted drops each reversal, together with the stop report that it undoes.
func unreverted(moves []move) []move {
	var kept []move
	for _, m := range moves {
		if m.Kind != reverted {
			kept = append(kept, m)
			continue
		}
		for i, earlier := range slices.Backward(kept) {
			if earlier.Vehicle == m.Vehicle && earlier.Kind != departed {
				kept = slices.Delete(kept, i, i+1)
				break
			}
		}
	}
	return kept
}

// tripEnd returns when the trip of a loading ended, or nil if it goes on.
func (w *World) tripEnd(loading move) *moment {
	if v := w.vehicles[loading.Vehicle]; v != nil {
		if i := slices.IndexFunc(v.Marks, func(m mark) bool { return m.At == loading.At }); i >= 0 {
			if end := v.ending(i); end != nil {
				return new(end.At)
			}
			return nil
		}
	}
	return &loading.At // so long ago that the vehicle has forgotten it
}

func (t *trail) load(m move, ends *moment) {
	t.lost, t.gaveUp, t.failure = nil, false, "" // someone is trying again
	owed := m.Ordered.Minus(t.delivered)
	open := owed
	for i := range t.loads {
		if c := &t.loads[i]; c.aboardAt(m.At) {
			c.final = false
			open = open.Minus(c.quantity)
		}
	}
	// If all of it was thought to be on other vehicles, the newer report knows better.
	if open.Empty() && owed.Within(inFull(m.Quantity, owed)) {
		open = owed
		for i := range t.loads {
			if c := &t.loads[i]; c.aboardAt(m.At) {
				c.quantity, c.taken, c.refused = nil, true, false
			}
		}
	}
	t.loads = append(t.loads, cargo{vehicle: m.Vehicle, quantity: inFull(m.Quantity, open), ends: ends})
}

// visit notes a stop on the vehicle's last load of the order, even if that trip has ended. It
// returns that load, or a stand-in if no departure is known, and what was due at the stop.
func (t *trail) visit(m move) (*cargo, model.Quantity) {
	owed := m.Ordered.Minus(t.delivered)
	for i := range slices.Backward(t.loads) {
		if c := &t.loads[i]; c.vehicle == m.Vehicle && !c.taken {
			c.visited = &m.At
			return c, owed.Min(c.quantity)
		}
	}
	return &cargo{}, owed
}

func (t *trail) complete(m move) {
	c, due := t.visit(m)
	handed := inFull(m.Quantity, due)
	t.delivered, c.quantity = t.delivered.Plus(handed), c.quantity.Minus(handed)
	if c.final {
		t.lost = t.lost.Minus(due)
		t.gaveUp = !t.lost.Empty()
	}
	c.refused, c.final, t.failure = false, false, ""
	if !slices.Contains(t.served, m.Vehicle) {
		t.served = append(t.served, m.Vehicle)
	}
}

func (t *trail) fail(m move, final bool) {
	c, due := t.visit(m)
	if due.Empty() && slices.Contains(t.served, m.Vehicle) {
		return // only a reversal undoes a delivery
	}
	if final && !c.final {
		t.lost, t.gaveUp, c.final = t.lost.Plus(due), true, true
	}
	c.refused, t.failure = true, m.Reason
}

func (t *trail) sum(o *order) goods {
	ordered := o.Spec.Quantity
	g := goods{delivered: t.delivered, owed: ordered.Minus(t.delivered).Minus(t.lost), served: t.served, failure: t.failure}
	switch {
	case len(t.served) > 0 && ordered.Within(t.delivered):
		g.end = model.OrderDelivered
	case o.Cancelled != nil:
		g.end, g.owed = model.OrderCancelled, ordered.Min(nil)
	case t.gaveUp && g.owed.Empty():
		g.end = model.OrderFailed
	}
	g.aboard = slices.DeleteFunc(t.loads, func(c cargo) bool { return c.ends != nil })
	g.waiting, g.waits = g.owed, g.end == ""

	// Stops to come have the first claim on what is owed; goods that ride home cover the rest.
	mereVisit := ordered.Empty()
	for i := range g.aboard {
		if c := &g.aboard[i]; g.waits && c.visited == nil && !c.taken {
			due := g.waiting.Min(c.quantity)
			if c.stops = mereVisit || !due.Empty(); c.stops {
				c.due, g.waiting = due, g.waiting.Minus(due)
				g.waits = !g.waiting.Empty()
			}
		}
	}
	for _, c := range g.aboard {
		if g.waits && c.visited != nil && !c.final && !c.taken {
			g.waiting = g.waiting.Minus(c.quantity)
			g.waits = !g.waiting.Empty()
		}
	}
	return g
}

// inFull returns a reported quantity in all of whole's dimensions, or whole if none was reported.
// A driver who reports kilograms alone has handed over the same share of the pallets.
func inFull(reported, whole model.Quantity) model.Quantity {
	if len(reported) == 0 {
		return whole
	}
	var share *big.Rat
	var unnamed model.Quantity
	for _, m := range whole {
		if !slices.ContainsFunc(reported, func(r model.Measure) bool { return r.Dimension == m.Dimension }) {
			unnamed = append(unnamed, m)
		} else if m.Amount > 0 {
			part := big.NewRat(int64(min(reported.Of(m.Dimension), m.Amount)), int64(m.Amount))
			if share == nil || part.Cmp(share) < 0 {
				share = part
			}
		}
	}
	if share == nil {
		return reported
	}
	for i, m := range unnamed {
		scaled := new(big.Int).Mul(big.NewInt(int64(m.Amount)), share.Num())
		unnamed[i].Amount = model.Amount(scaled.Quo(scaled, share.Denom()).Int64())
	}
	return reported.Plus(unnamed)
}
