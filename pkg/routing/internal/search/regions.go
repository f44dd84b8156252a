package search

import (
	"cmp"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/integer"
)

// A large instance, or one with several threads, is searched in rounds. Each round deals the routes
// out to regions anew, and each region is an instance of its own, with a matrix that fits the cache.
// Regions are merged in a fixed order, so the result does not depend on which thread runs faster.

// region is what one annealer works on for a round.
type region struct {
	shifts, jobs []int32
	seed         uint64
	best, last   *instance.Assignment // nil if the search ended before its turn
}

const (
	// A region needs this many routes and jobs to be worth a thread.
	regionRoutes, regionJobs = 4, 100
	// It has at most so many jobs, unless its routes are very long.
	mostRegionJobs = 1200
	// A round gives each job so many steps, to pay for the matrices.
	roundSteps int64 = 60
	mostRounds int64 = 64
)

// expectedSteps returns the steps of the whole budget, roughly if that is a time.
func (r *run) expectedSteps() int64 {
	const stepTime = 2 * time.Microsecond
	return cmp.Or(r.Steps, int64(r.time/stepTime)*int64(r.Threads))
}

// regions returns into how many the instance is divided.
func (r *run) regions() int {
	s := r.whole
	jobs, routes := int(s.jobs), 0
	for shift := range s.routes {
		routes += integer.Count(s.routes[shift].trips > 0)
	}
	// A matrix costs each job about one step for every hundred others.
	size := int(min(max(r.expectedSteps()*50/int64(jobs), 300), int64(mostRegionJobs)))
	regions := (jobs + size - 1) / size
	if routes >= r.Threads*regionRoutes && jobs >= r.Threads*regionJobs {
		regions = (regions + r.Threads - 1) / r.Threads * r.Threads
	}
	return max(min(regions, routes/2), 1)
}

func (r *run) apart() {
	s, regions := r.whole, r.regions()
	rounds := min(max(r.expectedSteps()/(roundSteps*int64(s.jobs)), 1), mostRounds)
	current := s.Assignment()
	for round := int64(0); round < rounds && !r.over(); round++ {
		all := r.divide(regions)
		from, to := round*integer.One/rounds, (round+1)*integer.One/rounds
		r.parallel(func(thread int) int64 { return r.work(all, thread, current, from, to) })
		merged := s.in.NewAssignment()
		merged.Copy(current)
		for _, g := range all {
			for _, shift := range g.shifts {
				if g.best != nil {
					merged.Take(g.best, shift, g.jobs)
					current.Take(g.last, shift, g.jobs)
				}
			}
		}
		if s.load(merged); s.score.Compare(&r.bestScore) < 0 {
			r.best = merged
			r.bestScore.set(&s.score)
		}
		s.load(current)
	}
}

// work searches the regions that fall to one thread, and returns the steps made.
func (r *run) work(all []region, thread int, current *instance.Assignment, from, to int64) (steps int64) {
	var poll func(made, done int64)
	stop := r.over
	if thread == 0 {
		poll = func(made, _ int64) { r.report((steps+made)*int64(r.Threads), from, &r.bestScore) }
		stop = func() bool { poll(0, 0); return r.over() }
	}
	var own, passed int64
	for i := thread; i < len(all); i += r.Threads {
		own += int64(len(all[i].jobs))
	}
	numbers := make([]int32, r.whole.jobs)
	for i := thread; i < len(all); i += r.Threads {
		g := &all[i]
		for number, job := range g.jobs {
			numbers[job] = int32(number)
		}
		part := r.whole.in.Part(g.jobs, g.shifts)
		start := part.NewAssignment()
		for _, shift := range g.shifts {
			start.Take(current, shift, numbers)
		}
		a := r.prepare(part, start, g.seed, stop)
		if a == nil {
			break
		}
		passed += int64(len(g.jobs))
		steps += r.anneal(a, r.stint(from, to, int64(len(g.jobs))*integer.One/int64(r.whole.jobs), passed*integer.One/own), poll)
		g.best, g.last = a.Best(), a.Assignment()
	}
	return steps
}

// divide deals out all routes, leftovers and idle shifts.
func (r *run) divide(regions int) []region {
	s := r.whole
	var anchors []anchor
	for _, t := range s.pool[:s.used] {
		if tr := &s.trips[t]; tr.prev == noTrip {
			jobs := s.appendJobs(s.spots[:0], tr.shift)
			anchors = append(anchors, anchor{job: r.random.Pick(jobs), shift: tr.shift, jobs: len(jobs)})
		}
	}
	all := make([]region, min(regions, len(anchors)))
	r.bisect(anchors, all)
	for _, job := range s.leftovers(nil) {
		// The nearest of a few routes is near enough, and gives every region its chance.
		nearest := &anchors[r.random.Below(int32(len(anchors)))]
		for range 2 * len(all) {
			other := &anchors[r.random.Below(int32(len(anchors)))]
			if s.in.Leg(other.job, job).Length < s.in.Leg(nearest.job, job).Length {
				nearest = other
			}
		}
		nearest.region.jobs = append(nearest.region.jobs, job)
	}
	turn := int(r.random.Below(int32(len(all))))
	for c := range s.in.Classes {
		for _, shift := range s.in.Classes[c].Shifts {
			if s.routes[shift].trips == 0 {
				turn = (turn + 1) % len(all)
				all[turn].shifts = append(all[turn].shifts, shift)
			}
		}
	}
	for i := range all {
		slices.Sort(all[i].jobs) // near jobs keep near numbers
		all[i].seed = r.random.Next()
	}
	return all
}

// anchor stands for a route by one of its jobs.
type anchor struct {
	job, shift int32
	jobs       int
	side       int64
	region     *region
}

// bisect deals out routes by which of two random ones each is nearer to, so that regions have about
// as many jobs.
func (r *run) bisect(anchors []anchor, regions []region) {
	s := r.whole
	if len(regions) == 1 {
		g := &regions[0]
		for i := range anchors {
			anchors[i].region = g
			g.shifts, g.jobs = append(g.shifts, anchors[i].shift), s.appendJobs(g.jobs, anchors[i].shift)
		}
		return
	}
	n := int32(len(anchors))
	first := r.random.Below(n)
	x, y, jobs := anchors[first].job, anchors[(first+1+r.random.Below(n-1))%n].job, 0
	for i := range anchors {
		a := &anchors[i]
		a.side, jobs = int64(s.in.Leg(x, a.job).Length)-int64(s.in.Leg(y, a.job).Length), jobs+a.jobs
	}
	slices.SortFunc(anchors, func(a, b anchor) int { return cmp.Or(cmp.Compare(a.side, b.side), cmp.Compare(a.job, b.job)) })
	half, cut := len(regions)/2, 0
	for wanted := jobs * half / len(regions); cut < half || wanted > anchors[cut].jobs/2 && len(anchors)-cut > len(regions)-half; cut++ {
		wanted -= anchors[cut].jobs
	}
	r.bisect(anchors[:cut], regions[:half])
	r.bisect(anchors[cut:], regions[half:])
}
