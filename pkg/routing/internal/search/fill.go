package search

import (
	"cmp"
	"slices"
)

// Fill serves every job that fits anywhere, highest priority first and each at its best cost. It
// moves no other job, except to eject those of lower priority where nothing else makes room. Filling
// a second time changes nothing.
//
// Once hurry says so, a job takes the first route that fits rather than the best.
func (s *Solution) Fill(hurry func() bool) {
	f := filler{Solution: s, hurry: hurry, recent: none}
	// Serving one job can make way for another that failed before it: by ejecting more than it
	// needs, or as a stepping stone where a direct leg is closed or slow.
	for again := true; again; {
		again = f.pass()
	}
}

type filler struct {
	*Solution
	hurry   func() bool
	hurried bool
	recent  int32 // the shift that took the last job
	polled  int
}

// pass tries each leftover once, and reports whether another pass could serve more.
func (f *filler) pass() (again bool) {
	failed := false
	for _, job := range f.queue() {
		if !f.hurried && f.scanned-f.polled > pollWork {
			f.hurried, f.polled = f.hurry(), f.scanned
		}
		switch {
		case f.insert(job):
			again = again || failed && f.in.Measured
		case f.in.Jobs[job].Level < int32(f.in.Levels)-1 && f.eject(job):
			again = true
		default:
			failed = true
		}
		f.commit()
	}
	return again
}

// queue returns the leftovers by priority. Far ones come first, since near ones fit in on the way.
func (f *filler) queue() []int32 {
	jobs := f.leftovers(nil)
	if len(jobs) > 1 {
		slices.SortFunc(jobs, func(a, b int32) int {
			x, y := &f.in.Jobs[a], &f.in.Jobs[b]
			return cmp.Or(cmp.Compare(x.Level, y.Level), cmp.Compare(y.Remoteness, x.Remoteness), cmp.Compare(a, b))
		})
	}
	return jobs
}

// Leftovers returns the number of jobs that are on no trip, but might be.
func (s *Solution) Leftovers() int { return len(s.leftovers(nil)) }

// leftovers adds to a list the jobs that are on no trip, but might be.
func (s *Solution) leftovers(list []int32) []int32 {
	for job := range s.jobs {
		if !s.served(job) && !s.in.Jobs[job].Stranded {
			list = append(list, job)
		}
	}
	return list
}

func (f *filler) insert(job int32) bool {
	best := noOffer()
	if f.hurried {
		if f.recent != none {
			best = f.bestOn(f.recent, job)
		}
		if !best.found() {
			f.tryNewTrips(job, &best)
		}
	}
	if !best.found() {
		if best = f.bestAnywhere(job); !best.found() {
			return false
		}
	}
	f.accept(job, best)
	f.recent = f.shiftOf(job)
	return true
}

// bestOn tries a job in every spot of one shift.
func (s *Solution) bestOn(shift, job int32) offer {
	best := noOffer()
	s.trySpots(job, s.routeSpots(shift), &best)
	s.tryNewTrip(job, shift, &best)
	return best
}

// ejections is how many ways to make room are compared.
const ejections = 4

// eject serves a job at the expense of some of lower priority, if any route allows that.
func (s *Solution) eject(job int32) bool {
	chosen, tried := int32(none), 0
	var least Score
	for _, shift := range s.hosts(job) {
		if s.displace(shift, job) {
			if tried++; chosen == none || s.score.Compare(&least) < 0 {
				chosen = shift
				least.set(&s.score)
			}
		}
		if s.undo(); tried == ejections {
			break
		}
	}
	return chosen != none && s.displace(chosen, job)
}

// hosts lists the shifts that could carry a job and serve one of lower priority: first those with
// the lowest, and among them those that pass nearest.
func (s *Solution) hosts(job int32) []int32 {
	var victims []int32
	for _, t := range s.pool[:s.used] {
		if tr := &s.trips[t]; tr.prev == noTrip && s.in.Carries(tr.classID, job) {
			if lower := s.lowerThan(job, tr.shift); len(lower) > 0 {
				victims = append(victims, slices.MinFunc(lower, s.expendable(job)))
			}
		}
	}
	slices.SortFunc(victims, s.expendable(job))
	for i, victim := range victims {
		victims[i] = s.shiftOf(victim)
	}
	return victims
}

// lowerThan lists the jobs of a route that have a lower priority than one, in scratch space.
func (s *Solution) lowerThan(job, shift int32) []int32 {
	return slices.DeleteFunc(s.appendJobs(s.spots[:0], shift), func(other int32) bool {
		return s.in.Jobs[other].Level <= s.in.Jobs[job].Level
	})
}

// expendable orders jobs by how readily they give way to one.
func (s *Solution) expendable(job int32) func(a, b int32) int {
	return func(a, b int32) int {
		if order := cmp.Compare(s.in.Jobs[b].Level, s.in.Jobs[a].Level); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(s.in.Leg(job, a).Length, s.in.Leg(job, b).Length), cmp.Compare(a, b))
	}
}

// displace takes jobs of lower priority off a route until one fits, and then puts back those that
// still do. If it fails, the caller must undo.
func (s *Solution) displace(shift, job int32) bool {
	victims := slices.Clone(s.lowerThan(job, shift))
	slices.SortFunc(victims, s.expendable(job))
	for taken, victim := range victims {
		s.unlink(victim)
		if !s.settle(shift) {
			continue
		}
		best := s.bestOn(shift, job)
		if !best.found() {
			continue
		}
		s.accept(job, best)
		for _, back := range slices.Backward(victims[:taken]) {
			if best = s.bestOn(shift, back); best.found() {
				s.accept(back, best)
			}
		}
		return true
	}
	return false
}
