package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Fill serves every job that fits anywhere, highest priority first and each at its best cost. It
// moves no other job, except to eject those of lower priority where nothing else makes room. Filling
// a second time changes nothing.
//
// All that holds only while it is told that there is no haste, and is within its fillEffort.
func (s *Solution) Fill(haste func() Haste) {
	f := filler{Solution: s, ask: haste, recent: none, walkedBefore: s.effort.walked}
	// Serving one job can make way for another that failed before it: by ejecting more than it
	// needs, or as a stepping stone where a direct leg is closed or slow.
	for again := true; again; {
		again = f.pass() && f.haste < Overdue
	}
	s.effort.patience = thorough
}

// Haste says how little time is left to fill a solution.
type Haste int

// The degrees of haste.
const (
	Calm    Haste = iota
	Hurried       // a job takes the first route that fits rather than the best
	Overdue       // a job tries only a few routes, and ejects none
)

// Unhurried is the haste of work without a time limit.
func Unhurried() Haste { return Calm }

type filler struct {
	*Solution
	ask          func() Haste
	haste        Haste
	turn         int32 // counts the jobs that were overdue
	recent       int32 // the shift that took the last job
	scratch      []int32
	polled       int
	walkedBefore int
}

// pass tries each leftover once, and reports whether another pass could serve more.
func (f *filler) pass() (again bool) {
	failed, in := false, f.in
	for _, job := range f.queue() {
		f.poll()
		served := f.insert(job)
		again = again || failed && len(f.journal) > 0 && (in.Measured || in.Odd || in.Outsourcing)
		f.commit()
		if !served && int(in.Jobs[job].Level) < in.Levels-integer.Count(!in.Outsourcing) && f.eject(job) {
			served, again = true, true
		}
		failed = failed || !served
		f.commit()
	}
	return again
}

// poll asks for the haste now and then, and reports whether there is any time left.
func (f *filler) poll() bool {
	if f.haste < Overdue && f.scanned-f.polled > pollWork {
		worn := Haste(min((f.effort.walked-f.walkedBefore)/fillEffort, int(Overdue)))
		f.haste, f.polled = max(f.ask(), worn), f.scanned
		f.effort.patience = hasty[f.haste]
	}
	return f.haste < Overdue
}

// queue returns the leftovers by priority. Of equals, those with the fewest vehicles come first, and
// then far ones, since near ones fit in on the way.
func (s *Solution) queue() []int32 {
	jobs := s.leftovers(nil)
	slices.SortFunc(jobs, func(a, b int32) int {
		x, y := &s.in.Jobs[a], &s.in.Jobs[b]
		return cmp.Or(cmp.Compare(x.Level, y.Level), cmp.Compare(s.eligible(a), s.eligible(b)), cmp.Compare(y.Remoteness, x.Remoteness), cmp.Compare(a, b))
	})
	return jobs
}

// eligible returns how many shifts may serve a job.
func (s *Solution) eligible(job int32) (shifts int) {
	allowed := s.in.Jobs[job].Allowed
	if allowed == nil {
		return len(s.routes)
	}
	for class, yes := range allowed {
		shifts += integer.Count(yes) * len(s.in.Classes[class].Shifts)
	}
	return shifts
}

// Leftovers returns the number of jobs that are not served in full, but might be.
func (s *Solution) Leftovers() int { return len(s.leftovers(nil)) }

// Unserved lists those jobs.
func (s *Solution) Unserved() []int32 { return s.leftovers(nil) }

// leftovers adds to a list the jobs that are not served in full, but might be.
func (s *Solution) leftovers(list []int32) []int32 {
	for job := range int32(len(s.in.Jobs)) {
		if j := &s.in.Jobs[job]; !s.complete(job) && !j.Stranded && j.Action != model.PickUp {
			list = append(list, job)
		}
	}
	return list
}

// prospects is leftovers, less those that are not worth a search.
func (s *Solution) prospects(list []int32) []int32 {
	return slices.DeleteFunc(s.leftovers(list), func(job int32) bool { return s.in.Jobs[job].Unlikely })
}

