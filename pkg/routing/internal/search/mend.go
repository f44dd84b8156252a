package search

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Mend gives an empty solution the routes of an assignment, less the jobs that no longer fit. The
// assignment must keep to what each class may carry and to its number of trips.
func (s *Solution) Mend(a instance.Assignment) {
	for route := range a.Routes() {
		s.lay(route)
		s.trim(route[0].Shift)
	}
}

// trim takes visits off a route until it is feasible, and commits.
func (s *Solution) trim(shift int32) {
	for !s.settle(shift) {
		s.withdraw(s.culprit(shift))
	}
	s.commit()
}

// settle tidies a route after edits and reports whether it is feasible. Even taking a job out can
// break it, since the direct leg may be closed or slower than the detour. A closed leg on another
// route fails this one too.
func (s *Solution) settle(shift int32) bool {
	s.closeEmpty(shift)
	for t := s.routes[shift].first; t != noTrip; t = s.trips[t].next {
		if s.overloaded(t) {
			return false
		}
	}
	return s.holes == 0 && s.retime(shift)
}

// harm says how badly a route breaks the rules.
type harm struct {
	holes    int
	lateness int64
	overload int64
	rejected int // 1 if it is infeasible for any other reason
}

func (h harm) compare(other harm) int {
	return cmp.Or(cmp.Compare(h.holes, other.holes), cmp.Compare(h.lateness, other.lateness), cmp.Compare(h.overload, other.overload),
		cmp.Compare(h.rejected, other.rejected))
}

// suspects bounds the jobs that culprit tries, as each costs a pass over the route.
const suspects = 48

// culprit returns the visit without which an infeasible route does the least harm. One changed order
// can make all stops after it late, and it is that one which should go. Of equals it takes the
// lowest priority, and then the last.
func (s *Solution) culprit(shift int32) int32 {
	visits := s.appendVisits(s.spots[:0], shift)
	if _, first := s.harm(shift); len(visits) > suspects {
		end := max(slices.Index(visits, first)+1, suspects)
		visits = visits[end-suspects : end]
	}
	worst, least, edits := int32(none), harm{}, len(s.journal)
	for _, visit := range visits {
		s.withdraw(visit)
		left, _ := s.harm(shift)
		left.rejected = integer.Count(left != harm{} || !s.settle(shift))
		s.rewind(edits)
		if worst == none || cmp.Or(left.compare(least), cmp.Compare(s.job(worst).Level, s.job(visit).Level)) <= 0 {
			worst, least = visit, left
		}
	}
	return worst
}

// harm measures a route, and returns the first job at which it goes wrong. A late stop counts as if
// it had been on time for those that follow.
func (s *Solution) harm(shift int32) (h harm, first int32) {
	c := s.classOf(shift)
	clock, last := c.Start-c.Reload, int32(none)
	first = none
	blame := func() {
		if first == none && h != (harm{}) {
			first = last
		}
	}
	for t := s.routes[shift].first; t != noTrip; t = s.trips[t].next {
		if s.trips[t].size == 0 {
			continue
		}
		clock = max(clock+c.Reload, s.readyAt(t))
		for n := &s.nodes[s.depot(t)]; ; n = &s.nodes[n.next] {
			h.holes += integer.Count(n.leg.Closed())
			if clock += int64(n.leg.Duration); n.next >= s.visits {
				break
			}
			j := &s.in.Jobs[n.to]
			h.lateness += max(clock-j.Close, 0)
			clock, last = min(max(clock, j.Open), j.Close)+j.Service, n.next
			blame()
		}
		h.overload += max(-s.trips[t].room, 0)
		for _, room := range s.roomOf(t) {
			h.overload += max(-room, 0)
		}
		blame()
	}
	h.lateness += max(clock-c.End, 0)
	blame()
	return h, first
}
