package generate

import (
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/inventory"
)

var (
	inventoryTime  = flag.Duration("inventory.time", 30*time.Second, "the time of each method, and of the bound")
	inventoryEnd   = flag.Duration("inventory.end", 15*time.Minute, "the most that a heuristic may take to run to its end")
	inventorySeeds = flag.Uint64("inventory.seeds", 3, "the problems of each category")
)

var fixAndRun = []inventory.Method{inventory.FixAndRunArcs, inventory.FixAndRunTours}

// eachCategory reports the means of what is measured on the first problems of some categories.
func eachCategory(b *testing.B, last int, measure func(*testing.B, figures, *inventory.Problem)) {
	for category := 1; category <= last; category++ {
		b.Run(fmt.Sprint("category-", category), func(b *testing.B) {
			f := figures{}
			for b.Loop() {
				for seed := range *inventorySeeds {
					p, err := Inventory{Seed: 1 + seed, Category: category}.Problem()
					if err != nil {
						b.Fatal(err)
					}
					measure(b, f, p)
				}
			}
			for unit := range f {
				b.ReportMetric(f.mean(unit), unit)
			}
		})
	}
}

func refilled(b *testing.B, p *inventory.Problem, options inventory.Options) *inventory.Plan {
	b.Helper()
	options.Seed = 1
	plan, err := inventory.Solve(b.Context(), p, options)
	if err != nil {
		b.Fatal(err)
	}
	return plan
}

// BenchmarkInventoryMethods gives each method the same time. The gap is that of the search to the least bound
// that any of them proves, or that a run for a bound alone does.
func BenchmarkInventoryMethods(b *testing.B) {
	eachCategory(b, len(categories), func(b *testing.B, f figures, p *inventory.Problem) {
		searched := refilled(b, p, inventory.Options{Time: *inventoryTime})
		f.add("search-profit", *searched.Profit)
		// The bound gets a third of the time, and one step ends the search.
		plans := []*inventory.Plan{refilled(b, p, inventory.Options{Time: 3 * *inventoryTime, Steps: 1, Bound: true})}
		for _, method := range append([]inventory.Method{inventory.Exact}, fixAndRun...) {
			plan := refilled(b, p, inventory.Options{Method: method, Time: *inventoryTime})
			f.add(string(method)+"-profit", *plan.Profit)
			plans = append(plans, plan)
		}
		bound := math.Inf(1)
		for _, plan := range plans {
			if plan.Bound != nil {
				bound = min(bound, *plan.Bound)
			}
		}
		f.add("gap-%", 100*(bound-*searched.Profit)/bound)
		f.add("gap-%-of-logistics", 100*(bound-*searched.Profit)/searched.Cost.Logistics)
	})
}

// BenchmarkInventoryHeuristics gives their gap to the best plan of the two and of the search, and the share
// of their runs that time has cut short.
func BenchmarkInventoryHeuristics(b *testing.B) {
	eachCategory(b, 2, func(b *testing.B, f figures, p *inventory.Problem) {
		best, profits := *refilled(b, p, inventory.Options{Time: *inventoryTime}).Profit, map[inventory.Method]float64{}
		for _, method := range fixAndRun {
			began := time.Now()
			plan := refilled(b, p, inventory.Options{Method: method, Time: *inventoryEnd})
			f.add(string(method)+"-s", time.Since(began).Seconds())
			f.add("cut-short-%", 100*float64(min(len(plan.Notes), 1)))
			best, profits[method] = max(best, *plan.Profit), *plan.Profit
		}
		for method, profit := range profits {
			f.add(string(method)+"-gap-%", 100*(best-profit)/best)
		}
	})
}
