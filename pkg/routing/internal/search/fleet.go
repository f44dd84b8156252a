package search

import "github.com/waybill-planner/waybill/pkg/routing/internal/ruin"

// Insertion alone never changes the vehicle of a route, and never opens one that pays only for
// several jobs together. The moves here do, as part of a step.

// So many ruins in a hundred also change vehicles, if those differ, or else their number.
const (
	fleetPercent int32 = 15
	sizePercent  int32 = 4
)

// varyFleet now and then adds a change of vehicles to a ruin.
func (a *annealer) varyFleet() {
	chance, kinds := sizePercent, int32(3) // with one kind of vehicle, only their number can change
	if a.varied {
		chance, kinds = fleetPercent, 8
	}
	if !a.random.Percent(chance) {
		return
	}
	shift := a.shiftOf(a.cuts[0])
	idle := a.idle(a.random.Below(int32(len(a.in.Classes))))
	switch kind := a.random.Below(kinds); {
	case kind == 0:
		a.dissolve(shift)
	case kind == 1:
		a.opening = idle
	case kind == 2 && idle != none && !a.squeezing:
		a.swapTails(a.cuts[0], a.depot(a.open(idle, noTrip)))
	case kind == 2:
	case kind < 6 && idle != none:
		a.exchange(shift, idle)
	default:
		a.exchange(shift, a.trips[a.random.Pick(a.pool[:a.used])].shift)
	}
}

// dissolve takes all jobs off a route, unless that is far more than a step usually moves.
func (a *annealer) dissolve(shift int32) {
	if jobs := a.appendJobs(a.moving[0][:0], shift); len(jobs) <= 3*ruin.Longest {
		for _, job := range jobs {
			a.remove(job)
		}
	}
}

// exchange gives each of two shifts the route of the other, less the jobs that it cannot carry.
func (a *annealer) exchange(x, y int32) {
	if a.in.Shifts[x].Class == a.in.Shifts[y].Class && (x == y || a.in.MoveCost == 0) {
		return
	}
	xs, ys := a.lift(a.moving[0][:0], x), a.lift(a.moving[1][:0], y)
	a.drop(xs, y)
	a.drop(ys, x)
}

// lift empties a shift and lists its jobs, with none before each trip.
func (a *annealer) lift(list []int32, shift int32) []int32 {
	for t := a.routes[shift].first; t != noTrip; t = a.trips[t].next {
		first := len(list) + 1
		list = a.appendTail(append(list, none), a.depot(t))
		a.unlinkAll(list[first:])
	}
	a.closeEmpty(shift)
	return list
}

// drop gives an empty shift the jobs that were lifted off another.
func (a *annealer) drop(list []int32, shift int32) {
	t, last := int32(noTrip), int32(none)
	for _, job := range list {
		switch {
		case job == none && a.routes[shift].trips < a.classOf(shift).Trips:
			t = a.open(shift, t)
			last = a.depot(t)
		case job == none:
		case a.admits(t, job):
			a.link(job, last)
			last = job
		default:
			a.removed = append(a.removed, job)
		}
	}
}

// economise moves each changed route to the idle shift that drives it cheapest.
func (a *annealer) economise() {
	for _, shift := range a.touched {
		if a.routes[shift].trips == 0 {
			continue
		}
		cheaper := a.cheaperShift(shift)
		if cheaper == none {
			continue
		}
		edits, removed, cost := len(a.journal), len(a.removed), a.score.Cost
		a.exchange(shift, cheaper)
		if len(a.removed) > removed || !a.settle(shift) || !a.settle(cheaper) || a.score.Cost >= cost {
			a.rewind(edits)
			a.removed = a.removed[:removed]
			a.retime(shift)
			a.retime(cheaper)
		}
	}
}

// cheaperShift returns an idle shift of the same day and depot that seems to suit a route better.
func (a *annealer) cheaperShift(shift int32) int32 {
	now, r := a.classOf(shift), &a.routes[shift]
	var load, length, driving int64
	for t := r.first; t != noTrip; t = a.trips[t].next {
		load = max(load, now.Capacity[0]-a.trips[t].room)
		for n := &a.nodes[a.depot(t)]; ; n = &a.nodes[n.next] {
			length, driving = length+int64(n.leg.Length), driving+int64(n.leg.Duration)
			if n.next >= a.jobs {
				break
			}
		}
	}
	span := driving
	if now.PerSpan > 0 {
		span = r.span / now.PerSpan
	}
	best, least := int32(none), now.Price(length, driving, span)
	for class := range int32(len(a.in.Classes)) {
		c := &a.in.Classes[class]
		if c.Capacity[0] < load || c.Day != now.Day || c.Depot != now.Depot || c.Trips < r.trips {
			continue
		}
		if cost := c.Price(length, driving, span); cost < least && a.idle(class) != none {
			best, least = a.idle(class), cost
		}
	}
	return best
}
