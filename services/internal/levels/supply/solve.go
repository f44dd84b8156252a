package supply

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/production"
	"github.com/waybill-planner/waybill/services/internal/levels/level"
)

const coldSteps, warmSteps = 300, 60

// solve fills the periods by a search from the last plan, or with the decisions of a given one.
// Either way, the independent checker judges them as they are published.
func (h *horizon) solve(ctx context.Context, t level.Task, last, given *Plan) (steps int64, err error) {
	solution := &production.Plan{Periods: make([]production.Period, len(h.periods))}
	switch {
	case h.problem == nil:
	case given != nil:
		solution = h.solutionOf(given)
	default:
		options := production.Options{Steps: cmp.Or(t.Steps, coldSteps), Seed: t.Seed, Yield: t.Yield}
		if from := h.solutionOf(last); slices.ContainsFunc(from.Periods, func(p production.Period) bool { return len(p.Deliveries) > 0 }) {
			options.From, options.Steps = from, cmp.Or(t.Steps, warmSteps)
		}
		if solution, err = production.Solve(ctx, h.problem, options); cmp.Or(ctx.Err(), err) != nil {
			return 0, cmp.Or(ctx.Err(), err)
		}
		steps = options.Steps
	}
	h.plan.Cost, h.plan.Bound, h.plan.GapPct = solution.Cost, solution.Bound, solution.GapPct
	for i := range h.periods {
		h.fill(i, solution.Periods[i])
	}
	if h.problem == nil {
		return 0, nil
	}
	if h.plan.Bound > h.plan.Cost.Total {
		return 0, errors.New("the bound is above the cost")
	}
	return steps, production.Verify(h.problem, h.solutionOf(&Plan{Cost: h.plan.Cost, Periods: h.periods}))
}

func (h *horizon) fill(t int, solved production.Period) {
	goods := func(moves []production.Move) stock {
		s := stock{}
		for _, m := range moves {
			s[Slot{m.Depot, m.Customer, m.Product}] += model.Amount(math.Round(m.Quantity * float64(model.Unit)))
		}
		return s
	}
	p := &h.periods[t]
	for _, lot := range solved.Production {
		p.Production = append(p.Production, Run{Product: lot.Product, Quantity: lot.Quantity})
	}
	p.Shipments = goods(solved.Shipments).list()
	deliveries := goods(solved.Deliveries)
	for way, amount := range h.stocked[t] {
		deliveries[way] += amount
	}
	for i, d := range deliveries.list() {
		slot := orderSlot(d.Slot, p.Start)
		if i > 0 && p.Deliveries[i-1].pair() == d.pair() {
			slot.Depot = d.Depot
		}
		p.Deliveries = append(p.Deliveries, Delivery{Holding: d, FromStock: h.stocked[t][d.Slot], Order: slot.ID()})
	}
}

// solutionOf undoes fill, for those periods of a plan that are in the horizon.
func (h *horizon) solutionOf(plan *Plan) *production.Plan {
	solution := &production.Plan{Cost: plan.Cost, Bound: plan.Bound, GapPct: plan.GapPct}
	move := func(s Slot, amount model.Amount) production.Move {
		return production.Move{Product: s.Product, Depot: s.Depot, Customer: s.Customer, Quantity: units(amount)}
	}
	for t, free := range h.periods {
		p, solved := plan.period(free.Start), production.Period{Period: t + 1}
		for _, run := range p.Production {
			solved.Production = append(solved.Production, production.Lot{Product: run.Product, Quantity: run.Quantity})
		}
		for _, s := range p.Shipments {
			solved.Shipments = append(solved.Shipments, move(s.Slot, s.Quantity))
		}
		for _, d := range p.Deliveries {
			if d.Quantity != d.FromStock {
				solved.Deliveries = append(solved.Deliveries, move(d.Slot, d.Quantity-d.FromStock))
			}
		}
		solution.Periods = append(solution.Periods, solved)
	}
	return solution
}
