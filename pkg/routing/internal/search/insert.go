package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// offer is the best way found so far to serve a job.
type offer struct {
	cost  int64 // with that of the day
	after int32 // a node or, for a new trip, the trip that it follows
	shift int32 // of a new trip; none for a spot on a trip that exists
}

func noOffer() offer { return offer{math.MaxInt64, none, none} }

func (o *offer) found() bool { return o.after != none }

// dayCost makes any spot on an earlier day beat all on a later one.
func dayCost(rank int32) int64 { return int64(rank) * 4 * instance.MaxChange }

// late reports whether a job might be served on an earlier day than the offer's, or has no offer.
func (o *offer) late(j *instance.Job) bool { return o.cost > dayCost(j.FirstDay)+2*instance.MaxChange }

// accept serves a job as offered.
func (s *Solution) accept(job int32, o offer) {
	if o.shift != none {
		o.after = s.depot(s.open(o.shift, o.after))
	}
	s.link(job, o.after)
	s.retimeAround(job)
}

// bestAnywhere tries a job in every spot of every vehicle.
func (s *Solution) bestAnywhere(job int32) offer {
	best := noOffer()
	s.trySpots(job, s.allSpots(job), &best)
	s.tryNewTrips(job, &best)
	return best
}

// A spot is named by the node that a job would follow.

// allSpots lists the spots of every trip that admits a job.
func (s *Solution) allSpots(job int32) []int32 {
	spots, size := s.spots[:0], s.in.Jobs[job].Size
	for _, t := range s.pool[:s.used] {
		if s.trips[t].room >= size && s.admits(t, job) {
			spots = s.appendTail(append(spots, s.depot(t)), s.depot(t))
		}
	}
	s.scanned += int(s.used)
	return spots
}

// routeSpots lists the spots of one route.
func (s *Solution) routeSpots(shift int32) []int32 {
	spots := s.spots[:0]
	for t := s.routes[shift].first; t != noTrip; t = s.trips[t].next {
		spots = s.appendTail(append(spots, s.depot(t)), s.depot(t))
	}
	return spots
}

// nearSpots lists the spots beside a job's neighbours, and beside the depot on the routes under
// change, as far as their trips have room.
func (s *Solution) nearSpots(job int32, neighbours []int32) []int32 {
	nodes, trips, spots, size := s.nodes, s.trips, s.spots, s.in.Jobs[job].Size
	found := 0
	for _, other := range neighbours {
		n := &nodes[other]
		spots[found], spots[found+1] = other, n.prev
		found += 2 * count(trips[n.trip].room >= size)
	}
	for _, shift := range s.touched {
		for t := s.routes[shift].first; t != noTrip; t = trips[t].next {
			depot := s.depot(t)
			spots[found], spots[found+1] = depot, nodes[depot].prev
			found += 2 * count(trips[t].room >= size)
		}
	}
	return spots[:found]
}

// inTime keeps the spots that would have the time for a job if it took no driving.
func (s *Solution) inTime(j *instance.Job, spots []int32) []int32 {
	nodes, heads, tails := s.nodes, s.head, s.tail
	opens, closes, service := j.Open, j.Close, j.Service
	kept := 0
	for _, after := range spots {
		spots[kept] = after
		kept += count(max(heads[after].end, opens) <= min(closes, tails[nodes[after].next].latest-service))
	}
	return spots[:kept]
}

// legsFor returns the legs to a job and from it, by place, at least for the given spots.
func (s *Solution) legsFor(job int32, spots []int32) (to, from []instance.Leg) {
	if to, from = s.in.Rows(job); to != nil {
		return to, from
	}
	known := int32(none) // along a trip, the leg on to one place is the way back from it
	for _, after := range spots {
		a, b := s.nodes[after].place, s.nodes[s.nodes[after].next].place
		if a == known && !s.in.Measured {
			s.to[a] = s.from[a]
		} else {
			s.to[a] = s.in.Leg(a, job)
		}
		s.from[b], known = s.in.Leg(job, b), b
	}
	return s.to, s.from
}

