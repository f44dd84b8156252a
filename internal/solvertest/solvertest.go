// Package solvertest finds the real MIP solvers for tests. One that lacks its solver is skipped or, if CI
// is "true", fails.
package solvertest

import (
	"os"
	"os/exec"
	"testing"
)

// Path returns that of "highs" or "cbc".
func Path(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return path
}

// UseHiGHS makes that the solver which the methods find during a test.
func UseHiGHS(t *testing.T) {
	t.Helper()
	t.Setenv("WAYBILL_SOLVER", Path(t, "highs"))
}
