package search

import (
	"slices"
)

// cross swaps the tails of two trips at their cuts, with the second trip either way round.
func (a *annealer) cross(x int32, y *int32) {
	if a.reversible && a.random.Percent(turnPercent) {
		tx, ty, next := &a.trips[a.nodes[x].trip], &a.trips[a.nodes[*y].trip], a.nodes[*y].next
		head := ty.class.Capacity[0] - ty.room - a.weigh(a.appendTail(a.moving[0][:0], *y))
		if gain := head - a.weigh(a.appendTail(a.moving[0][:0], x)); gain <= tx.room && -gain <= ty.room {
			depot := a.depot(a.nodes[*y].trip)
			visits := a.appendTail(a.moving[0][:0], depot)
			a.unlinkAll(visits)
			slices.Reverse(visits)
			a.linkAll(visits, depot)
			*y = next
		}
	}
	a.swapTails(x, *y)
}

// swapTails exchanges what follows two nodes on their trips, if the loads allow it.
func (a *annealer) swapTails(x, y int32) bool {
	tx, ty := a.nodes[x].trip, a.nodes[y].trip
	xs, ys := a.appendTail(a.moving[0][:0], x), a.appendTail(a.moving[1][:0], y)
	gain := a.weigh(ys) - a.weigh(xs)
	if gain > a.trips[tx].room || -gain > a.trips[ty].room || !a.allowed(xs, ty) || !a.allowed(ys, tx) {
		return false
	}
	a.unlinkAll(xs)
	a.unlinkAll(ys)
	a.linkAll(ys, x)
	a.linkAll(xs, y)
	return true
}

// weigh returns the load of some visits in the first dimension.
func (s *Solution) weigh(visits []int32) (load int64) {
	for _, visit := range visits {
		load += s.goods[visit].size
	}
	return load
}

// allowed reports whether a trip is eligible for all of some visits, and has no part of their jobs.
func (s *Solution) allowed(visits []int32, t int32) bool {
	for i := 0; !s.simple && i < len(visits); i++ {
		j := s.job(visits[i])
		if j.Allowed != nil && !j.Allowed[s.trips[t].classID] || j.Divided && s.visitOn(t, s.nodes[visits[i]].place) != none {
			return false
		}
	}
	return true
}