// trySpots improves an offer. It prices in full only the spots that a cheap bound leaves a chance.
func (s *Solution) trySpots(job int32, spots []int32, best *offer) {
	j := &s.in.Jobs[job]
	s.scanned += len(spots)
	if s.head != nil {
		spots = s.inTime(j, spots)
	}
	tos, froms := s.legsFor(job, spots)
	nodes, trips, service, least := s.nodes, s.trips, j.Service, best.cost
	for _, after := range spots {
		a := &nodes[after]
		tr, to, from := &trips[a.trip], tos[a.place], froms[nodes[a.next].place]
		bound := tr.floor + tr.perSpan*service +
			tr.perMetre*(int64(to.Distance)+int64(from.Distance)-int64(a.leg.Distance)) +
			tr.perMilli*(int64(to.Duration)+int64(from.Duration)-int64(a.leg.Duration))
		if bound >= least {
			continue
		}
		if cost, ok := s.price(job, after, to, from); ok && cost < least && !s.blinks() {
			least, *best = cost, offer{cost, after, none}
		}
	}
}

// price returns what a job costs in a spot, given the legs to it and from it, if it may go there.
func (s *Solution) price(job, after int32, to, from instance.Leg) (cost int64, ok bool) {
	j, a := &s.in.Jobs[job], &s.nodes[after]
	if s.head != nil {
		if cost, ok = s.timeDetour(j, after, int64(to.Duration), int64(from.Duration)); !ok {
			return 0, false
		}
	}
	if to.Closed() || from.Closed() || !s.admits(a.trip, job) {
		return 0, false
	}
	tr := &s.trips[a.trip]
	return cost + dayCost(tr.class.DayRank) + detour(&tr.class.Rates, to, from, a.leg) + s.moveCost(j, tr.vehicle), true
}

// blinks now and then says to overlook a spot, so that recreating does not always rebuild the same.
func (s *Solution) blinks() bool { return s.blinking && s.random.percent(1) }

// tryNewTrips improves an offer by a trip for the job alone: on an idle shift of each class, on the
// job's published vehicle, or among the trips of a route.
func (s *Solution) tryNewTrips(job int32, best *offer) {
	for class := range int32(len(s.in.Classes)) {
		if c := &s.in.Classes[class]; c.Fixed+dayCost(c.DayRank) < best.cost {
			if shift := s.idle(class); shift != none {
				s.tryNewTrip(job, shift, best)
			}
		}
	}
	if home := s.in.Jobs[job].Home; home != none {
		for shift := home; int(shift) < len(s.routes) && s.in.Shifts[shift].Vehicle == home; shift++ {
			if r := &s.routes[shift]; r.trips == 0 && !r.foreign && s.in.Shifts[shift].Class != none {
				s.tryNewTrip(job, shift, best)
			}
		}
	}
	if s.in.Reloads {
		for _, t := range s.pool[:s.used] {
			if tr := &s.trips[t]; tr.prev == noTrip {
				s.tryNewTrip(job, tr.shift, best)
			}
		}
	}
}

// tryNewTrip improves an offer by a trip for the job alone, anywhere among the trips of one shift.
func (s *Solution) tryNewTrip(job, shift int32, best *offer) {
	j, r, info := &s.in.Jobs[job], &s.routes[shift], &s.in.Shifts[shift]
	c := &s.in.Classes[info.Class]
	if r.trips >= c.Trips {
		return
	}
	out, back := s.in.Leg(c.Depot, job), s.in.Leg(job, c.Depot)
	cost := dayCost(c.DayRank) + c.Drive(out) + c.Drive(back) + s.moveCost(j, info.Vehicle)
	if r.trips == 0 {
		cost += c.Fixed
	}
	if cost >= best.cost || out.Closed() || back.Closed() || !s.in.Carries(info.Class, job) {
		return
	}
	for after, next := int32(noTrip), r.first; ; after, next = next, s.trips[next].next {
		span, ok := int64(0), next == noTrip // without times, the sequence of trips is all one
		if s.head != nil {
			span, ok = s.timeTrip(j, shift, after, int64(out.Duration), int64(back.Duration))
		}
		if ok && cost+span < best.cost {
			*best = offer{cost + span, after, shift}
		}
		if next == noTrip {
			return
		}
	}
}
