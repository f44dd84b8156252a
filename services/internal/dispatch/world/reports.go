package world

import (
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
func (w *World) report(data event.Data, at moment) {
	r, _ := reportOf(data)
	v := w.vehicles[r.vehicle]
	// The clock may lag the vehicle's own, and a report without a time is news all the same.
	if at.Assumed && at.Offset == w.head.Log.Offset {
		at.Time = max(at.Time, v.Reported)
	}
	v.Reported = max(v.Reported, at.Time)
	w.touch(state.Vehicles, v.ID)

	var affected []model.ID
	for _, item := range r.items {
		o := w.orders[item.Order]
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
