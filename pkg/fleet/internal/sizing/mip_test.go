package sizing

import (
	"math"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
)

// thesis returns its first scenario. It does not print its demands; these have the same sum.
func thesis(small, large int64) *Instance {
	in := NewInstance(Terms{Days365: true, MaxStops: 5, Holding: 300 * coin, Delivery: 50 * coin, Tour: 17 * coin})
	in.AddType(2, large*1000, 48960*coin, 8.4*coin)
	in.AddType(2, small*1000, 40800*coin, 7*coin)
	for _, hundredths := range []int64{
		11701, 10472, 8550, 11394, 9200, 8850, 9858, 10626, 10165, 11855, 9705, 9547, 11547, 10012, 10933, 11240, 10780, 10319, 11087, 8200,
	} {
		in.AddCustomer(10*hundredths, 0)
	}
	return in
}

func TestRelaxationsAreThePublishedOnes(t *testing.T) {
	full, partial, err := relaxations(patient(t), thesis(21, 27), milptest.HiGHS(t), Options{})
	if err != nil || full == nil || partial == nil {
		t.Fatal("no bounds:", err)
	}
	// The second depends a little on how the demands are spread.
	if math.Abs(float64(*full)/coin-77581.18) > 1 || math.Abs(float64(*partial)/coin/80615.21-1) > 0.001 {
		t.Errorf("got %d and %d", *full, *partial)
	}
}

func TestCoverCutsRaiseTheBound(t *testing.T) {
	bound := func(covers bool) float64 {
		m := newMIP(thesis(7, 10), form{published: true, covers: covers})
		solved, err := milptest.HiGHS(t).Solve(patient(t), &m.Model, milp.Options{Relax: true})
		if err != nil {
			t.Fatal(err)
		}
		return solved.Bound
	}
	if without, with := bound(false), bound(true); with < without+1 {
		t.Errorf("got %v without, and %v with", without, with)
	}
}

func TestDaysDrivenAreThePublishedOnes(t *testing.T) {
	in := thesis(7, 10)
	for periods, want := range map[[3]int]int64{{1, 3}: 52, {2}: 26, {2, 4}: 26, {3}: 17, {4}: 13, {3, 4}: 26, {2, 3}: 35, {2, 3, 4}: 35} {
		set := (1<<periods[0] | 1<<periods[1] | 1<<periods[2]) &^ (1 << daily)
		if in.tours[set] != 12*want {
			t.Errorf("%v: got %d twelfths, want %d days", periods, in.tours[set], want)
		}
	}
}

// No row that is there to cut off fractions may cut off a plan, whichever customers are fixed or whole.
func TestEveryPlanSatisfiesTheModelAtItsCost(t *testing.T) {
	for seed := range int32(30) {
		r := integer.Random(seed)
		draw := func(n int32) int64 { return int64(r.Below(n)) }
		in := NewInstance(Terms{Days365: seed%2 == 0, Offsets: seed%5 == 0, MaxStops: 1 + int(draw(5)), Delivery: coin, Tour: 17 * coin})
		in.AddType(8, 1000*(2+draw(9)), 900*coin, coin)
		for range 8 {
			in.AddCustomer(26_000*(1+draw(9)), int(draw(1+seed%3)))
		}
		plan := newState(in)
		f := form{known: plan, fixed: slices.Repeat([]Place{Nowhere}, 8), whole: make([]bool, 8), covers: true}
		for c := range int32(8) {
			for plan.places[c] == Nowhere {
				at := in.patterns[draw(int32(len(in.patterns)))]
				for v := range int32(len(plan.owned()) + 1) {
					if at.Vehicle = v; plan.places[c] == Nowhere && plan.fits(c, at) {
						plan.put(c, at)
					}
				}
			}
			if f.whole[c] = r.Percent(40); !f.whole[c] && r.Percent(50) {
				f.fixed[c] = plan.places[c]
			}
		}
		m := newMIP(in, f)
		values := m.start()
		if err := m.Check(values); err != nil || math.Abs(m.Cost(values)-float64(plan.score().cost)/coin) > 0.001 {
			t.Errorf("seed %d: costs %v for %d: %v", seed, m.Cost(values), plan.score().cost, err)
		}
	}
}
