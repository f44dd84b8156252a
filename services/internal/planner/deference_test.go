package planner

import (
	"testing"
	"testing/synctest"
	"time"
)

// The clock of these tests is that of synctest, so no figure depends on the machine.

func TestASearchWaitsForAnAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d deference
		var own pauses
		began := time.Now()
		if d.yield(&own); time.Since(began) != 0 {
			t.Fatal("the search paused with no answer under way")
		}
		time.AfterFunc(9*time.Millisecond, d.hush())
		if d.yield(&own); time.Since(began) != 9*time.Millisecond {
			t.Fatalf("the search paused for %v, and the answer took 9 ms", time.Since(began))
		}
	})
}

func TestASearchKeepsAThirdOfItsTimeUnderAFlood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d deference
		var own pauses
		defer d.hush()()
		began := time.Now()
		for range 1000 {
			d.yield(&own)
			time.Sleep(time.Millisecond)
		}
		if took := time.Since(began); took < 2900*time.Millisecond || took > 3100*time.Millisecond {
			t.Fatalf("a second of search took %v", took)
		}
	})
}
