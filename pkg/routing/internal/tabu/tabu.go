// Package tabu is not built yet.
package tabu

import (
	"context"
	"errors"

	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
)

// Accepts is what the method can handle.
const Accepts classic.Features = 0

// Solve is a classic.Method.
func Solve(context.Context, *classic.Problem, classic.Budget) (classic.Plan, error) {
	return nil, errors.ErrUnsupported
}
