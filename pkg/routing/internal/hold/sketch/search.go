package sketch

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// Search ruins and recreates the trips of one problem. It is not safe for concurrent use.
type Search struct {
	routes
	near     []neighbours
	inbound  []Leg   // a row for each destination
	alone    []int32 // by job and kind: the cost of a trip for it
	forfeits []int32 // by job: what it costs without a trip; barred if it must have one
	sides    []int8  // by kind
	plain    bool    // windows and one dimension are all that counts
	optional bool    // some job may go without a trip
	members  []int16 // the jobs that steps may move
	random   integer.Random
	warmth   uint16 // keeps the compiler from dropping Warm

	spots, stops, others []int16
	prices, keys         []int32
}

// Trip is the jobs of one vehicle, in sequence.
type Trip struct {
	Kind int32
	Jobs []int16
}

// New starts from as much of some trips as fits, and inserts the other jobs. One that finds no place stays
// out for good. It calls yield about once a millisecond.
func New(p *Problem, start []Trip, seed uint64, yield func() bool) *Search {
	pause := func(row int) {
		if row%32 == 0 {
			yield()
		}
	}
	s := &Search{
		routes: newRoutes(p), near: p.neighbours(pause), inbound: make([]Leg, len(p.Legs)), forfeits: slices.Repeat([]int32{barred}, len(p.Jobs)),
		plain: !slices.ContainsFunc(p.Jobs, func(j Job) bool { return j.Allowed != nil }), random: integer.Random(seed),
		spots: make([]int16, 0, spotMask+1), prices: make([]int32, spotMask+1), keys: make([]int32, len(p.Jobs)),
	}
	for _, k := range p.Kinds {
		s.sides, s.plain = append(s.sides, int8(integer.Count(k.Late))), s.plain && k.MostBusy >= LastTime && k.More == nil
	}
	for from := range p.Places {
		pause(from)
		for to, leg := range p.Legs[from*p.Places:][:p.Places] {
			s.inbound[to*p.Places+from] = leg
		}
	}
	s.priceAlone()
	for _, trip := range start {
		if t := s.unused(); s.spare[trip.Kind] > 0 {
			s.save(t)
			s.lay(t, trip.Kind, trip.Jobs)
			s.commit()
		}
	}
	for job := range s.jobs {
		if s.Served(job) || s.insert(job, barred) {
			s.members = append(s.members, job)
		}
		s.commit()
	}
	return s
}

// Charge sets what a job pays for being late or, if that is negative, for being early. It must be allowed both.
func (s *Search) Charge(job int16, late int64) {
	late = max(min(late, MostCharge), -MostCharge)
	charges := [2]int32{int32(max(-late, 0)), int32(max(late, 0))}
	if t := s.nodes[job].trip; t != noTrip {
		tr := &s.trips[t]
		change := charges[tr.side] - s.charges[job][tr.side]
		tr.cost, s.cost = tr.cost+change, s.cost+int64(change)
	}
	s.charges[job], s.savedCost = charges, s.cost
}

// Forfeit lets a job go without a trip, at a price.
func (s *Search) Forfeit(job int16, price int64) {
	price = max(min(price, MostCharge), 0)
	if was := int64(s.forfeits[job]); !s.Served(job) && was == barred {
		s.cost, s.members = s.cost+price, append(s.members, job)
	} else if !s.Served(job) {
		s.cost += price - was
	}
	s.forfeits[job], s.savedCost, s.optional = int32(price), s.cost, true
}

// Keep drops all charges, and all trips and vehicles but the late ones, or else the early ones.
func (s *Search) Keep(late bool) {
	for job := range s.jobs {
		if s.Jobs[job].Early && s.Jobs[job].Late {
			s.Charge(job, 0)
		}
		s.charges[job][integer.Count(!late)] = barred
	}
	for t := range int16(len(s.trips)) {
		if tr := &s.trips[t]; tr.stops > 0 && s.Kinds[tr.kind].Late != late {
			s.save(t)
			s.lay(t, tr.kind, s.appendStops(s.stops[:0], s.depot(t)))
			s.commit()
		}
	}
	for kind := range s.Kinds {
		if s.Kinds[kind].Late != late {
			s.spare[kind] = 0
		}
	}
	s.members = slices.DeleteFunc(s.members, func(job int16) bool { return !s.Served(job) })
}

// Served reports whether a job has a trip.
func (s *Search) Served(job int16) bool { return s.nodes[job].trip != noTrip }

// Late reports whether a job is on a late trip.
func (s *Search) Late(job int16) bool { return s.trips[s.nodes[job].trip].side == 1 }

// Trips returns a copy of the trips.
func (s *Search) Trips() (trips []Trip) {
	for t := range int16(len(s.trips)) {
		if tr := &s.trips[t]; tr.stops > 0 {
			trips = append(trips, Trip{tr.kind, s.appendStops(nil, s.depot(t))})
		}
	}
	return trips
}

// MeanLeg returns the mean cost of a drive between two jobs or, if there is none, back to the depot.
func (s *Search) MeanLeg() int64 {
	var sum, legs [2]int64
	for _, job := range s.members {
		n := &s.nodes[job]
		home := integer.Count(n.next >= s.jobs)
		sum[home], legs[home] = sum[home]+int64(n.leg.Cost), legs[home]+1
	}
	if sum[0] > 0 {
		return sum[0] / legs[0]
	}
	return sum[1] / max(legs[1], 1)
}

// Marginal returns what a job adds to its trip, or would add at its best place. If it has none, that is
// MostCharge and false.
func (s *Search) Marginal(job int16) (cost int64, placed bool) {
	defer s.undo()
	if s.Served(job) {
		s.takeOff(job)
		return max(s.savedCost-s.cost, 0), true
	}
	s.savedNodes = append(s.savedNodes, savedNode{s.nodes[job], job})
	if !s.insert(job, barred) {
		return MostCharge, false
	}
	return max(s.cost-s.savedCost, 0), true
}

// takeOff lays a job's trip without it.
func (s *Search) takeOff(job int16) {
	t := s.nodes[job].trip
	s.save(t)
	s.stops = slices.DeleteFunc(s.appendStops(s.stops[:0], s.depot(t)), func(other int16) bool { return other == job })
	s.nodes[job].trip = noTrip
	s.lay(t, s.trips[t].kind, s.stops)
}

// Clone returns a search that goes on from the same trips, with chances of its own. The two share scratch
// space, and must take turns.
func (s *Search) Clone(seed uint64) *Search {
	c := *s
	c.charges, c.nodes, c.trips, c.spare = slices.Clone(s.charges), slices.Clone(s.nodes), slices.Clone(s.trips), slices.Clone(s.spare)
	c.forfeits, c.members, c.random = slices.Clone(s.forfeits), slices.Clone(s.members), integer.Random(seed)
	return &c
}

// Require puts a job on a trip, or else takes it off for good. It returns how many jobs that leaves without a place.
func (s *Search) Require(job int16, served bool) (lost int) {
	switch {
	case s.Served(job) == served:
		return 0
	case served:
		s.loose, s.members = append(s.loose, job), append(s.members, job)
	default:
		s.takeOff(job)
	}
	for _, other := range s.loose {
		lost += integer.Count(!s.insert(other, barred))
	}
	s.commit()
	s.members = slices.DeleteFunc(s.members, func(job int16) bool { return !s.Served(job) })
	return lost
}

// Driven returns the cost of the trips alone.
func (s *Search) Driven() (cost int64) {
	for t := range s.trips {
		cost += int64(s.trips[t].cost)
	}
	return cost
}
