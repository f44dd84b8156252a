package routing

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// resume reads the assignment out of a plan, which may be nil or for another problem. It skips
// stops that are gone, that their vehicle may no longer serve, or that exceed its trips. Whether the
// rest still fits together is for the search to find out.
func resume(in *instance.Instance, from *model.Plan) instance.Assignment {
	if from == nil {
		return nil
	}
	r := resumer{in: in, jobs: make(map[model.ID]int32, len(in.Jobs)), claims: make([]claim, len(in.Jobs))}
	for job := range in.Jobs {
		if j := &in.Jobs[job]; j.Action != model.PickUp {
			r.jobs[in.Problem.Demands[j.Demand].Order.ID] = int32(job)
		}
	}
	r.assignment = make(instance.Assignment, 0, len(in.Jobs))
	// Routes whose shift still exists go first, so that one which lost its own cannot take theirs.
	taken := make([]bool, len(in.Shifts))
	for _, exactly := range []bool{true, false} {
		for i := range from.Routes {
			if shift, exact := matchShift(in, from.Routes[i].RouteKey); shift != instance.None && exact == exactly && !taken[shift] {
				taken[shift] = r.route(shift, from.Routes[i].Trips)
			}
		}
	}
	if in.Compound {
		r.settleParts(from.Unassigned)
	}
	return r.assignment
}

// matchShift finds a route's shift, or else the vehicle's first on that day, or else its first.
func matchShift(in *instance.Instance, key model.RouteKey) (shift int32, exact bool) {
	p, start := in.Problem, model.TimeOf(key.ShiftStart)
	first, known := in.Vehicles[key.Vehicle]
	if !known {
		return instance.None, false
	}
	end := first
	for ; int(end) < len(p.Shifts) && in.Shifts[end].Vehicle == first; end++ {
		if p.Shifts[end].Start == start {
			return end, true
		}
	}
	for shift := first; shift < end; shift++ {
		if p.Shifts[shift].Start.Midnight(p.Zone) == start.Midnight(p.Zone) {
			return shift, false
		}
	}
	return first, false
}

type resumer struct {
	in         *instance.Instance
	assignment instance.Assignment
	jobs       map[model.ID]int32
	claims     []claim // by job
}

// claim is what the stops so far have of a job.
type claim struct {
	units int64
	parts int32
	last  int // the stop in the assignment
}

// route reports whether it kept any stop.
func (r *resumer) route(shift int32, trips []model.Trip) bool {
	class, start := r.in.Shifts[shift].Class, len(r.assignment)
	if class == instance.None {
		return false
	}
	for i, free := 0, r.in.Classes[class].Trips; i < len(trips) && free > 0; i++ {
		trip, first := &trips[i], len(r.assignment)
		if trip.State == model.Departed {
			continue
		}
		bound := r.boundStops(shift, trip)
		for s := range trip.Stops {
			stop := &trip.Stops[s]
			job, known := r.jobs[stop.Order]
			if known && !slices.ContainsFunc(bound, func(other model.Stop) bool { return other.Order == stop.Order }) {
				r.stop(shift, job, first, trip.Stops[s:])
			}
		}
		if first < len(r.assignment) {
			r.assignment[first].Opens = true
			free--
		}
	}
	return start < len(r.assignment)
}

// stop keeps the first of some stops that remain of a trip, if it can. The trip begins at first in
// the assignment.
func (r *resumer) stop(shift, job int32, first int, stops []model.Stop) {
	j, c, stop := &r.in.Jobs[job], &r.claims[job], &stops[0]
	keep := func(job int32, units int64) {
		r.assignment = append(r.assignment, instance.Stop{Shift: shift, Job: job, Units: units})
	}
	on := func(job int32) int {
		return slices.IndexFunc(r.assignment[first:], func(s instance.Stop) bool { return s.Job == job })
	}
	units := j.Units
	if j.Divided {
		units = min(instance.UnitsOf(r.in.Problem, &r.in.Problem.Demands[j.Demand], stop.Quantity), j.Units-c.units)
	}
	switch {
	case c.parts == j.Visits || units < j.Least || j.Compound() && on(job) >= 0:
	case r.in.Carries(r.in.Shifts[shift].Class, job) < units:
	case stop.Action == model.PickUp:
		delivered := slices.ContainsFunc(stops, func(s model.Stop) bool { return s.Order == stop.Order && s.Action != model.PickUp })
		if j.Mate != instance.None && on(j.Mate) < 0 && delivered {
			keep(j.Mate, units)
			r.claims[j.Mate].last = len(r.assignment) - 1
		}
	case j.Mate == instance.None || on(j.Mate) >= 0:
		keep(job, units)
		*c = claim{c.units + units, c.parts + 1, len(r.assignment) - 1}
	}
}

// settleParts gives the last part of a job whatever the others leave, unless that was unassigned and
// can stay so.
func (r *resumer) settleParts(unassigned []model.Unassigned) {
	left := map[int32]bool{}
	for _, u := range unassigned {
		if job, known := r.jobs[u.Order]; known {
			left[job] = true
		}
	}
	for job := range int32(len(r.in.Jobs)) {
		j, c := &r.in.Jobs[job], &r.claims[job]
		if rest := j.Units - c.units; c.parts > 0 && (!left[job] || rest < j.Least || c.parts >= j.MostParts) {
			if r.assignment[c.last].Units += rest; j.Mate != instance.None {
				r.assignment[r.claims[j.Mate].last].Units += rest
			}
		}
	}
}

// boundStops returns the stops of the underway or frozen trip that a plan's trip has become. An
// order among them may still have a demand, but that is for other goods than the stop's.
func (r *resumer) boundStops(shift int32, trip *model.Trip) []model.Stop {
	for _, committed := range r.in.Committed[shift].Trips {
		if committed.Number == trip.Number {
			return committed.Stops
		}
	}
	return nil
}
