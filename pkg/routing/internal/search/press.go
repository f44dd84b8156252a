package search

import (
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/integer"
)

// A step that must serve all that was served cannot tighten a plan by much. So the search presses
// for a while: a job may then stay out at a price, which rises each time that it finds no place.
// Jobs that are hard to fit so trade places with easy ones.
//
// Pressing serves leftovers, and it squeezes routes out. Opening a route takes one step, whereas
// closing one takes many that gain nothing, so annealing alone ends with too many.

const (
	// Prices are fractions of the mean cost of a leg.
	firstPrice int64 = 3 * integer.One
	priceRise  int64 = integer.One / 20
	// These are fractions of the budget.
	pressUntil   int64 = 6 * integer.One / 10
	firstSqueeze int64 = integer.One / 8
	squeezeEvery int64 = integer.One / 8
	squeezeFor   int64 = integer.One / 32
	// A route is worth squeezing out if it costs so many legs to have at all.
	leastOverhead int64 = 4
)

// pressure is the state of pressing.
type pressure struct {
	pressing  bool
	squeezing bool
	stranded  int     // orders that are short, and that no search can serve
	turn      int64   // the fraction of the budget at which a squeeze begins or is given up
	urgency   []int64 // by job: what its price has risen by
	// What to return to if pressing ends with worse service.
	unpressed      instance.Assignment
	unpressedScore Score
}

// regulate starts and ends pressing, when a fraction of the budget is done.
func (a *annealer) regulate(done int64) {
	switch {
	case a.squeezing && (a.score.compareService(&a.unpressedScore) <= 0 || done >= a.turn):
		a.relent()
		a.turn = done + squeezeEvery
	case a.pressing && !a.squeezing && (a.score.ordersShort() == a.stranded || done >= pressUntil):
		a.relent()
	case a.pressing || done >= pressUntil:
	case a.score.ordersShort() > a.stranded:
		// Prices know no priorities.
		if a.pressing = a.in.Levels == 1; a.pressing {
			a.remember()
		}
	case done >= max(a.turn, firstSqueeze):
		a.turn = done + squeezeEvery
		if shift := a.weakest(); shift != none {
			a.squeeze(shift)
			a.turn = done + squeezeFor
		}
	}
}

func (a *annealer) remember() {
	a.unpressed = a.appendRoutes(a.unpressed[:0])
	a.unpressedScore.set(&a.score)
}

func (a *annealer) relent() {
	a.pressing, a.squeezing, a.mostRoutes = false, false, int32(len(a.routes))
	clear(a.urgency)
	if a.score.compareService(&a.unpressedScore) > 0 {
		a.Adopt(a.unpressed)
	}
}

// weakest returns a lightly loaded route that the others have the room to replace, or none.
func (a *annealer) weakest() int32 {
	chosen, least, room := int32(none), int64(0), int64(0)
	for _, t := range a.pool[:a.used] {
		tr := &a.trips[t]
		room += tr.room
		if jobs := int64(tr.size) * int64(100+a.random.Below(50)); a.routes[tr.shift].trips == 1 && (chosen == none || jobs < least) {
			chosen, least = t, jobs
		}
	}
	if chosen == none || a.used == 1 || a.in.Outsourcing {
		return none
	}
	tr, depot := &a.trips[chosen], &a.nodes[a.depot(chosen)]
	overhead := tr.class.Fixed + tr.class.Pass(depot.leg) + tr.class.Pass(a.nodes[depot.prev].leg)
	if overhead < leastOverhead*a.leg || room < tr.class.Capacity[0] && !a.in.Reloads {
		return none
	}
	return tr.shift
}

// squeeze makes leftovers of the jobs of a route, and lets no route take its place.
func (a *annealer) squeeze(shift int32) {
	a.remember()
	a.begin()
	if a.dissolve(shift); !a.conclude() {
		a.undo()
		return
	}
	a.keep()
	a.pressing, a.squeezing, a.mostRoutes = true, true, a.routesUsed
}

// relief returns the prices of the jobs that a step has served, less those of the jobs that it has
// left out.
func (a *annealer) relief() (relief int64) {
	for _, job := range a.removed {
		was, is := a.leftAt[job] != none, !a.complete(job)
		if a.in.Jobs[job].Priced() {
			continue
		}
		relief += int64(integer.Count(was)-integer.Count(is)) * min(integer.Times(a.leg, firstPrice)+a.urgency[job], instance.MaxChange)
		if was {
			a.urgency[job] = min(a.urgency[job]+integer.Times(a.leg, priceRise), instance.MaxChange)
		}
	}
	return relief
}
