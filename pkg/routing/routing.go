// Package routing plans the trips of a fleet.
//
// [Repair] mends a plan to fit a changed problem within milliseconds, and moves nothing that still
// fits. [Solve] searches for as long as it is allowed, from nothing or from a plan. [Better] compares
// two plans, and [Quote] tells what one more order would cost. All are pure functions of a [model.Problem], which they only read.
//
// The objective is, in this order: serve higher priorities, serve more orders in full, serve them
// on the earliest day, and cost least. Underway and frozen trips are facts, and what they break is
// listed among the plan's violations. No other trip breaks any rule; an order that fits nowhere is
// unassigned, with a reason.
package routing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/search"
)

// Engine is the version of the search. The same problem and options, with Steps, give the same plan
// on any machine for as long as it stays the same.
const Engine = "2"

// Options steer one search.
type Options struct {
	Method model.Method // model.Search if empty
	// Bound spends a third of the time on the plan's Bound, GapPct and Optimal, which model.Exact always gives.
	Bound bool
	// Time bounds the whole call, if Steps is zero. With neither it is ten seconds.
	Time time.Duration
	// Steps is the number of ruin-and-recreate steps, over all threads, or of another method's own.
	Steps   int64
	Threads int // one if zero
	Seed    uint64
	// From is a plan to start from. Whatever in it no longer fits the problem is mended first.
	From *model.Plan
	// Hold decides anew which orders wait for those that the problem's Forecast expects. It needs Steps.
	// Otherwise the orders that From holds stay held, as far as that leaves none unserved.
	Hold bool
	// Progress is called from Solve's goroutine, with one thread at least about once a
	// millisecond. The search stands still until it returns.
	Progress func(Progress)

	Threshold ThresholdOptions
	Tabu      TabuOptions
}

// Progress tells how far a search has come.
type Progress struct {
	Done       float64 // of the budget, from 0 to 1
	Steps      int64
	Cost       model.Money // about that of the best plan so far
	Unassigned int         // orders, in that plan
}

const (
	defaultTime = 10 * time.Second
	maxThreads  = 1024
	maxTenure   = 1_000_000
	// From this many new jobs on, if they are also most jobs, routes are built by savings rather
	// than by one insertion after another.
	manyJobs          = 30
	savingsNeighbours = 20
)

// Solve searches for a good plan until its budget is spent or ctx ends, and returns the best one
// found, without a version or hash. The end of ctx is not an error.
func Solve(ctx context.Context, p *model.Problem, options Options) (*model.Plan, error) {
	if err := cmp.Or(options.validate(), validate(p)); err != nil {
		return nil, err
	}
	switch {
	case p.Forecast != nil && options.Method != "" && options.Method != model.Search:
		return nil, named(options.Method, &classic.Refusal{What: "holding orders back"})
	case options.Hold:
		return solveHolding(ctx, p, options), nil
	case options.Method == model.Exact:
		plan, err := solveExactly(ctx, p, options)
		return plan, named(options.Method, err)
	case options.Bound:
		return withBound(ctx, p, options)
	case options.Method == "" || options.Method == model.Search:
		return solveBySearch(ctx, p, options), nil
	default:
		plan, err := solveClassically(ctx, p, options)
		return plan, named(options.Method, err)
	}
}

func solveBySearch(ctx context.Context, p *model.Problem, options Options) *model.Plan {
	deadline := time.Now().Add(cmp.Or(options.Time, defaultTime) - finishing(p))
	cancelled := func() bool { return ctx.Err() != nil }
	stop := func() bool { return cancelled() || options.Steps == 0 && !time.Now().Before(deadline) }

	in := instance.Holding(p, holdsOf(p, options.From))
	tree := in.Arrange()
	solution, former := search.New(in), resume(in, options.From)
	solution.Survey()
	solution.Mend(former)
	warm := !mostlyNew(p, options.From)
	if !warm {
		if near := tree.Neighbours(savingsNeighbours, stop); near != nil {
			solution.Save(near, stop)
		}
	}
	began, end := time.Now(), deadline
	haste := options.haste(ctx, in, end, stop)
	place(in, solution, haste)
	if solution.Leftovers() > 0 {
		deadline = deadline.Add(-time.Since(began)) // they are all tried once more at the end
	}
	start, overdue := solution.Assignment(), haste() == search.Overdue
	deadline = deadline.Add(-time.Duration(max(len(start)-len(p.Demands), 0)) * furtherStop)
	if !overdue && !stop() {
		in.Separate(start)
		solution.Improve(search.Budget{
			Steps: options.Steps, Deadline: deadline, Threads: options.Threads, Seed: options.Seed,
			Warm: warm && options.From != nil, Stop: cancelled, Report: options.reporter(in),
		})
		in.Mingle()
	}
	solution.Load(relabel(in, solution.Assignment(), former))
	if !overdue {
		place(in, solution, options.haste(ctx, in, end, stop))
	}
	plan := writePlan(in, solution.Assignment())
	// The search rounds costs otherwise than a plan does, so it can mistake a tie for a gain.
	if options.From != nil {
		if mended := writePlan(in, start); !Better(p, plan, mended) || len(endangered(in, plan)) > len(endangered(in, mended)) {
			return mended
		}
	}
	return plan
}

