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

// atMost adds a row that may fall short of its limit by up to slack.
func (q *quantities) atMost(limit, slack float64) int32 {
	row := q.Row(limit)
	q.Prefer(q.Add(0, 0, slack, entry(row, 1)))
	return row
}

func (q *quantities) portable(units float64) float64 {
	if q.n.WholeUnits {
		return math.Floor(units + q.Tolerance)
	}
	return units
}
