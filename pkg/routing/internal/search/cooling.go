package search

import (
	"math/bits"
	"time"
)

// cooling is the schedule of temperatures. They fall geometrically, and are measured in the mean
// cost of a leg between two stops.
type cooling struct {
	steps int64
	began time.Time
	time  time.Duration
	jobs  int64
	leg   int64
	warm  bool
}

// Temperatures are given as the number of times that a leg's cost is halved.
var (
	hottest int64 = one / 2
	coldest int64 = 6 * one
	// From this many steps a job on, a search starts at its hottest. Each halving of the budget
	// lowers the start by so much.
	ampleSteps int64 = 4096
	coldSlope  int64 = one / 3
	warmSlope  int64 = one / 2
)

func newCooling(s *Solution, budget Budget) cooling {
	c := cooling{steps: budget.Steps, jobs: int64(s.jobs), leg: s.meanLeg(), warm: budget.Warm}
	if c.steps == 0 {
		c.began = time.Now()
		c.time = budget.Deadline.Sub(c.began)
	}
	return c
}

// meanLeg leaves out legs at the depot, unless there are no others: they say how remote the depot
// is, and not what a change to a route costs.
func (s *Solution) meanLeg() int64 {
	var sum, legs [2]int64
	for job := range s.jobs {
		if n := &s.nodes[job]; s.served(job) {
			home := count(n.next >= s.jobs)
			sum[home] += s.trips[n.trip].class.Pass(n.leg)
			legs[home]++
		}
	}
	if sum[0] > 0 {
		return sum[0] / legs[0]
	}
	return sum[1] / max(legs[1], 1)
}

// done returns the fraction of the budget that is spent after some steps.
func (c *cooling) done(steps int64) int64 {
	spent, budget := steps, c.steps
	if budget == 0 {
		spent, budget = int64(time.Since(c.began)), int64(c.time)
	}
	if spent >= budget {
		return one
	}
	high, low := bits.Mul64(uint64(spent), one)
	fraction, _ := bits.Div64(high, low, uint64(budget))
	return int64(fraction)
}

// temperature starts lower the fewer steps there are for each job, since what heat melts must be
// rebuilt. Under a time limit their number is estimated from the pace so far.
func (c *cooling) temperature(done, steps int64) int64 {
	expected := c.steps
	if expected == 0 {
		expected = (steps + 1) * one / (done + 1)
	}
	slope := coldSlope
	if c.warm {
		slope = warmSlope
	}
	scarcity := max(log2(uint64(ampleSteps*c.jobs))-log2(uint64(expected)+1), 0)
	start := min(hottest+times(scarcity, slope), coldest)
	return halved(c.leg, start+times(coldest-start, done))
}
