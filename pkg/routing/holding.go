package routing

import (
	"context"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/hold"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/search"
)

// HoldsLapse returns when the passing of time next changes what [Options.Hold] has to decide.
func HoldsLapse(p *model.Problem) model.Time { return hold.Lapses(p) }

// holdsOf returns by demand what a plan, which may be nil, holds back, or nil if that is nothing.
func holdsOf(p *model.Problem, plan *model.Plan) (holds []*model.Held) {
	if p.Forecast == nil || plan == nil {
		return nil
	}
	var demands map[model.ID]int32
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			for s := range trip.Stops {
				stop := &trip.Stops[s]
				if stop.Held == nil {
					continue
				}
				if holds == nil {
					holds, demands = make([]*model.Held, len(p.Demands)), indexDemands(p)
				}
				if i, known := demands[stop.Order]; known {
					holds[i] = stop.Held
				}
			}
		}
	}
	return holds
}

// holdNewcomers keeps orders that have no trip yet out of the freeze, which would fix a trip for each
// before any search has weighed it.
func holdNewcomers(in *instance.Instance, solution *search.Solution) {
	p := in.Problem
	if p.Forecast == nil || p.Freeze == 0 {
		return
	}
	turn, ok := hold.TurnOf(in)
	for _, job := range solution.Unserved() {
		if j := &in.Jobs[job]; ok && !j.Compound() && in.Held(j.Demand) == nil {
			if soonest := hold.Soonest(in, job); soonest < turn.First && hold.CanWait(in, job, turn.First) {
				in.Hold(job, &model.Held{Since: soonest.In(p.Zone), Until: turn.First.In(p.Zone)})
			}
		}
	}
}

// place serves the jobs that have no trip, and lifts the hold of any that finds none under it.
func place(in *instance.Instance, solution *search.Solution, haste func() search.Haste) {
	solution.Fill(haste)
	if in.Problem.Forecast == nil {
		return
	}
	stuck := slices.DeleteFunc(solution.Unserved(), func(job int32) bool { return !in.Waits(job) })
	for _, job := range stuck {
		in.Hold(job, nil)
	}
	if len(stuck) > 0 {
		solution.Load(solution.Assignment()) // a part that is served may now leave earlier
		solution.Fill(haste)
	}
}

// repair mends a plan, and lifts all its holds if the fleet is short.
func repair(p *model.Problem, from *model.Plan) *model.Plan {
	in := instance.Holding(p, holdsOf(p, from))
	a := mend(in, from)
	plan := writePlan(in, a)
	if !slices.ContainsFunc(a, func(stop instance.Stop) bool { return in.Waits(stop.Job) }) || !strained(in, a, plan) {
		return plan
	}
	in.Release()
	solution := search.New(in)
	solution.Mend(a)
	solution.Fill(search.Unhurried)
	return writePlan(in, solution.Assignment())
}

// strained reports whether a plan leaves an order out, or to a later day, for lack of vehicles.
func strained(in *instance.Instance, a instance.Assignment, plan *model.Plan) bool {
	return slices.ContainsFunc(plan.Unassigned, func(u model.Unassigned) bool { return u.Reason == model.CrowdedOut }) ||
		slices.ContainsFunc(a, in.Belated)
}

// routingShare is the part of a deciding search's steps that routes the orders once it is decided.
const routingShare int64 = integer.One / 24

// solveHolding decides which orders wait, and then searches under that decision.
func solveHolding(ctx context.Context, p *model.Problem, options Options) *model.Plan {
	options.Hold = false
	in := instance.Holding(p, holdsOf(p, options.From))
	a := mend(in, options.From)
	mended := writePlan(in, a)
	if p.Forecast == nil || strained(in, a, mended) {
		return solveBySearch(ctx, p, options)
	}
	all, progress := options.Steps, options.Progress
	budget := search.Budget{Steps: all - integer.Times(all, routingShare), Seed: options.Seed, Stop: func() bool { return ctx.Err() != nil }}
	if progress != nil {
		budget.Report = func(s search.Status) {
			progress(Progress{float64(s.Steps) / float64(all), s.Steps, mended.Cost.Total, len(mended.Unassigned)})
		}
	}
	early, spent := hold.Decide(in, a, budget)
	if ctx.Err() != nil {
		return mended
	}
	if progress != nil {
		options.Progress = func(now Progress) {
			now.Steps += spent
			now.Done = float64(now.Steps) / float64(all)
			progress(now)
		}
	}
	in.Separate(early)
	solution := search.New(in)
	solution.Mend(early)
	place(in, solution, search.Unhurried)
	options.Steps, options.From = max(all-spent, 1), writePlan(in, relabel(in, solution.Assignment(), a))
	plan := solveBySearch(ctx, p, options)
	rush := hold.NewRush(in, budget)
	missed := func(plan *model.Plan) int {
		return rush.Missed(holdsOf(p, plan), func(in *instance.Instance) instance.Assignment { return resume(in, plan) })
	}
	if holdsOf(p, plan) != nil {
		if risk, short := missed(plan), strained(in, resume(in, plan), plan); risk > 0 || short {
			options.From = released(p, plan)
			if sent := solveBySearch(ctx, p, options); short || missed(sent) < risk {
				plan = sent
			}
		}
	}
	if !ServesAsWell(p, plan, mended) {
		return mended
	}
	return plan
}

// released returns a plan with all its holds lifted.
func released(p *model.Problem, plan *model.Plan) *model.Plan {
	in := instance.Holding(p, holdsOf(p, plan))
	in.Release()
	return writePlan(in, mend(in, plan))
}
