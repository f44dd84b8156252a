package routing_test

import (
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

func BenchmarkRepairOneOrderIntoAThousand(b *testing.B) {
	p := sample.City(1001, 70)
	before := *p
	before.Demands = slices.Clone(p.Demands[:1000])
	plan := repair(b, &before, nil)
	for b.Loop() {
		if _, err := routing.Repair(p, plan); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkSolveAThousandOrders(b *testing.B) {
	const steps = 100_000
	p := sample.City(1000, 70)
	for b.Loop() {
		solve(b, p, routing.Options{Steps: steps})
	}
	b.ReportMetric(steps*float64(b.N)/b.Elapsed().Seconds(), "steps/s")
}
