package world

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

type order struct {
	Spec      *model.Order `json:"spec"`
	Upserted  moment       `json:"upserted"`
	Cancelled *int64       `json:"cancelled,omitzero"` // at this revision
	Pin       model.ID     `json:"pin,omitzero"`
	Pinned    *moment      `json:"pinned,omitzero"`
	Moves     []move       `json:"moves,omitempty"` // sorted
	// Settled is the clock's time when the order was finished and its last vehicle was home.
	Settled *model.Time `json:"settled,omitzero"`

	goods goods // derived from the rest
}

// move is a report about an order's goods.
type move struct {
	Kind     happening      `json:"kind"`
	Vehicle  model.ID       `json:"vehicle"`
	At       moment         `json:"at"`
	Quantity model.Quantity `json:"quantity,omitempty"` // as reported; absent for "all"
	Action   model.Action   `json:"action,omitzero"`    // as reported
	Lots     []lot          `json:"lots,omitempty"`     // the compartments that a departure named
	// Ordered, Fetch and Revision are the order's when the report came. They fix what it meant.
	Ordered  model.Quantity `json:"ordered,omitempty"`
	Fetch    model.Action   `json:"fetch,omitzero"`
	Revision int64          `json:"revision,omitzero"`
	Reason   string         `json:"reason,omitzero"`
	Final    bool           `json:"final,omitzero"` // a failure that is not to be retried
}

// fetchOf returns how an order's goods get on board, or nothing if that is at the depot.
func fetchOf(o *model.Order) model.Action {
	switch {
	case o.Pickup != nil:
		return model.PickUp
	case o.Kind == model.Collection:
		return model.Collect
	default:
		return ""
	}
}

func (o *order) sortMoves() {
	slices.SortFunc(o.Moves, func(a, b move) int { return a.At.compare(b.At) })
}

// revision returns the highest that is known, which may be a cancellation's.
func (o *order) revision() int64 { return max(o.Spec.Revision, *cmp.Or(o.Cancelled, new(int64))) }

func (w *World) upsertOrder(spec model.Order, at moment) bool {
	o := w.orders[spec.ID]
	switch {
	case o == nil:
		o = &order{}
		w.orders[spec.ID] = o
	case spec.Revision > o.revision():
		o.Cancelled, o.Settled = nil, nil
	case spec.Revision < o.revision() || o.goods.end != "" || !at.supersedes(&o.Upserted):
		return false
	}
	o.Spec, o.Upserted = &spec, at
	w.refresh(o)
	return true
}

// cancel beats an upsert of the same revision whatever their times. Only so is the result the
// same in whichever order they arrive.
func (w *World) cancel(c event.Cancellation) bool {
	o := w.orders[c.Order]
	revision := *cmp.Or(c.Revision, new(o.revision()))
	if revision < o.revision() || o.Cancelled != nil && revision == *o.Cancelled {
		return false
	}
	o.Cancelled, o.Settled = &revision, nil // remember_s starts again
	w.refresh(o)
	return true
}

func (w *World) pin(p event.Pin, at moment) bool {
	o := w.orders[p.Order]
	if !at.supersedes(o.Pinned) {
		return false
	}
	o.Pin, o.Pinned = p.Vehicle, &at
	w.touch(state.Orders, p.Order)
	return true
}

// refresh derives where an order's goods are, and files it as active or settled.
func (w *World) refresh(o *order) {
	id := o.Spec.ID
	w.touch(state.Orders, id)
	wasSettled := o.Settled != nil
	w.derive(o)
	at, listed := slices.BinarySearchFunc(w.active, id, func(o *order, id model.ID) int { return cmp.Compare(o.Spec.ID, id) })
	switch settled := o.Settled != nil; {
	case settled && listed:
		w.active = slices.Delete(w.active, at, at+1)
	case !settled && !listed:
		w.active = slices.Insert(w.active, at, o)
	}
	if o.Settled != nil && !wasSettled {
		w.expiry.orders.push(*o.Settled, string(id))
	}
}

func (w *World) derive(o *order) {
	o.goods = w.trace(o)
	if o.goods.end == "" || len(o.goods.aboard) > 0 {
		o.Settled = nil
	} else if o.Settled == nil {
		o.Settled = new(w.head.Now)
	}
}

// Standing is how far an order has come, apart from what the plan says about it.
type Standing struct {
	Order     *model.Order
	Revision  int64
	End       model.OrderState // delivered, failed or cancelled; empty while it is open
	Delivered model.Quantity
	Open      model.Quantity
	Returning model.Quantity
	Carriers  []model.ID // that have goods of it on board
	Served    []model.ID // that have delivered or collected some
	Failure   string     // the driver's reason, if its last stop failed
}

// Standing returns false for an order that is unknown or forgotten.
func (w *World) Standing(id model.ID) (Standing, bool) {
	o := w.orders[id]
	if o == nil {
		return Standing{}, false
	}
	g := &o.goods
	s := Standing{
		Order: o.Spec, Revision: o.revision(), End: g.end, Open: g.owed, Served: g.served, Failure: g.failure,
		Delivered: o.Spec.Quantity.Min(nil).Plus(g.delivered), // names every dimension, even at zero
	}
	for _, c := range g.aboard {
		if c.fetch != "" {
			continue // it has nothing that is owed to the customer
		}
		rest := c.quantity.Minus(c.due)
		if !rest.Empty() {
			s.Returning = s.Returning.Plus(rest)
		}
		if c.stops || !c.quantity.Empty() || c.refused {
			s.Carriers = append(s.Carriers, c.vehicle)
		}
	}
	return s, true
}
