package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/fleet"
	"github.com/waybill-planner/waybill/pkg/model"
)

// fleetProblem returns the nth of some of one size. Every other one has demands that differ eightfold.
func fleetProblem(b *testing.B, customers, n int, r *rand.Rand) *fleet.Problem {
	p, err := Fleet{Seed: uint64(100 + n), Customers: customers, Scenario: 1 + n/2%4, Setting: 1 + 5*n%24}.Problem()
	if err != nil {
		b.Fatal(err)
	}
	for i := 0; i < customers && n%2 == 1; i++ {
		p.Customers[i].DemandPerYear = p.Customers[i].DemandPerYear * model.Amount(30+r.IntN(211)) / 100
	}
	return p
}

// BenchmarkFleetReplan changes one demand at a time, and compares a re-plan in a tenth of the time with a cold
// solve. The noise is how far two cold solves with different seeds lie apart.
func BenchmarkFleetReplan(b *testing.B) {
	for _, size := range []struct {
		customers, problems int
		limit               time.Duration
	}{{20, 8, 500 * time.Millisecond}, {200, 12, time.Second}, {2000, 3, 3 * time.Second}} {
		b.Run(strconv.Itoa(size.customers), func(b *testing.B) {
			f := figures{}
			for b.Loop() {
				for n := range size.problems {
					r := rand.New(rand.NewPCG(uint64(n), 0))
					f.replanFleet(b, fleetProblem(b, size.customers, n, r), size.limit, r)
				}
			}
			f.report(b)
			b.ReportMetric(slices.Sorted(slices.Values(f["above-cold-%"]))[len(f["above-cold-%"])/2], "median-above-cold-%")
		})
	}
}

func (f figures) replanFleet(b *testing.B, p *fleet.Problem, limit time.Duration, r *rand.Rand) {
	solve := func(p *fleet.Problem, options fleet.Options) *fleet.Plan {
		plan, err := fleet.Solve(b.Context(), p, options)
		if err != nil {
			b.Fatal(err)
		}
		return plan
	}
	above := func(plan, other *fleet.Plan) float64 {
		if len(plan.Unserved) != len(other.Unserved) {
			b.Errorf("costs cannot be compared with %d and %d customers unserved", len(plan.Unserved), len(other.Unserved))
		}
		return 100 * (float64(plan.Cost.Total)/float64(other.Cost.Total) - 1)
	}
	from := solve(p, fleet.Options{Time: limit, Seed: 1})
	f.add("noise-%", math.Abs(above(solve(p, fleet.Options{Time: limit, Seed: 2}), from)))
	for _, percent := range []model.Amount{25, 67, 150, 300} {
		next := *p
		next.Customers = slices.Clone(p.Customers)
		c := &next.Customers[r.IntN(len(p.Customers))]
		c.DemandPerYear = c.DemandPerYear * percent / 100
		// A seed of its own for each cold solve keeps one's luck from counting four times.
		cold := solve(&next, fleet.Options{Time: limit, Seed: uint64(percent)})
		f.add("above-cold-%", above(solve(&next, fleet.Options{Time: limit / 10, Seed: 1, From: from}), cold))
	}
}
