package sizing

import "testing"

func TestTheScreenRefusesOnlyWhatAnAttemptTakesBack(t *testing.T) {
	in := NewInstance(Terms{MaxStops: 4, Holding: 300e6, Delivery: 50e6, Tour: 17e6})
	in.AddType(2, 9000, 40_000e6, 7e6)
	in.AddType(2, 14_000, 50_000e6, 9e6)
	for c := range int64(30) {
		in.AddCustomer(40_000+5000*c, int(c%2))
	}
	s, refused := newSearch(in, 1), 0
	s.construct(t.Context(), Options{})
	s.choose()
	s.weight = s.heat>>6 + 1
	for range 20_000 {
		s.propose()
		allowed := s.random.Exponential(s.heat)
		hopeless := s.hopeless(allowed)
		if s.attempt(allowed); hopeless {
			if refused++; s.places[s.changes[0].c] != s.changes[0].from {
				t.Fatalf("%+v was refused, but costs no more than %d", s.changes, allowed)
			}
		}
	}
	if refused < 2000 {
		t.Errorf("only %d moves were refused", refused)
	}
}
