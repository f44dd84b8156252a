package search

// The shape of a ruin.
var (
	meanRemoved  int32 = 10 // jobs
	longest      int32 = 10 // string, unless trips are shorter
	splitPercent int32 = 50 // of strings spare some jobs in their middle
	sparePercent int32 = 90 // chance of sparing one more
	tailPercent  int32 = 10 // of ruins also swap the tails of two trips
)

// ruin takes strings of jobs off the trips around a random job, and gathers the leftovers there. It
// reports whether what remains is feasible.
func (a *annealer) ruin() bool {
	a.removed, a.cuts = a.removed[:0], a.cuts[:0]
	a.ruins++
	seed := a.seed()
	length := max(min(longest, int32(len(a.members)-len(a.left))/max(a.used, 1)), 1)
	strings := 1 + int(a.random.below(4*meanRemoved*16/(1+length)-16)/16)
	a.retried, a.belated = 0, false
	a.strike(seed, length)
	for _, job := range a.near.Of(seed) {
		if len(a.cuts) >= strings {
			break
		}
		a.strike(job, length)
	}
	if len(a.cuts) > 1 && a.random.percent(tailPercent) {
		a.swapTails(a.cuts[0], a.cuts[1+a.random.below(int32(len(a.cuts)-1))])
	}
	if a.varied && len(a.cuts) > 0 {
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
	if len(a.left) > 0 && a.random.percent(30) {
		return a.random.pick(a.left)
	}
	return a.random.pick(a.members)
}

// retries bounds the leftovers that one step tries again.
const retries = 5

// strike cuts a string around a job, unless its trip has lost one already.
func (a *annealer) strike(job, length int32) {
	switch t := a.nodes[job].trip; {
	case t != noTrip && a.ruinedIn[t] != a.ruins:
		a.ruinedIn[t] = a.ruins
		a.cut(job, 1+a.random.below(min(length, a.trips[t].size)))
	case t == noTrip && a.leftAt[job] != none && a.retried < retries && (a.retried == 0 || a.random.percent(50)):
		a.removed = append(a.removed, job)
		a.retried++
	}
}

// cut takes a number of jobs out of a string that holds a given one.
func (a *annealer) cut(job, length int32) {
	nodes, size := a.nodes, a.trips[a.nodes[job].trip].size
	spared := int32(0)
	if length > 1 && length < size && a.random.percent(splitPercent) {
		for spared = 1; length+spared < size && a.random.percent(sparePercent); {
			spared++
		}
	}
	// The string grows from the job: back by a random part, then on, then back if the trip ends.
	first, last, missing := job, job, length+spared-1
	for back := a.random.below(missing + 1); back > 0 && nodes[first].prev < a.jobs; back-- {
		first, missing = nodes[first].prev, missing-1
	}
	for ; missing > 0 && nodes[last].next < a.jobs; missing-- {
		last = nodes[last].next
	}
	for ; missing > 0; missing-- {
		first = nodes[first].prev
	}
	a.cuts = append(a.cuts, nodes[first].prev)
	spareFrom := length
	if spared > 0 {
		spareFrom = 1 + a.random.below(length-1)
	}
	for i := range length + spared {
		next := nodes[first].next
		if i < spareFrom || i >= spareFrom+spared {
			a.remove(first)
		}
		first = next
	}
}

func (a *annealer) remove(job int32) {
	a.belated = a.belated || a.trips[a.nodes[job].trip].class.DayRank > a.in.Jobs[job].FirstDay
	a.unlink(job)
	a.removed = append(a.removed, job)
}

// swapTails exchanges what follows two nodes on their trips, if the loads allow it. Strings alone
// could do that only by way of many worse plans.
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
