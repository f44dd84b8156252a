package routing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
	"github.com/waybill-planner/waybill/pkg/routing/internal/fill"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/tabu"
	"github.com/waybill-planner/waybill/pkg/routing/internal/threshold"
)

// ErrRefused is in the error of a method that cannot handle a constraint of its problem, which the error names.
var ErrRefused = errors.New("the method is not for this problem")

// ErrNoSolver is in the error of a method that needs HiGHS or CBC and finds neither.
var ErrNoSolver = milp.ErrNoSolver

type refused struct{ error }

func (refused) Is(target error) bool { return target == ErrRefused }

// named says which method an error is of.
func named(method model.Method, err error) error {
	if _, is := errors.AsType[*classic.Refusal](err); is {
		return refused{fmt.Errorf("the method %s %w; the default search can", method, err)}
	} else if err != nil {
		return fmt.Errorf("the method %s: %w", method, err)
	}
	return nil
}

// ThresholdOptions are the parameters of that method. Zero stands for the default in each.
type ThresholdOptions struct {
	Radius, Step          model.Distance // of the first neighbourhoods, and from each radius to the next
	MaxNodes, MaxVehicles int            // of a cluster
	// TradeOff, unless it is nil, is told the radius that gave the plan, and the fleets that were weighed
	// there, if any were.
	TradeOff func(radius model.Distance, fleets []FleetChoice)
}

// TabuOptions are the parameters of that method. Zero stands for the default in each.
type TabuOptions struct {
	// Tenure is the least number of moves for which the long search bars an order from the route that it has
	// left; 10. The most is twice that, and the short searches have half of each.
	Tenure int
	// JumpBack is after how many fruitless moves the long search returns to its best plan: five for each
	// order, or never if it is negative.
	JumpBack int
}

// FleetChoice is one step of the trade-off between the number of vehicles and their fixed cost.
type FleetChoice struct {
	Vehicles int
	Fixed    model.Money
	// How far it meets each of the two goals, from 0 to 1, and the lesser of those.
	CountMet, CostMet, Lambda float64
	Chosen                    bool
}

// share is the part of an instance that a published method plans. Those know nothing of days, so it is the
// shifts of the first day, with the jobs that a plan to start from does not serve later.
type share struct {
	in            *instance.Instance
	jobs, classes []int32
	later         instance.Assignment // stays as it is
}

func shareOf(in *instance.Instance, start func() instance.Assignment) share {
	s := share{in: in}
	for class := range int32(len(in.Classes)) {
		if in.Classes[class].DayRank == 0 {
			s.classes = append(s.classes, class)
		}
	}
	kept := make([]bool, len(in.Jobs))
	if len(s.classes) < len(in.Classes) {
		s.keepLater(start(), kept)
	}
	for job := range int32(len(in.Jobs)) {
		if j := &in.Jobs[job]; !kept[job] && !j.Stranded && j.FirstDay == 0 {
			s.jobs = append(s.jobs, job)
		}
	}
	return s
}

// keepLater keeps the routes of later days, and gives up the first day if an order has parts on both.
func (s *share) keepLater(a instance.Assignment, kept []bool) {
	isLater := func(stop instance.Stop) bool { return s.in.Classes[s.in.Shifts[stop.Shift].Class].DayRank > 0 }
	for _, stop := range a {
		if isLater(stop) {
			s.later, kept[stop.Job] = append(s.later, stop), true
		}
	}
	if slices.ContainsFunc(a, func(stop instance.Stop) bool { return kept[stop.Job] && !isLater(stop) }) {
		s.later, s.classes = a, nil
		for job := range kept {
			kept[job] = true
		}
	}
}

// plan checks a method's plan, and makes it one of the whole problem.
func (s share) plan(p *classic.Problem, found classic.Plan, from *model.Plan) (*model.Plan, error) {
	if _, _, err := classic.NewChecker(p).Judge(found); err != nil {
		return nil, fmt.Errorf("its plan is faulty, which is a bug: %w", err)
	}
	return writePlan(s.in, relabel(s.in, append(p.Assignment(found), s.later...), resume(s.in, from))), nil
}

// solveClassically runs one of the published heuristics. None of them starts from a plan.
func solveClassically(ctx context.Context, problem *model.Problem, o Options) (*model.Plan, error) {
	method, accepts := classic.Method(o.solveByThreshold), threshold.Accepts
	switch o.Method {
	case model.Tabu:
		method, accepts = tabu.Settings(o.Tabu).Solve, tabu.Accepts
	case model.Fill:
		method, accepts = fill.Solve, fill.Accepts
	}
	ctx, cancel := o.limit(ctx, problem)
	defer cancel()
	in := instance.New(problem)
	s := shareOf(in, func() instance.Assignment { return mend(in, o.From) })
	if len(s.classes) == 0 && len(in.Classes) > 0 {
		return nil, &classic.Refusal{What: "an order with parts on several days"}
	}
	p, err := classic.New(in, s.jobs, s.classes, accepts)
	var found classic.Plan
	if err == nil && len(s.jobs) > 0 {
		found, err = method(ctx, p, o.budget())
	}
	if err != nil {
		return nil, err
	}
	_, unserved, _ := classic.NewChecker(p).Judge(found)
	if unserved > 0 && in.Levels > 1 {
		return nil, &classic.Refusal{What: "priority, which matters since it cannot serve all orders"}
	}
	plan, err := s.plan(p, found, o.From)
	if err == nil && unserved > 0 && len(s.classes) < len(in.Classes) { // later days may have room for the rest
		plan = writePlan(in, mend(in, plan))
	}
	return plan, err
}

func (o Options) budget() classic.Budget {
	return classic.Budget{Steps: o.Steps, Threads: max(o.Threads, 1), Seed: o.Seed, Report: func(done float64, cost model.Money) {
		if o.Progress != nil {
			o.Progress(Progress{Done: done, Cost: cost})
		}
	}}
}

func (o Options) solveByThreshold(ctx context.Context, p *classic.Problem, budget classic.Budget) (classic.Plan, error) {
	solver, err := milp.Find()
	if err != nil {
		return nil, err
	}
	t := o.Threshold
	outcome, err := threshold.Solve(ctx, p, budget, solver, threshold.Settings{Radius: t.Radius, Step: t.Step, MaxNodes: t.MaxNodes, MaxVehicles: t.MaxVehicles})
	if err == nil && t.TradeOff != nil && len(outcome.TradeOff) > 0 {
		fleets := make([]FleetChoice, len(outcome.TradeOff))
		for i, point := range outcome.TradeOff {
			fleets[i] = FleetChoice(point)
		}
		t.TradeOff(outcome.Radius, fleets)
	}
	return outcome.Plan, err
}
