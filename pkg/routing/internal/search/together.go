package search

import (
	"slices"
	"sync"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// together has every thread search the whole instance, up to a fraction of the budget. Now and then
// all go on from the plan of the one that leads.
func (r *run) together(until int64) {
	near := prepare(r.whole.in, func() bool { r.report(0, 0, &r.bestScore); return r.over() })
	if near == nil {
		return
	}
	threads := make([]searcher, r.Threads)
	for i := range threads {
		threads[i] = newSearcher(r.whole.in, near, r.best, r.random.Next())
	}
	first := threads[0]
	rounds := int64(1)
	if r.Threads > 1 {
		rounds = max(16*until/integer.One, 1)
	}
	for round := range rounds {
		st := r.stint(round*until/rounds, (round+1)*until/rounds, integer.One/int64(r.Threads), integer.One)
		r.parallel(func(thread int) int64 {
			if thread > 0 {
				return r.anneal(threads[thread], st, nil)
			}
			return r.anneal(first, st, func(steps, done int64) { r.report(steps*int64(r.Threads), done, bestOf(first)) })
		})
		leader := slices.MinFunc(threads, func(a, b searcher) int { return nowOf(a).Compare(nowOf(b)) })
		routes := leader.Assignment()
		for _, a := range threads {
			if a != leader {
				a.Adopt(routes)
			}
		}
	}
	r.best = slices.MinFunc(threads, func(a, b searcher) int { return bestOf(a).Compare(bestOf(b)) }).Best()
	r.whole.Load(r.best)
	r.bestScore.set(&r.whole.score)
	if nowOf(first).compareService(&r.bestScore) <= 0 {
		r.whole.Load(first.Assignment())
	}
}

// parallel runs some work on each thread, the first of which is the caller's, and counts its steps.
func (r *run) parallel(work func(thread int) (steps int64)) {
	steps := make([]int64, r.Threads)
	var group sync.WaitGroup
	for thread := 1; thread < r.Threads; thread++ {
		group.Go(func() { steps[thread] = work(thread) })
	}
	steps[0] = work(0)
	group.Wait()
	for _, made := range steps {
		r.steps += made
	}
}
