package search

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// record keeps the present plan if it is the best, and keeps to all limits.
func (s *searcher) record() {
	if s.cost() >= s.least-s.noise() || s.q.breached() {
		return
	}
	if s.WholeUnits {
		nodes := 40
		s.round(&nodes)
	} else {
		s.keep()
	}
}

// keep checks the plan before it takes it, since a program with wild numbers may have drifted.
func (s *searcher) keep() {
	if plan := s.schedule(); s.sound(plan) {
		s.best, s.least = plan, s.cost()
	}
	s.spend(40 * s.Places() * s.Goods() * s.Days)
}

// round seeks whole units by branching, depth first. Once the nodes are used up, it takes no more second branches.
func (s *searcher) round(nodes *int) {
	j := s.fractional()
	if j == none {
		s.keep()
		return
	}
	lo, hi := s.q.Bounds(j)
	x := s.q.X(j)
	sides := [2][2]float64{{lo, math.Floor(x)}, {math.Ceil(x), hi}}
	if x-math.Floor(x) > 0.5 {
		sides[0], sides[1] = sides[1], sides[0]
	}
	for _, side := range sides {
		mark := s.q.Mark()
		s.q.Bound(j, side[0], side[1])
		solved := s.q.Solve(s.least-s.noise()-s.fixed) && !s.q.breached()
		if *nodes--; solved {
			s.round(nodes)
		}
		if s.q.Undo(mark); solved && *nodes <= 0 {
			return
		}
	}
}

// fractional returns a column of something carried that is not whole, or none.
func (s *searcher) fractional() int32 {
	broken := func(j int32) bool { return math.Abs(s.q.X(j)-math.Round(s.q.X(j))) > 10*s.q.Tolerance }
	for _, u := range s.tours {
		for _, v := range u.visits {
			for j := v.column; j != none; j = s.q.sibling[j] {
				if broken(j) {
					return j
				}
			}
		}
		for good := s.Inputs; good < s.Goods() && u.truck == nil; good++ {
			if pickups := s.q.held[u.owner][good][u.day].pickups; slices.ContainsFunc(pickups, broken) {
				return pickups[slices.IndexFunc(pickups, broken)]
			}
		}
		s.spend(2 * len(u.visits))
	}
	return none
}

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

// sound reports whether the quantities of a plan keep to their limits.
func (s *searcher) sound(plan network.Schedule) bool {
	slack := 500 * s.q.Tolerance
	for t, closing := range s.Account(plan).Closing {
		for place := s.Plants; place < s.Places(); place++ {
			for good, stock := range closing.Stock[place] {
				store, peak := &s.Stores[place][good], stock
				if s.LimitOnDelivery {
					peak += plan[t].Sold[place][good]
				}
				if !(stock >= store.Min[t]-slack && peak <= store.Max[t]+slack && closing.Backlog[place][good] >= -slack) {
					return false
				}
			}
		}
		if slices.ContainsFunc(closing.Held, func(held []float64) bool { return slices.Min(held) < -slack }) ||
			slices.ContainsFunc(plan[t].Tours, func(u network.Tour) bool { return s.Drive(u).Load > s.Trucks[u.Truck].Capacity*(1+1e-6) }) {
			return false
		}
	}
	return true
}
