package routing

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/explain"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/timetable"
)

// writePlan turns a feasible assignment into a plan.
func writePlan(in *instance.Instance, a *instance.Assignment) *model.Plan {
	p := in.Problem
	plan := &model.Plan{Region: p.Region, Now: p.Now.In(p.Zone), Routes: []model.Route{}, Violations: in.Violations}
	w := writer{in: in, assignment: a, served: make([]bool, len(in.Jobs))}
	for shift := range int32(len(p.Shifts)) {
		route := in.Committed[shift]
		route.Trips = slices.Clip(route.Trips)
		if route.Extend(w.tours(shift)); len(route.Trips) == 0 {
			continue
		}
		key := model.RouteKey{Vehicle: p.Shifts[shift].Vehicle, ShiftStart: p.Shifts[shift].Start.In(p.Zone)}
		plan.Routes = append(plan.Routes, model.Route{RouteKey: key, Trips: route.Trips})
		plan.Cost = plan.Cost.Plus(route.Cost())
	}
	slices.SortFunc(plan.Routes, func(a, b model.Route) int { return a.Compare(b.RouteKey) })
	plan.Unassigned = w.unassigned()
	return plan
}

type writer struct {
	in         *instance.Instance
	assignment *instance.Assignment
	served     []bool // by job
	// Reused from one route to the next.
	calls []timetable.Call
	trips []timetable.Tour
}

// tours returns the trips that the assignment adds to a shift, valid until the next call.
func (w *writer) tours(shift int32) []timetable.Tour {
	in, a := w.in, w.assignment
	w.calls, w.trips = w.calls[:0], w.trips[:0]
	for job := a.First[shift]; job != instance.None; {
		depot := in.Classes[in.Shifts[shift].Class].Depot
		here, first, ready := depot, len(w.calls), int64(0)
		for ; job != instance.None && (here == depot || !a.Opens[job]); here, job = job, a.Next[job] {
			j := &in.Jobs[job]
			w.calls = append(w.calls, timetable.Call{
				Order: in.Problem.Demands[j.Demand].Order, Quantity: in.Quantity(job),
				Window: model.Period{Start: model.Time(j.Open), End: model.Time(j.Close)}, Leg: in.Road(here, job),
			})
			w.served[job], ready = true, max(ready, j.Ready)
		}
		w.trips = append(w.trips, timetable.Tour{Calls: w.calls[first:], Home: in.Road(here, depot), Ready: model.Time(ready)})
	}
	return w.trips
}

// unassigned lists what no trip carries, with the parts of one demand merged.
func (w *writer) unassigned() []model.Unassigned {
	in, demands := w.in, w.in.Problem.Demands
	hasJobs := make([]bool, len(demands))
	smallest := slices.Repeat([]int32{instance.None}, len(demands)) // of the jobs that are left
	left := map[int32]model.Quantity{}
	for job := range int32(len(in.Jobs)) {
		j := &in.Jobs[job]
		if hasJobs[j.Demand] = true; w.served[job] {
			continue
		}
		left[j.Demand] = left[j.Demand].Plus(in.Quantity(job))
		if other := smallest[j.Demand]; other == instance.None || j.Share < in.Jobs[other].Share {
			smallest[j.Demand] = job
		}
	}
	entries := []model.Unassigned{}
	var fleet *explain.Fleet
	for i := range int32(len(demands)) {
		if hasJobs[i] && smallest[i] == instance.None {
			continue
		}
		if fleet == nil {
			fleet = explain.NewFleet(in)
		}
		entry := model.Unassigned{Order: demands[i].Order.ID, Quantity: demands[i].Quantity}
		part := entry.Quantity
		if hasJobs[i] {
			entry.Quantity, part = left[i], in.Quantity(smallest[i])
		}
		entry.Reason, entry.Detail = fleet.Why(&demands[i], part)
		entries = append(entries, entry)
	}
	return entries
}
