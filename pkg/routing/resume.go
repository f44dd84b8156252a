package routing

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// resume reads the assignment out of a plan, which may be nil or for another problem. It skips
// stops that are gone, that their vehicle may no longer serve, or that exceed its trips. Whether the
// rest still fits together is for the search to find out.
func resume(in *instance.Instance, from *model.Plan) *instance.Assignment {
	r := resumer{in: in, assignment: in.NewAssignment()}
	if from == nil {
		return r.assignment
	}
	r.demands = indexDemands(in.Problem)
	r.unclaimed = slices.Repeat([]int32{instance.None}, len(in.Problem.Demands))
	r.sibling = make([]int32, len(in.Jobs))
	for job := int32(len(in.Jobs)) - 1; job >= 0; job-- {
		demand := in.Jobs[job].Demand
		r.sibling[job], r.unclaimed[demand] = r.unclaimed[demand], job
	}
	// Routes whose shift still exists go first, so that one which lost its own cannot take theirs.
	for _, exactly := range []bool{true, false} {
		for i := range from.Routes {
			shift, exact := matchShift(in, from.Routes[i].RouteKey)
			if shift != instance.None && exact == exactly && r.assignment.First[shift] == instance.None {
				r.route(shift, from.Routes[i].Trips)
			}
		}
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
	assignment *instance.Assignment
	demands    map[model.ID]int32
	// The jobs of a demand that no stop has claimed form a list: from unclaimed, by way of sibling.
	unclaimed, sibling []int32
}

func (r *resumer) route(shift int32, trips []model.Trip) {
	class := r.in.Shifts[shift].Class
	if class == instance.None {
		return
	}
	last, free := int32(instance.None), r.in.Classes[class].Trips
	for i := range trips {
		trip, opens := &trips[i], true
		if trip.State == model.Departed || free == 0 {
			continue
		}
		bound := r.boundStops(shift, trip)
		for s := range trip.Stops {
			stop := &trip.Stops[s]
			if slices.ContainsFunc(bound, func(other model.Stop) bool { return other.Order == stop.Order }) {
				continue
			}
			if job := r.claim(stop, class); job != instance.None {
				r.assignment.Append(shift, last, job, opens)
				last, opens = job, false
			}
		}
		if !opens {
			free--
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

// claim returns a job for a stop: of several parts, the one with its quantity if there is one.
func (r *resumer) claim(stop *model.Stop, class int32) int32 {
	demand, known := r.demands[stop.Order]
	if !known {
		return instance.None
	}
	var chosen *int32
	for link := &r.unclaimed[demand]; *link != instance.None; link = &r.sibling[*link] {
		if r.in.Carries(class, *link) && (chosen == nil || slices.Equal(r.in.Quantity(*link), stop.Quantity)) {
			chosen = link
		}
	}
	if chosen == nil {
		return instance.None
	}
	job := *chosen
	*chosen = r.sibling[job]
	return job
}
