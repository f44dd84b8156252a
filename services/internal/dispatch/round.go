package dispatch

import (
	"context"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
)

// Round is a search for a better plan, on a snapshot of a region.
type Round struct {
	problem *model.Problem
	from    *model.Plan
	step    model.Step
}

// Result is the plan that a round found.
type Result struct {
	round *Round
	plan  *model.Plan // nil if it is no better than the one that the round started from
}

// NextRound returns a round of so many steps from the present plan, or nil if there is nothing to
// improve or a Repair is due.
func (r *Region) NextRound(steps int64, seed uint64) *Round {
	if r.outdated || r.Behind() || r.Plan() == nil {
		return nil
	}
	p := r.problem()
	if len(p.Demands) == 0 || len(p.Shifts) == 0 {
		return nil
	}
	return &Round{p, r.Plan(), model.Step{Kind: model.Round, Offset: r.Offset(), Seed: seed, Steps: steps, Threads: 1}}
}

// Orders returns how many orders the round can move.
func (round *Round) Orders() int { return len(round.problem.Demands) }

// Run searches. It touches nothing of its region, so it may run on any goroutine. If pause is not
// nil it is called about once a millisecond, and the search stands still until it returns. A round
// that ctx cuts short is an error, since no recipe could repeat it.
func (round *Round) Run(ctx context.Context, pause func()) (Result, error) {
	options := routing.Options{Steps: round.step.Steps, Threads: round.step.Threads, Seed: round.step.Seed, From: round.from}
	if pause != nil {
		options.Progress = func(routing.Progress) { pause() }
	}
	plan, err := verified(round.problem, func() (*model.Plan, error) {
		plan, err := routing.Solve(ctx, round.problem, options)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return plan, err
	})
	if err != nil || !routing.Better(round.problem, plan, round.from) {
		plan = nil
	}
	return Result{round, plan}, err
}

// Adopt publishes a round's plan if, once mended for what has happened since the round began, it
// saves more than moving its orders costs. Otherwise the effects are empty.
func (r *Region) Adopt(result Result) (Effects, error) {
	if result.plan == nil || r.outdated {
		return Effects{}, nil
	}
	round, plan := result.round, result.plan
	recipe := model.Recipe{Engine: routing.Engine, Base: round.from.Version, Steps: []model.Step{round.step}}
	if r.Offset() != round.step.Offset || r.Plan() != round.from {
		p := r.problem()
		var err error
		if plan, err = repaired(p, plan); err != nil || !routing.Better(p, plan, r.Plan()) {
			return Effects{}, err
		}
		recipe.Steps = append(recipe.Steps, r.repairStep())
	}
	r.publish(plan, recipe)
	return r.flush(), nil
}
