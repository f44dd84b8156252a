package threshold

import (
	"context"
	"strings"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

// solve takes it for the end of the time, and no fault, if HiGHS runs out of it while reading the model.
func solve(ctx context.Context, solver milp.Solver, m *milp.Model, options milp.Options) (milp.Result, error) {
	result, err := solver.Solve(ctx, m, options)
	if err != nil && strings.Contains(err.Error(), "Parser reached timeout") {
		return result, nil
	}
	return result, err
}
