package search

import (
	"time"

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
	// Report, if set, is called about once a millisecond with the best so far.
	Report func(Status)
}

// Status tells how far a search has come.
type Status struct {
	Done        float64
	Steps       int64
	Cost        int64
	OrdersShort int
}

// A search looks up from its work after so many steps, or after trying so many spots.
const (
	pollSteps = 32
	pollWork  = 50_000
)

// Improve searches from a feasible solution, and replaces it by the best one found.
func (s *Solution) Improve(near *instance.Neighbours, budget Budget) {
	if s.used == 0 {
		return // Fill served nothing, so there is nothing to rearrange
	}
	r := run{Budget: budget, whole: s, near: near, cooling: newCooling(s, budget), all: make([]int32, 0, len(s.routes))}
	for shift := range int32(len(s.routes)) {
		r.all = append(r.all, shift)
	}
	seeds := random{budget.Seed}
	for range max(budget.Threads, 1) {
		r.threads = append(r.threads, newAnnealer(s.in, near, seeds.next()))
	}
	r.best = s.Assignment()
	if len(r.threads) == 1 {
		r.alone()
	} else {
		r.together(random{seeds.next()})
	}
	s.load(r.best, r.all)
}

// run is one call of Improve.
type run struct {
	Budget
	whole   *Solution
	near    *instance.Neighbours
	cooling cooling
	all     []int32 // shifts
	threads []*annealer
	best    *instance.Assignment
}

func (r *run) alone() {
	a := r.threads[0]
	a.adopt(r.best, r.all, r.whole.leftovers(nil))
	const stepsPerReport = 256
	for steps, going := int64(0), true; going; {
		var made int64
		made, going = r.anneal(a, steps, stepsPerReport, 1)
		steps += made
		r.report(steps, &a.bestScore)
	}
	r.best = a.best
}

// anneal makes up to a number of steps on one of several threads that run alike, after so many over
// all of them. It returns how many it made, and whether the search goes on.
func (r *run) anneal(a *annealer, before, steps, threads int64) (made int64, going bool) {
	for made < steps {
		total := before + made*threads
		done := r.cooling.done(total)
		if done >= one || r.Stop() {
			return made, false
		}
		a.temperature, a.pressing = r.cooling.temperature(done, total), done < one/2
		batch, work := min(steps-made, pollSteps), a.scanned
		if r.Steps > 0 {
			batch = min(batch, (r.Steps-total+threads-1)/threads)
		}
		for ; batch > 0 && a.scanned-work < pollWork; batch-- {
			a.step()
			made++
		}
	}
	return made, true
}

func (r *run) report(steps int64, best *Score) {
	if r.Report != nil {
		r.Report(Status{float64(min(r.cooling.done(steps), one)) / one, steps, best.Cost, best.ordersShort()})
	}
}
