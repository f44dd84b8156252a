package dispatch

import (
	"bytes"
	"fmt"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Assume returns the reports that drivers who follow the plan would have sent since it was made, if
// the region assumes progress. They must be logged and folded before the next Repair, which would
// otherwise take their trips for overdue.
//
// It returns each only once. A new owner returns them again, under the same ids.
func (r *Region) Assume() []event.Event {
	due := r.assumptions()
	if len(due) > 0 {
		r.assumed = r.world.Now()
	}
	return due
}

func (r *Region) assumptions() (due []event.Event) {
	plan := r.Plan()
	if plan == nil || r.Behind() || !r.world.AssumesSince(model.TimeOf(plan.Now)) {
		return nil
	}
	count := 0
	addFrom := func(from, when time.Time, data event.Data) {
		if count++; model.TimeOf(from) > r.assumed && model.TimeOf(from) <= r.world.Now() {
			e := event.New(r.name, "waybill", model.ID(fmt.Sprintf("assumed-%.16s-%d", plan.Hash, count)), data)
			e.Time = model.At(model.TimeOf(when))
			due = append(due, e)
		}
	}
	add := func(when time.Time, data event.Data) { addFrom(when, when, data) }
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			if trip.State != model.Departed {
				add(trip.Depart, event.Departure{Vehicle: route.Vehicle, Load: loadOf(trip)})
			}
			// Each tick starts an unreported stop anew, so one that lasts longer than a tick would never end.
			for _, stop := range trip.Stops {
				if stop.Action == model.TakeBreak {
					addFrom(stop.Start, stop.Leave, event.Rest{Vehicle: route.Vehicle, Break: stop.Break})
				} else {
					addFrom(stop.Start, stop.Leave, event.Completion{Vehicle: route.Vehicle, Order: stop.Order, Action: stop.Action})
				}
			}
			add(trip.Return, event.Return{Vehicle: route.Vehicle})
		}
	}
	return due
}

func loadOf(trip model.Trip) []event.Item {
	load := []event.Item{}
	for _, stop := range trip.Stops {
		if stop.Action == model.Deliver || stop.Action == model.Collect {
			load = append(load, event.Item{Order: stop.Order, Quantity: stop.Quantity})
		}
	}
	return load
}

// beforeTick plans the news that came before a manual clock's tick. One tick can pass over hours, and
// what is assumed of them must not depend on whether it came in a batch with that news.
func (r *Region) beforeTick(entry Entry) {
	settings := r.world.Settings()
	if settings.AssumeProgress && settings.Clock == model.ManualClock && r.outdated && entry.Offset > r.Offset() && !r.Behind() &&
		bytes.Contains(entry.Value, []byte(event.ClockTicked)) && r.assumed == 0 && len(r.assumptions()) == 0 {
		_ = r.mend() // the Repair after the batch meets the same fault, and reports it
	}
}
