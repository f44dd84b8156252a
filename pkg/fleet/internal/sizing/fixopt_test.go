package sizing

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
)

// shops returns customers that each use a unit a week, and two vans.
func shops(customers int, capacity int64) *Instance {
	in := NewInstance(Terms{MaxStops: 5, Holding: 300 * coin, Delivery: 50 * coin, Tour: 17 * coin})
	in.AddType(2, capacity, 40_000*coin, 7*coin)
	for range customers {
		in.AddCustomer(52_000, 0)
	}
	return in
}

func TestFourBlocksTakeThePublishedOrders(t *testing.T) {
	var got []int32
	for _, order := range blockOrders(shops(20, 2000).everyone(), 1) {
		for _, block := range order {
			got = append(got, block[0]/blockSize+1)
		}
	}
	if !slices.Equal(got, []int32{1, 2, 3, 4, 4, 2, 3, 1, 3, 4, 2, 1, 2, 3, 4, 1}) {
		t.Errorf("got %v", got)
	}
}

func TestRelaxAndFixPlacesEachBlock(t *testing.T) {
	s, err := relaxAndFix(patient(t), shops(6, 20_000), milptest.HiGHS(t), [][]int32{{4, 5}, {0, 1}, {2, 3}}, Options{})
	if err != nil || s == nil || s.unserved > 0 || len(s.owned()) != 1 {
		t.Fatal("no plan on one van:", err)
	}
}

// Ten fortnightly lots fill two vans, and ten weekly ones fill one. No block of five can get there.
func TestAReviewDropsAVehicleThatBlocksCannot(t *testing.T) {
	s := newState(shops(10, 2000))
	for c := range int32(10) {
		s.put(c, Place{c % 2, uint8(c / 2), 2})
	}
	if s.improve(t.Context(), blockOrders(s.everyone(), 1)[0]); len(s.owned()) != 2 {
		t.Fatal("the blocks dropped a vehicle")
	}
	var best incumbent
	best.offer(s)
	if s.load(s.reviewFleet(patient(t), best, 1).places); len(s.owned()) != 1 || s.unserved > 0 {
		t.Errorf("got %v", s.places)
	}
}

// patient has the deadline that the solvers need, and which no test comes near.
func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// The first two customers go fortnightly, which leaves room for fractions of the others but not for them whole.
func TestAnInfeasibleStepIsMergedWithTheOneBefore(t *testing.T) {
	in := NewInstance(Terms{MaxStops: 2, Holding: coin, Delivery: 50 * coin, Tour: 17 * coin})
	in.AddType(1, 10_000, coin, coin)
	for _, weekly := range []int64{3, 5, 3, 2, 5, 8, 6, 8} {
		in.AddCustomer(weekly*52_000, 0)
	}
	s, err := relaxAndFix(patient(t), in, milptest.HiGHS(t), [][]int32{{0, 1}, {2, 3, 4, 5, 6, 7}}, Options{})
	if err != nil || s == nil || s.unserved > 0 {
		t.Fatal("no plan for everyone:", err)
	}
}
