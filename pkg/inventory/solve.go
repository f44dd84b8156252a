package inventory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Method is a way to plan.
type Method string

// Search is the default method, and needs no outside solver.
const Search Method = "search"

// ErrNoPlan says that no plan was found which keeps every limit. There may be none.
var ErrNoPlan = errors.New("no plan was found that keeps to the limits of stock and production, and to no_shortage")

// Options choose a method and its budget.
type Options struct {
	Method Method
	// Time is how long to take at most. Without it or Steps, that is ten seconds.
	Time time.Duration
	// Steps ends Search instead. The same steps and seed give the same plan on any machine.
	Steps int64
	Seed  uint64
	// From is a plan to start from. Days are matched by number, and what no longer fits is mended.
	From *Plan
	// Yield, if set, is called by Search after about each millisecond of work. It may block.
	Yield func()
}

// Solve returns a verified plan. When ctx ends it returns the best so far, which is no error.
func Solve(ctx context.Context, p *Problem, o Options) (*Plan, error) {
	if o.Time > 0 || o.Steps <= 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, cmp.Or(o.Time, 10*time.Second))
		defer cancel()
	}
	x, err := p.index()
	if err != nil {
		return nil, err
	}
	tr := translate(x)
	o.Method = cmp.Or(o.Method, Search)
	result, err := tr.run(ctx, o)
	if err != nil {
		return nil, fmt.Errorf("the method %s cannot run: %w", o.Method, err)
	}
	if result.Schedule == nil {
		return nil, ErrNoPlan
	}
	plan := tr.plan(o.Method, result)
	if err := x.verify(plan); err != nil {
		return nil, fmt.Errorf("the plan fails its check, which is a bug in Waybill: %w", err)
	}
	return plan, nil
}

func (tr *translation) run(context.Context, Options) (network.Result, error) {
	return network.Result{}, errors.ErrUnsupported
}
