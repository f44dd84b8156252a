//go:build unix

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const bakery = "../../examples/bakery.json"

// From outside, nothing shows that the search has begun. A signal that comes sooner ends the command
// without a plan, so it is sent later and later until it finds the search at work.
func TestCtrlCPrintsTheBestPlanSoFar(t *testing.T) {
	for delay := 100 * time.Millisecond; ; delay *= 2 {
		var plan, said strings.Builder
		solve := exec.CommandContext(testbed.Context(t), "waybill", "solve", bakery, "--time", "1h", "--threads", "1", "--format", "json")
		solve.Stdout, solve.Stderr = &plan, &said
		if err := solve.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(delay)
		if err := solve.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		err := solve.Wait()
		tooSoon := err != nil && err.Error() == "signal: interrupt" || strings.Contains(said.String(), "interrupted while reading")
		if tooSoon && delay < testbed.Patience/4 {
			continue
		}
		if err != nil || said.String() != "Interrupted: this is the best plan so far.\n" {
			t.Fatalf("got %v and %q", err, &said)
		}
		invoke(t, checkCommand(), plan.String(), bakery, "-").succeeds("The plan is valid.")
		return
	}
}
