package sizing

import "testing"

func TestResumeMakesRoomWhereARepairAddsAVehicle(t *testing.T) {
	in := NewInstance(Terms{MaxStops: 4, Holding: 600e6, Delivery: 50e6, Tour: 17e6})
	in.AddType(2, 27_000, 50_000e6, 9e6)
	// The first now needs a weekday of its own, but all five are in use, and one has no stop left for daily visits.
	in.AddCustomer(1_350_000, 0)
	o := Options{From: []Place{{0, 0, 2}}}
	for c := range 12 {
		in.AddCustomer(100_000, 0)
		o.From = append(o.From, Place{0, uint8(min(c/2, 4)), 2})
	}
	s := newSearch(in, 1)
	if s.repair(t.Context(), o); len(s.owned()) != 2 {
		t.Fatalf("the repair has the vehicles %v", s.owned())
	}
	if s.resume(t.Context(), o); len(s.owned()) != 1 || s.unserved > 0 {
		t.Errorf("got the vehicles %v, with %d left out", s.owned(), s.unserved)
	}
}
