// Package routing plans the trips of a fleet.
package routing

import (
	"context"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Engine is the version of the search. The same problem and options, with Steps, give the same plan
// on any machine for as long as it stays the same.
const Engine = "1"

// Options steer one search.
type Options struct {
	// Time bounds the whole call, if Steps is zero. With neither it is ten seconds.
	Time time.Duration
	// Steps is the number of ruin-and-recreate steps, over all threads.
	Steps   int64
	Threads int // one if zero
	Seed    uint64
	// From is a plan to start from. Whatever in it no longer fits the problem is mended first.
	From *model.Plan
	// Progress is called from Solve's goroutine, with one thread about once a millisecond. The
	// search stands still until it returns.
	Progress func(Progress)
}

// Progress tells how far a search has come.
type Progress struct {
	Done       float64 // of the budget, from 0 to 1
	Steps      int64
	Cost       model.Money // about that of the best plan so far
	Unassigned int         // orders, in that plan
}

// Solve searches for a good plan until its budget is spent or ctx ends, and returns the best one
// found, without a version or hash. The end of ctx is not an error.
func Solve(ctx context.Context, p *model.Problem, options Options) (*model.Plan, error) {
	panic("engine")
}

// Repair mends a plan, which may be nil, to fit a problem, and changes as little as it can.
func Repair(p *model.Problem, from *model.Plan) (*model.Plan, error) {
	panic("engine")
}

// Better reports whether candidate beats incumbent by the objective, with the problem's MoveCost
// charged. Both must be plans for p.
func Better(p *model.Problem, candidate, incumbent *model.Plan) bool {
	panic("engine")
}
