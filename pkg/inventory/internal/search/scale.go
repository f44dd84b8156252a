package search

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// plenty returns, by good, all that could be wanted, is there at the start, or must be made.
func plenty(n *network.Network) []float64 {
	most := make([]float64, n.Goods())
	for _, stores := range n.Stores[n.Plants:] {
		for good, s := range stores {
			most[good] += s.Opening + s.Backlog + sum(s.Demand) + sum(s.MinMade) + slices.Max(s.Min) + 1
		}
	}
	for good := n.Inputs; good < n.Goods(); good++ {
		for _, c := range n.Carriers {
			most[good] += c.Held[good]
		}
		for input, use := range n.Uses[good] {
			for site := n.Plants; site < n.Plants+n.Sites && use > 0; site++ {
				most[good] += (n.Stores[site][input].Opening + 1) / use // which may be made only to be rid of it
			}
		}
	}
	for good := n.Inputs; good < n.Goods(); good++ {
		for input, use := range n.Uses[good] {
			most[input] += float64(use * most[good])
		}
	}
	return most
}

// scales returns a quantity and a cost that are too small to matter, and a cost above any that a unit can save.
func scales(n *network.Network) (tolerance, grain, penalty float64) {
	largest, dearest, farthest, wanted, cells := 1.0, 0.0, 0.0, 0.0, 0.0
	for place := n.Plants; place < n.Places(); place++ {
		for _, s := range n.Stores[place] {
			largest = max(largest, s.Opening, s.Backlog, slices.Max(s.Demand))
			dearest = max(dearest, slices.Max(s.Price)+sum(s.Fine)+sum(s.Holding)+slices.Max(s.UnitCost))
			if total := sum(s.Demand); total > 0 {
				wanted, cells = wanted+total, cells+float64(n.Days)
			}
		}
		km := slices.Max(n.Km[place])
		farthest = max(farthest, float64(km*n.PerKm)+float64(slices.Max(n.Hours[place])*n.PerHour))
		dearest = max(dearest, km*n.PerUnitKm)
	}
	unit := dearest + farthest*(cells+1)/(wanted+1)
	if unit == 0 {
		unit = 1
	}
	return 1e-8 + float64(4e-15*largest), 1e-12 * unit, 10 * unit
}
