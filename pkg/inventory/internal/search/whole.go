package search

import (
	"math"
	"math/bits"
)

const (
	fewNodes     = 40
	maxRoundings = 1 << 16 // that are remembered
)

// rounding is what has been done to find whole units for one choice of visits and steps.
type rounding struct {
	met      uint
	finished bool // no branch is left that could beat the best plan
}

// roundAnew gives a choice more nodes the more often the search returns to it, instead of the same few
// again and again. It does return, since fractions make a choice look better than it is.
func (s *searcher) roundAnew(nodes int) {
	if len(s.roundings) >= maxRoundings {
		clear(s.roundings)
	}
	key := s.fingerprint()
	r := s.roundings[key]
	if r.met++; !r.finished && (nodes > fewNodes || bits.OnesCount(r.met) == 1) {
		nodes = max(nodes, fewNodes+int(r.met)*fewNodes/8)
		// A low penalty would let a branch break a limit where it need not.
		mark, penalty := s.q.Mark(), s.q.penalty
		if s.q.setPenalty(max(penalty, s.q.grain*1e16)); s.q.Solve(math.Inf(1)) {
			s.round(&nodes)
		}
		s.q.Undo(mark)
		s.q.penalty = penalty
		r.finished = nodes > 0
	}
	s.roundings[key] = r
}

func (s *searcher) fingerprint() (sum uint64) {
	add := func(n int) { sum = (bits.RotateLeft64(sum, 23) + uint64(n) + 1) * 0x9e3779b97f4a7c15 }
	for _, u := range s.tours {
		if add(len(u.visits)); len(u.visits) > 0 {
			add(u.depot)
		}
		for _, v := range u.visits {
			add(int(v.place))
		}
		for _, paid := range u.steps {
			add(paid)
		}
		s.spend(2 + len(u.visits))
	}
	return sum
}

// round seeks whole units by branching, depth first. Once the nodes are used up it only dives, and
// fixes each column outright, since a fraction can be handed back and forth between two for ever.
func (s *searcher) round(nodes *int) {
	j := s.fractional()
	if j == none {
		s.keep()
		return
	}
	lo, hi := s.q.Bounds(j)
	x := s.q.X(j)
	sides := [2][2]float64{{lo, math.Floor(x)}, {math.Ceil(x), hi}}
	if *nodes <= 0 {
		sides[0][0], sides[1][1] = sides[0][1], sides[1][0]
	}
	if x-math.Floor(x) > 0.5 {
		sides[0], sides[1] = sides[1], sides[0]
	}
	for _, side := range sides {
		mark := s.q.Mark()
		s.q.Bound(j, side[0], side[1])
		solved := s.q.Solve(s.least-s.noise()-s.fixed) && !s.q.breached()
		if *nodes--; solved {
			s.round(nodes)
		}
		if s.q.Undo(mark); solved && *nodes <= 0 {
			return
		}
	}
}

// fractional returns a column of something carried that is not whole, or none. Chance has a say in which,
// so that a second attempt does not lose itself in the same branches.
func (s *searcher) fractional() int32 {
	chosen, most := int32(none), 0.0
	s.eachCarried(func(j int32) {
		if off := math.Abs(s.q.X(j) - math.Round(s.q.X(j))); off > 10*s.q.Tolerance {
			if weight := off * s.between(0.2, 1); weight > most {
				chosen, most = j, weight
			}
		}
	})
	return chosen
}

// eachCarried passes on the columns of all drops and pickups.
func (s *searcher) eachCarried(do func(j int32)) {
	for _, u := range s.tours {
		for _, v := range u.visits {
			for j := v.column; j != none; j = s.q.sibling[j] {
				do(j)
			}
		}
		for good := s.Inputs; good < s.Goods() && u.truck == nil; good++ {
			for _, j := range s.q.held[u.owner][good][u.day].pickups {
				do(j)
			}
		}
		s.spend(2 * len(u.visits))
	}
}
