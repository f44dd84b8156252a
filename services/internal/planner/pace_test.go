package planner

import "testing"

func TestRoundsGrowAndThenRestUntilStirred(t *testing.T) {
	for _, orders := range []int{1, 100, 10_000} {
		var p pace
		longest, total := int64(0), int64(0)
		for !p.resting {
			p.begin(orders)
			longest, total = p.steps(), total+p.steps()
			if p.end(false); total > 1e9 {
				t.Fatalf("%d orders: no rest", orders)
			}
		}
		if longest < longStepsPerOrder*int64(orders) || longest > max(mostStepsPerOrder*int64(orders), firstSteps) {
			t.Errorf("%d orders: the longest round had %d steps", orders, longest)
		}
		if p.stir(0); !p.resting {
			t.Error("nothing woke it")
		}
		if p.stir(1); p.resting || p.steps() != firstSteps {
			t.Errorf("after an event: %+v", p)
		}
	}
}

func TestATrickleOfEventsDoesNotKeepRoundsShort(t *testing.T) {
	var p pace
	for range 6 {
		p.begin(1000)
		if p.stir(20) {
			t.Fatal("20 of 1,000 orders ended a round")
		}
		p.end(true)
	}
	if p.steps() < 1_000_000 {
		t.Errorf("rounds have %d steps", p.steps())
	}
}

func TestAFloodEndsALongRoundButNotTheShortest(t *testing.T) {
	shortest, long := pace{orders: 100}, pace{orders: 100, rung: 3}
	if shortest.stir(90) || !long.stir(90) {
		t.Errorf("%+v, %+v", shortest, long)
	}
}