// Repair mends a plan, which may be nil, to fit a problem, and changes as little as it can.
func Repair(p *model.Problem, from *model.Plan) (*model.Plan, error) {
	if err := validate(p); err != nil {
		return nil, err
	}
	return repair(p, from), nil
}

func mend(in *instance.Instance, from *model.Plan) instance.Assignment {
	never := func() bool { return false }
	var near *instance.Neighbours
	if mostlyNew(in.Problem, from) {
		near = in.Arrange().Neighbours(savingsNeighbours, never)
	}
	solution := search.New(in)
	solution.Mend(resume(in, from))
	holdNewcomers(in, solution)
	if near != nil {
		solution.Save(near, never)
	}
	place(in, solution, search.Unhurried)
	return solution.Assignment()
}

// mostlyNew reports whether many demands, and most of them, are unknown to a plan.
func mostlyNew(p *model.Problem, plan *model.Plan) bool {
	known := 0
	if plan != nil {
		known = len(plan.Unassigned)
		for _, route := range plan.Routes {
			for _, trip := range route.Trips {
				if trip.State != model.Departed {
					known += len(trip.Stops)
				}
			}
		}
	}
	return len(p.Demands)-known >= max(manyJobs, known)
}

// finishing estimates, generously, how long it takes to turn a solution into a plan.
func finishing(p *model.Problem) time.Duration {
	return time.Millisecond + time.Duration(len(p.Demands)+len(p.Shifts))*3*time.Microsecond
}

// furtherStop is the time that it takes to write, check and print a stop beyond an order's first.
const furtherStop = 25 * time.Microsecond

// haste paces the filling of a solution. Where routes must be walked, even a hurried first plan is
// slow, so the hurry begins at half time, and near the deadline, or once ctx has ended, orders may
// stay out that would fit.
func (o Options) haste(ctx context.Context, in *instance.Instance, deadline time.Time, stop func() bool) func() search.Haste {
	const grace = 250 * time.Millisecond // a shorter limit is not worth an order
	began := time.Now()
	left, slow := deadline.Sub(began), in.Odd && o.Steps == 0
	return func() search.Haste {
		switch spent := time.Since(began); {
		case spent >= grace && (slow && spent >= left*3/4 || in.Odd && ctx.Err() != nil):
			return search.Overdue
		case slow && spent >= left/2 || stop():
			return search.Hurried
		default:
			return search.Calm
		}
	}
}

func (o Options) reporter(in *instance.Instance) func(search.Status) {
	if o.Progress == nil {
		return nil
	}
	var committed model.Cost
	for i := range in.Committed {
		committed = committed.Plus(in.Committed[i].Ended().Cost())
	}
	jobless := len(in.Problem.Demands) - in.DemandsWithJobs
	return func(s search.Status) {
		o.Progress(Progress{s.Done, s.Steps, committed.Total + in.Money(s.Cost), jobless + s.OrdersShort})
	}
}

func (o Options) validate() error {
	switch {
	case o.Time < 0:
		return fmt.Errorf("the time must not be negative, but is %v", o.Time)
	case o.Steps < 0:
		return fmt.Errorf("the number of steps must not be negative, but is %d", o.Steps)
	case o.Hold && (o.Steps == 0 || o.Bound):
		return errors.New("deciding which orders to hold needs a number of steps, and proves no bound")
	case o.Threads < 0 || o.Threads > maxThreads:
		return fmt.Errorf("the number of threads must be between 1 and %d, but is %d", maxThreads, o.Threads)
	case o.Tabu.Tenure < 0 || o.Tabu.Tenure > maxTenure:
		return fmt.Errorf("the tenure must be between 1 and %d, but is %d", maxTenure, o.Tabu.Tenure)
	default:
		return model.Within("the method", o.Method.Validate())
	}
}
