package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// scope is where a job may go: onto some trips, and onto a new trip of one shift or, given none, of any.
type scope struct {
	trips []int32
	shift int32
}

func (s *Solution) everywhere() scope { return scope{s.pool[:s.used], none} }

// ceiling returns what a job's place must cost less than: outsourcing it, if that can be done.
func ceiling(j *instance.Job) int64 {
	if j.Priced() {
		return dayCost(j.FirstDay) + j.Price
	}
	return math.MaxInt64
}

// serve places as much as it can of what is owed of a job, and reports whether that was all. A job
// that is in one part must cost less than a ceiling.
func (s *Solution) serve(job int32, within scope, ceiling int64) bool {
	j := &s.in.Jobs[job]
	if s.effort.spent = 0; j.Divided {
		return s.serveInParts(job, within, ceiling)
	}
	best := offerBelow(ceiling)
	if j.Mate == none {
		s.trySpots(job, s.spotsOn(within.trips, job), &best)
	}
	for i := 0; j.Mate != none && i < len(within.trips); i++ {
		if t := within.trips[i]; s.admits(t, job) {
			s.tryTrip(job, t, &best)
		}
	}
	if within.shift == none {
		s.tryNewTrips(job, &best)
	} else {
		s.tryNewTrip(job, within.shift, &best)
	}
	if best.found() {
		s.accept(job, best)
	}
	return best.found()
}
