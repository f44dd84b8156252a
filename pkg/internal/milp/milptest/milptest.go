// Package milptest gives tests the real solvers. A test that lacks one is skipped or, if CI is "true", fails.
package milptest

import (
	"context"
	"os"
	"sync"
	"testing"

	"github.com/waybill-planner/waybill/internal/realserver"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

var fetched = sync.OnceValues(func() (string, error) { return realserver.HiGHS(context.Background()) })

func at(t testing.TB, program string, err error) milp.Solver {
	t.Helper()
	var solver milp.Solver
	if err == nil {
		solver, err = milp.At(program)
	}
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return solver
}

// HiGHS returns that solver, which it fetches the first time.
func HiGHS(t testing.TB) milp.Solver {
	t.Helper()
	program, err := fetched()
	return at(t, program, err)
}

// Each runs a test with HiGHS and with CBC.
func Each(t *testing.T, test func(*testing.T, milp.Solver)) {
	t.Run("HiGHS", func(t *testing.T) { test(t, HiGHS(t)) })
	t.Run("CBC", func(t *testing.T) { test(t, at(t, "cbc", nil)) })
}

// Use makes HiGHS the solver that the methods find during a test.
func Use(t *testing.T) {
	t.Helper()
	HiGHS(t)
	program, _ := fetched()
	t.Setenv(milp.Variable, program)
}
