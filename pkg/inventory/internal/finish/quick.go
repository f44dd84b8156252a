// Package finish completes and tidies the schedules of the methods that use an outside solver.
package finish

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Quickly plans the idle days of a schedule, from one on. Trucks go from neighbour to neighbour until the
// day's orders fill them, and carriers take what is too much for the trucks. The quantities of all days are
// then settled. It returns nil if that fails.
func Quickly(ctx context.Context, solver milp.Solver, n *network.Network, s network.Schedule, from int) (network.Schedule, error) {
	_, retailers, products := n.Level(false)
	for t := from; t < n.Days && ctx.Err() == nil; t++ {
		d := day{Network: n, Day: &s[t], t: t, wants: n.Table()}
		for place := retailers.From; place < retailers.To; place++ {
			for good := products.From; good < products.To; good++ {
				d.wants[place][good] = n.Stores[place][good].Demand[t]
			}
		}
		d.contractOut()
		d.drive(false)
		d.drive(true)
	}
	if ctx.Err() != nil {
		return nil, nil
	}
	settled, err := mip.Settle(ctx, solver, n, s)
	if settled == nil {
		return nil, err
	}
	return Trim(ctx, solver, n, settled)
}

type day struct {
	*network.Network
	*network.Day
	t     int
	wants [][]float64 // by place and good: what nothing brings yet
}

func (d *day) volume(place int) (volume float64) {
	for good, units := range d.wants[place] {
		volume += units * d.Volume[good]
	}
	return volume
}

// trucks returns those of a level, the cheapest first.
func (d *day) trucks(upper bool) (trucks []int) {
	for k, truck := range d.Trucks {
		if truck.Upper == upper && truck.Days.Has(d.t) {
			trucks = append(trucks, k)
		}
	}
	slices.SortStableFunc(trucks, func(a, b int) int { return cmp.Compare(Fee(&d.Trucks[a], d.t), Fee(&d.Trucks[b], d.t)) })
	return trucks
}

// Fee returns that of a truck which is hired for a single day.
func Fee(truck *network.Truck, t int) float64 { return truck.HireCost[t] + truck.DayCost[t] }

func (d *day) contractOut() {
	sites, retailers, _ := d.Level(false)
	excess := 0.0
	for place := retailers.From; place < retailers.To; place++ {
		excess += d.volume(place)
	}
	for _, k := range d.trucks(false) {
		excess -= d.Trucks[k].Capacity
	}
	for c, carrier := range d.Carriers {
		for place := retailers.From; place < retailers.To && excess > 0 && carrier.Days.Has(d.t); place++ {
			for good, units := range d.wants[place] {
				if units > 0 && carrier.Covers[place] && carrier.Steps[good] != nil {
					excess -= units * d.Volume[good]
					d.Shipments = append(d.Shipments, network.Shipment{Carrier: c, Place: place, Good: good, Quantity: units},
						network.Shipment{Carrier: c, Place: sites.From, Good: good, Quantity: units})
				}
			}
			if last := len(d.Shipments) - 2; last >= 0 && d.Shipments[last].Place == place {
				d.supply(d.nearest(sites, func(site int) float64 { return d.Km[site][place] }), place, 1)
			}
		}
	}
}

// supply takes a share of a place's wants off it. If a site meets them, it wants their inputs.
func (d *day) supply(depot, place int, share float64) {
	for good, units := range d.wants[place] {
		for input, use := range d.Uses[good] {
			d.wants[depot][input] += share * units * use
		}
		d.wants[place][good] -= share * units
	}
}

// nearest returns the place at the least finite distance, or -1.
func (d *day) nearest(among network.Span, distance func(place int) float64) int {
	best, least := -1, math.Inf(1)
	for place := among.From; place < among.To; place++ {
		if far := distance(place); far < least {
			best, least = place, far
		}
	}
	return best
}

// drive sends each truck from the depot that is nearest to a place in want.
func (d *day) drive(upper bool) {
	depots, stops, _ := d.Level(upper)
	for _, k := range d.trucks(upper) {
		truck := &d.Trucks[k]
		next := func(from int) int {
			return d.nearest(stops, func(to int) float64 {
				if truck.Banned[to] || d.volume(to) < network.Dust {
					return math.Inf(1)
				}
				return d.Km[from][to]
			})
		}
		tour := network.Tour{Truck: k, Depot: d.nearest(depots, func(depot int) float64 {
			if to := next(depot); to >= 0 && (truck.Home < 0 || truck.Home == depot) && d.supplies(depot) {
				return d.Km[depot][to]
			}
			return math.Inf(1)
		})}
		for at, room := tour.Depot, truck.Capacity; at >= 0 && room > network.Dust; {
			if at = next(at); at < 0 {
				break
			}
			longer := tour
			longer.Stops = append(longer.Stops, network.Stop{Place: at, Drop: make([]float64, d.Goods())})
			if d.Drive(longer).Working > truck.Shift {
				break
			}
			share := min(room/d.volume(at), 1)
			tour, room = longer, room-d.volume(at)
			if d.supply(tour.Depot, at, share); d.SingleVisit && !upper {
				clear(d.wants[at])
			}
		}
		if tour.Stops != nil {
			d.Tours = append(d.Tours, tour)
		}
	}
}

// supplies reports whether a depot is a plant, or a site that makes or has anything.
func (d *day) supplies(depot int) bool {
	return depot < d.Plants || slices.ContainsFunc(d.Stores[depot][d.Inputs:], func(s network.Store) bool { return s.MaxMade[d.t] > 0 || s.Opening > 0 })
}
