package bound

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
)

// byDistance charges each job its load's share of a full trip to it and back, since a trip costs at least
// that much for the farthest of its stops. It holds for split orders too.
func (r *relaxed) byDistance(stop func() bool) (bound int64) {
	dimension, _ := r.tightest()
	shares := slices.Clone(r.prices)
	for i := range r.fleets {
		f := &r.fleets[i]
		out, back := r.cheapestWays(f, false, stop), []int64(nil)
		if back = out; r.in.Directed || r.in.Timed {
			back = r.cheapestWays(f, true, stop)
		}
		for _, c := range f.classes {
			fixed := r.perTrip(c)
			for node := range shares {
				load := r.load(node, dimension)
				share := classic.Prorate(model.Money(fixed+out[node]+back[node]), load, max(c.Capacity[dimension], 1))
				shares[node] = min(shares[node], int64(share)+r.service(f, node))
			}
		}
	}
	for _, share := range shares {
		bound += share
	}
	return bound
}

// cheapestWays is Dijkstra's method, from the depot or to it. If it is stopped, the nodes that it has not
// reached are at least as far as the last that it has.
func (r *relaxed) cheapestWays(f *fleet, back bool, stop func() bool) []int64 {
	least, open := make([]int64, len(r.jobs)), make([]int, len(r.jobs))
	nearest := 0
	for node := range least {
		if least[node], open[node] = r.spoke(f, node, back), node; least[node] < least[nearest] {
			nearest = node
		}
	}
	for len(open) > 0 {
		here := open[nearest]
		if stop() {
			for _, node := range open {
				least[node] = least[here]
			}
			break
		}
		open[nearest] = open[len(open)-1]
		open, nearest = open[:len(open)-1], 0
		for at, node := range open {
			from, to := here, node
			if back {
				from, to = to, from
			}
			if least[node] = min(least[node], least[here]+r.arc(f, from, to)); least[node] < least[open[nearest]] {
				nearest = at
			}
		}
	}
	return least
}

// byTree is for long routes. Less the way home of each, they join all jobs to the depot, so they cost no less
// than the cheapest tree that does. If it is stopped, it has a part of that tree.
func (r *relaxed) byTree(stop func() bool) (bound int64) {
	if slices.ContainsFunc(r.prices, func(price int64) bool { return price < far }) {
		return 0 // a tree over fewer jobs may be cheaper
	}
	f := r.merged()
	home, fixed := far, far
	least, open, nearest := make([]int64, len(r.jobs)), make([]int, len(r.jobs)), 0
	for node := range least {
		if least[node], open[node] = r.spoke(&f, node, false), node; least[node] < least[nearest] {
			nearest = node
		}
		home, bound = min(home, r.spoke(&f, node, true)), bound+r.service(&f, node)
	}
	for _, c := range f.classes {
		fixed = min(fixed, r.perTrip(c))
	}
	_, trips := r.tightest()
	bound += int64(classic.Prorate(model.Money(home+fixed), trips, 1))
	for len(open) > 0 && !stop() {
		here := open[nearest]
		open[nearest] = open[len(open)-1]
		bound, open, nearest = min(bound+least[here], far), open[:len(open)-1], 0
		for at, node := range open {
			if least[node] = min(least[node], r.arc(&f, here, node)); r.in.Directed || r.in.Timed {
				least[node] = min(least[node], r.arc(&f, node, here))
			}
			if least[node] < least[open[nearest]] {
				nearest = at
			}
		}
	}
	return bound
}
