package routing

import (
	"iter"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// strained reports whether a plan leaves an order out, or to a later day, for lack of vehicles.
func strained(in *instance.Instance, a instance.Assignment, plan *model.Plan) bool {
	return slices.ContainsFunc(plan.Unassigned, func(u model.Unassigned) bool { return u.Reason == model.CrowdedOut }) ||
		slices.ContainsFunc(a, in.Belated)
}

// exposure is what a stop can suffer in a plan that is feasible.
type exposure struct {
	late   model.Duration // past a soft window
	depart model.Time
	tight  bool // its vehicle is back only just in time for its wave
}

// exposures yields the stops of the trips that can still be changed.
func exposures(in *instance.Instance, plan *model.Plan) iter.Seq2[*model.Stop, exposure] {
	return func(yield func(*model.Stop, exposure) bool) {
		for _, route := range plan.Routes {
			shift := &in.Problem.Shifts[in.Vehicles[route.Vehicle]]
			for n, trip := range route.Trips {
				depart := model.TimeOf(trip.Depart)
				tight := n > 0 && len(shift.Depot.Waves) > 0 && depart.Sub(model.TimeOf(route.Trips[n-1].Return)) < shift.Type.Reload+model.Grace
				for i := 0; i < len(trip.Stops) && trip.State == model.Planned; i++ {
					if !yield(&trip.Stops[i], exposure{trip.Stops[i].Late, depart, tight}) {
						return
					}
				}
			}
		}
	}
}

// endangered returns the orders that wait although that makes them late, takes them into another day, or
// stakes their last wave on a vehicle's being punctual.
func endangered(in *instance.Instance, plan *model.Plan) (orders []model.ID) {
	p := in.Problem
	if p.Forecast == nil {
		return nil
	}
	for stop, e := range exposures(in, plan) {
		if h := stop.Held; h != nil && h.Until.After(plan.Now) {
			if until := model.TimeOf(h.Until); e.late > 0 || e.depart > until && p.DayOf(e.depart) > p.DayOf(until) ||
				e.tight && !h.Latest.IsZero() && e.depart >= model.TimeOf(h.Latest) {
				orders = append(orders, stop.Order)
			}
		}
	}
	return orders
}

// harms reports whether a plan exposes one of some orders more than another plan does.
func harms(in *instance.Instance, plan, other *model.Plan, orders []model.ID) bool {
	before := map[model.ID]exposure{}
	for stop, e := range exposures(in, other) {
		before[stop.Order] = e
	}
	for stop, e := range exposures(in, plan) {
		if was, known := before[stop.Order]; known && slices.Contains(orders, stop.Order) &&
			(e.late > was.late || e.tight && !was.tight || in.Problem.DayOf(e.depart) > in.Problem.DayOf(was.depart)) {
			return true
		}
	}
	return false
}
