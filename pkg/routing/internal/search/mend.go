package search

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/integer"
)

// Mend gives an empty solution the routes of an assignment, less the jobs that no longer fit. The
// assignment must keep to what each class may carry and to its number of trips.
func (s *Solution) Mend(a *instance.Assignment) {
	for shift := range int32(len(s.routes)) {
		if a.First[shift] == none {
			continue
		}
		s.lay(a, shift)
		for !s.settle(shift) {
			s.unlink(s.culprit(shift))
		}
		s.commit()
	}
}

// settle tidies a route after edits and reports whether it is feasible. Even taking a job out can
// break it, since the direct leg may be closed or slower than the detour. A closed leg on another
// route fails this one too.
func (s *Solution) settle(shift int32) bool {
	s.closeEmpty(shift)
	if !s.retime(shift) || s.holes > 0 {
		return false
	}
	for t := s.routes[shift].first; t != noTrip; t = s.trips[t].next {
		if s.overloaded(t) {
			return false
		}
	}
	return true
}

// harm says how badly a route breaks the rules.
type harm struct {
	holes    int
	lateness int64
	overload int64
}

func (h harm) compare(other harm) int {
	return cmp.Or(cmp.Compare(h.holes, other.holes), cmp.Compare(h.lateness, other.lateness), cmp.Compare(h.overload, other.overload))
}

// suspects bounds the jobs that culprit tries, as each costs a pass over the route.
const suspects = 48

// culprit returns the job without which an infeasible route does the least harm. One changed order
// can make all stops after it late, and it is that one which should go. Of equals it takes the
// lowest priority, and then the last.
func (s *Solution) culprit(shift int32) int32 {
	jobs := s.appendJobs(s.spots[:0], shift)
	if _, first := s.harm(shift); len(jobs) > suspects {
		end := max(slices.Index(jobs, first)+1, suspects)
		jobs = jobs[end-suspects : end]
	}
	worst, least := int32(none), harm{}
	for _, job := range jobs {
		after := s.nodes[job].prev
		s.detach(job)
		left, _ := s.harm(shift)
		s.attach(job, after)
		if worst == none || cmp.Or(left.compare(least), cmp.Compare(s.in.Jobs[worst].Level, s.in.Jobs[job].Level)) <= 0 {
			worst, least = job, left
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
			if clock += int64(n.leg.Duration); n.next >= s.jobs {
				break
			}
			j := &s.in.Jobs[n.next]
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
