package search

import (
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// stint is a stretch of the budget that one annealer spends: so many steps or, if those are zero,
// so much time.
type stint struct {
	from, to int64 // the fractions of the whole budget at which it begins and ends
	steps    int64
	began    time.Time
	time     time.Duration
}

// done returns the fraction of the stint that is spent after some steps.
func (s *stint) done(steps int64) int64 {
	spent, budget := steps, s.steps
	if budget == 0 {
		spent, budget = int64(time.Since(s.began)), int64(s.time)
	}
	if spent >= budget {
		return integer.One
	}
	return integer.Share(integer.One, spent, budget)
}

// pace returns the steps that the whole budget would give the stint's annealer. Under a time limit
// that is estimated from the steps so far.
func (s *stint) pace(steps, done int64) int64 {
	expected := s.steps
	if expected == 0 {
		expected = (steps + 1) * integer.One / (done + 1)
	}
	return expected * integer.One / max(s.to-s.from, 1)
}

// cooling is the schedule of temperatures. They fall geometrically, and are measured in the mean
// cost of a leg between two stops.
type cooling struct {
	leg     int64
	end     int64 // the last temperature
	brevity int64 // how many times the stops of a trip would have to double to make it a long one
	warm    bool
}

// Temperatures are given as the number of times that the cost of sixteen legs is halved.
const (
	hottest int64 = 7 * integer.One / 4
	// A small plan passes through its best state while it is still warm, whereas a large one must
	// freeze. So each doubling of the stops lowers the end.
	coldest   int64 = 11 * integer.One / 2
	sizeSlope int64 = 45 * integer.One / 100
	// Quantities that can shift make for many small gains, which show only when it is colder.
	compoundChill int64 = 3 * integer.One / 2
	// Short trips have less to untangle. Each halving from so many stops lowers the start by so much.
	longTrip   int64 = 12
	briefSlope int64 = integer.One
	// From this many steps a job on, a search starts at its hottest. Each halving of the budget
	// lowers the start by so much.
	ampleSteps int64 = 4096
	coldSlope  int64 = integer.One / 3
	warmSlope  int64 = integer.One / 2
)

func newCooling(s *Solution, warm bool) cooling {
	var stops uint64
	for _, t := range s.pool[:s.used] {
		stops += uint64(s.trips[t].size)
	}
	const mostStops = 2048 // beyond which no region grows
	end := coldest + integer.Times(integer.Log2(min(stops+1, mostStops)), sizeSlope)
	if s.in.Compound {
		end += compoundChill
	}
	return cooling{
		leg: s.meanLeg(), warm: warm, end: end,
		brevity: max(integer.Log2(uint64(longTrip)*uint64(s.used)+1)-integer.Log2(stops+1), 0),
	}
}

// meanLeg leaves out legs at the depot, unless there are no others: they say how remote the depot
// is, and not what a change to a route costs.
func (s *Solution) meanLeg() int64 {
	var sum, legs [2]int64
	for visit := range s.visits {
		if n := &s.nodes[visit]; s.served(visit) {
			home := integer.Count(n.next >= s.visits)
			sum[home] += s.trips[n.trip].class.Pass(n.leg)
			legs[home]++
		}
	}
	if sum[0] > 0 {
		return sum[0] / legs[0]
	}
	if legs[1] > 0 {
		return sum[1] / legs[1]
	}
	for i := range s.in.Jobs { // all is outsourced
		sum[1] += s.in.Jobs[i].Price / int64(4*len(s.in.Jobs))
	}
	return sum[1]
}

// temperature starts lower the fewer steps there are for each job, since what heat melts must be
// rebuilt.
func (c *cooling) temperature(done, pace int64) int64 {
	slope := coldSlope
	if c.warm {
		slope = warmSlope
	}
	scarcity := max(integer.Log2(uint64(ampleSteps))-integer.Log2(uint64(pace)+1), 0)
	start := min(hottest+integer.Times(c.brevity, briefSlope)+integer.Times(scarcity, slope), c.end)
	return integer.Halved(16*c.leg, start+integer.Times(c.end-start, done))
}
