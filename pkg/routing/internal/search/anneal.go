package search

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// annealer is one thread's search. It works on some of the shifts and on their jobs.
type annealer struct {
	*Solution
	near   *instance.Neighbours
	varied bool // a change of vehicles can pay
	mixed  bool // vehicles differ in their rates

	shifts  []int32
	members []int32 // the jobs that it may move, served or not
	left    []int32 // those that are not served
	leftAt  []int32 // by job: its index in left, or none

	temperature int64
	current     Score // as of the last commit
	// While pressing, each failure to serve a leftover makes leaving it out dearer, so that it
	// trades places with jobs that are easier to fit in elsewhere.
	pressing bool
	urgency  []int64 // by job

	best      *instance.Assignment
	bestScore Score
	drifted   []int32 // the shifts that differ from best
	isDrifted []bool

	// The step under way.
	ruins    int64
	ruinedIn []int64 // by trip: the ruin that last cut it
	removed  []int32
	retried  int     // leftovers among those
	belated  bool    // one of those might be served on an earlier day
	cuts     []int32 // the node before each string
	opening  int32   // an idle shift that the first job must take, or none
	keys     []int64
	moving   [2][]int32
}

func newAnnealer(in *instance.Instance, near *instance.Neighbours, seed uint64) *annealer {
	s, jobs := New(in), len(in.Jobs)
	s.random, s.blinking = random{seed}, true
	s.journal = make([]edit, 0, 8*len(s.nodes))
	a := &annealer{
		Solution: s, near: near, varied: len(in.Classes) > 1 || in.MoveCost > 0,
		members: make([]int32, 0, jobs), left: make([]int32, 0, jobs), leftAt: make([]int32, jobs),
		urgency: make([]int64, jobs), best: in.NewAssignment(),
		drifted: make([]int32, 0, len(in.Shifts)), isDrifted: make([]bool, len(in.Shifts)),
		ruinedIn: make([]int64, len(s.trips)), removed: make([]int32, 0, jobs),
		cuts: make([]int32, 0, len(s.trips)), keys: make([]int64, jobs),
		moving: [2][]int32{make([]int32, 0, len(s.nodes)), make([]int32, 0, len(s.nodes))},
	}
	for c := range in.Classes {
		a.varied = a.varied || in.Classes[c].Fixed > 0
		a.mixed = a.mixed || in.Classes[c].Rates != in.Classes[0].Rates
	}
	return a
}

// adopt starts afresh from some routes of an assignment and some leftovers.
func (a *annealer) adopt(from *instance.Assignment, shifts, leftovers []int32) {
	a.load(from, shifts)
	a.shifts = append(a.shifts[:0], shifts...)
	a.members, a.left = append(a.members[:0], leftovers...), append(a.left[:0], leftovers...)
	for _, shift := range shifts {
		a.members = a.appendJobs(a.members, shift)
		a.best.Take(from, shift)
	}
	for job := range a.leftAt {
		a.leftAt[job] = none
	}
	for i, job := range a.left {
		a.leftAt[job] = int32(i)
	}
	a.current.set(&a.score)
	a.bestScore.set(&a.score)
	a.drifted = a.drifted[:0]
	clear(a.isDrifted)
}

// step ruins and recreates once, and keeps the result if annealing accepts it.
func (a *annealer) step() {
	a.opening = none
	limit := a.current.Cost + a.random.exponential(a.temperature)
	if !a.ruin() || !a.recreate(limit) {
		a.undo()
		return
	}
	service := a.score.compareService(&a.current)
	if a.pressing && a.retried > 0 {
		limit += a.press()
	}
	if service > 0 || service == 0 && a.score.Cost > limit {
		a.undo()
		return
	}
	a.keep()
}

// press returns the urgency that a step has relieved, and raises that of the jobs it failed.
func (a *annealer) press() (relieved int64) {
	for _, job := range a.removed {
		switch was, is := a.leftAt[job] != none, !a.served(job); {
		case was && !is:
			relieved += a.urgency[job]
		case is && !was:
			relieved -= a.urgency[job]
		}
		if a.leftAt[job] != none {
			a.urgency[job] = min(a.urgency[job]+a.temperature/16, instance.MaxChange)
		}
	}
	return relieved
}

func (a *annealer) keep() {
	if !slices.Equal(a.score.Shortfall, a.current.Shortfall) || a.retried > 0 {
		for _, job := range a.removed {
			a.list(job)
		}
	}
	for _, shift := range a.touched {
		if !a.isDrifted[shift] {
			a.isDrifted[shift], a.drifted = true, append(a.drifted, shift)
		}
	}
	a.commit()
	a.current.set(&a.score)
	if a.score.Compare(&a.bestScore) < 0 {
		a.bestScore.set(&a.score)
		for _, shift := range a.drifted {
			a.write(a.best, shift)
			a.isDrifted[shift] = false
		}
		a.drifted = a.drifted[:0]
	}
}

// list adds a job to the leftovers or takes it off them, as its state demands.
func (a *annealer) list(job int32) {
	switch at := a.leftAt[job]; {
	case at == none && !a.served(job):
		a.leftAt[job], a.left = int32(len(a.left)), append(a.left, job)
	case at != none && a.served(job):
		last := a.left[len(a.left)-1]
		a.left[at], a.leftAt[last] = last, at
		a.left, a.leftAt[job] = a.left[:len(a.left)-1], none
	}
}
