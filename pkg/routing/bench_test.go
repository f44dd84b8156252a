package routing_test

import (
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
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

func BenchmarkSteps(b *testing.B) {
	splittable := sample.Plain(2, 200)
	for _, d := range splittable.Demands {
		d.Order.Split = &model.Split{}
	}
	for _, c := range []struct {
		name    string
		problem *model.Problem
		steps   int64
	}{
		{"plain", sample.Plain(1, 500), 400_000},
		{"timed", sample.City(500, 35), 200_000},
		{"split", splittable, 60_000},
		{"mixed", sample.Mixed(4, 150, 4), 10_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				solve(b, c.problem, routing.Options{Steps: c.steps})
			}
			b.ReportMetric(float64(c.steps)*float64(b.N)/b.Elapsed().Seconds(), "steps/s")
		})
	}
}
