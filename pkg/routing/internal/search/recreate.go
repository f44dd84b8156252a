package search

import "math"

// nearWidth is how many neighbours of a job it is tried beside.
var nearWidth = 20

// recreate inserts the removed jobs one by one, each at its best cost. It gives up, and returns
// false, once the step cannot be accepted at a cost up to limit.
func (a *annealer) recreate(limit int64) bool {
	a.sortRemoved()
	// Cost decides only if service cannot improve, and only grows if no vehicle gets cheaper.
	if a.retried > 0 || a.belated || a.mixed {
		limit = math.MaxInt64
	}
	failed := 0
	for _, job := range a.removed {
		best := a.bestNear(job)
		if !best.found() {
			if failed++; failed > a.retried && a.in.Levels == 1 {
				return false
			}
			continue
		}
		if a.score.Cost+best.cost-dayCost(a.in.Jobs[job].FirstDay) > limit {
			return false
		}
		a.accept(job, best)
	}
	if a.mixed {
		a.economise()
	}
	return true
}

// bestNear looks beside a job's neighbours first, and everywhere only if it must.
func (a *annealer) bestNear(job int32) offer {
	best := noOffer()
	if shift := a.opening; shift != none {
		a.opening = none
		if a.tryNewTrip(job, shift, &best); best.found() {
			return best
		}
	}
	neighbours := a.near.Of(job)
	a.trySpots(job, a.nearSpots(job, neighbours[:min(len(neighbours), nearWidth)]), &best)
	a.tryNewTrips(job, &best)
	if best.shift != none || best.late(&a.in.Jobs[job]) {
		a.trySpots(job, a.allSpots(job), &best)
	}
	return best
}

// sortRemoved picks one of several orders in which to insert.
func (a *annealer) sortRemoved() {
	jobs, keys := a.removed, a.keys[:len(a.removed)]
	kind := a.random.below(11 + 4*int32(count(a.in.Timed)))
	byLevel := a.in.Levels > 1 && (a.retried > 0 || len(a.left) > 0)
	if kind < 4 {
		if a.random.shuffle(jobs); !byLevel {
			return
		}
	}
	for i, job := range jobs {
		var key int64
		switch j := &a.in.Jobs[job]; {
		case kind < 4:
		case kind < 8:
			key = -j.Size
		case kind < 10:
			key = -int64(j.Remoteness)
		case kind < 11:
			key = int64(j.Remoteness)
		case kind < 13:
			key = j.Close - j.Open
		case kind < 14:
			key = j.Open
		default:
			key = -j.Close
		}
		if byLevel {
			key += int64(a.in.Jobs[job].Level) << 48
		}
		for ; i > 0 && keys[i-1] > key; i-- {
			keys[i], jobs[i] = keys[i-1], jobs[i-1]
		}
		keys[i], jobs[i] = key, job
	}
}
