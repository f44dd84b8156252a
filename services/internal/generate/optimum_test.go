package generate

import (
	"flag"
	"math"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/verify"
)

var seeds = flag.Uint64("seeds", 2, "problems of each family that the fill method is measured on")

func TestFillIsWithinOnePercentOfTheOptimum(t *testing.T) {
	for _, variant := range []string{"basic", "trips"} {
		var sum, worst, problems float64
		for _, demand := range demands {
			for _, fixed := range []float64{400, 200} {
				for seed := range *seeds {
					s := scenario(t, func(c *Compartments) { c.Seed, c.Variant, c.Demand, c.FixedCost = seed+1, variant, demand, fixed })
					gap := 100 * (fillCost(t, s)/optimum(s) - 1)
					if gap < -0.001 {
						t.Errorf("%s, %s, %v, seed %d: the plan is %.3f%% below the optimum", variant, demand, fixed, seed+1, -gap)
					}
					sum, worst, problems = sum+gap, max(worst, gap), problems+1
				}
			}
		}
		t.Logf("%s: %.0f problems, mean gap %.3f%%, worst %.2f%%", variant, problems, sum/problems, worst)
		if sum/problems > 1 {
			t.Errorf("%s: the mean gap is above 1%%", variant)
		}
	}
}

func fillCost(t *testing.T, s model.Scenario) float64 {
	t.Helper()
	p, err := s.Problem()
	if err != nil {
		t.Fatal(err)
	}
	const published = 2002
	plan, err := routing.Solve(t.Context(), p, routing.Options{Method: model.Fill, Steps: published, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	if err := verify.Plan(p, plan); err != nil || len(plan.Unassigned) > 0 {
		t.Fatalf("the plan leaves out %d orders, or is faulty: %v", len(plan.Unassigned), err)
	}
	return float64(plan.Cost.Total) / float64(model.Coin)
}

// optimum tries every way to share the farms among trucks and their one or two trips. A kilometre takes a
// minute, so the shortest order of a trip is also its quickest.
func optimum(s model.Scenario) float64 {
	truck, km := s.Vehicles[0], shortestTrips(s.Orders)
	shift := make([]float64, len(km))
	best := make([]float64, len(km))
	for set := 1; set < len(km); set++ {
		shift[set], best[set] = km[set], math.Inf(1)
		for first := set; first > 0 && truck.MaxTrips != nil; first = (first - 1) & set {
			shift[set] = min(shift[set], km[first]+km[set&^first])
		}
		for own := set; own > 0; own = (own - 1) & set {
			if shift[own] <= 480 {
				best[set] = min(best[set], best[set&^own]+float64(truck.Cost.Fixed/model.Coin)+1.4*shift[own])
			}
		}
	}
	return best[len(best)-1]
}

// shortestTrips returns the kilometres of one trip for each set of farms, or infinity if it needs more than
// four compartments or more than a shift.
func shortestTrips(orders []model.Order) []float64 {
	km := make([]float64, 1<<len(orders))
	for set := 1; set < len(km); set++ {
		km[set] = math.Inf(1)
	}
	var driveOn func(set int, x, y, driven float64)
	loads := map[model.ID]model.Amount{}
	driveOn = func(set int, x, y, driven float64) {
		var compartments model.Amount
		for _, load := range loads {
			compartments += (load + 4*model.Unit - 1) / (4 * model.Unit)
		}
		if compartments > 4 || driven+math.Hypot(x, y) > 480 {
			return
		}
		km[set] = min(km[set], driven+math.Hypot(x, y))
		for i, o := range orders {
			if set&(1<<i) == 0 {
				loads[o.Product] += o.Quantity.Of("t")
				driveOn(set|1<<i, *o.Location.X, *o.Location.Y, driven+math.Hypot(*o.Location.X-x, *o.Location.Y-y))
				loads[o.Product] -= o.Quantity.Of("t")
			}
		}
	}
	driveOn(0, 0, 0, 0)
	return km
}
