package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// move edits tours. It may break the rules that appraise checks, but no others.
type move struct {
	edit  func(*searcher)
	share int // of the work, if all moves did equally well

	made, work, gain float64 // lately
	odds             float64 // of drawing it or one before it
}

// repertoire is the moves that a problem has a use for.
type repertoire []move

func (s *searcher) repertoire() (moves repertoire) {
	depots, carriers := integer.Count(s.Sites > 1 || s.Plants > 1), integer.Count(len(s.Carriers) > 0)
	days, upper := integer.Count(s.Days > 1), integer.Count(s.Plants > 0)
	loose := 1 + 2*integer.Count(!s.SingleVisit)
	add := func(edit func(*searcher), share int) {
		if share > 0 {
			moves = append(moves, move{edit: edit, share: share, made: 1, work: perStep})
		}
	}
	add((*searcher).reroute, 20)
	add((*searcher).replan, 60/loose)
	add((*searcher).shut, 2*loose)
	add((*searcher).open, 8)
	add((*searcher).postpone, 6*days)
	add((*searcher).add, loose)
	add((*searcher).remove, 1)
	add((*searcher).transfer, 2*loose)
	add((*searcher).swap, 2*loose)
	add((*searcher).reverse, 1)
	add((*searcher).cross, 3)
	add((*searcher).trade, loose)
	add((*searcher).repeat, 2*loose*days)
	add((*searcher).swapDays, days)
	add((*searcher).rehome, 8*depots)
	add((*searcher).haul, 5*upper)
	add((*searcher).rebook, 3*carriers)
	moves.review()
	return moves
}

// review shares out the work anew. What a move takes and gains differs a hundredfold between problems.
func (r repertoire) review() {
	const memory = 0.98
	work, gain, odds := 0.0, 1.0, 0.0
	for _, m := range r {
		work, gain = work+m.work, gain+m.gain
	}
	for i := range r {
		m := &r[i]
		if m.made < 1 { // what is known of it must not fade away, or it would never be drawn again
			m.made, m.work = 1, m.work/m.made
		}
		merit := math.Sqrt(m.gain / m.work * work / gain)
		odds += float64(m.share) * (0.3 + merit) * m.made / m.work
		m.odds, m.made, m.work, m.gain = odds, float64(m.made*memory), float64(m.work*memory), float64(m.gain*memory)
	}
}

func (s *searcher) draw(r repertoire) *move {
	i := 0
	for at := s.between(0, r[len(r)-1].odds); i < len(r)-1 && r[i].odds < at; {
		i++
	}
	return &r[i]
}
