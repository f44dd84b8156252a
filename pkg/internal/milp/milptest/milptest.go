// Package milptest gives tests the real solvers, on the terms of package solvertest.
package milptest

import (
	"testing"

	"github.com/waybill-planner/waybill/internal/solvertest"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

func at(t testing.TB, program string) milp.Solver {
	t.Helper()
	solver, err := milp.At(solvertest.Path(t, program))
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

// HiGHS returns that solver.
func HiGHS(t testing.TB) milp.Solver { return at(t, "highs") }

// Each runs a test with HiGHS and with CBC.
func Each(t *testing.T, test func(*testing.T, milp.Solver)) {
	t.Run("HiGHS", func(t *testing.T) { test(t, HiGHS(t)) })
	t.Run("CBC", func(t *testing.T) { test(t, at(t, "cbc")) })
}
