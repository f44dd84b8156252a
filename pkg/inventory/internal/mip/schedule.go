package mip

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Schedule reads the first days of a solution, and leaves the others idle. It drops what a solver's
// tolerance lets through an arc, a step or a call that is off, so the stock may not quite balance.
func (m *Model) Schedule(values []float64, days int) network.Schedule {
	s := m.n.Idle()
	for t, day := range m.Days[:days] {
		for k, v := range day.Hired {
			s[t].Hired[k] = v != None && values[v] > 0.5
		}
		m.eachStore(func(place, good int, _ *network.Store, retailer bool) {
			if retailer {
				s[t].Sold[place][good] = values[day.sold[place][good]]
			} else if v := day.made[place][good]; v != None {
				s[t].Made[place][good] = values[v]
			}
		})
		for _, fleet := range day.Fleets {
			if tour := m.Tour(fleet, values); tour.Stops != nil {
				s[t].Tours = append(s[t].Tours, tour)
			}
		}
		for c, deal := range day.Deals {
			s[t].Shipments = append(s[t].Shipments, deal.shipments(c, values)...)
		}
	}
	return s
}

// Tour follows a truck's arcs from its depot. It has no stops if the truck is idle.
func (m *Model) Tour(f *Fleet, values []float64) network.Tour {
	tour, next := network.Tour{Truck: f.Trucks[0], Depot: -1}, map[int]int{}
	depots, _, goods := m.n.Level(m.n.Trucks[tour.Truck].Upper)
	for _, arc := range f.Arcs {
		if values[arc.Driven] > 0.5 {
			if next[arc.From] = arc.To; depots.Has(arc.From) {
				tour.Depot = arc.From
			}
		}
	}
	for at, goes := next[tour.Depot]; goes && !depots.Has(at); at, goes = next[at] {
		drop := make([]float64, m.n.Goods())
		for g, v := range f.stop(at).Drops {
			drop[goods.From+g] = values[v]
		}
		tour.Stops = append(tour.Stops, network.Stop{Place: at, Drop: drop})
	}
	return tour
}

func (f *Fleet) stop(place int) *Stop {
	if i := slices.IndexFunc(f.Stops, func(s Stop) bool { return s.Place == place }); i >= 0 {
		return &f.Stops[i]
	}
	return nil
}

func (d *Deal) shipments(carrier int, values []float64) (shipments []network.Shipment) {
	ship := func(moves []Move, share float64) {
		for _, move := range moves {
			if units := share * values[move.Var]; units > network.Dust {
				shipments = append(shipments, network.Shipment{Carrier: carrier, Place: move.Place, Good: move.Good, Quantity: units})
			}
		}
	}
	for _, tariff := range d.Tariffs {
		paid := 0
		for paid < len(tariff.Paid) && values[tariff.Paid[paid]] > 0.5 {
			paid++
		}
		ship(tariff.Pickups, min(tariff.Below(paid)/max(Total(tariff.Pickups).Of(values), network.Dust), 1))
	}
	for _, call := range d.Calls {
		ship(call.Deliveries, math.Round(values[call.Made]))
	}
	return shipments
}

// values turns a schedule into a solution, which breaks a row if the schedule breaks a rule.
func (m *Model) values(s network.Schedule) []float64 {
	values := make([]float64, m.Vars())
	set := func(v milp.Var, value float64) {
		if v != None {
			values[v] = value
		}
	}
	for v := range milp.Var(m.Vars()) {
		values[v], _ = m.Limits(v) // which is the opening state, and otherwise replaced or zero
	}
	for t, closing := range m.n.Account(s).Closing {
		day := m.Days[t]
		m.eachStore(func(place, good int, _ *network.Store, _ bool) {
			set(day.stock[place][good], closing.Stock[place][good])
			set(day.backlog[place][good], closing.Backlog[place][good])
			set(day.made[place][good], s[t].Made[place][good])
			set(day.sold[place][good], s[t].Sold[place][good])
		})
		for k, hired := range s[t].Hired {
			if running := m.before(day).Hired[k]; hired {
				if set(day.Hired[k], 1); running == None || values[running] == 0 {
					set(day.begun[k], 1)
				}
			}
		}
		for _, tour := range s[t].Tours {
			for _, fleet := range day.Fleets {
				if slices.Contains(fleet.Trucks, tour.Truck) {
					m.drive(fleet, tour, values)
				}
			}
		}
		for c, deal := range day.Deals {
			deal.ship(c, s[t].Shipments, values)
			for good, v := range deal.held {
				set(v, closing.Held[c][good])
			}
		}
	}
	return values
}

func (m *Model) drive(f *Fleet, tour network.Tour, values []float64) {
	_, _, goods := m.n.Level(m.n.Trucks[tour.Truck].Upper)
	for _, s := range f.starts {
		if s.truck == tour.Truck && s.depot == tour.Depot {
			values[s.Var] = 1
		}
	}
	for i, leg := range Legs(tour) {
		a := slices.IndexFunc(f.Arcs, func(a Arc) bool { return leg == [2]int{a.From, a.To} })
		if a < 0 {
			continue
		}
		values[f.Arcs[a].Driven]++
		for g, load := range f.Arcs[a].loads {
			for _, ahead := range tour.Stops[i:] {
				values[load] += ahead.Drop[goods.From+g]
			}
		}
		if stop := f.stop(leg[1]); stop != nil {
			values[stop.Visits]++
			for g, drop := range stop.Drops {
				values[drop] += tour.Stops[i].Drop[goods.From+g]
			}
		}
	}
}

func (d *Deal) ship(carrier int, shipments []network.Shipment, values []float64) {
	shipped := map[[2]int]float64{}
	for _, s := range shipments {
		if s.Carrier == carrier {
			shipped[[2]int{s.Place, s.Good}] += s.Quantity
		}
	}
	fill := func(moves []Move) float64 {
		for _, move := range moves {
			values[move.Var] = shipped[[2]int{move.Place, move.Good}]
		}
		return Total(moves).Of(values)
	}
	for _, tariff := range d.Tariffs {
		volume := fill(tariff.Pickups)
		for l, v := range tariff.Paid {
			if volume > max(tariff.Below(l)*(1+1e-6), network.Dust) {
				values[v] = 1
			}
		}
	}
	for _, call := range d.Calls {
		if fill(call.Deliveries) > network.Dust {
			values[call.Made] = 1
		}
	}
}

// Shortage returns the units that retailers lack at the end of a day, and those of products at sites.
func (m *Model) Shortage(day *Day, values []float64) (short, stock float64) {
	m.eachStore(func(place, good int, _ *network.Store, retailer bool) {
		if retailer {
			short += values[day.backlog[place][good]]
		} else if good >= m.n.Inputs {
			stock += values[day.stock[place][good]]
		}
	})
	return short, stock
}
