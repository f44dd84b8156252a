package inventory

import (
	"context"
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/bylevel"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/finish"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/fixrun"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// withSolver runs a method that needs HiGHS or CBC.
func (tr *translation) withSolver(ctx context.Context, o Options) (network.Result, error) {
	solver, err := milp.Find()
	if err != nil {
		return network.Result{}, err
	}
	switch o.Method {
	case Exact:
		return mip.Exact(ctx, solver, tr.Network, func() (network.Schedule, error) { return finish.Quickly(ctx, solver, tr.Network, tr.Idle(), 0) })
	case ByLevel:
		return bylevel.Solve(ctx, solver, tr.Network)
	default:
		return fixrun.Solve(ctx, solver, tr.Network, fixrun.Options{Tours: o.Method == FixAndRunTours, Seed: o.Seed})
	}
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