func (f *filler) insert(job int32) bool {
	most := ceiling(&f.in.Jobs[job])
	served := f.haste > Calm && (f.recent != none && f.serve(job, f.on(f.recent), most) || f.serve(job, scope{shift: none}, most))
	within := f.everywhere()
	if f.haste == Overdue && f.used > 0 {
		within, f.turn = f.on(f.trips[f.pool[f.turn%f.used]].shift), f.turn+1
	}
	if served = served || f.serve(job, within, most); served && f.served(job) {
		f.recent = f.shiftOf(job)
	}
	return served
}

// on returns the scope of one shift, valid until the next call.
func (f *filler) on(shift int32) scope {
	f.scratch = f.scratch[:0]
	for t := f.routes[shift].first; t != noTrip; t = f.trips[t].next {
		f.scratch = append(f.scratch, t)
	}
	return scope{f.scratch, shift}
}

// ejections is how many ways to make room are compared.
const ejections = 4

// eject serves a job at the expense of some of lower priority, if any route allows that.
func (f *filler) eject(job int32) bool {
	if !f.poll() {
		return false
	}
	chosen, tried := int32(none), 0
	var least Score
	for _, shift := range f.hosts(job) {
		if f.displace(shift, job) {
			if tried++; chosen == none || f.score.Compare(&least) < 0 {
				chosen = shift
				least.set(&f.score)
			}
		}
		if f.undo(); tried == ejections || !f.poll() {
			break
		}
	}
	if chosen != none && f.displace(chosen, job) {
		return true
	}
	f.undo()
	return false
}

// hosts lists the shifts that could carry a job and serve one of lower priority: first those with
// the lowest, and among them those that pass nearest.
func (s *Solution) hosts(job int32) []int32 {
	var victims []int32
	for _, t := range s.pool[:s.used] {
		if tr := &s.trips[t]; tr.prev == noTrip && s.in.Carries(tr.classID, job) >= s.in.Jobs[job].Least {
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

// lowerThan lists the visits of a route that have a lower priority than a job, in scratch space.
func (s *Solution) lowerThan(job, shift int32) []int32 {
	return slices.DeleteFunc(s.appendVisits(s.spots[:0], shift), func(other int32) bool {
		return s.job(other).Level <= s.in.Jobs[job].Level || s.job(other).Action == model.PickUp
	})
}

// expendable orders visits by how readily they give way to a job.
func (s *Solution) expendable(job int32) func(a, b int32) int {
	return func(a, b int32) int {
		if order := cmp.Compare(s.job(b).Level, s.job(a).Level); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(s.in.Leg(job, s.nodes[a].place).Length, s.in.Leg(job, s.nodes[b].place).Length), cmp.Compare(a, b))
	}
}

// displace takes visits of lower priority off a route until a job fits, and then puts back those that
// still do. If it fails, the caller must undo.
func (f *filler) displace(shift, job int32) bool {
	victims := slices.Clone(f.lowerThan(job, shift))
	slices.SortFunc(victims, f.expendable(job))
	for taken, victim := range victims {
		if taken > 0 && !f.poll() {
			return false
		}
		if f.withdraw(victim); !f.settle(shift) {
			continue
		}
		if edits := len(f.journal); !f.serve(job, f.on(shift), math.MaxInt64) {
			f.revert(edits)
			continue
		}
		for _, back := range slices.Backward(victims[:taken]) {
			if other := f.nodes[back].place; !f.complete(other) {
				f.serve(other, f.on(shift), ceiling(&f.in.Jobs[other]))
			}
		}
		return true
	}
	return false
}

// Try returns the assignment with one more job served in full, as Fill would serve it but at no other
// job's expense, or nil if there is no such. It leaves the solution as it was.
func (s *Solution) Try(job int32) instance.Assignment {
	defer s.undo()
	if s.in.Jobs[job].Stranded || !s.serve(job, s.everywhere(), ceiling(&s.in.Jobs[job])) {
		return nil
	}
	return s.Assignment()
}
