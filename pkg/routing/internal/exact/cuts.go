package exact

import (
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
)

const absent milp.Var = -1

// A layer has the arc variables of one type, or of one trip, by the nodes that they are from and to.
type layer [][]milp.Var

func newLayer(n int) layer {
	l := make(layer, n)
	for i := range l {
		l[i] = slices.Repeat([]milp.Var{absent}, n)
	}
	return l
}

// among adds the arcs from some nodes to some others to a sum.
func (l layer) among(sum milp.Sum, factor float64, from, to []int) milp.Sum {
	for _, i := range from {
		for _, j := range to {
			if l[i][j] != absent {
				sum = sum.Plus(factor, l[i][j])
			}
		}
	}
	return sum
}

// along returns the arcs of a path.
func (l layer) along(path []int) (sum milp.Sum) {
	for at := 1; at < len(path); at++ {
		sum = sum.Plus(1, l[path[at-1]][path[at]])
	}
	return sum
}

// set gives the arcs of a trip the value 1. It fails if the layer lacks one.
func (l layer) set(values []float64, trip []classic.Visit) bool {
	here := classic.Depot
	for _, v := range append(slices.Clip(trip), classic.Visit{}) {
		if l[here][v.Customer] == absent {
			return false
		}
		values[l[here][v.Customer]], here = 1, v.Customer
	}
	return true
}

// follow returns the tours out of the depot that some integer values make, and the cycles that miss it.
func (l layer) follow(values []float64) (tours, cycles [][]int) {
	taken := func(v milp.Var) bool { return v != absent && values[v] > 0.5 }
	seen := make([]bool, len(l))
	walk := func(i int) (nodes []int) {
		for ; i > classic.Depot && !seen[i]; i = slices.IndexFunc(l[i], taken) {
			nodes, seen[i] = append(nodes, i), true
		}
		return nodes
	}
	for first, arc := range l[classic.Depot] {
		if taken(arc) {
			tours = append(tours, walk(first))
		}
	}
	for i := 1; i < len(l); i++ {
		if !seen[i] && slices.ContainsFunc(l[i], taken) {
			cycles = append(cycles, walk(i))
		}
	}
	return tours, cycles
}

func closed(tour []int) []int { return slices.Concat([]int{classic.Depot}, tour, []int{classic.Depot}) }

func (w *work) nodes() []int {
	all := make([]int, len(w.Customers))
	for i := range all {
		all[i] = i
	}
	return all
}

// largest returns the most that any trip carries, by dimension.
func (w *work) largest() []int64 {
	most := make([]int64, len(w.Dimensions))
	for _, t := range w.Types {
		for d, capacity := range t.Capacity {
			most[d] = max(most[d], capacity, 1)
		}
	}
	return most
}

// tripsFor returns how many trips must enter some customers.
func (w *work) tripsFor(largest []int64, set []int) int {
	trips := int64(1)
	for d, capacity := range largest {
		var load int64
		for _, i := range set {
			load += w.Customers[i].Load[d]
		}
		trips = max(trips, (load+capacity-1)/capacity, w.tripsForProducts(d, set))
	}
	return int(trips)
}

// tripsForProducts takes each compartment to be as large as any, and each truck to have as many as any.
func (w *work) tripsForProducts(d int, set []int) int64 {
	var size, count, needed int64
	for _, t := range w.Types {
		if t.Hold == nil || !slices.Contains(t.Hold.Dimensions, w.Dimensions[d]) {
			return 0
		}
		for _, c := range t.Vehicle.Compartments {
			size, count = max(size, int64(c.Capacity.Of(w.Dimensions[d])), 1), max(count, int64(len(t.Vehicle.Compartments)))
		}
	}
	loads := make([]int64, w.Products)
	for _, i := range set {
		loads[w.Customers[i].Product] += w.Customers[i].Load[d]
	}
	for _, load := range loads {
		needed += (load + size - 1) / size
	}
	return (needed + count - 1) / count
}

// enter is the rounded capacity cut of some customers, which for one trip only rules out a cycle. Where
// each is visited once, it can be put in terms of the arcs among them, which are fewer for a small set.
func (w *work) enter(layers []layer, set []int) milp.Row {
	trips := w.tripsFor(w.largest(), set)
	inner := !w.Uses.Has(classic.Split) && 2*len(set) < len(w.Customers)
	from := set
	if !inner {
		from = slices.DeleteFunc(w.nodes(), func(i int) bool { return slices.Contains(set, i) })
	}
	var sum milp.Sum
	for _, l := range layers {
		sum = l.among(sum, 1, from, set)
	}
	if inner {
		return sum.AtMost(float64(len(set) - trips))
	}
	return sum.AtLeast(float64(trips))
}

// separate finds sets that too few trips enter. From each customer it grows one, always by the customer
// that is most tied to it, and keeps the stage at which that falls shortest.
func (w *work) separate(layers []layer, values []float64) (cuts []milp.Row) {
	n, largest := len(w.Customers), w.largest()
	ties, entries := make([]float64, n*n), make([]float64, n)
	for _, l := range layers {
		for i, row := range l {
			for j, v := range row {
				if v != absent {
					ties[i*n+j], ties[j*n+i], entries[j] = ties[i*n+j]+values[v], ties[j*n+i]+values[v], entries[j]+values[v]
				}
			}
		}
	}
	found := map[string]bool{}
	for seed := 1; seed < n; seed++ {
		const worthwhile = 0.02
		var set []int
		tied, member := make([]float64, n), make([]bool, n)
		entering, worst, size := 0.0, worthwhile, 0
		for next := seed; next > 0; {
			set, member[next], entering = append(set, next), true, entering+entries[next]-tied[next]
			if short := float64(w.tripsFor(largest, set)) - entering; short > worst {
				worst, size = short, len(set)
			}
			added := next
			next = 0
			for i := 1; i < n; i++ {
				if tied[i] += ties[added*n+i]; !member[i] && (next == 0 || tied[i]-entries[i] > tied[next]-entries[next]) {
					next = i
				}
			}
		}
		set = set[:size]
		if slices.Sort(set); size > 0 && !found[fmt.Sprint(set)] {
			found[fmt.Sprint(set)], cuts = true, append(cuts, w.enter(layers, set))
		}
	}
	return cuts
}
