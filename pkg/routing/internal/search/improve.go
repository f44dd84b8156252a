package search

import (
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Budget bounds and steers a search.
type Budget struct {
	Steps    int64     // over all threads; if zero, the search runs until Deadline
	Deadline time.Time // the clock is read only if Steps is zero
	Threads  int
	Seed     uint64
	// Warm says that the start is an earlier result, which a short search should not melt down.
	Warm bool
	// Stop says to end early. All threads call it, often.
	Stop func() bool
	// Report, if set, is called from the caller's goroutine at least about once a millisecond.
	Report func(Status)
}

// Status tells how far a search has come, and what the best plan so far is like.
type Status struct {
	Done        float64
	Steps       int64
	Cost        int64
	OrdersShort int
}

// A search looks up from its work after so many steps, or after trying so many spots.
const (
	pollSteps = 128
	pollWork  = 50_000
)

// An instance that is divided only for the sake of threads is searched whole up to this fraction of
// the budget. Its hottest phase settles which stops share a route, across the borders of regions.
const wholeUntil int64 = integer.One / 16

// neighbours is how many each job has.
const neighbours = 64

// Improve searches from a feasible solution, and replaces it by the best one found.
func (s *Solution) Improve(budget Budget) {
	if s.used == 0 && (!s.in.Outsourcing || len(s.prospects(nil)) == 0) {
		return // Fill served nothing, so there is nothing to rearrange
	}
	budget.Threads = max(budget.Threads, 1)
	r := run{Budget: budget, whole: s, cooling: newCooling(s, budget.Warm), random: integer.Random(budget.Seed), best: s.Assignment()}
	r.bestScore.set(&s.score)
	if r.Steps == 0 {
		r.began = time.Now()
		r.time = time.Until(r.Deadline)
	}
	switch {
	case r.regions(1) > 1:
		r.apart(0)
	case r.regions(r.Threads) > 1:
		r.together(wholeUntil)
		r.apart(wholeUntil)
	default:
		r.together(integer.One)
	}
	s.Load(r.best)
}

// run is one call of Improve.
type run struct {
	Budget
	whole   *Solution
	cooling cooling
	random  integer.Random
	began   time.Time
	time    time.Duration
	steps   int64 // made so far

	best      instance.Assignment
	bestScore Score
}

// prepare tabulates an instance and returns its neighbours, or nil if the search has ended first.
func prepare(in *instance.Instance, stop func() bool) *instance.Neighbours {
	if in.Tabulate(stop); !in.Tabulated {
		return nil
	}
	return in.Neighbours(neighbours, stop)
}

// over reports whether the search must end now.
func (r *run) over() bool { return r.Stop() || r.Steps == 0 && time.Since(r.began) >= r.time }

// anneal spends a stint and returns its steps. It calls poll, if that is set, with those so far.
func (r *run) anneal(a searcher, st stint, poll func(steps, done int64)) (steps int64) {
	over := r.over
	for !r.Stop() {
		spent := st.done(steps)
		if spent >= integer.One {
			break
		}
		done := st.from + integer.Times(st.to-st.from, spent)
		if poll != nil {
			poll(steps, done)
		}
		batch := int64(pollSteps)
		if st.steps > 0 {
			batch = min(batch, st.steps-steps)
		}
		pace := st.pace(steps, spent) / int64(a.size())
		steps += a.advance(batch, moment{done, pace, r.cooling.temperature(done, pace), over})
	}
	return steps
}

func (r *run) report(steps, done int64, best *Score) {
	if r.Report != nil {
		r.Report(Status{float64(done) / integer.One, r.steps + steps, best.Cost, best.ordersShort()})
	}
}

// stint returns a share of the budget between two fractions of it. Under a time limit it ends when
// the given part of that stretch has passed.
func (r *run) stint(from, to, share, ending int64) stint {
	if r.Steps > 0 {
		return stint{from: from, to: to, steps: max(integer.Times(integer.Times(r.Steps, to)-integer.Times(r.Steps, from), share), 1)}
	}
	st := stint{from: from, to: to, began: time.Now()}
	st.time = r.began.Add(time.Duration(integer.Times(int64(max(r.time, 0)), from+integer.Times(to-from, ending)))).Sub(st.began)
	return st
}
