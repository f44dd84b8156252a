package finish

import (
	"context"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Trim takes empty stops out of a sound schedule, and settles it again, until none is left that can go.
// It changes the schedule, which stays sound if time runs out.
func Trim(ctx context.Context, solver milp.Solver, n *network.Network, s network.Schedule) (network.Schedule, error) {
	for {
		shortened := false
		for t := range s {
			for i, tour := range s[t].Tours {
				s[t].Tours[i] = shorten(n, tour)
				shortened = shortened || len(s[t].Tours[i].Stops) < len(tour.Stops)
			}
			s[t].Tours = slices.DeleteFunc(s[t].Tours, func(tour network.Tour) bool { return len(tour.Stops) == 0 })
		}
		if !shortened {
			return s, nil
		}
		settled, err := mip.Settle(ctx, solver, n, s)
		if settled == nil {
			return s, err
		}
		s = settled
	}
}

// shorten keeps an empty stop that lies on a short cut, since legs need not obey the triangle inequality.
func shorten(n *network.Network, tour network.Tour) network.Tour {
	if n.Drive(tour).Load < network.Dust {
		return network.Tour{}
	}
	for i := 0; i < len(tour.Stops); i++ {
		if slices.Max(tour.Stops[i].Drop) >= network.Dust {
			continue
		}
		shorter := tour
		shorter.Stops = slices.Delete(slices.Clone(tour.Stops), i, i+1)
		if Cost(n, shorter) <= Cost(n, tour) && n.Drive(shorter).Working <= n.Trucks[tour.Truck].Shift {
			tour, i = shorter, -1
		}
	}
	return tour
}

// Cost returns that of a tour's driving and freight.
func Cost(n *network.Network, tour network.Tour) float64 {
	d := n.Drive(tour)
	return d.Km*n.PerKm + d.Driving*n.PerHour + d.UnitKm*n.PerUnitKm
}
