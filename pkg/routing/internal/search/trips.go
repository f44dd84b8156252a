package search

// varyTrips adds to a ruin a change to which trips a route has.
func (a *annealer) varyTrips() {
	cut, other := a.cuts[0], a.nodes[a.random.Pick(a.cuts)].trip
	t := a.nodes[cut].trip
	shift := a.trips[t].shift
	if other == t || a.random.Percent(50) {
		other = a.random.Pick(a.pool[:a.used])
	}
	target := a.trips[other].shift
	switch kind := a.random.Below(8); {
	case kind == 0:
		for _, visit := range a.appendTail(a.moving[0][:0], a.depot(t)) {
			a.remove(visit)
		}
	case kind == 1 && a.hasTripLeft(shift):
		a.swapTails(cut, a.depot(a.open(shift, t)))
	case kind == 2:
		a.opening = shift
	case kind < 5 && a.hasTripLeft(target):
		a.swapTails(a.depot(t), a.depot(a.open(target, a.tripBefore(target, t))))
	case kind < 6 && other != t:
		a.swapTails(a.depot(t), a.depot(other))
	case target != shift:
		before, next := a.tripBefore(target, t), a.routes[target].first
		if before != noTrip {
			next = a.trips[before].next
		}
		a.swapTrips(shift, t, target, next)
	}
}

func (s *Solution) hasTripLeft(shift int32) bool {
	return s.routes[shift].trips < s.classOf(shift).Trips
}

// tripBefore returns the last trip of a shift that leaves before another trip does, now and then the
// one before that, or noTrip.
func (a *annealer) tripBefore(shift, other int32) (before int32) {
	for t := a.routes[shift].first; t != noTrip; t = a.trips[t].next {
		if a.head == nil || a.head[a.depot(t)].end < a.head[a.depot(other)].end {
			before = t
		}
	}
	if before != noTrip && a.random.Percent(30) {
		return a.trips[before].prev
	}
	return before
}
