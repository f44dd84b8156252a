package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// hopeless is above the bound of every feasible spot.
const hopeless = 1 << 62

// bound notes the least that a job can cost in each spot, and returns the least of those.
func (s *Solution) bound(job int32, spots []int32, index int64) int64 {
	var to, from []int32
	if s.in.Tabulated {
		to, from = s.in.Lengths.Rows(job)
	} else {
		r := s.legsFor(job, spots)
		to, from = r.lengthTo, r.lengthFrom
	}
	nodes, trips, bounds, least := s.nodes, s.trips, s.bounds[:len(spots)], int64(math.MaxInt64)
	for i, after := range spots {
		a := &nodes[after]
		tr := &trips[a.trip]
		bound := tr.floor + tr.perLength*(int64(to[a.place])+int64(from[a.to])-int64(a.leg.Length))
		bounds[i], least = bound, min(least, bound&^index|int64(i))
	}
	return least
}

// boundInTime is bound for a timed instance, where it is hopeless if a window forbids the spot.
func (s *Solution) boundInTime(job int32, spots []int32, index int64) int64 {
	var r legRows
	if s.in.Tabulated {
		r.lengthTo, r.lengthFrom = s.in.Lengths.Rows(job)
		r.driveTo, r.driveFrom = s.in.Durations.Rows(job)
	} else {
		r = s.legsFor(job, spots)
	}
	j, nodes, heads, tails := &s.in.Jobs[job], s.nodes, s.head, s.tail
	bounds, least := s.bounds[:len(spots)], int64(math.MaxInt64)
	for i, after := range spots {
		a := &nodes[after]
		to, from := int64(r.driveTo[a.place]), int64(r.driveFrom[a.to])+j.Service
		bounds[i] = hopeless
		if max(heads[after].end+to, j.Open) > min(j.Close, tails[a.next].latest-from) {
			continue
		}
		tr := &s.trips[a.trip]
		bound := tr.floor + tr.perMilli*(to+from-j.Service-int64(a.leg.Duration)) + tr.perSpan*j.Service +
			tr.perLength*(int64(r.lengthTo[a.place])+int64(r.lengthFrom[a.to])-int64(a.leg.Length))
		bounds[i], least = bound, min(least, bound&^index|int64(i))
	}
	return least
}

// legRows holds the legs to a job and from it, by their other place.
type legRows struct{ lengthTo, lengthFrom, driveTo, driveFrom []int32 }

// legsFor returns the legs of a job, at least for the given spots.
func (s *Solution) legsFor(job int32, spots []int32) (r legRows) {
	r = legRows{s.rows[0], s.rows[1], s.rows[2], s.rows[3]}
	known := int32(none) // along a trip, the leg on to one place is the way back from it
	for _, after := range spots {
		a, b := s.nodes[after].place, s.nodes[after].to
		to := instance.Leg{Length: r.lengthFrom[a], Duration: r.driveFrom[a]}
		if a != known || s.in.Directed {
			to = s.in.Leg(a, job)
		}
		from := s.in.Leg(job, b)
		r.lengthTo[a], r.driveTo[a], r.lengthFrom[b], r.driveFrom[b], known = to.Length, to.Duration, from.Length, from.Duration, b
	}
	return r
}
