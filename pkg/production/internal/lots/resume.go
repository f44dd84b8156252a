package lots

import (
	"math"
	"slices"
)

// Start is an earlier plan, as far as it fits the problem.
type Start struct {
	Parts  [][]Part    // by pair
	Made   [][]float64 // by product and period
	Prices *Prices     // may be nil
}

func setups(made [][]float64) [][]bool {
	open := matrix[bool](len(made), len(made[0]))
	for i := range made {
		for t, units := range made[i] {
			open[i][t] = units > 0
		}
	}
	return open
}

// goOn makes the first plan and prices from a start. Unless most of that still fits, it also plans afresh.
func (x *searcher) goOn(start *Start) {
	supplies, cost := x.inherit(start)
	var fresh *plan
	if len(x.changed) > (len(x.Pairs)+2)/4 || cost <= 0 {
		fresh = x.repair(x.relax(x.grid()))
		cost = fresh.cost
	}
	if x.root(cost); start.Prices != nil {
		x.dual.adopt(start.Prices)
		x.tree.warm = fresh == nil
	}
	x.best = x.resume(start, supplies)
	x.keep(fresh)
}

// inherit notes the pairs whose demand is new. It returns the earlier supplies, without sources where they
// miss a demand, and roughly what the earlier plan costs.
func (x *searcher) inherit(start *Start) (supplies []supply, cost float64) {
	supplies = make([]supply, len(x.Pairs))
	made, needed := cloned(start.Made), make([]float64, len(x.Products))
	for k, pair := range x.Pairs {
		needed[pair.Product] += sum(pair.Demand)
		missing := slices.Clone(pair.Demand)
		for _, part := range start.Parts[k] {
			missing[part.Due] -= part.Quantity
		}
		if most := 1e-9 * sum(pair.Demand); slices.Max(missing) > most || -slices.Min(missing) > most {
			x.changed = append(x.changed, k)
		}
		supplies[k], _ = x.joined(k, start.Parts[k])
	}
	for i, runs := range made { // the cost scales the prices, so a run of absurd size must not count
		for t := range runs {
			runs[t] = min(runs[t], needed[i])
		}
	}
	return supplies, x.planOf(supplies, made).cost
}

// resume mends an earlier plan with as few changes as it can.
func (x *searcher) resume(start *Start, supplies []supply) *plan {
	open := setups(start.Made)
	again := x.server(open, x.dual.hour)
	for k, by := range supplies {
		if by.sources == nil {
			supplies[k] = again(k, 0, nil)
		}
	}
	x.former = &plan{supplies: slices.Clone(supplies), made: start.Made}
	x.ease(supplies)
	shipped := x.postpone(supplies, again)
	mended := x.made(supplies, shipped, open)
	if mended == nil {
		mended = x.planOf(supplies, x.fit(slices.Repeat([]int{-1}, x.periods), shipped))
	}
	if kept := x.planOf(supplies, start.Made); x.covers(start.Made, shipped) && kept.cost <= mended.cost*(1+1e-9) {
		return kept
	}
	return mended
}

// covers reports whether some production fits the hours and the shipments, but for the rounding of a plan.
func (s *solver) covers(made, shipped [][]float64) bool {
	for t, hours := range s.Hours {
		need := 0.0
		for i, product := range s.Products {
			need += float64(made[i][t] * product.Hours)
			if !(sum(shipped[i][:t+1]) <= (product.Stock+sum(made[i][:t+1]))*(1+1e-9)) {
				return false
			}
		}
		if need > hours*(1+1e-9) {
			return false
		}
	}
	return true
}

// restore undoes each change to the earlier plan that saves nothing: first of a product, and then of a pair.
func (x *searcher) restore() {
	old := setups(x.former.made)
	undo := func(i int, pairs []int, runs bool) {
		differs := func(k int) bool {
			a, b := x.best.supplies[k], x.former.supplies[k]
			return !slices.EqualFunc(slices.Collect(x.parts(k, a)), slices.Collect(x.parts(k, b)), func(p, q Part) bool {
				return p.Source == q.Source && p.Due == q.Due && math.Abs(p.Quantity-q.Quantity) <= 1e-9*p.Quantity
			})
		}
		if x.ctx.Err() != nil || !runs && !differs(pairs[0]) {
			return
		}
		supplies, open := slices.Clone(x.best.supplies), setups(x.best.made)
		if runs {
			if slices.Equal(open[i], old[i]) && !slices.ContainsFunc(pairs, differs) {
				return
			}
			open[i] = old[i]
		}
		for _, k := range pairs {
			supplies[k] = x.former.supplies[k]
		}
		if next := x.made(supplies, x.shipped(supplies), open); next != nil && next.cost <= x.best.cost+x.noise()/float64(1+len(x.Pairs)) {
			x.best = next
		}
	}
	for i, pairs := range x.pairsOf {
		undo(i, pairs, true)
		for _, k := range pairs {
			undo(i, []int{k}, false)
		}
	}
}
