package inventory

import (
	"reflect"
	"testing"
)

func TestTheRestOfAPlanFitsTheWindowThatFollowsItsFirstDay(t *testing.T) {
	p, whole := workedProblem(), workedPlan()
	p.Vehicles[1].FirstDay, p.Bans = 2, []Ban{{"van", "c"}}
	window := p.window(1, 1)
	window.openWith(&whole.Days[0])
	x, err := window.index()
	if err != nil {
		t.Fatal(err)
	}
	rest := &Plan{
		Days: renumbered(whole.Days[1:], 1), Revenue: new(4*20 + 3*22 + 3*25.0), Profit: new(221 - 51.3),
		Cost: Cost{Total: 51.3, Production: 12, Logistics: 39.3, Driving: 30, Freight: 0.3, Rentals: 9},
	}
	if err := x.verify(rest); err != nil {
		t.Error(err)
	}
	if want := []Ban{{"van-1", "c"}, {"van-2", "c"}}; !reflect.DeepEqual(window.Bans, want) {
		t.Errorf("the bans are %v", window.Bans)
	}
	if p.Vehicles[1].FirstDay, p.Bans = 0, nil; !reflect.DeepEqual(p, workedProblem()) {
		t.Error("the whole problem has changed")
	}
}

// The shop needs 20 on the second day, and the truck brings 10 a day.
func TestLookingAheadStocksUpForAPeak(t *testing.T) {
	p := &Problem{
		Days: 3, Rules: Rules{BacklogShare: new(0.0)}, Products: []Good{{ID: "g"}}, Sites: []Place{{ID: "s"}}, Retailers: []Place{{ID: "r"}},
		Legs: []Leg{{"s", "r", 1, 1}, {"r", "s", 1, 1}}, Vehicles: []Vehicle{{ID: "v", Capacity: 10}},
		Production: []Line{{Site: "s", Product: "g", UnitCost: Series{1}}},
		Demand:     []Demand{{Retailer: "r", Product: "g", Quantity: Series{0, 20, 5}, Price: Series{3}}},
	}
	for lookAhead, want := range map[int]float64{1: 30, 2: 50, 9: 50} {
		if plan, err := Roll(t.Context(), p, lookAhead, Options{Steps: 100}); err != nil || *plan.Profit != want {
			t.Errorf("with %d days in view: got %+v, %v, want a profit of %v", lookAhead, plan, err, want)
		}
	}
}
