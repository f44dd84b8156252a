package routing_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
	"github.com/waybill-planner/waybill/pkg/verify"
)

func solve(t testing.TB, p *model.Problem, options routing.Options) *model.Plan {
	t.Helper()
	plan, err := routing.Solve(context.Background(), p, options)
	return verified(t, p, plan, err)
}

func repair(t testing.TB, p *model.Problem, from *model.Plan) *model.Plan {
	t.Helper()
	plan, err := routing.Repair(p, from)
	return verified(t, p, plan, err)
}

func verified(t testing.TB, p *model.Problem, plan *model.Plan, err error) *model.Plan {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if err := verify.Plan(p, plan); err != nil {
		t.Fatalf("the plan is not valid:\n%v", err)
	}
	return plan
}

// outline writes each route as in "van: a b | c", with a bar between trips.
func outline(plan *model.Plan) []string {
	var lines []string
	for _, route := range plan.Routes {
		line := string(route.Vehicle) + ":"
		for i, trip := range route.Trips {
			if i > 0 {
				line += " |"
			}
			for _, stop := range trip.Stops {
				line += " " + map[model.Action]string{model.PickUp: "+", model.TakeBreak: "(break)"}[stop.Action] + string(stop.Order)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

func forMixedProblems(t *testing.T, seeds uint64, check func(t *testing.T, seed uint64, p *model.Problem)) {
	for seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { check(t, seed, sample.Mixed(seed, int(seed%50), 4)) })
	}
}

func TestEveryPlanIsValidAndAFixedPointOfRepair(t *testing.T) {
	forMixedProblems(t, 600, func(t *testing.T, seed uint64, p *model.Problem) {
		for _, plan := range []*model.Plan{repair(t, p, nil), solve(t, p, routing.Options{Steps: 300, Seed: seed, Threads: int(seed % 3)})} {
			if again := repair(t, p, plan); !reflect.DeepEqual(again, plan) {
				t.Fatalf("repair turned\n%q, leaving %v, into\n%q, leaving %v", outline(plan), plan.Unassigned, outline(again), again.Unassigned)
			}
		}
	})
}

func TestAWarmStartIsNeverMadeWorse(t *testing.T) {
	forMixedProblems(t, 200, func(t *testing.T, seed uint64, p *model.Problem) {
		plan := repair(t, p, nil)
		for round := range uint64(3) {
			next := solve(t, p, routing.Options{Steps: 100, Seed: seed + round, From: plan})
			if routing.Better(p, plan, next) {
				t.Fatalf("round %d turned %q into the worse %q", round, outline(plan), outline(next))
			}
			plan = next
		}
	})
}

func TestMoreFreedomNeverMakesAWarmStartWorse(t *testing.T) {
	for name, loosen := range map[string]func(p *model.Problem){
		"splits": func(p *model.Problem) {
			for i := range p.Demands {
				if order := p.Demands[i].Order; order.Split == nil {
					order.Split = &model.Split{}
				}
			}
		},
		"another trip": func(p *model.Problem) {
			for i := range p.Shifts {
				if shift := &p.Shifts[i]; shift.FreeTrips > 0 {
					shift.FreeTrips++
				}
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			forMixedProblems(t, 100, func(t *testing.T, seed uint64, p *model.Problem) {
				before := solve(t, p, routing.Options{Steps: 100, Seed: seed})
				loosen(p)
				if after := solve(t, p, routing.Options{Steps: 100, Seed: seed, From: before}); routing.Better(p, before, after) {
					t.Fatalf("%q became the worse %q", outline(before), outline(after))
				}
			})
		})
	}
}

// Threads share a small problem, and each has a region of a large one.
func TestThreadsKeepEveryConstraint(t *testing.T) {
	for seed := range uint64(24) {
		p := sample.Mixed(seed, []int{30, 350, 350}[seed%3], 4)
		if start := repair(t, p, nil); routing.Better(p, start, solve(t, p, routing.Options{Steps: 600, Threads: 2, From: start})) {
			t.Errorf("seed %d: the search made its start worse", seed)
		}
	}
}

// Samples share their ids, so the plan of one is a start for another in which anything may be wrong.
func TestAPlanForAnotherProblemIsMended(t *testing.T) {
	forMixedProblems(t, 400, func(t *testing.T, seed uint64, p *model.Problem) {
		foreign := repair(t, sample.Mixed(seed+1000, 50, 4), nil)
		repair(t, p, foreign)
		solve(t, p, routing.Options{Steps: 50, From: foreign})
	})
}

func TestTheSameRecipeGivesTheSamePlan(t *testing.T) {
	for _, p := range []*model.Problem{sample.Plain(1, 400), sample.City(400, 15), sample.Mixed(3, 40, 4), sample.Mixed(4, 250, 4)} {
		for _, threads := range []int{1, 2, 3} {
			options := routing.Options{Steps: 3000, Threads: threads, Seed: 7}
			if first, second := solve(t, p, options), solve(t, p, options); !reflect.DeepEqual(first, second) {
				t.Errorf("with %d threads, one run costs %v and another %v", threads, first.Cost.Total, second.Cost.Total)
			}
		}
	}
}

func TestAnotherSeedGivesAnotherPlan(t *testing.T) {
	p := sample.City(200, 20)
	first, second := solve(t, p, routing.Options{Steps: 2000, Seed: 1}), solve(t, p, routing.Options{Steps: 2000, Seed: 2})
	if slices.Equal(outline(first), outline(second)) {
		t.Error("two seeds gave the same routes")
	}
}
