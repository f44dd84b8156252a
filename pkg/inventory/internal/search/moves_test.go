package search

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// crowded has three retailers that each want more than a truck holds, so that they share trucks, and two
// carriers that cover them all.
func crowded() *network.Network {
	const days, places = 2, 4
	daily := func(value float64) []float64 { return slices.Repeat([]float64{value}, days) }
	n := &network.Network{Days: days, Sites: 1, Retailers: places - 1, Products: 1, BacklogShare: 1, PerKm: 1, Volume: []float64{1}, Uses: [][]float64{nil}}
	for place := range places {
		store := network.Store{
			Min: daily(0), Max: daily(20), Holding: daily(1), MinMade: daily(0), MaxMade: daily(0), UnitCost: daily(0),
			Demand: daily(12), Price: daily(10), Fine: daily(1),
		}
		if place == 0 {
			store.MaxMade, store.Demand = daily(100), daily(0)
		}
		km := slices.Repeat([]float64{5}, places)
		km[place] = 0
		n.Stores, n.Km, n.Hours = append(n.Stores, []network.Store{store}), append(n.Km, km), append(n.Hours, km)
	}
	term := network.Span{To: days}
	truck := network.Truck{Capacity: 10, TimeFactor: 1, Shift: math.Inf(1), Home: -1, Banned: make([]bool, places), Days: term}
	carrier := network.Carrier{Days: term, Covers: []bool{false, true, true, true}, Steps: [][]network.Step{{{UpTo: 15, Price: 20}}}, Held: []float64{0}}
	n.Trucks, n.Carriers = []network.Truck{truck, truck, truck}, []network.Carrier{carrier, carrier}
	return n
}

// clash returns a place with two visits on a day that rule each other out, be they of one tour.
func (s *searcher) clash() int {
	for _, d := range s.days {
		by := make([][]*tour, s.Places())
		for _, u := range slices.Concat(d.upper, d.lower) {
			for _, v := range u.visits {
				if slices.ContainsFunc(by[v.place], func(other *tour) bool { return s.exclusive(u, other) }) {
					return int(v.place)
				}
				by[v.place] = append(by[v.place], u)
			}
		}
	}
	return none
}

func TestNoMoveLeavesVisitsThatRuleEachOtherOut(t *testing.T) {
	for _, single := range []bool{false, true} {
		n := crowded()
		n.SingleVisit = single
		s := newSearcher(n, newMeter(t.Context(), Options{}, 0), 1)
		s.settle(math.Inf(1))
		moves := s.repertoire()
		for range 1000 {
			s.drawMood()
			for range 3 {
				m := moves[s.below(len(moves))]
				if m.edit(s); s.clash() != none {
					t.Fatalf("%s does so at place %d", runtime.FuncForPC(reflect.ValueOf(m.edit).Pointer()).Name(), s.clash())
				}
			}
			s.settle(math.Inf(1))
		}
	}
}

func TestAThriftyMovePaysOnlyForTheStepsThatItUses(t *testing.T) {
	n := crowded()
	n.Carriers[0].Steps = [][]network.Step{{{UpTo: 1, Price: 15}, {UpTo: 40, Price: 30}, {UpTo: 100, Price: 900}}}
	s := newSearcher(n, newMeter(t.Context(), Options{}, 0), 1)
	s.settle(math.Inf(1))
	u := s.days[0].carriers[0]
	if s.force(u, visit{place: 1}); s.try(s.cost()) {
		t.Fatal("the first step pays alone")
	}
	s.mood = mood{steps: 3, skipped: none, thrifty: true}
	if s.force(u, visit{place: 1}); !s.try(s.cost()) || u.steps[0] != 2 || s.fixed != 30 {
		t.Errorf("%d steps cost %v, want 2 for 30", u.steps[0], s.fixed)
	}
}
