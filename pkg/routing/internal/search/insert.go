package search

import (
	"math"
	"math/bits"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/integer"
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

// besideJobs adds the spots on both sides of some jobs, if their trips have so much room.
func (s *Solution) besideJobs(spots, jobs []int32, room int64) []int32 {
	nodes, trips, found := s.nodes, s.trips, len(spots)
	spots = spots[:cap(spots)]
	for _, other := range jobs {
		n := &nodes[other]
		spots[found], spots[found+1] = other, n.prev
		found += 2 * integer.Count(trips[n.trip].room >= room)
	}
	return spots[:found]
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
		if a != known || s.in.Measured {
			to = s.in.Leg(a, job)
		}
		from := s.in.Leg(job, b)
		r.lengthTo[a], r.driveTo[a], r.lengthFrom[b], r.driveFrom[b], known = to.Length, to.Duration, from.Length, from.Duration, b
	}
	return r
}

// trySpots improves an offer. It prices in full only the spots that a cheap bound leaves a chance,
// the most promising first, since that one mostly settles it.
func (s *Solution) trySpots(job int32, spots []int32, best *offer) {
	s.scanned += len(spots)
	// The low bits of a bound give way to its index, so that finding the least takes no branch.
	index := int64(1)<<bits.Len(uint(len(spots))) - 1
	var least int64
	if s.head == nil {
		least = s.bound(job, spots, index)
	} else {
		least = s.boundInTime(job, spots, index)
	}
	if least&^index >= min(best.cost, hopeless) {
		return
	}
	if s.simple && s.head == nil {
		*best = offer{s.bounds[least&index], spots[least&index], none}
		return
	}
	if s.trySpot(job, spots[least&index], best); best.cost <= least|index {
		return
	}
	s.bounds[least&index] = math.MaxInt64
	for i, after := range spots {
		if s.bounds[i] < min(best.cost, hopeless) {
			s.trySpot(job, after, best)
		}
	}
}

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

func (s *Solution) trySpot(job, after int32, best *offer) {
	a := &s.nodes[after]
	if cost, ok := s.price(job, after, s.in.Leg(a.place, job), s.in.Leg(job, a.to)); ok && cost < best.cost {
		*best = offer{cost, after, none}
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
			if r := &s.routes[shift]; r.trips == 0 && s.in.Shifts[shift].Class != none {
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
	if r.trips >= c.Trips || r.trips == 0 && s.routesUsed >= s.mostRoutes {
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
