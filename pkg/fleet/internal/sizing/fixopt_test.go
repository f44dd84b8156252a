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
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s, err := relaxAndFix(ctx, shops(6, 20_000), milptest.HiGHS(t), [][]int32{{4, 5}, {0, 1}, {2, 3}}, Options{})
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
	ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	if s.load(slices.Clone(reviewFleet(ctx, s, 1))); len(s.owned()) != 1 || s.unserved > 0 {
		t.Errorf("got %v", s.places)
	}
}
