package search

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/search/lp"
)

// matters leaves out, in a large problem, the products that a retailer has nothing to do with.
func (q *quantities) matters(place, good int) bool {
	n, store := q.n, &q.n.Stores[place][good]
	if place < n.Plants+n.Sites {
		return true
	}
	const small = 2000
	return good >= n.Inputs && (n.Retailers*n.Products*n.Days <= small || store.Opening+store.Backlog+slices.Max(store.Demand)+slices.Max(store.Min) > 0)
}

// orders returns what is newly wanted on a day, which on the first includes the opening backlog.
func orders(n *network.Network, store *network.Store, t int) float64 {
	if t == 0 {
		return store.Demand[0] + float64(n.BacklogShare*store.Backlog)
	}
	return store.Demand[t]
}

// ceiling returns the most that a store may close with.
func ceiling(n *network.Network, store *network.Store, t int) float64 {
	if n.LimitOnDelivery && n.NoShortage {
		return store.Max[t] - orders(n, store, t)
	}
	return store.Max[t]
}

func (q *quantities) addStore(place, good int) bool {
	n, store := q.n, &q.n.Stores[place][good]
	cells := make([]cell, n.Days)
	for t := range cells {
		rhs := orders(n, store, t)
		if t == 0 {
			rhs -= store.Opening
		}
		cells[t] = cell{row: q.Row(rhs), made: none, short: none}
	}
	q.ledger[place][good] = cells
	limits := q.addSales(place, store, cells)
	idle := store.Opening // the stock if nothing is carried, which gives the first basis
	for t := range cells {
		c, top, wanted := &cells[t], min(ceiling(n, store, t), q.plenty[good]), orders(n, store, t)
		if top < store.Min[t]-q.Tolerance {
			return false
		}
		entries := carried(cells, t, 1)
		if limits != nil {
			entries = append(entries, entry(limits[t], 1))
		}
		c.stock, c.intake = q.column(store.Holding[t], store.Min[t], max(top, store.Min[t]), entries...), c.intake+top
		drawn := q.addProduction(place, good, t)
		if c.intake += drawn; store.Min[t] > 0 || n.NoShortage && wanted > 0 || drawn > 0 && q.forced(place) {
			if j := q.breach(store.Min[t]+wanted+drawn, entry(c.row, 1)); idle < wanted && c.short == none {
				q.Prefer(j)
			}
		}
		if t > 0 {
			idle = max(idle, store.Min[t-1])
		}
		if idle += store.MinMade[t]; idle > top {
			q.breach(idle, entry(c.row, -1))
		}
		if idle -= wanted; idle >= 0 {
			q.Prefer(c.stock)
		} else if idle = 0; c.short != none {
			q.Prefer(c.short)
		}
	}
	return true
}

// carried returns the entries of what is left at the end of a day.
func carried(cells []cell, t int, sign float64) []lp.Entry {
	entries := []lp.Entry{entry(cells[t].row, -sign)}
	if t+1 < len(cells) {
		entries = append(entries, entry(cells[t+1].row, sign))
	}
	return entries
}

func (q *quantities) forced(site int) bool {
	return slices.ContainsFunc(q.n.Stores[site], func(s network.Store) bool { return slices.Max(s.MinMade) > 0 })
}

// addProduction adds that of a product. For an input it returns the most that production can draw.
func (q *quantities) addProduction(place, good, t int) (drawn float64) {
	n := q.n
	if good < n.Inputs {
		for product := n.Inputs; product < n.Goods(); product++ {
			drawn += float64(n.Uses[product][good] * min(n.Stores[place][product].MaxMade[t], q.plenty[product]))
		}
		return drawn
	}
	if store, c := &n.Stores[place][good], &q.ledger[place][good][t]; store.MaxMade[t] > 0 {
		entries := []lp.Entry{entry(c.row, 1)}
		for input, use := range n.Uses[good] {
			if use > 0 {
				entries = append(entries, entry(q.ledger[place][input][t].row, -use))
			}
		}
		c.made = q.column(store.UnitCost[t], store.MinMade[t], min(store.MaxMade[t], q.plenty[good]), entries...)
	}
	return 0
}

// shortfall returns what a unit of backlog at the end of a day costs in fines and in revenue.
func shortfall(n *network.Network, store *network.Store, t int) float64 {
	cost := store.Fine[t] + store.Price[t]
	if t+1 < n.Days {
		cost -= float64(n.BacklogShare * store.Price[t+1])
	}
	return cost
}

// eager reports whether it is always best to sell all that there is.
func eager(n *network.Network, store *network.Store) bool {
	for t := 1; t < n.Days; t++ {
		if store.Price[t] > store.Price[t-1] {
			return false
		}
	}
	return n.BacklogShare == 1 && slices.Max(store.Min) == 0
}

// addSales adds a retailer's backlog, from which its sales follow. It returns the rows, if any, that limit
// stock and sales together.
func (q *quantities) addSales(place int, store *network.Store, cells []cell) (limits []int32) {
	n, share := q.n, q.n.BacklogShare
	wanted := 0.0
	for t := range cells {
		if n.NoShortage {
			wanted = 0
		}
		wanted = orders(n, store, t) + float64(share*wanted)
		cells[t].intake = wanted
	}
	if n.NoShortage || place < n.Plants+n.Sites {
		return nil
	}
	var floors []int32 // keep sales from being negative
	for t, c := range cells {
		if share > 0 && !eager(n, store) {
			floors = append(floors, q.atMost(orders(n, store, t), c.intake))
		}
		if n.LimitOnDelivery {
			most := min(store.Max[t], slices.Max(q.plenty)+c.intake)
			limits = append(limits, q.atMost(most-orders(n, store, t), most+c.intake))
		}
	}
	for t := range cells {
		var entries []lp.Entry
		for u, value := range []float64{1, -share} {
			if u += t; u == n.Days || value == 0 {
				break
			}
			if entries = append(entries, entry(cells[u].row, value)); floors != nil {
				entries = append(entries, entry(floors[u], value))
			}
			if limits != nil {
				entries = append(entries, entry(limits[u], -value))
			}
		}
		cells[t].short = q.column(shortfall(n, store, t), 0, cells[t].intake, entries...)
	}
	return limits
}
