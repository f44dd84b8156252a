// Package threshold is not built yet.
package threshold

import (
	"context"
	"errors"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
)

// Accepts is what the method can handle.
const Accepts classic.Features = 0

// Settings are the method's parameters. Zero stands for the default in each.
type Settings struct {
	Radius, Step          model.Distance // of the first neighbourhoods, and from each to the next
	MaxNodes, MaxVehicles int            // of a cluster
}

// FleetPoint is one step of the trade-off between the number of vehicles and their fixed cost.
type FleetPoint struct {
	Vehicles int
	Fixed    model.Money
	// The fuzzy programme's satisfaction of each goal, and the lesser of the two.
	CountMet, CostMet, Lambda float64
	Chosen                    bool
}

// Outcome is a plan, with the radius that gave it and the trade-off there.
type Outcome struct {
	Plan     classic.Plan
	Radius   model.Distance
	TradeOff []FleetPoint
}

// Solve is like a classic.Method.
func Solve(context.Context, *classic.Problem, classic.Budget, milp.Solver, Settings) (Outcome, error) {
	return Outcome{}, errors.ErrUnsupported
}
