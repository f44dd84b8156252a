package lots

import (
	"math"
	"slices"
)

// sharing is a stronger relaxation than the source's. Each set-up's cost is shared out among the demands that
// it could serve, and the hours of its period. A demand pays its share if it is made in that period, and each
// hour and each unit of opening stock has a price. No plan pays more than a whole set-up in shares, so the
// least that the pairs pay, less the worth of all hours and stock, is a bound, whatever the shares and prices.
type sharing struct {
	*solver
	shares   [][]float64 // by pair, then period of demand and of making; fractions of the set-up
	byHours  [][]float64 // by product and period: the fraction that is spread over the period's hours
	hour     []float64   // the price of one, by period
	gain     []float64   // by period: lengthens the steps of a price that keeps its direction; has that sign
	stock    []float64   // the price of a unit, by product
	scale    float64     // a typical price of an hour
	load     float64     // the hours of a typical period
	supplies []supply
	makes    [][]int     // by pair and period of demand: when it is made, or -1 for stock
	usage    [][]float64 // by product and period: a moving mean of how much of the set-up is paid for
}

func newSharing(s *solver, cost float64) *sharing {
	h := &sharing{
		solver: s, shares: matrix[float64](len(s.Pairs), s.periods*s.periods), byHours: s.grid(), usage: s.grid(),
		hour: make([]float64, s.periods), gain: make([]float64, s.periods), stock: make([]float64, len(s.Products)),
		supplies: make([]supply, len(s.Pairs)), makes: matrix[int](len(s.Pairs), s.periods),
	}
	for k, pair := range s.Pairs {
		for t, demand := range pair.Demand {
			hours := demand * s.Products[pair.Product].Hours
			h.load += hours
			for r := 0; r <= t; r++ {
				h.shares[k][t*s.periods+r] = hours
				h.byHours[pair.Product][r] += hours / 8
			}
		}
	}
	h.scale, h.load = 0.05*cost/h.load, h.load/float64(s.periods)
	h.normalise()
	return h
}

func (h *sharing) normalise() {
	total := make([]float64, h.periods)
	for i, pairs := range h.pairsOf {
		copy(total, h.byHours[i])
		for _, k := range pairs {
			for row := range slices.Chunk(h.shares[k], h.periods) {
				for r, share := range row {
					total[r] += share
				}
			}
		}
		// A share that had dwindled to nothing could not grow again.
		scaled := func(share *float64, r int) {
			if *share > 0 {
				*share = max(*share, 1e-7*total[r]/float64(len(pairs))) / total[r]
			}
		}
		for r := range total {
			scaled(&h.byHours[i][r], r)
		}
		for _, k := range pairs {
			h.spend(3 * len(h.shares[k]))
			for n := range h.shares[k] {
				scaled(&h.shares[k][n], n%h.periods)
			}
		}
	}
}

// making returns the least that a demand pays to be made by each period up to its own, and when that is.
func (h *sharing) making(k, t int, costs []float64, when []int) {
	i, demand := h.Pairs[k].Product, h.Pairs[k].Demand[t]
	product := &h.Products[i]
	// The floor under the shares adds at most this much to their sum.
	whole := 1 + 1e-7*float64(h.periods+1)
	least, at := inf, -1
	if product.Stock > 0 {
		least = demand * h.stock[i]
	}
	for r, hours := 0, demand*product.Hours; r <= t; r++ {
		if h.Hours[r] > 0 {
			share := (h.shares[k][t*h.periods+r] + h.byHours[i][r]*hours/h.Hours[r]) / whole
			if cost := demand*h.unit[i][r] + hours*h.hour[r] + share*product.Setup[r]; cost < least {
				least, at = cost, r
			}
		}
		costs[r], when[r] = least, at
	}
}

// answer serves a pair at the present shares and prices.
func (h *sharing) answer(f *siting, k, first int, old []Source, nodes int) (supply, float64) {
	costs, when, known := make([]float64, h.periods), make([]int, h.periods), -1
	return h.serve(f, k, first, old, func(l, t int) float64 {
		if t != known {
			h.making(k, t, costs, when)
			known = t
		}
		return costs[l]
	}, nodes)
}

// bound serves all pairs.
func (h *sharing) bound() float64 {
	bounds := make([]float64, len(h.Pairs))
	h.parallel(len(h.Pairs), func(k int, f *siting) {
		h.supplies[k], bounds[k] = h.answer(f, k, 0, nil, boundNodes/10)
		costs, when := make([]float64, h.periods), make([]int, h.periods)
		for t, demand := range h.Pairs[k].Demand {
			if demand > 0 {
				h.making(k, t, costs, when)
				h.makes[k][t] = when[h.supplies[k].sources[t].Period]
			}
		}
	})
	bound := h.base + sum(bounds)
	for t, hours := range h.Hours {
		bound -= hours * h.hour[t]
	}
	for i, product := range h.Products {
		bound -= product.Stock * h.stock[i]
	}
	return bound
}

// adjust raises the shares that were paid and the prices of what was overdrawn, by a step below 1. The steps
// are in proportion, so that they suit any unit of cost.
func (h *sharing) adjust(step float64) {
	hours, drawn, paid := h.grid(), make([]float64, len(h.Products)), h.grid()
	for k, pair := range h.Pairs {
		i := pair.Product
		for t, demand := range pair.Demand {
			if r := h.makes[k][t]; demand > 0 && r < 0 {
				drawn[i] += demand
			} else if demand > 0 {
				hours[i][r] += demand * h.Products[i].Hours
				paid[i][r] += h.shares[k][t*h.periods+r]
				h.shares[k][t*h.periods+r] *= 1 + step
			}
		}
	}
	for r, available := range h.Hours {
		total := 0.0
		for i := range h.Products {
			if available > 0 {
				filled := hours[i][r] / available
				h.usage[i][r] += 0.1 * (paid[i][r] + h.byHours[i][r]*filled - h.usage[i][r])
				h.byHours[i][r] *= 1 + step*min(filled, 4)
			}
			total += hours[i][r]
		}
		excess := min(4, (total-available)/max(available, h.load))
		gain := max(1, math.Abs(h.gain[r])/2)
		if excess*h.gain[r] > 0 && h.hour[r] > 0 {
			gain = min(1.3*math.Abs(h.gain[r]), max(1, 1/(step*math.Abs(excess))))
		}
		h.gain[r] = math.Copysign(gain, excess)
		h.hour[r] = max(0, h.hour[r]+gain*step*excess*(h.hour[r]/4+h.scale))
	}
	for i, product := range h.Products {
		if product.Stock > 0 {
			excess := min(4, (drawn[i]-product.Stock)/max(product.Stock, h.load/product.Hours))
			h.stock[i] = max(0, h.stock[i]+step*excess*(h.stock[i]/4+h.scale*product.Hours))
		}
	}
	h.normalise()
}
