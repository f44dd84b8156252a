package lots

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

// Start is an earlier plan, as far as it fits the problem.
type Start struct {
	Sources [][]Source // by pair and period; the way is -1 where there is none
	Open    [][]bool   // the set-ups, by product and period
}

// searcher raises the bound of a sharing, and anneals a plan with the prices that it finds.
type searcher struct {
	*solver
	dual          *sharing
	plant         *schedule
	random        *rand.Rand
	current, best *plan
	heat          float64 // by how much a plan may typically be worse, and still be taken
}

// Search is the default method. A step is one update of the prices, and some moves. It needs steps or a
// deadline, and ends early if its plan is as good as proved. The start may be nil.
func Search(ctx context.Context, p *Problem, budget Budget, start *Start) Result {
	s := newSolver(ctx, p, budget)
	began := time.Now()
	x := &searcher{solver: s, plant: newSchedule(s), random: rand.New(rand.NewPCG(budget.Seed, 1))}
	x.best = s.repair(s.relax(s.grid()))
	x.current, x.dual = x.best, newSharing(s, x.best.cost)
	if start != nil {
		x.resume(start)
	}
	bound := 0.0
	for step := int64(0); ; step++ {
		done := float64(step) / float64(max(budget.Steps, 1))
		if deadline, ok := ctx.Deadline(); ok && budget.Steps == 0 {
			done = min(1, float64(time.Since(began))/float64(max(deadline.Sub(began), 1)))
		}
		bound = max(bound, x.dual.bound())
		if ctx.Err() != nil || x.best.cost-bound <= 1e-6*x.best.cost || step == budget.Steps-1 {
			return s.result(x.best, bound)
		}
		// Steps shrink with the budget, but not before there have been enough of them.
		x.dual.adjust(max(0.5*math.Pow(0.004, done)/math.Sqrt(1+float64(step)/200), 5/float64(10+step)))
		// The annealing runs several times, each from the best plan.
		_, phase := math.Modf(4 * done)
		heat := (x.best.cost - bound) / float64(len(p.Pairs)) * 0.5 * math.Pow(0.02, phase)
		if heat > 5*x.heat {
			x.current = x.best
		}
		x.heat = heat
		// Plans are of little use until the prices have settled.
		effort := max(min(float64(step)/100, 2), done*done)
		if step%4 == 0 || effort > 0.4 {
			x.follow()
		}
		for work := 0; float64(work) < effort*float64(len(p.Pairs)) && ctx.Err() == nil; {
			work += x.move()
		}
	}
}

// resume mends an earlier plan.
func (x *searcher) resume(start *Start) {
	supplies, again := make([]supply, len(x.Pairs)), x.server(start.Open, x.dual.hour)
	for k, pair := range x.Pairs {
		whole := true
		for t, demand := range pair.Demand {
			whole = whole && (demand == 0 || start.Sources[k][t].Way >= 0)
		}
		if whole {
			supplies[k] = x.priced(k, start.Sources[k])
		} else {
			supplies[k] = again(k, 0, nil)
		}
	}
	x.try(supplies, start.Open, again)
}

// follow tries the plan that the relaxation suggests.
func (x *searcher) follow() {
	open, threshold := matrix[bool](len(x.Products), x.periods), 0.1+0.6*x.random.Float64()
	for i := range open {
		for t := range open[i] {
			open[i][t] = x.dual.usage[i][t] > threshold
		}
	}
	x.try(slices.Clone(x.dual.supplies), open, func(k, first int, old []Source) supply {
		by, _ := x.dual.answer(x.sites[0], k, first, old, planNodes)
		return by
	})
}

// move tries one change, and returns about how many pairs' work that was.
func (x *searcher) move() (work int) {
	supplies, open := slices.Clone(x.current.supplies), matrix[bool](len(x.Products), x.periods)
	for i, made := range x.current.made {
		for t, units := range made {
			open[i][t] = units > 0
		}
	}
	hour, factor := slices.Clone(x.dual.hour), 2*x.random.Float64()
	for t := range hour {
		hour[t] *= factor * (0.7 + 0.6*x.random.Float64())
	}
	if x.random.IntN(2) == 0 {
		hour[x.random.IntN(x.periods)] += 4 * x.dual.scale * x.random.ExpFloat64()
	}
	var pairs []int
	switch kind := x.random.IntN(10); {
	case kind < 4:
		x.shift(open)
	case kind < 6 && x.random.IntN(1+len(x.Pairs)/len(x.Products)/10) == 0:
		pairs = x.pairsOf[x.shift(open)]
	default:
		if kind == 9 {
			x.shift(open)
		}
		for range 1 + x.random.IntN(3) {
			pairs = append(pairs, x.random.IntN(len(x.Pairs)))
		}
	}
	again := x.server(open, hour)
	for _, k := range pairs {
		supplies[k] = again(k, 0, nil)
	}
	x.try(supplies, open, again)
	return 1 + len(pairs) + len(x.Pairs)/200
}

// shift opens, closes or moves a set-up, or trades it for another product's. It returns the product.
func (x *searcher) shift(open [][]bool) int {
	i, t := x.random.IntN(len(open)), x.random.IntN(x.periods)
	other := x.random.IntN(x.periods)
	for tries := 0; tries < 4 && open[i][other] == open[i][t]; tries++ {
		other = min(max(t+x.random.IntN(5)-2, 0), x.periods-1)
	}
	switch kind := x.random.IntN(4); kind {
	case 0:
		open[i][t] = !open[i][t]
	case 1:
		e := x.random.IntN(len(open))
		open[e][t], open[e][other] = open[i][t], open[i][other]
		fallthrough
	default:
		open[i][t], open[i][other] = open[i][other], open[i][t]
	}
	return i
}

// server serves pairs at what a unit costs from the cheapest open set-up, with a price on each hour.
func (x *searcher) server(open [][]bool, hour []float64) server {
	return func(k, first int, old []Source) supply {
		i := x.Pairs[k].Product
		product, price, least := &x.Products[i], make([]float64, x.periods), inf
		if product.Stock > 0 {
			least = x.dual.stock[i]
		}
		for t := range price {
			if open[i][t] {
				least = min(least, x.unit[i][t]+product.Hours*hour[t])
			}
			price[t] = min(least, product.Hours*x.plant.barred)
		}
		by, _ := x.serve(x.sites[0], k, first, old, x.perUnit(k, price), planNodes)
		return by
	}
}

// try makes a plan of some supplies, which it may change, and takes it if the heat allows.
func (x *searcher) try(supplies []supply, open [][]bool, again server) {
	made := x.plant.produce(x.postpone(supplies, again), open)
	if made == nil {
		return
	}
	next := x.planOf(supplies, made)
	if next.cost < x.current.cost+x.heat*x.random.ExpFloat64() {
		x.current = next
	}
	if next.cost < x.best.cost {
		x.best = next
	}
}
