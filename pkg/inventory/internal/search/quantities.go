package search

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/search/lp"
)

// quantities is the linear program that decides all that is made, carried, kept and sold, once the visits
// and the tariff steps are chosen. With one good it is a minimum-cost flow; recipes and shared trucks make it more.
type quantities struct {
	lp.Program
	n      *network.Network
	ledger [][][]cell // by place, good and day; nil for a store that plays no part
	held   [][][]cell // by carrier, good and day
	plenty []float64  // by good: more than any plan needs anywhere

	// Breaches are columns that bring goods from nowhere or take them away, so that any visits have a value.
	breaches []int32
	penalty  float64 // of a unit of them

	jitter  integer.Random
	grain   float64 // a cost too small to matter
	sibling []int32 // by column of a visit: that of its next good
	goodOf  []int
}

// cell is the balance of a good on a day. A column that it lacks is none.
type cell struct {
	row                int32
	stock, made, short int32
	intake             float64 // the most that can arrive
	pickups            []int32 // of a carrier, by site
}

const none = -1

func entry(row int32, value float64) lp.Entry { return lp.Entry{At: row, Value: value} }

// newQuantities returns nil if the limits contradict each other, or time is up.
func newQuantities(n *network.Network, spend func(int) bool) *quantities {
	q := &quantities{n: n, plenty: plenty(n), ledger: make([][][]cell, n.Places())}
	q.Spend = spend
	q.Tolerance, q.grain, q.penalty = scales(n)
	for place := n.Plants; place < n.Places(); place++ {
		q.ledger[place] = make([][]cell, n.Goods())
		for good := range n.Goods() {
			if q.matters(place, good) && !q.addStore(place, good) || !spend(100*n.Days) {
				return nil
			}
		}
	}
	for c := range n.Carriers {
		q.addCarrier(&n.Carriers[c])
	}
	return q
}

// column adds one. Its cost is a trifle higher, by chance, since ties make the simplex method stall.
func (q *quantities) column(cost, lo, hi float64, entries ...lp.Entry) int32 {
	return q.Add(cost+q.trifle(), lo, hi, entries...)
}

func (q *quantities) trifle() float64 { return float64(q.grain * float64(1024+q.jitter.Below(1024))) }

func (q *quantities) breach(most float64, e lp.Entry) int32 {
	q.breaches = append(q.breaches, q.column(q.penalty, 0, most, e))
	return q.breaches[len(q.breaches)-1]
}

func (q *quantities) breached() bool {
	return slices.ContainsFunc(q.breaches, func(j int32) bool { return q.X(j) > 10*q.Tolerance })
}

func (q *quantities) setPenalty(penalty float64) {
	q.penalty = penalty
	for _, j := range q.breaches {
		q.Price(j, penalty+q.trifle())
	}
}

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

// atMost adds a row that may fall short of its limit by up to slack.
func (q *quantities) atMost(limit, slack float64) int32 {
	row := q.Row(limit)
	q.Prefer(q.Add(0, 0, slack, entry(row, 1)))
	return row
}

func (q *quantities) addCarrier(carrier *network.Carrier) {
	ledger := make([][]cell, q.n.Goods())
	for good := q.n.Inputs; good < q.n.Goods(); good++ {
		cells := make([]cell, q.n.Days)
		for t := range cells {
			if t == 0 {
				cells[t].row = q.Row(-carrier.Held[good])
			} else {
				cells[t].row = q.Row(0)
			}
		}
		for t := range cells {
			q.Prefer(q.column(carrier.Holding, 0, q.plenty[good], carried(cells, t, 1)...))
		}
		ledger[good] = cells
	}
	q.held = append(q.held, ledger)
}

// addPickups lets a carrier collect on a day. It returns, by tariff, the column of the volume, which is shut.
func (q *quantities) addPickups(c, t int) (volumes []int32) {
	n, carrier := q.n, &q.n.Carriers[c]
	var row int32
	for good := n.Inputs; good < n.Goods(); good++ {
		if good == n.Inputs || !carrier.Pooled {
			row = q.Row(0)
			volumes = append(volumes, q.Add(0, 0, 0, entry(row, -1)))
			q.Prefer(volumes[len(volumes)-1])
		}
		held, steps := &q.held[c][good][t], carrier.Steps[good]
		for site := n.Plants; site < n.Plants+n.Sites && len(steps) > 0 && carrier.Days.Has(t); site++ {
			most := q.portable(min(steps[len(steps)-1].UpTo, q.plenty[good]))
			held.pickups = append(held.pickups, q.column(0, 0, most, entry(q.ledger[site][good][t].row, -1), entry(held.row, 1), entry(row, 1)))
		}
	}
	return volumes
}

func (q *quantities) portable(units float64) float64 {
	if q.n.WholeUnits {
		return math.Floor(units + q.Tolerance)
	}
	return units
}
