package sizing

import (
	"cmp"
	"context"
	"slices"
)

// construct gives an empty state the best of some greedy plans: one from the earlier places, if there are
// any, and one for each longest period and favourite type. The first is made even if ctx has ended.
func (s *state) construct(ctx context.Context, from []Place) {
	order := make([]int32, len(s.customers))
	for c := range order {
		order[c] = int32(c)
	}
	slices.SortStableFunc(order, func(a, b int32) int {
		x, y := &s.customers[a], &s.customers[b]
		return cmp.Or(cmp.Compare(x.group, y.group), cmp.Compare(y.lot[daily], x.lot[daily]))
	})
	var best []Place
	var least score
	try := func(longest, favourite int) {
		s.fill(ctx, order, longest, &s.types[favourite])
		s.lengthen(order)
		if best == nil || s.score().beats(least) {
			best, least = slices.Clone(s.places), s.score()
		}
		s.clear()
	}
	if from != nil {
		for c, at := range from {
			if at != Nowhere && s.fits(int32(c), at) {
				s.put(int32(c), at)
			}
		}
		try(periods-1, 0)
	}
	// Of many types, only those that carry most for their cost are tried.
	favourites := make([]int, len(s.types))
	for t := range favourites {
		favourites[t] = t
	}
	value := func(t int) int64 { return s.types[t].own / (s.types[t].capacity / loadScale) }
	slices.SortStableFunc(favourites, func(a, b int) int { return cmp.Compare(value(a), value(b)) })
	for _, favourite := range favourites[:min(len(favourites), 4)] {
		for longest := 1; longest < periods && (best == nil || ctx.Err() == nil); longest++ {
			try(longest, favourite)
		}
	}
	s.load(best)
}

// fill places the customers that have no place. It looks at the newest vehicles, then for a new one,
// and only then at all the others.
func (s *state) fill(ctx context.Context, order []int32, longest int, favourite *vehicleType) {
	const newest = 6
	owned := s.owned()
	for _, c := range order {
		if s.places[c] != Nowhere {
			continue
		}
		older := max(len(owned)-newest, 0)
		at := s.cheapest(c, owned[older:], longest)
		if at == Nowhere {
			if at = s.onSpare(c, longest, favourite); at != Nowhere {
				owned = append(owned, at.Vehicle)
			} else if ctx.Err() == nil {
				at = s.cheapest(c, owned, periods)
			}
		}
		s.put(c, at)
	}
}

// lengthen spends the room that is left on longer periods, a week at a time and small lots first,
// since that is where room saves most.
func (s *state) lengthen(order []int32) {
	for period := 2; period < periods; period++ {
		for _, c := range slices.Backward(order) {
			if at := s.places[c]; at != Nowhere && at.period() == period-1 {
				before := s.score()
				s.lift(c)
				if s.put(c, s.cheapest(c, []int32{at.Vehicle}, period)); !s.score().beats(before) {
					s.lift(c)
					s.put(c, at)
				}
			}
		}
	}
}

func (s *state) onSpare(c int32, longest int, favourite *vehicleType) Place {
	on := func(t *vehicleType) Place {
		if v := s.spare(t, nil); v >= 0 {
			return s.cheapest(c, []int32{v}, longest)
		}
		return Nowhere
	}
	at := on(favourite)
	for t := 0; at == Nowhere && t < len(s.types); t++ {
		at = on(&s.types[t])
	}
	return at
}

// cheapest returns the best place that fits on some vehicles, or Nowhere. Daily is the last resort,
// since it takes a stop from every tour.
func (s *state) cheapest(c int32, vehicles []int32, longest int) Place {
	best, least := Nowhere, int64(0)
	for _, v := range vehicles {
		for _, at := range s.patterns {
			if at.Vehicle = v; at.period() > longest || !s.fits(c, at) {
				continue
			}
			present := s.vehicles[v].slots[at.Day].present
			cost := s.price(c, s.kind(v), at.period()) + s.tourCost[present|1<<at.shape] - s.tourCost[present]
			if at.shape == daily {
				cost += 1 << 61
			}
			if best == Nowhere || cost < least {
				best, least = at, cost
			}
		}
	}
	return best
}
