package search

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// record keeps the present plan if it is the best, and keeps to all limits.
func (s *searcher) record() { s.recordWithin(40) }

// recordWithin may branch so many times for whole units.
func (s *searcher) recordWithin(nodes int) {
	if s.cost() >= s.least-s.noise() || s.q.breached() {
		return
	}
	if s.WholeUnits {
		s.round(&nodes)
	} else {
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

// round seeks whole units by branching, depth first. Once the nodes are used up it only dives, and
// fixes each column outright, since a fraction can be handed back and forth between two for ever.
func (s *searcher) round(nodes *int) {
	j := s.fractional()
	if j == none {
		s.keep()
		return
	}
	lo, hi := s.q.Bounds(j)
	x := s.q.X(j)
	sides := [2][2]float64{{lo, math.Floor(x)}, {math.Ceil(x), hi}}
	if *nodes <= 0 {
		sides[0][0], sides[1][1] = sides[0][1], sides[1][0]
	}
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
