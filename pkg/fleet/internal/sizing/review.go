package sizing

import (
	"context"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// reviewFleet tries fleets near a plan's own, and returns the best places. Blocks of five cannot empty a
// vehicle that serves several of them, so each fleet is filled anew and then improved block by block.
func reviewFleet(ctx context.Context, s *state, seed uint64) []Place {
	r := integer.Random(seed)
	best, least := s.places, s.score()
	for improved := true; improved && ctx.Err() == nil; {
		improved = false
		fleets := s.nearFleets(best, least)
		for i, counts := range fleets {
			if ctx.Err() != nil {
				break
			}
			limited := *s.Instance
			limited.types = slices.Clone(s.types)
			for t, count := range counts {
				limited.types[t].count = count
			}
			trial := newState(&limited)
			turn, cancel := portion(ctx, len(fleets)-i+1)
			trial.construct(turn, Options{})
			trial.improveAtRandom(turn, &r)
			if cancel(); trial.score().beats(least) {
				best, least, improved = trial.places, trial.score(), true
			}
		}
	}
	return best
}

// nearFleets returns the counts by type that are up to two vehicles fewer and one more than a plan's,
// and that might beat its score.
func (in *Instance) nearFleets(places []Place, least score) (fleets [][]int32) {
	own := make([]int32, len(in.types))
	for _, v := range in.Summarise(places).Vehicles {
		own[v.Type]++
	}
	floor := int64(in.floor() * coin)
	consider := func(drop, another, add int) {
		counts, cost := slices.Clone(own), floor
		for t := range counts {
			for _, change := range [][2]int{{drop, -1}, {another, -1}, {add, 1}} {
				if change[0] == t {
					counts[t] += int32(change[1])
				}
			}
			if counts[t] < 0 || counts[t] > in.types[t].count {
				return
			}
			cost += int64(counts[t]) * in.types[t].own
		}
		known := slices.ContainsFunc(fleets, func(other []int32) bool { return slices.Equal(other, counts) })
		if !known && slices.Max(counts) > 0 && (score{0, cost}).beats(least) {
			fleets = append(fleets, counts)
		}
	}
	const none, most = -1, 200
	for drop := none; drop < len(own); drop++ {
		for another := none; another <= drop; another++ {
			for add := none; add < len(own) && len(fleets) < most; add++ {
				consider(drop, another, add)
			}
		}
	}
	return fleets
}

// improveAtRandom cuts the customers into new blocks until that has stopped paying.
func (s *state) improveAtRandom(ctx context.Context, r *integer.Random) {
	const patience = 30
	order := s.everyone()
	for idle := 0; idle < patience && ctx.Err() == nil; idle++ {
		before := s.score()
		if s.improve(ctx, slices.Collect(slices.Chunk(order, blockSize))); s.score().beats(before) {
			idle = 0
		}
		r.Shuffle(order)
	}
}
