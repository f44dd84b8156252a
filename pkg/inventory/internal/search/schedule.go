package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// amount returns the value of a column that may be none.
func (q *quantities) amount(j int32) float64 {
	if j == none || q.X(j) < network.Dust {
		return 0
	}
	return q.X(j)
}

func (q *quantities) shipped(j int32) float64 {
	if q.n.WholeUnits {
		return math.Round(q.amount(j))
	}
	return q.amount(j)
}

func (s *searcher) schedule() network.Schedule {
	plan := s.Idle()
	for _, u := range s.tours {
		if d := &plan[u.day]; u.truck == nil {
			d.Shipments = s.shipments(d.Shipments, u)
		} else if len(u.visits) > 0 {
			d.Tours = append(d.Tours, s.route(u))
		}
	}
	for k := range s.Trucks {
		if s.Trucks[k].Rental {
			s.rent(k, none, plan)
		}
	}
	for place, ledger := range s.q.ledger {
		for good, cells := range ledger {
			store, backlog := &s.Stores[place][good], 0.0
			for t, c := range cells {
				wanted := orders(s.Network, store, t) + float64(s.BacklogShare*backlog)
				// An eager store lacks the rows that keep it from having both stock and backlog.
				if backlog = s.q.amount(c.short); backlog > 0 && eager(s.Network, store) {
					backlog = max(backlog-s.q.amount(c.stock), 0)
				}
				plan[t].Made[place][good], plan[t].Sold[place][good] = s.q.amount(c.made), max(wanted-backlog, 0)
			}
		}
	}
	return plan
}

func (s *searcher) route(u *tour) network.Tour {
	route := network.Tour{Truck: u.owner, Depot: u.depot, Stops: make([]network.Stop, len(u.visits))}
	drops := make([]float64, len(u.visits)*s.Goods())
	for i, v := range u.visits {
		route.Stops[i] = network.Stop{Place: int(v.place), Drop: drops[i*s.Goods() : (i+1)*s.Goods()]}
		for j := v.column; j != none; j = s.q.sibling[j] {
			route.Stops[i].Drop[s.q.goodOf[j]] = s.q.shipped(j)
		}
	}
	return route
}

func (s *searcher) shipments(list []network.Shipment, u *tour) []network.Shipment {
	ship := func(place, good int, j int32) {
		if units := s.q.shipped(j); units > 0 {
			list = append(list, network.Shipment{Carrier: u.owner, Place: place, Good: good, Quantity: units})
		}
	}
	for good := s.Inputs; good < s.Goods(); good++ {
		for site, j := range s.q.held[u.owner][good][u.day].pickups {
			ship(s.sites.From+site, good, j)
		}
	}
	for _, v := range u.visits {
		for j := v.column; j != none; j = s.q.sibling[j] {
			ship(int(v.place), s.q.goodOf[j], j)
		}
	}
	return list
}
