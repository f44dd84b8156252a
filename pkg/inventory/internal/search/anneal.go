package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

const (
	hottest     = 1.0 // heat at the start of a round, in typical visits
	halvings    = 6.5
	perCell     = 1000 // the moves of a round, for each retailer and day
	patience    = 40   // rounds without a better plan that end the search
	floor       = 0.3
	replanShare = 60
)

// anneal cools in rounds. A large problem has time for one; a small one is heated again and again.
func (s *searcher) anneal(warm bool) {
	s.opening = s.work
	moves, heat := s.repertoire(), hottest
	if warm {
		heat /= 8
	}
	length := perCell * float64(s.Retailers*s.Days)
	for idle := 0; idle < int(patience) && s.spent() < 1; idle++ {
		began, least := s.spent(), s.least
		if s.cool(moves, heat, length); s.least < least {
			idle = 0
		}
		if 1-s.spent() < 2*(s.spent()-began) {
			length = math.Inf(1) // the last round takes all that is left
		}
		if heat = hottest; s.best != nil && s.spent() < 1 && s.random.Percent(50) {
			s.adopt(s.best)
			s.settle(math.Inf(1))
			heat = hottest / 3
		}
	}
}

// cool makes a round of moves, or as many as the budget allows.
func (s *searcher) cool(moves repertoire, heat, length float64) {
	const period, every = 200, 10
	began, breached := s.spent(), 0
	for made := 0; ; made++ {
		progress := max(float64(made)/length, (s.spent()-began)/(1-began))
		if !(progress < 1) {
			return
		}
		if made%period == 0 {
			s.gauge()
			moves.review()
		} else if made%period == period-1 {
			s.adjust(breached, period/every)
			breached = 0
		}
		cooled := float64(integer.Halved(1<<40, int64(progress*halvings*integer.One))) / (1 << 40)
		s.step(s.draw(moves), float64(heat*cooled*s.perVisit))
		if made%every == 0 && s.q.breached() {
			breached++
		}
	}
}

// step makes a move, and keeps it if it costs no more than chance and the heat allow.
func (s *searcher) step(m *move, heat float64) {
	work, before := s.work, s.cost()
	s.spend(200)
	s.drawMood()
	m.edit(s)
	if len(s.edited) > 0 && s.try(before+float64(heat*float64(s.random.Exponential(1<<20))/(1<<20))) {
		if s.changed {
			s.weigh()
		}
		if s.cost() < s.least-s.noise() || s.changed && s.random.Percent(25) {
			s.prune()
		}
		s.record()
		m.gain += min(max(before-s.cost(), 0)/heat, 3)
	}
	m.made, m.work = m.made+1, m.work+float64(s.work-work)
}

// adjust sets the penalty so that the search breaks a limit now and then, which lets it pass between tight plans.
func (s *searcher) adjust(breached, looks int) {
	penalty := s.q.penalty
	switch {
	case len(s.q.breaches) == 0:
	case 2*breached > looks:
		penalty = min(penalty*1.5, s.q.grain*1e19)
	case 5*breached < looks && s.best != nil:
		penalty = max(penalty*0.85, s.q.grain*1e9)
	}
	if penalty == s.q.penalty {
		return
	}
	mark := s.q.Mark()
	if s.q.setPenalty(penalty); !s.q.Solve(math.Inf(1)) {
		s.q.Undo(mark)
	}
	s.q.Commit()
	s.weigh()
	s.record()
}
