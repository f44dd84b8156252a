package lots

import "slices"

// follow tries the plan that the relaxation suggests.
func (x *searcher) follow() {
	open, threshold := matrix[bool](len(x.Products), x.periods), x.random.between(0.1, 0.7)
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
	supplies, open := slices.Clone(x.current.supplies), setups(x.current.made)
	hour, factor := slices.Clone(x.dual.hour), x.random.between(0, 2)
	for t := range hour {
		hour[t] *= factor * x.random.between(0.7, 1.3)
	}
	if x.random.IntN(2) == 0 {
		hour[x.random.IntN(x.periods)] += float64(4 * x.dual.scale * x.random.tail())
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
			pairs = append(pairs, x.somePair())
		}
	}
	serve := x.server(open, hour)
	again := func(k, first int, old []Source) supply {
		work++
		return serve(k, first, old)
	}
	for _, k := range pairs {
		supplies[k] = again(k, 0, nil)
	}
	x.try(supplies, open, again)
	return 1 + work + len(x.Pairs)/200
}

// somePair draws one, and favours those whose demand has changed.
func (x *searcher) somePair() int {
	if len(x.changed) > 0 && x.random.IntN(8) == 0 {
		return x.changed[x.random.IntN(len(x.changed))]
	}
	return x.random.IntN(len(x.Pairs))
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

// prices returns what a unit of a product costs by each period, from the cheapest open set-up, with a price on
// each hour.
func (x *searcher) prices(i int, open []bool, hour []float64) []float64 {
	product, price, least := &x.Products[i], make([]float64, x.periods), inf
	if product.Stock > 0 {
		least = x.dual.stock[i]
	}
	for t := range price {
		if open[t] {
			least = min(least, x.unit[i][t]+float64(product.Hours*hour[t]))
		}
		price[t] = min(least, product.Hours*x.plant.barred)
	}
	return price
}

// server serves pairs at those prices.
func (x *searcher) server(open [][]bool, hour []float64) server {
	return func(k, first int, old []Source) supply {
		i := x.Pairs[k].Product
		by, _ := x.serve(x.sites[0], k, first, old, x.perUnit(k, x.prices(i, open[i], hour)), planNodes)
		x.remember(k, by)
		return by
	}
}

// try makes a plan of some supplies, which it may change, and takes it if the heat allows.
func (x *searcher) try(supplies []supply, open [][]bool, again server) {
	next := x.made(supplies, x.postpone(supplies, again), open)
	if x.keep(next); next != nil && next.cost < x.current.cost+float64(x.heat*x.random.tail()) {
		x.current = next
	}
}
