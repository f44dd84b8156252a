package search

import (
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/plain"
)

// searcher is one thread's search of a tabulated instance.
type searcher interface {
	// advance makes up to so many steps, when a fraction of the budget is done, and returns how many.
	advance(steps, temperature, done int64) int64
	size() int // the jobs that it can move
	scores() (now, best *Score)
	Adopt(instance.Assignment)
	Assignment() instance.Assignment
	Best() instance.Assignment
}

func newSearcher(in *instance.Instance, near *instance.Neighbours, from instance.Assignment, seed uint64) searcher {
	if plain.Suits(in, from) {
		return plainSearcher{plain.New(in, near, from, seed), len(in.Jobs)}
	}
	return newAnnealer(in, near, from, seed)
}

type plainSearcher struct {
	*plain.Annealer
	jobs int
}

func (p plainSearcher) advance(steps, temperature, _ int64) int64 {
	p.Advance(steps, temperature)
	return steps
}

func (p plainSearcher) size() int { return p.jobs }

func (p plainSearcher) scores() (now, best *Score) {
	now, best = &Score{}, &Score{}
	now.Cost, best.Cost = p.Costs()
	return now, best
}

func nowOf(s searcher) *Score {
	now, _ := s.scores()
	return now
}

func bestOf(s searcher) *Score {
	_, best := s.scores()
	return best
}
