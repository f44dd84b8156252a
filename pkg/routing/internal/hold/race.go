package hold

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/routing/internal/hold/sketch"
)

// Prizes are rough, so several ways to collect them race: each is tried on all futures, and the cheapest
// gives the prizes of the next heat.
const (
	heats = 2
	// A trial must undo what the orders that come and go do to a future, and then cool enough to be compared.
	trialRounds                = 5
	trialHottest, trialColdest = 2 * integer.One, 5 * integer.One
)

// leanings are what the runners of a heat add to every prize, in eighths of a leg. From the second heat on,
// the first runner is the last winner as it stands.
var leanings = [...]int64{0, 1, -1}

// race returns the early trips that cost least together with the futures, and leaves those as they then are.
func (h *hedger) race(early *sketch.Search, prizeSteps, trialSteps int64) *sketch.Search {
	const runs = int64(heats * len(leanings))
	random := integer.Random(h.Seed)
	for heat := range heats {
		start, futures, outlooks, least := early, h.searches, h.lookAhead(), int64(math.MaxInt64)
		for i, leaning := range leanings {
			runner := start.Clone(random.Next())
			if heat == 0 || i > 0 {
				h.collect(runner, outlooks, leaning*h.leg/8, prizeSteps/(runs-heats+1))
			}
			if tried, cost := h.try(runner, futures, trialSteps/runs); cost < least {
				early, h.searches, least = runner, tried, cost
			}
		}
	}
	return early
}

// try gives copies of the futures what some early trips leave, and returns them with the cost of it all.
func (h *hedger) try(early *sketch.Search, futures []*sketch.Search, steps int64) (tried []*sketch.Search, cost int64) {
	each := early.Driven()
	for _, job := range h.open {
		if early.Served(job) == h.waiting[job] {
			each += h.disturbance()
		}
	}
	for i, future := range futures {
		s := future.Clone(h.Seed + uint64(i))
		for _, job := range h.open {
			cost += int64(s.Require(job, !early.Served(job))) * sketch.MostCharge
		}
		s.Warm()
		for round := int64(1); round <= trialRounds; round++ {
			h.anneal(s, steps/int64(len(futures))/trialRounds, trialHottest, trialColdest, round*integer.One/trialRounds)
		}
		tried, cost = append(tried, s), cost+each+s.Driven()
	}
	return tried, cost
}
