package world

import (
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// happening is what a vehicle can report.
type happening string

const (
	departed  happening = "departed"
	returned  happening = "returned"
	brokeDown happening = "broke_down"
	recovered happening = "recovered"
	completed happening = "completed"
	failed    happening = "failed"
	reverted  happening = "reverted"
)

// report is the common form of the events in which a vehicle says what it did.
type report struct {
	kind    happening
	vehicle model.ID
	items   []event.Item
	failure event.Failure
}

func reportOf(data event.Data) (report, bool) {
	switch d := data.(type) {
	case event.Departure:
		return report{kind: departed, vehicle: d.Vehicle, items: d.Load}, true
	case event.Return:
		return report{kind: returned, vehicle: d.Vehicle}, true
	case event.Breakdown:
		return report{kind: brokeDown, vehicle: d.Vehicle}, true
	case event.Recovery:
		return report{kind: recovered, vehicle: d.Vehicle}, true
	case event.Completion:
		return report{kind: completed, vehicle: d.Vehicle, items: []event.Item{{Order: d.Order, Quantity: d.Quantity}}}, true
	case event.Failure:
		return report{kind: failed, vehicle: d.Vehicle, items: []event.Item{{Order: d.Order}}, failure: d}, true
	case event.Reversal:
		return report{kind: reverted, vehicle: d.Vehicle, items: []event.Item{{Order: d.Order}}}, true
	default:
		return report{}, false
	}
}

// report files a report with its vehicle and its orders, and derives anew what it bears on.
func (w *World) report(a arrival, out *Outcome) bool {
	r, _ := reportOf(a.Record.Event.Data)
	if r.kind == completed {
		if reason := w.mismatch(r.items[0]); reason != "" {
			w.refuse(out, a.Record, "data.quantity", reason)
			return false
		}
	}
	v := w.vehicles[r.vehicle]
	at := w.hear(v, a.At)

	var affected []model.ID
	for i, item := range r.items {
		o := w.orders[item.Order]
		if reason := w.mismatch(item); reason != "" {
			// The vehicle has left all the same, and its goods must not be planned a second time.
			out.reject(a.Record, fmt.Sprintf("data.load[%d].quantity", i), reason+"; the departure counts, with all that was open")
			item.Quantity = nil
		}
		o.Moves = append(o.Moves, move{
			Kind: r.kind, Vehicle: v.ID, At: at, Quantity: item.Quantity,
			Ordered: o.Spec.Quantity, Revision: o.Spec.Revision,
			Reason: r.failure.Reason, Final: r.kind == failed && !*r.failure.Retry,
		})
		o.sortMoves()
		affected = append(affected, item.Order)
	}
	switch r.kind {
	case departed:
		from := w.depots[w.fleets[v.Fleet].Spec.Depot].Spec.Location
		affected = slices.Concat(affected, v.addMark(mark{departed, at, from, affected}))
	case returned, brokeDown, recovered:
		affected = v.addMark(mark{Kind: r.kind, At: at})
	}
	for _, id := range affected {
		if o := w.orders[id]; o != nil {
			w.refresh(o)
		}
	}
	return true
}

// hear notes that a vehicle has reported, and returns when. The clock may lag the vehicle's own,
// and a report without a time is news all the same.
func (w *World) hear(v *vehicle, at moment) moment {
	if at.Assumed && at.Offset == w.head.Log.Offset {
		at.Time = max(at.Time, v.Reported)
	}
	v.Reported = max(v.Reported, at.Time)
	w.touch(state.Vehicles, v.ID)
	return at
}

// mismatch says why a reported quantity tells nothing about its order, if that is so.
func (w *World) mismatch(item event.Item) string {
	ordered := w.orders[item.Order].Spec.Quantity
	shared := func(m model.Measure) bool { return ordered.Of(m.Dimension) > 0 }
	if len(item.Quantity) == 0 || ordered.Empty() || slices.ContainsFunc(item.Quantity, shared) {
		return ""
	}
	return fmt.Sprintf("names no dimension of the order %q, which is for %v", item.Order, ordered)
}

// addMark returns the load of the trip that the mark may end.
func (v *vehicle) addMark(m mark) []model.ID {
	v.Marks = append(v.Marks, m)
	v.sortMarks()
	for _, earlier := range slices.Backward(v.Marks) {
		if earlier.Kind == departed && earlier.At.compare(m.At) < 0 {
			return earlier.Load
		}
	}
	return nil
}
