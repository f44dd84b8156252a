package search

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// record keeps the present plan if it is the best, and keeps to all limits.
func (s *searcher) record() { s.recordWithin(fewNodes) }

// recordWithin may branch at least so many times for whole units.
func (s *searcher) recordWithin(nodes int) {
	switch {
	case s.cost() >= s.least-s.noise() || s.q.breached():
	case s.WholeUnits && s.fractional() != none:
		s.roundAnew(nodes)
	default:
		s.keep()
	}
}

// keep checks the plan before it takes it, since a program with wild numbers may have drifted.
func (s *searcher) keep() {
	if plan := s.schedule(); sound(s.Network, plan) {
		s.best, s.least = plan, s.cost()
	}
	s.spend(40 * s.Places() * s.Goods() * s.Days)
}

// sound reports whether the quantities of a plan keep to their limits.
func sound(n *network.Network, plan network.Schedule) bool {
	for t, closing := range n.Account(plan).Closing {
		for place := n.Plants; place < n.Places(); place++ {
			for good, stock := range closing.Stock[place] {
				store, peak, backlog := &n.Stores[place][good], stock, closing.Backlog[place][good]
				slack := 5e-6 + float64(1e-7*max(store.Opening, store.Demand[t], plan[t].Made[place][good]))
				if n.LimitOnDelivery {
					peak += plan[t].Sold[place][good]
				}
				if !(stock >= store.Min[t]-slack && peak <= store.Max[t]+slack && backlog >= -slack) || n.NoShortage && backlog > slack {
					return false
				}
			}
		}
		if slices.ContainsFunc(closing.Held, func(held []float64) bool { return slices.Min(held) < -5e-6 }) ||
			slices.ContainsFunc(plan[t].Tours, func(u network.Tour) bool { return n.Drive(u).Load > n.Trucks[u.Truck].Capacity*(1+1e-6) }) {
			return false
		}
	}
	return true
}

// standstill is for a problem so large that there is no time to search: nothing is carried, and retailers
// sell what they have. It returns nil if that breaks a limit.
func standstill(n *network.Network) network.Schedule {
	plan := n.Idle()
	for place, stores := range n.Stores {
		for good := range stores {
			store := &stores[good]
			spare, backlog := max(store.Opening-slices.Max(store.Min), 0), 0.0
			for t, d := range plan {
				wanted := orders(n, store, t) + float64(n.BacklogShare*backlog)
				sold := min(wanted, spare)
				d.Made[place][good], d.Sold[place][good], spare, backlog = store.MinMade[t], sold, spare-sold, wanted-sold
			}
		}
	}
	if !sound(n, plan) {
		return nil
	}
	return plan
}
