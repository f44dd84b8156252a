package search

import "github.com/waybill-planner/waybill/pkg/routing/internal/ruin"

// ruin takes strings of jobs off the trips around a random job, and gathers the leftovers there. It
// reports whether what remains is feasible.
func (a *annealer) ruin() bool {
	a.removed, a.cuts = a.removed[:0], a.cuts[:0]
	a.ruins++
	seed := a.seed()
	strings, length := ruin.Strings(&a.random, int32(len(a.members)-len(a.left))/max(a.used, 1))
	a.retried, a.belated = 0, false
	a.strike(seed, length)
	for _, job := range a.near.Of(seed) {
		if len(a.cuts) >= strings {
			break
		}
		a.strike(job, length)
	}
	if cuts := int32(len(a.cuts)); cuts > 1 && a.random.Percent(ruin.CrossPercent) {
		x := a.random.Below(cuts)
		a.swapTails(a.cuts[x], a.cuts[(x+1+a.random.Below(cuts-1))%cuts])
	}
	if len(a.cuts) > 0 {
		a.varyFleet()
	}
	feasible := true
	for _, shift := range a.touched {
		feasible = feasible && a.settle(shift)
	}
	return feasible
}

// seed picks the job around which to ruin. Leftovers get more than their share.
func (a *annealer) seed() int32 {
	if len(a.left) > 0 && a.random.Percent(50) {
		return a.random.Pick(a.left)
	}
	return a.random.Pick(a.members)
}

// retries bounds the leftovers that one step tries again.
const retries = 5

// strike cuts a string around a job, unless its trip has lost one already.
func (a *annealer) strike(job, length int32) {
	switch t := a.nodes[job].trip; {
	case t != noTrip && a.ruinedIn[t] != a.ruins:
		a.ruinedIn[t] = a.ruins
		a.cut(job, ruin.Draw(&a.random, length, a.trips[t].size))
	case t == noTrip && a.leftAt[job] != none && a.retried < retries && (a.retried == 0 || a.random.Percent(50)):
		a.removed = append(a.removed, job)
		a.retried++
	}
}

// cut removes a string that holds a job.
func (a *annealer) cut(job int32, shape ruin.String) {
	// Go on to where the string ends, or the trip does, and from there back by the string's length.
	nodes, ahead := a.nodes, int32(0)
	for last := job; ahead < shape.Length()-1-shape.Back && nodes[last].next < a.jobs; ahead++ {
		last = nodes[last].next
	}
	for back := shape.Length() - 1 - ahead; back > 0 && nodes[job].prev < a.jobs; back-- {
		job = nodes[job].prev
	}
	a.cuts = append(a.cuts, nodes[job].prev)
	for i := range shape.Length() {
		next := nodes[job].next
		if i < shape.Head || i >= shape.Head+shape.Spared {
			a.remove(job)
		}
		job = next
	}
}

func (a *annealer) remove(job int32) {
	a.belated = a.belated || a.trips[a.nodes[job].trip].class.DayRank > a.in.Jobs[job].FirstDay
	a.unlink(job)
	a.removed = append(a.removed, job)
}

// swapTails exchanges what follows two nodes on their trips, if the loads allow it.
func (a *annealer) swapTails(x, y int32) {
	tx, ty := a.nodes[x].trip, a.nodes[y].trip
	xs, ys := a.appendTail(a.moving[0][:0], x), a.appendTail(a.moving[1][:0], y)
	gain := a.weigh(ys) - a.weigh(xs)
	if gain > a.trips[tx].room || -gain > a.trips[ty].room || !a.allowed(xs, ty) || !a.allowed(ys, tx) {
		return
	}
	a.unlinkAll(xs)
	a.unlinkAll(ys)
	a.linkAll(ys, x)
	a.linkAll(xs, y)
}

func (s *Solution) unlinkAll(jobs []int32) {
	for _, job := range jobs {
		s.unlink(job)
	}
}

// weigh returns the load of some jobs in the first dimension.
func (s *Solution) weigh(jobs []int32) (load int64) {
	for _, job := range jobs {
		load += s.in.Jobs[job].Size
	}
	return load
}

// allowed reports whether a trip's vehicle is eligible for all of some jobs.
func (s *Solution) allowed(jobs []int32, t int32) bool {
	for _, job := range jobs {
		if allowed := s.in.Jobs[job].Allowed; allowed != nil && !allowed[s.trips[t].classID] {
			return false
		}
	}
	return true
}
