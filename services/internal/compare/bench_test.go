package compare

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/services/internal/generate"
)

var seeds = flag.Uint64("seeds", 5, "how many mills of each family the benchmark generates")

// BenchmarkFill sets fill against the search in a tenth of its time and, with ten customers, against the
// bound of the exact method, which is the optimum once that is proved.
func BenchmarkFill(b *testing.B) {
	for _, customers := range []int{10, 20, 50, 100} {
		for _, variant := range []string{"basic", "trips", "split"} {
			b.Run(fmt.Sprint(customers, "/", variant), func(b *testing.B) {
				means, all := map[string]float64{}, mills(b, customers, variant)
				for _, p := range all {
					fill, took := timed(b, p, routing.Options{Method: model.Fill})
					search, _ := timed(b, p, routing.Options{Time: took / 10})
					means["fill-ms"] += took.Seconds() * 1000
					means["search-above-fill-%"] += above(search.Cost.Total, fill.Cost.Total)
					if customers == 10 {
						exact, _ := timed(b, p, routing.Options{Method: model.Exact, Time: 20 * time.Second})
						if means["fill-above-bound-%"] += above(fill.Cost.Total, *exact.Bound); *exact.Optimal {
							means["proved-%"] += 100
						}
					}
				}
				for unit, sum := range means {
					b.ReportMetric(sum/float64(len(all)), unit)
				}
			})
		}
	}
}

func above(cost, reference model.Money) float64 { return 100 * (float64(cost)/float64(reference) - 1) }

// mills have other seeds than those that the tests of fill have.
func mills(b *testing.B, customers int, variant string) (all []*model.Problem) {
	mill := generate.DefaultCompartments()
	mill.Customers, mill.Variant = customers, variant
	for mill.Seed = 201; mill.Seed <= 200+*seeds; mill.Seed++ {
		for _, mill.Demand = range []string{"1-16", "1-8", "4-12"} {
			for _, mill.FixedCost = range []float64{400, 200} {
				s, _ := mill.Scenario()
				p, err := s.Problem()
				if err != nil {
					b.Fatal(err)
				}
				all = append(all, p)
			}
		}
	}
	return all
}

func timed(b *testing.B, p *model.Problem, options routing.Options) (*model.Plan, time.Duration) {
	t := &trial{problem: p}
	if err := t.solve(b.Context(), options, quiet); err != nil || t.plan == nil || len(t.plan.Unassigned) > 0 {
		b.Fatalf("%q has no whole plan: %v %s", options.Method, err, t.skipped)
	}
	return t.plan, t.took
}
