package generate

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/production"
)

var (
	productionTime  = flag.Duration("production.time", 0, "the time of a cold solve, in place of the benchmark's own")
	productionSteps = flag.Int64("production.steps", 0, "the steps of a cold solve, in place of its time")
)

// coldOptions has one thread, so that the figures do not depend on the number of cores.
func coldOptions(limit time.Duration) production.Options {
	if *productionTime > 0 {
		limit = *productionTime
	}
	return production.Options{Time: limit, Steps: *productionSteps, Seed: 1}
}

// family returns the nth of the 120 problems: twelve scenarios for each set.
func family(n int) Production {
	scenario := fmt.Sprint([]string{"dd/", "DD/"}[n%2], []string{"cc/", "CC/"}[n/2%2], []string{"ss", "sS", "Ss"}[n/4%3])
	return Production{Seed: 1, Set: 1 + n/12, Scenario: scenario}
}

func drawn(t testing.TB, g Production) *production.Problem {
	t.Helper()
	p, err := g.Problem()
	if err != nil {
		t.Fatalf("%+v: %v", g, err)
	}
	return p
}

func planned(t testing.TB, p *production.Problem, options production.Options) *production.Plan {
	t.Helper()
	plan, err := production.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// figures holds the values of some metrics, by unit.
type figures map[string][]float64

func (f figures) add(unit string, value float64) { f[unit] = append(f[unit], value) }

func (f figures) mean(unit string) (mean float64) {
	for _, value := range f[unit] {
		mean += value / float64(len(f[unit]))
	}
	return mean
}

func (f figures) report(b *testing.B) {
	for unit, values := range f {
		b.ReportMetric(f.mean(unit), "mean-"+unit)
		b.ReportMetric(slices.Max(values), "max-"+unit)
	}
}

func (f figures) solve(b *testing.B, g Production, options production.Options) {
	p, began := drawn(b, g), time.Now()
	f.add("gap-%", planned(b, p, options).GapPct)
	f.add("s", time.Since(began).Seconds())
}

func BenchmarkProductionFamily(b *testing.B) {
	f := figures{}
	for b.Loop() {
		for n := range 120 {
			f.solve(b, family(n), coldOptions(time.Second))
		}
	}
	f.report(b)
}

func BenchmarkProductionLarge(b *testing.B) {
	for _, scenario := range []string{"DD/cc/ss", "dd/cc/sS", "dd/CC/Ss"} {
		b.Run(scenario, func(b *testing.B) {
			f, g := figures{}, Production{Seed: 1, Set: 1, Scenario: scenario, Customers: 200, Products: 10, Depots: 5, Periods: 12}
			for b.Loop() {
				f.solve(b, g, coldOptions(time.Minute))
			}
			f.report(b)
		})
	}
}

// changed returns a problem in which one demand is cancelled, halved, or raised as far as the plant can meet it.
func changed(p *production.Problem, n int) *production.Problem {
	r, next := rand.New(rand.NewPCG(uint64(n), 0)), *p
	next.Demand = slices.Clone(p.Demand)
	d, t := &next.Demand[r.IntN(len(p.Demand))], r.IntN(p.Periods)
	d.Quantity = slices.Clone(d.Quantity)
	for d.Quantity[t] *= []float64{0, 0.5, 1.5, 3}[n%4]; next.Validate() != nil; {
		d.Quantity[t] = math.Floor(0.9 * d.Quantity[t])
	}
	return &next
}

// replan changes a demand, and compares a re-plan on a tenth of the budget with a cold solve.
func (f figures) replan(t testing.TB, p *production.Problem, from *production.Plan, change int, options production.Options) {
	p = changed(p, change)
	began := time.Now()
	cold := planned(t, p, options)
	spent := time.Since(began)
	options.Time, options.Steps, options.From, began = options.Time/10, options.Steps/10, from, time.Now()
	warm := planned(t, p, options)
	f.add("s", time.Since(began).Seconds())
	f.add("cold-s", spent.Seconds())
	f.add("above-cold-%", 100*(warm.Cost.Total/cold.Cost.Total-1))
	f.add("gap-%", warm.GapPct)
	f.add("cold-gap-%", cold.GapPct)
	f.add("moved-%", moved(from, warm))
	f.add("cold-moved-%", moved(from, cold))
}

// moved returns the percentage of a plan's shipments that another lacks.
func moved(from, to *production.Plan) float64 {
	lost, all := 0.0, 0.0
	for t, period := range from.Periods {
		for _, m := range period.Shipments {
			if all++; !slices.Contains(to.Periods[t].Shipments, m) {
				lost++
			}
		}
	}
	return 100 * lost / all
}

func BenchmarkProductionReplan(b *testing.B) {
	run := func(name string, limit time.Duration, problems ...Production) {
		b.Run(name, func(b *testing.B) {
			f, options := figures{}, coldOptions(limit)
			for b.Loop() {
				for n, g := range problems {
					p := drawn(b, g)
					from := planned(b, p, options)
					f.replan(b, p, from, 2*n, options)
					f.replan(b, p, from, 2*n+1, options)
				}
			}
			f.report(b)
		})
	}
	var some []Production
	for n := 0; n < 120; n += 5 {
		some = append(some, family(n))
	}
	run("family", time.Second, some...)
	run("large", 20*time.Second,
		Production{Seed: 1, Set: 1, Scenario: "DD/cc/ss", Customers: 200, Products: 10, Depots: 5, Periods: 12},
		Production{Seed: 1, Set: 1, Scenario: "dd/CC/Ss", Customers: 200, Products: 10, Depots: 5, Periods: 12})
}
