package lots

import (
	"cmp"
	"iter"
	"slices"
)

// Part is some of the demand of a period, and where it comes from.
type Part struct {
	Source
	Due      int
	Quantity float64
}

// parts lists those of a supply, in the order in which they are due.
func (s *solver) parts(k int, by supply) iter.Seq[Part] {
	return func(yield func(Part) bool) {
		for _, part := range by.split {
			if !yield(part) {
				return
			}
		}
		for t, demand := range s.Pairs[k].Demand {
			if by.split == nil && demand > 0 && !yield(Part{by.sources[t], t, demand}) {
				return
			}
		}
	}
}

// joined makes a supply of parts, in any unit, which it scales to the demands. It fails if a demand has none.
func (s *solver) joined(k int, parts []Part) (by supply, ok bool) {
	pair := &s.Pairs[k]
	parts = slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return pair.Demand[p.Due] == 0 })
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Or(a.Due-b.Due, a.Period-b.Period, a.Way-b.Way) })
	for n := len(parts) - 1; n > 0; n-- {
		if p := parts[n]; p.Source == parts[n-1].Source && p.Due == parts[n-1].Due {
			parts[n-1].Quantity += p.Quantity
			parts = slices.Delete(parts, n, n+1)
		}
	}
	sources, totals, demands := make([]Source, s.periods), make([]float64, s.periods), 0
	for _, p := range parts {
		sources[p.Due], totals[p.Due] = p.Source, totals[p.Due]+p.Quantity
	}
	for t, demand := range pair.Demand {
		if demand > 0 && totals[t] == 0 {
			return by, false
		} else if demand > 0 {
			demands++
		}
	}
	if demands == len(parts) {
		return s.priced(k, sources), true
	}
	by = supply{sources: sources, split: parts}
	for n, p := range parts {
		way := &pair.Ways[p.Way]
		parts[n].Quantity = float64(p.Quantity / totals[p.Due] * pair.Demand[p.Due])
		by.cost += float64(parts[n].Quantity * s.rate(k, p.Due, p.Source))
		if !slices.ContainsFunc(parts[:n], func(q Part) bool { return q.Source == p.Source }) {
			by.cost += way.ShipFixed[p.Period]
		}
		if !slices.ContainsFunc(parts[:n], func(q Part) bool { return q.Way == p.Way && q.Due == p.Due }) {
			by.cost += way.DeliverFixed[p.Due]
		}
	}
	return by, true
}

// split anneals the flow of a plan, from some heat down to none, and offers what it ends with.
func (x *searcher) split(from *plan, heat float64) {
	n, rounds := x.network, 16
	n.load(from)
	for round := range rounds {
		now := heat * max(0, 1-float64(round)/float64(rounds-3))
		for range min(20*len(x.Pairs)*x.periods+50, 20_000) {
			if a, ok := x.someArc(from); ok {
				n.enter(a, float64(now*x.random.tail())+x.tie(a))
			}
		}
		if x.ctx.Err() != nil {
			return
		}
	}
	parts, open := make([][]Part, len(x.Pairs)), matrix[bool](len(x.Products), x.periods)
	for v, a := range n.up {
		switch row, t := (a.to-1)/x.periods-1, (a.to-1)%x.periods; {
		case n.parent[v] < 0 || a.flow == 0:
		case a.second.index > 0:
			k := row - len(x.Products)
			parts[k] = append(parts[k], Part{Source{a.way, (a.from - 1) % x.periods}, t, a.flow})
		case a.first.index > 0:
			open[row][t] = true
		}
	}
	// The plan is worked out anew, so the rounding of many pivots cannot make it wrong.
	supplies, ok := make([]supply, len(x.Pairs)), false
	for k := range supplies {
		if supplies[k], ok = x.joined(k, parts[k]); !ok {
			return
		}
	}
	x.keep(x.made(supplies, x.shipped(supplies), open))
}

// tie lets the plant's arcs enter at no gain, since a tree with empty arcs can hide a cycle that pays.
func (x *searcher) tie(a arc) float64 {
	if a.second.index > 0 {
		return -x.noise()
	}
	return x.noise()
}

// someArc draws one, and favours the shipments that a plan makes anyway.
func (x *searcher) someArc(like *plan) (arc, bool) {
	n, k, t := x.network, x.random.IntN(len(x.Pairs)), x.random.IntN(x.periods)
	pair, sources := &x.Pairs[k], like.supplies[k].sources
	switch kind := x.random.IntN(12); {
	case kind == 0:
		return n.idle(t), true
	case kind == 1:
		return n.carry(pair.Product, t), true
	case kind < 4:
		return n.run(pair.Product, t), true
	case pair.Demand[t] == 0:
		return arc{}, false
	case kind < 7:
		from := sources[x.random.IntN(x.periods)]
		return n.path(k, t, Source{from.Way, min(from.Period, t)}), true
	case kind < 9:
		return n.path(k, t, Source{sources[t].Way, x.random.IntN(t + 1)}), true
	default:
		return n.path(k, t, Source{x.random.IntN(len(pair.Ways)), x.random.IntN(t + 1)}), true
	}
}
