package fixrun

import (
	"cmp"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/finish"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// round makes one tour of a truck's fractional ones, from the depot of its largest departure. It leaves out
// the smallest drops until the tour fits the shift.
func (r *run) round(f *mip.Fleet) network.Tour {
	depots, _, goods := r.n.Level(r.truck(f).Upper)
	tour, largest := network.Tour{Truck: f.Trucks[0]}, -1.0
	for _, arc := range f.Arcs {
		if depots.Has(arc.From) && r.values[arc.Driven] > largest {
			tour.Depot, largest = arc.From, r.values[arc.Driven]
		}
	}
	var stops []network.Stop
	for _, stop := range f.Stops {
		if r.values[stop.Visits] > epsilon {
			drop := make([]float64, r.n.Goods())
			for g, v := range stop.Drops {
				drop[goods.From+g] = r.values[v]
			}
			stops = append(stops, network.Stop{Place: stop.Place, Drop: drop})
		}
	}
	slices.SortStableFunc(stops, func(a, b network.Stop) int { return cmp.Compare(units(b), units(a)) })
	for ; len(stops) > 0 && r.ctx.Err() == nil; stops = stops[:len(stops)-1] {
		if tour.Stops = order(r.n, tour, stops); r.n.Drive(tour).Working <= r.truck(f).Shift {
			return tour
		}
	}
	return network.Tour{}
}

func units(stop network.Stop) (units float64) {
	for _, dropped := range stop.Drop {
		units += dropped
	}
	return units
}

const mostEnumerated = 8

// order returns some stops in the order of least cost, or nearly so if they are many.
func order(n *network.Network, tour network.Tour, stops []network.Stop) []network.Stop {
	if len(stops) <= mostEnumerated {
		return enumerate(n, tour, slices.Clone(stops))
	}
	tour.Stops = nil
	for _, stop := range stops {
		tour.Stops = insert(n, tour, stop)
	}
	for before := math.Inf(1); finish.Cost(n, tour) < before-epsilon; {
		before = finish.Cost(n, tour)
		for _, stop := range stops {
			tour.Stops = slices.DeleteFunc(tour.Stops, func(s network.Stop) bool { return s.Place == stop.Place })
			tour.Stops = insert(n, tour, stop)
		}
	}
	return tour.Stops
}

func enumerate(n *network.Network, tour network.Tour, stops []network.Stop) []network.Stop {
	best, least := slices.Clone(stops), math.Inf(1)
	var permute func(from int)
	permute = func(from int) {
		if tour.Stops = stops; from == len(stops) {
			if cost := finish.Cost(n, tour); cost < least {
				least = cost
				copy(best, stops)
			}
		}
		for i := from; i < len(stops); i++ {
			stops[from], stops[i] = stops[i], stops[from]
			permute(from + 1)
			stops[from], stops[i] = stops[i], stops[from]
		}
	}
	permute(0)
	return best
}

// insert returns a tour's stops with one more, where that costs least.
func insert(n *network.Network, tour network.Tour, stop network.Stop) []network.Stop {
	others, at, least := tour.Stops, 0, math.Inf(1)
	tour.Stops = append([]network.Stop{stop}, others...)
	for i := range tour.Stops {
		if i > 0 {
			tour.Stops[i-1], tour.Stops[i] = tour.Stops[i], tour.Stops[i-1]
		}
		if cost := finish.Cost(n, tour); cost < least {
			at, least = i, cost
		}
	}
	return slices.Insert(others, at, stop)
}
