// Package search builds, mends and improves the routes of an instance.
//
// A [Solution] keeps each trip as a ring of nodes, its jobs and one for the depot, and each route
// as a list of trips. Four edits change it: link and unlink a job, open and close a trip. They keep
// loads and costs current and are written to a journal, so that any move made of them can be undone.
// Times are cached for each node as segments, from which an insertion is tested in constant time.
//
// [Solution.Mend], [Solution.Save] and [Solution.Fill] make a feasible solution. [Improve] then
// ruins and recreates it under simulated annealing, after Christiaens and Vanden Berghe's slack
// induction by string removals. A constraint is one more test in price and one more in settle.
//
// Every decision is taken in integers, and the search loop allocates nothing.
package search

import (
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

const none = instance.None

// noTrip is the trip of a job that has none. It exists, and has no room, so that scans of
// neighbours need no test for it.
const noTrip = 0

// node is a job or, from the number of jobs on, the depot of one trip.
type node struct {
	prev, next int32
	trip       int32
	place, to  int32        // its own, and that of next
	leg        instance.Leg // to next
	_          int32        // makes the size a power of two
}

type trip struct {
	room int64 // in the first dimension
	// A detour costs at least floor, plus perLength and perMilli for its length and time, plus
	// perSpan for its service.
	floor, perLength, perMilli, perSpan int64

	class      *instance.Class
	classID    int32
	shift      int32
	vehicle    int32
	prev, next int32 // in the route; noTrip at its ends
	size       int32
	slot       int32   // in Solution.pool
	ready      int64   // when its orders are, and its shift has begun
	before     segment // from the route's first departure until the vehicle is reloaded for it
}

type route struct {
	first   int32 // trip
	trips   int32
	span    int64 // its cost, as of the last retiming
	touched bool
}

// Solution is a plan under change. It is not safe for concurrent use.
type Solution struct {
	in     *instance.Instance
	jobs   int32
	simple bool // the instance is

	nodes                  []node
	trips                  []trip
	routes                 []route // by shift
	moreRoom               []int64 // by trip and further dimension
	pool                   []int32 // all trips, those in use first
	used                   int32
	routesUsed, mostRoutes int32
	idleFrom               []int32 // by class: no shift of a lower rank is idle

	head, tail []segment // by node; nil unless the instance is timed

	score   Score
	missing []int32 // by demand: its jobs that are on no trip
	holes   int     // closed legs in use

	journal []edit
	touched []int32 // shifts, since the last commit

	// Scratch space for insertions.
	spots   []int32
	bounds  []int64    // by index in spots
	rows    [4][]int32 // lengths and durations to a job and from it, if the instance has no matrix
	scanned int        // spots, ever; a measure of work done
}

// New returns a solution that serves no job.
func New(in *instance.Instance) *Solution {
	jobs, trips := len(in.Jobs), 0
	for c := range in.Classes {
		trips += len(in.Classes[c].Shifts) * int(in.Classes[c].Trips)
	}
	// A move may open two trips before it closes those that it emptied.
	trips = min(trips, jobs) + 3
	s := &Solution{
		in: in, jobs: int32(jobs), simple: in.Simple(), mostRoutes: int32(len(in.Shifts)),
		nodes:    make([]node, jobs+trips),
		trips:    make([]trip, trips),
		routes:   make([]route, len(in.Shifts)),
		moreRoom: make([]int64, trips*in.MoreDimensions),
		pool:     make([]int32, trips-1),
		idleFrom: make([]int32, len(in.Classes)),
		score:    Score{Shortfall: make([]int64, in.Levels)},
		missing:  make([]int32, len(in.Problem.Demands)),
		touched:  make([]int32, 0, len(in.Shifts)),
		spots:    make([]int32, 2*(jobs+trips)),
		bounds:   make([]int64, 2*(jobs+trips)),
	}
	for i := range s.rows {
		s.rows[i] = make([]int32, in.Places())
	}
	if in.Timed {
		s.head, s.tail = make([]segment, len(s.nodes)), make([]segment, len(s.nodes))
	}
	s.clear()
	return s
}

func (s *Solution) clear() {
	clear(s.routes)
	clear(s.idleFrom)
	clear(s.missing)
	clear(s.score.Shortfall)
	s.score.Days, s.score.Cost, s.holes, s.used = 0, 0, 0, 0
	s.routesUsed = 0
	s.trips[noTrip].room = -1 << 60
	for i := range s.pool {
		s.pool[i] = int32(i + 1)
	}
	for job := range s.jobs {
		s.nodes[job] = node{trip: noTrip, place: job}
		s.countMissing(&s.in.Jobs[job], 1)
	}
}

// depot returns a trip's own node.
func (s *Solution) depot(t int32) int32 { return s.jobs + t }

func (s *Solution) served(job int32) bool { return s.nodes[job].trip != noTrip }

// shiftOf returns the shift of a node that is on a trip.
func (s *Solution) shiftOf(at int32) int32 { return s.trips[s.nodes[at].trip].shift }

func (s *Solution) classOf(shift int32) *instance.Class {
	return &s.in.Classes[s.in.Shifts[shift].Class]
}

// idle returns the first shift of a class that has no trips, or none.
func (s *Solution) idle(class int32) int32 {
	shifts := s.in.Classes[class].Shifts
	for rank := &s.idleFrom[class]; int(*rank) < len(shifts); *rank++ {
		if s.routes[shifts[*rank]].trips == 0 {
			return shifts[*rank]
		}
	}
	return none
}

// roomOf returns a trip's room in the dimensions after the first.
func (s *Solution) roomOf(t int32) []int64 {
	return s.moreRoom[int(t)*s.in.MoreDimensions:][:s.in.MoreDimensions]
}

// admits reports whether a trip may serve a job and has room for it.
func (s *Solution) admits(t, job int32) bool {
	j, tr := &s.in.Jobs[job], &s.trips[t]
	if j.Size > tr.room || j.Allowed != nil && !j.Allowed[tr.classID] {
		return false
	}
	for d, size := range s.in.MoreSizes(job) {
		if size > s.roomOf(t)[d] {
			return false
		}
	}
	return true
}

func (s *Solution) overloaded(t int32) bool {
	for _, room := range s.roomOf(t) {
		if room < 0 {
			return true
		}
	}
	return s.trips[t].room < 0
}

// appendJobs adds the jobs of a route to a list, in sequence.
func (s *Solution) appendJobs(list []int32, shift int32) []int32 {
	for t := s.routes[shift].first; t != noTrip; t = s.trips[t].next {
		list = s.appendTail(list, s.depot(t))
	}
	return list
}

// appendTail adds the jobs that follow a node on its trip to a list.
func (s *Solution) appendTail(list []int32, after int32) []int32 {
	for job := s.nodes[after].next; job < s.jobs; job = s.nodes[job].next {
		list = append(list, job)
	}
	return list
}

// lay gives an idle shift the route that an assignment has for it, feasible or not.
func (s *Solution) lay(a *instance.Assignment, shift int32) {
	t, last := int32(noTrip), int32(none)
	for job := range a.Jobs(shift) {
		if a.Opens[job] {
			t = s.open(shift, t)
			last = s.depot(t)
		}
		s.link(job, last)
		last = job
	}
}

// load replaces the solution by a feasible assignment.
func (s *Solution) load(a *instance.Assignment) {
	s.clear()
	for shift := range int32(len(s.routes)) {
		if a.First[shift] != none {
			s.lay(a, shift)
			s.retime(shift)
			s.commit()
		}
	}
}

// write copies one route into an assignment.
func (s *Solution) write(a *instance.Assignment, shift int32) {
	a.First[shift] = none
	last := int32(none)
	for t := s.routes[shift].first; t != noTrip; t = s.trips[t].next {
		for job := s.nodes[s.depot(t)].next; job < s.jobs; job = s.nodes[job].next {
			a.Append(shift, last, job, s.nodes[job].prev >= s.jobs)
			last = job
		}
	}
}

// Assignment returns a copy of the routes.
func (s *Solution) Assignment() *instance.Assignment {
	a := s.in.NewAssignment()
	for shift := range int32(len(s.routes)) {
		s.write(a, shift)
	}
	return a
}
