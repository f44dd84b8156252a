package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// Heat is by how much a move may typically raise the cost. It is given as doublings of the coldest.
const (
	coldest = 1.0 / 64 // of the cost of a typical visit
	mild    = 4.0      // keeps the days of the visits and the hires much as they are
	hot     = 7.0      // lets them change
	quench  = 0.96     // the share of a round after which hardly any loss is taken

	perCell    = 80   // the moves of the first round, for each retailer and day
	exploring  = 0.6  // the share of the budget after which every round starts from the best plan
	restless   = 2    // rounds without a better plan after which it roams between them
	mostRoamed = 8000 // moves
	patience   = 100  // rounds without a better plan that end the search
)

// anneal cools in rounds that grow longer. Which days, rentals and contracts to use is settled early in a
// round, and partly by luck, so several short ones and then some from the best do better than one long one.
func (s *searcher) anneal(warm bool) {
	s.opening = s.work
	moves, heat := s.repertoire(), hot
	if warm {
		heat = mild - 1
	}
	first := perCell * float64(s.Retailers*s.Days+10)
	for length, idle := first, 0; idle < patience && s.spent() < 1; idle++ {
		began, least := s.spent(), s.least
		if s.cool(moves, heat, length); idle >= restless && s.least == least {
			s.roam(moves, min(length, mostRoamed))
		}
		if s.least < least {
			idle = 0
		}
		if length = min(length*1.1, 8*first); 1-s.spent() < 2*(s.spent()-began) {
			length = math.Inf(1) // the last round takes all that is left
		}
		heat = hot + s.between(-1, 2)
		if late := s.spent() > exploring || math.IsInf(length, 1); s.best != nil && s.spent() < 1 && (late || s.random.Percent(30)) {
			s.adopt(s.best)
			if s.settle(math.Inf(1)) {
				s.recordWithin(2000)
			}
			heat = mild + s.between(0, 2)
		}
	}
}

// roam is for a search whose rounds keep ending in the same few plans, which a lost sale or a lost tariff
// step may part from all others. It makes short rounds at any heat, in which more moves are made together.
func (s *searcher) roam(moves repertoire, length float64) {
	const rounds = 4
	s.roaming = true
	for i := 0; i < rounds && s.spent() < 1; i++ {
		s.cool(moves, s.between(mild, hot+5), length/rounds)
	}
	s.roaming = false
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
		switch made % period {
		case 0:
			s.gauge()
			moves.review()
		case period - 1:
			s.adjust(breached, period/every)
			breached = 0
		}
		now := doubled(float64(heat*(1-progress))) * coldest * s.perVisit
		if progress > quench {
			now /= 30
		}
		s.step(moves, float64(now))
		if made%every == 0 && s.q.breached() {
			breached++
		}
	}
}

// doubled returns about two to a power below 16. Package math's powers differ between processors.
func doubled(times float64) float64 {
	return float64(integer.Halved(1<<46, 16*integer.One-int64(times*integer.One))) / (1 << 30)
}

// step makes a move, and keeps it if it costs no more than chance and the heat allow.
func (s *searcher) step(moves repertoire, heat float64) {
	m, work, before := s.draw(moves), s.work, s.cost()
	s.spend(200)
	s.drawMood()
	// In a small problem two moves often bear on each other, and may gain together where each alone loses.
	rarely := 4 + s.Retailers*s.Days/4
	if s.roaming {
		rarely -= 3
	}
	for m.edit(s); s.below(max(rarely, 2)) == 0; {
		s.draw(moves).edit(s)
	}
	limit := before + float64(heat*float64(s.random.Exponential(1<<20))/(1<<20))
	if s.roaming && s.best != nil {
		limit = max(limit, s.least) // whatever is below might be the best in whole units
	}
	if len(s.edited) > 0 && s.try(limit) {
		if s.changed {
			s.weigh()
		}
		// An empty visit may yet be of use in rounding.
		if best := s.cost() < s.least-s.noise(); best && (!s.WholeUnits || s.fractional() == none) || (best || s.changed) && s.random.Percent(25) {
			s.prune()
		}
		s.record()
		m.gain += min(max(before-s.cost(), 0)/heat, 3)
	}
	s.mood.thrifty = false // an adopted plan keeps its steps, which its whole units may need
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
