package sizing

import (
	"context"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// reviewFleet tries fleets near a plan's own, and returns the best plan. Blocks of five cannot empty a
// vehicle that serves several of them, so each fleet is filled anew and then improved block by block.
func (in *Instance) reviewFleet(ctx context.Context, best incumbent, seed uint64) incumbent {
	r := integer.Random(seed)
	for ctx.Err() == nil {
		before := best.score
		fleets := in.nearFleets(best.places, before)
		for i := 0; i < len(fleets) && ctx.Err() == nil; i++ {
			limited := *in
			limited.types = slices.Clone(in.types)
			for t, count := range fleets[i] {
				limited.types[t].count = count
			}
			trial := newState(&limited)
			turn, cancel := portion(ctx, len(fleets)-i+1)
			trial.construct(turn, Options{})
			trial.improveAtRandom(turn, &r)
			cancel()
			best.offer(trial)
		}
		if best.score == before {
			break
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
	floor := in.floor()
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
