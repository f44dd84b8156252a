package search

import (
	"cmp"
	"slices"
	"sync"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Threads work in rounds of a fixed number of steps and are merged in a fixed order, so the result
// does not depend on which of them runs faster.
//
// If there are routes enough, each thread gets those of one region, drawn anew for every round, and
// all their changes count. Otherwise all start from the same plan and the best goes on.

// A region needs this many routes and jobs to be worth searching on its own.
const (
	regionRoutes = 4
	regionJobs   = 60
)

// share is what one thread works on for a round.
type share struct{ shifts, leftovers []int32 }

func (r *run) together(draw random) {
	s := r.whole
	current, merged := s.Assignment(), s.in.NewAssignment()
	var best Score
	best.set(&s.score)
	for steps, going := int64(0), true; going; {
		shares, apart := r.divide(&draw)
		var made int64
		made, going = r.round(current, shares, steps, r.roundSteps(steps, apart))
		steps += made

		keepers, leaders := r.threads, r.threads
		if !apart {
			keepers = []*annealer{slices.MinFunc(r.threads, func(a, b *annealer) int { return a.bestScore.Compare(&b.bestScore) })}
			leaders = []*annealer{slices.MinFunc(r.threads, func(a, b *annealer) int { return a.score.Compare(&b.score) })}
		}
		for _, a := range keepers {
			for _, shift := range a.shifts {
				merged.Take(a.best, shift)
			}
		}
		if s.load(merged, r.all); s.score.Compare(&best) < 0 {
			best.set(&s.score)
			r.best, merged = merged, r.best
		}
		for _, a := range leaders {
			for _, shift := range a.shifts {
				a.write(current, shift)
			}
		}
		s.load(current, r.all)
		r.report(steps, &best)
	}
}

// roundSteps returns the steps of each thread in the next round: enough to outweigh the merge, and
// few enough for the regions to change often.
func (r *run) roundSteps(steps int64, apart bool) int64 {
	threads := int64(len(r.threads))
	each := max(8*int64(r.whole.jobs)/threads, 4000)
	if !apart {
		each = max(each, steps/threads/8)
	}
	return each
}

func (r *run) round(from *instance.Assignment, shares []share, before, steps int64) (made int64, going bool) {
	threads := int64(len(r.threads))
	counts, ended := make([]int64, threads), make([]bool, threads)
	var group sync.WaitGroup
	for i, a := range r.threads {
		group.Go(func() {
			a.adopt(from, shares[i].shifts, shares[i].leftovers)
			if len(a.members) > 0 {
				var going bool
				counts[i], going = r.anneal(a, before, steps, threads)
				ended[i] = !going
			}
		})
	}
	group.Wait()
	for _, n := range counts {
		made += n
	}
	return made, made > 0 && !slices.Contains(ended, true)
}

// divide returns the share of each thread, and whether those are apart from each other.
func (r *run) divide(draw *random) (shares []share, apart bool) {
	s, threads := r.whole, len(r.threads)
	var anchors []int32 // a job of each route
	served := 0
	for _, t := range s.pool[:s.used] {
		if served += int(s.trips[t].size); s.trips[t].prev == noTrip {
			anchors = append(anchors, draw.pick(s.appendJobs(s.spots[:0], s.trips[t].shift)))
		}
	}
	leftovers := s.leftovers(nil)
	if len(anchors) < threads*regionRoutes || served < threads*regionJobs {
		return slices.Repeat([]share{{r.all, leftovers}}, threads), false
	}
	shares = make([]share, threads)
	s.bisect(anchors, shares, draw)
	owner := make([]int, len(s.routes))
	for i := range shares {
		for _, shift := range shares[i].shifts {
			owner[shift] = i
		}
	}
	for _, job := range leftovers {
		i := int(draw.below(int32(threads)))
		if at := slices.IndexFunc(r.near.Of(job), s.served); at >= 0 {
			i = owner[s.shiftOf(r.near.Of(job)[at])]
		}
		shares[i].leftovers = append(shares[i].leftovers, job)
	}
	turn := int(draw.below(int32(threads)))
	for c := range s.in.Classes {
		for _, shift := range s.in.Classes[c].Shifts {
			if s.routes[shift].trips == 0 {
				turn = (turn + 1) % threads
				shares[turn].shifts = append(shares[turn].shifts, shift)
			}
		}
	}
	return shares, true
}

// bisect deals out the routes of some jobs, by which of two random ones each is nearer to.
func (s *Solution) bisect(anchors []int32, shares []share, draw *random) {
	if len(shares) == 1 {
		for _, job := range anchors {
			shares[0].shifts = append(shares[0].shifts, s.shiftOf(job))
		}
		return
	}
	draw.shuffle(anchors)
	x, y := anchors[0], anchors[1]
	side := func(job int32) int64 { return int64(s.in.Leg(x, job).Duration) - int64(s.in.Leg(y, job).Duration) }
	slices.SortFunc(anchors, func(a, b int32) int { return cmp.Or(cmp.Compare(side(a), side(b)), cmp.Compare(a, b)) })
	half := len(shares) / 2
	cut := len(anchors) * half / len(shares)
	s.bisect(anchors[:cut], shares[:half], draw)
	s.bisect(anchors[cut:], shares[half:], draw)
}
