package search

import (
	"math"
)

// tryTrip improves an offer by the spots of one trip that admits a visit.
func (s *Solution) tryTrip(visit, t int32, best *offer) {
	spots := s.appendTail(append(s.spots[:0], s.depot(t)), s.depot(t))
	if s.job(visit).Mate == none {
		s.trySpots(visit, spots, best)
	} else {
		s.tryPair(visit, spots, best)
	}
}

// tryShortest is tryTrip for an instance without times or holes. It leaves the room to the caller.
func (s *Solution) tryShortest(job, t int32, best *offer) {
	to, from := s.in.Lengths.Rows(job)
	nodes, tr, least := s.nodes, &s.trips[t], int64(math.MaxInt64)
	const nodeBits = 28
	for at, left := s.depot(t), tr.size; left >= 0; left-- {
		n := &nodes[at]
		least, at = min(least, (int64(to[n.place])+int64(from[n.to])-int64(n.leg.Length))<<nodeBits|int64(at)), n.next
	}
	s.scanned += int(tr.size)
	if cost := tr.floor + tr.perLength*(least>>nodeBits) + s.moveCost(&s.in.Jobs[job], tr.vehicle); cost < best.cost {
		*best = offer{cost, int32(least & (1<<nodeBits - 1)), none, none}
	}
}

// tryPair improves an offer by every way to put a delivery, and its pickup before it, into the spots
// of one trip.
func (s *Solution) tryPair(visit int32, spots []int32, best *offer) {
	job, tr := s.nodes[visit].place, &s.trips[s.nodes[spots[0]].trip]
	mate := s.in.Jobs[job].Mate
	s.scanned += 2 * len(spots)
	if s.boundInTime(mate, spots, 0) >= min(best.cost, hopeless) {
		return
	}
	pickups := s.bounds[len(spots):][:len(spots)]
	copy(pickups, s.bounds)
	s.boundInTime(job, spots, 0)
	for i, pickup := range spots {
		if pickups[i] >= min(best.cost, hopeless) {
			continue
		}
		to := s.nodes[pickup].to
		next := tr.class.Pass(s.in.Leg(mate, job)) + tr.class.Pass(s.in.Leg(job, to)) - tr.class.Pass(s.in.Leg(mate, to))
		for k := i; k < len(spots); k++ {
			if k > i {
				next = s.bounds[k] - tr.floor
			}
			if (k == i || s.bounds[k] < hopeless) && pickups[i]+next < best.cost {
				s.tryWalked(tr.shift, proposal{visit, offer{0, spots[k], none, pickup}}, best)
			}
		}
	}
}
