package sketch

import (
	"math/rand/v2"
	"testing"
)

// randomProblem has legs that break the triangle inequality, and a little of every constraint.
func randomProblem(seed uint64) *Problem {
	draw := rand.New(rand.NewPCG(seed, 0))
	jobs, plain := 1+draw.IntN(40), seed%2 == 0
	p := &Problem{Places: jobs + 2, Width: 12}
	for range p.Places * p.Places {
		p.Legs = append(p.Legs, Leg{uint16(draw.IntN(300)), uint16(draw.IntN(300))})
		if draw.IntN(20) == 0 {
			p.Legs[len(p.Legs)-1].Time = Impassable
		}
	}
	for kind := range int32(4) {
		k := Kind{
			Class: kind / 2, Count: 1 + draw.Int32N(8), Late: kind%2 == 1, Depot: int32(jobs) + kind/2, Start: kind % 2 * 500, End: 4000,
			MostBusy: LastTime, Capacity: 30, Fixed: draw.Int32N(200), Rate: 32 + draw.Int32N(64),
		}
		if !plain {
			k.MostBusy, k.More = 1200, []int32{20}
		}
		p.Kinds = append(p.Kinds, k)
	}
	for range jobs {
		opens := draw.Int32N(2500)
		j := Job{Open: opens, Close: opens + draw.Int32N(1500), Service: draw.Int32N(60), Ready: draw.Int32N(3) * 500, Size: draw.Int32N(9), Late: draw.IntN(5) > 0}
		if j.Early = j.Ready == 0; !plain {
			j.More, j.Allowed = []int32{draw.Int32N(9)}, []bool{true, draw.IntN(2) == 0}
		}
		p.Jobs = append(p.Jobs, j)
	}
	return p
}

// audit walks all trips, and returns what they cost.
func audit(t *testing.T, s *Search) (cost int64) {
	t.Helper()
	used, seen := make([]int32, len(s.Kinds)), map[int16]bool{}
	for _, trip := range s.Trips() {
		k := s.Kinds[trip.Kind]
		clock, here, busy, length, load, more := k.Start, k.Depot, int32(0), int64(0), int32(0), int32(0)
		for _, job := range trip.Jobs {
			clock = max(clock, s.Jobs[job].Ready)
		}
		for _, job := range trip.Jobs {
			j, leg := s.Jobs[job], s.leg(here, int32(job))
			clock = max(clock+int32(leg.Time), j.Open)
			if seen[job] || clock > j.Close || k.Late && !j.Late || !k.Late && !j.Early || j.Allowed != nil && !j.Allowed[k.Class] {
				t.Fatalf("job %d does not belong on %+v", job, trip)
			}
			clock, here, busy, length, load = clock+j.Service, int32(job), busy+int32(leg.Time)+j.Service, length+int64(leg.Cost), load+j.Size
			if seen[job], cost = true, cost+int64(s.charges[job][s.sides[trip.Kind]]); j.More != nil {
				more += j.More[0]
			}
		}
		home := s.leg(here, k.Depot)
		if used[trip.Kind]++; clock+int32(home.Time) > k.End || busy+int32(home.Time) > k.MostBusy || load > k.Capacity || more > 20 || used[trip.Kind] > k.Count {
			t.Fatalf("%+v is beyond its limits", trip)
		}
		cost += int64(k.Fixed) + (length+int64(home.Cost))*int64(k.Rate)/WholeRate
	}
	for _, job := range s.members {
		if !seen[job] && s.forfeits[job] == barred {
			t.Fatalf("job %d has lost its trip", job)
		} else if !seen[job] {
			cost += int64(s.forfeits[job])
		}
	}
	return cost
}

func TestStepsKeepTheTripsFeasibleAndTheirCostTrue(t *testing.T) {
	improved := 0
	for seed := range uint64(150) {
		s, draw := New(randomProblem(seed), nil, seed, func() bool { return false }), rand.New(rand.NewPCG(seed, 1))
		check := func(when string) {
			if want := audit(t, s); s.cost != want {
				t.Fatalf("seed %d, %s: the cost is given as %d, but is %d", seed, when, s.cost, want)
			}
		}
		first := s.cost
		if s.Advance(200, 0); s.cost < first {
			improved++
		}
		for range 10 {
			for job, j := range s.Jobs {
				if j.Early && j.Late {
					s.Charge(int16(job), draw.Int64N(400)-200)
				}
			}
			s.Advance(30, 100)
			check("under charges")
		}
		first, late := s.cost, s.Clone(seed)
		late.Keep(true)
		for job := range late.jobs {
			late.Require(job, draw.IntN(2) == 0)
		}
		if late.Advance(50, 100); late.Driven() != audit(t, late) || s.cost != first {
			t.Fatalf("seed %d: a clone costs %d, and its source %d", seed, late.Driven(), s.cost)
		}
		s.Keep(false)
		for job := range s.jobs {
			s.Marginal(job)
			if s.Jobs[job].Early {
				s.Forfeit(job, draw.Int64N(400))
			}
		}
		for range 10 {
			s.Advance(30, 100)
			check("under prizes")
		}
	}
	if improved < 100 {
		t.Errorf("only %d searches gained", improved)
	}
}
