package hold

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/routing/internal/hold/sketch"
)

// What a job adds to the late trips can be read off a future only with all else staying put. That is too
// little for one that is on them, since its going would let others move, and too much for one that is not.
// So the first is raised, by a factor and a part of a leg, and the second lowered.
const (
	heldFactor int64 = 115 * integer.One / 100
	heldLegs   int64 = 55 * integer.One / 100
	sentFactor int64 = 75 * integer.One / 100

	prizeRounds                = 30
	prizeHottest, prizeColdest = integer.One, 5 * integer.One
)

// outlook is what an open job would cost later, on average over the futures.
type outlook struct {
	added int64 // as read off them
	prize int64 // corrected
}

// lookAhead takes the early trips out of the futures, and prices each open job on what is left.
func (h *hedger) lookAhead() []outlook {
	all := make([]outlook, len(h.open))
	for _, s := range h.searches {
		s.Keep(true)
		for i, job := range h.open {
			added, _ := s.Marginal(job)
			if all[i].added += added; s.Served(job) {
				all[i].prize += integer.Times(added, heldFactor) + integer.Times(h.leg, heldLegs)
			} else {
				all[i].prize += integer.Times(added, sentFactor)
			}
		}
		h.pause()
	}
	for i := range all {
		all[i] = outlook{all[i].added / int64(len(h.searches)), all[i].prize / int64(len(h.searches))}
	}
	return all
}

// agreed returns a search of the early trips that the futures have agreed on, with the known jobs alone.
func (h *hedger) agreed() *sketch.Search {
	future := h.nearest()
	known, trips := *future.Problem, future.Trips()
	known.Jobs, known.Width = known.Jobs[:len(h.known)], earlyWidth
	for i := range trips {
		trips[i].Jobs = slices.DeleteFunc(trips[i].Jobs, func(job int16) bool { return int(job) >= len(h.known) })
	}
	early := sketch.New(&known, trips, h.Seed, h.pause)
	early.Keep(false)
	return early
}

// collect searches the early trips with a prize for each open job that they take. An agreement is a
// compromise between trips that no future has in just that form, and so leaves room on them.
func (h *hedger) collect(early *sketch.Search, outlooks []outlook, bonus, steps int64) {
	for i, job := range h.open {
		inertia := h.disturbance()
		if h.waiting[job] {
			inertia = -inertia
		}
		early.Forfeit(job, outlooks[i].prize+bonus+inertia)
	}
	for round := int64(1); round <= prizeRounds; round++ {
		h.anneal(early, steps/prizeRounds, prizeHottest, prizeColdest, round*integer.One/prizeRounds)
	}
}

// disturbance is what it costs to change a job's departure: as much as to change its vehicle.
func (h *hedger) disturbance() int64 { return min(h.MoveCost/h.costUnit, sketch.MostCharge) }
