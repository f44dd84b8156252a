package inventory

import (
	"context"
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/bylevel"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/fixrun"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/search"
)

// withSolver runs a method that needs HiGHS or CBC.
func (tr *translation) withSolver(ctx context.Context, o Options) (result network.Result, err error) {
	solver, err := milp.Find()
	if err != nil {
		return result, err
	}
	switch o.Method {
	case Exact:
		return tr.exact(ctx, solver, o)
	case ByLevel:
		result, err = bylevel.Solve(ctx, solver, tr.Network, o.Seed)
	default:
		result, err = fixrun.Solve(ctx, solver, tr.Network, fixrun.Options{Tours: o.Method == FixAndRunTours, Seed: o.Seed})
	}
	if err == nil && result.Schedule == nil { // even the quick rule needs the solver, and some time
		result.Schedule = search.Solve(ctx, tr.Network, search.Options{Steps: 1, Seed: o.Seed})
		result.Notes = []string{"the method ended without a plan, so this is the first one of the search"}
	}
	return result, err
}

func (tr *translation) exact(ctx context.Context, solver milp.Solver, o Options) (result network.Result, err error) {
	var bound *float64
	if !o.Bound { // which has proved a better one
		if bound, err = mip.QuickBound(ctx, solver, tr.Network); err != nil {
			return result, err
		}
	}
	result, err = mip.Exact(ctx, solver, tr.Network, &search.Options{Seed: o.Seed, From: tr.schedule(o.From)})
	result.Bound = mip.Least(result.Bound, bound)
	return result, err
}

func (tr *translation) bound(ctx context.Context, limit time.Duration) (*float64, error) {
	solver, err := milp.Find()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	return mip.Bound(ctx, solver, tr.Network)
}
