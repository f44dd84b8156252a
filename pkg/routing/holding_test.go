package routing_test

import (
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

// expect gives a problem a forecast of so many orders like some, each hour from now on.
func expect(p *model.Problem, count model.Amount, like []model.Demand) {
	p.Forecast = &model.Forecast{}
	for _, d := range like {
		if past, ok := model.PastOf(d.Order, p.Now, p.Zone); ok {
			p.Forecast.History = append(p.Forecast.History, past)
		}
	}
	for hour := model.Duration(1); hour <= 2 && len(p.Forecast.History) > 0; hour++ {
		p.Forecast.Arrivals = append(p.Forecast.Arrivals, model.Arrival{ReadyAt: model.On(p.Now.Add(hour * model.Hour)), Count: new(count * model.Unit)})
	}
}

func heldIn(plan *model.Plan) map[model.ID]*model.Held {
	held := map[model.ID]*model.Held{}
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			for _, stop := range trip.Stops {
				if stop.Held != nil {
					held[stop.Order] = stop.Held
				}
			}
		}
	}
	return held
}

// The verifier refuses an order that the problem lacks, such as a sampled one, and a trip that leaves before its holds end.
func TestHoldingNeverServesLessAndIsRepeatable(t *testing.T) {
	holding := 0
	forMixedProblems(t, 200, func(t *testing.T, seed uint64, p *model.Problem) {
		if seed%4 > 0 {
			addWaves(p, seed)
		}
		expect(p, 2, p.Demands)
		from := repair(t, p, nil)
		options := routing.Options{Hold: true, Steps: 600, Seed: seed, From: from}
		plan := solve(t, p, options)
		if !routing.ServesAsWell(p, plan, from) {
			t.Fatalf("holding leaves %v, and sending only %v", plan.Unassigned, from.Unassigned)
		}
		if len(heldIn(plan)) == 0 {
			return
		}
		holding++
		if !reflect.DeepEqual(solve(t, p, options), plan) {
			t.Error("the same options gave another plan")
		}
		if again := repair(t, p, plan); !reflect.DeepEqual(again, plan) {
			t.Errorf("repair turned\n%q into\n%q", outline(plan), outline(again))
		}
		later := solve(t, p, routing.Options{Steps: 300, From: plan})
		for order, held := range heldIn(plan) {
			outsourced := slices.ContainsFunc(later.Unassigned, func(u model.Unassigned) bool { return u.Order == order && u.Reason == model.Outsourced })
			if still := heldIn(later)[order]; !outsourced && (still == nil || !still.Until.Equal(held.Until)) {
				t.Errorf("a search changed the hold of %s", order)
			}
		}
	})
	if holding < 20 {
		t.Errorf("only %d plans hold an order, which proves little", holding)
	}
}

// crossroads has an order in the west that cannot wait, one on the way there, and one in the east, where more are expected.
func crossroads(t *testing.T, vans string, more ...string) *model.Problem {
	t.Helper()
	p := problem(t, `{"id": "van", "depot": "hub", "capacity": {"kg": 10}, "shift": {"start": "@08:00", "end": "@18:00"}, `+vans+`}`, `
		{"id": "east", "location": {"x": 30, "y": 0}, "quantity": {"kg": 1}, "windows": [{"end": "@11:45"}]},
		{"id": "on the way", "location": {"x": -15, "y": 0}, "quantity": {"kg": 1}, "windows": [{"end": "@11:45"}]},
		{"id": "west", "location": {"x": -30, "y": 0}, "quantity": {"kg": 1}, "windows": [{"end": "@08:40"}]}`, more...)
	expect(p, 2, []model.Demand{{Order: &model.Order{Location: model.XY(31, 0), Quantity: sample.Kg(1)}}})
	return p
}

func decide(t *testing.T, p *model.Problem) *model.Plan {
	t.Helper()
	return solve(t, p, routing.Options{Hold: true, Steps: 3000, From: repair(t, p, nil)})
}

func TestAnOrderWaitsWhereMoreAreExpected(t *testing.T) {
	for name, waves := range map[string][]model.Duration{"waves": {8, 9, 10, 11, 12}, "any time": nil} {
		p := crossroads(t, `"count": 9`)
		setWaves(p, hourly(waves...))
		plan := decide(t, p)
		held := heldIn(plan)["east"]
		if len(heldIn(plan)) != 1 || held == nil || departures(plan) != "08:00 09:00" {
			t.Fatalf("%s: %q leave at %s, and %v are held", name, outline(plan), departures(plan), heldIn(plan))
		}
		// Now it would add 60 km, and later it lies on the way.
		latest := map[string]string{"waves": "11:00", "any time": "11:15"}[name]
		if want := "it waits from 08:00 until 09:00, to share a trip with orders that are still to come, which is expected to save 60.00; it can wait until " + latest; held.Detail() != want {
			t.Errorf("%s: %s", name, held.Detail())
		}
	}
}

func TestNothingWaitsInVain(t *testing.T) {
	for name, change := range map[string]func(*model.Problem){
		"no forecast":                   func(p *model.Problem) { p.Forecast = nil },
		"no more arrivals":              func(p *model.Problem) { p.Forecast.Arrivals = nil },
		"the next wave is tomorrow":     func(p *model.Problem) { setWaves(p, hourly(8)) },
		"the next wave is too late":     func(p *model.Problem) { setWaves(p, hourly(8, 12)) },
		"a soft window would be missed": func(p *model.Problem) { setWaves(p, hourly(8, 12)); p.Demands[0].Order.LateCost = new(model.Coin) },
		"an order is crowded out":       func(p *model.Problem) { p.Demands[1].Pin, p.Shifts[0].FreeTrips = p.Shifts[0].Vehicle, 0 },
	} {
		p := crossroads(t, `"count": 9`)
		change(p)
		if held := heldIn(decide(t, p)); len(held) > 0 {
			t.Errorf("%s: %v are held", name, slices.Collect(maps.Keys(held)))
		}
	}
}

func TestAHoldIsLiftedWhenTheOrderCanNoLongerWait(t *testing.T) {
	p := crossroads(t, `"count": 9`)
	plan := decide(t, p)
	p.Demands[0].Order.Windows[0].End = model.At(p.Now.Add(40 * model.Minute))
	if mended := repair(t, p, plan); len(heldIn(plan)) == 0 || len(heldIn(mended)) > 0 || departures(mended) != "08:00 08:00" {
		t.Errorf("%q leave at %s, and %v are left", outline(mended), departures(mended), mended.Unassigned)
	}
}

func TestAnOrderThatHasWaitedYieldsToNoOther(t *testing.T) {
	p := crossroads(t, `"count": 9`)
	plan := decide(t, p)
	// An hour later one van is left, and an urgent order wants all of it.
	at := slices.IndexFunc(plan.Routes, func(r model.Route) bool { return r.Trips[0].Stops[0].Order == "east" })
	p.Shifts = slices.DeleteFunc(p.Shifts, func(s model.Shift) bool { return s.Vehicle != plan.Routes[at].Vehicle })
	urgent := &model.Order{ID: "urgent", Location: model.XY(1, 0), Quantity: sample.Kg(10), Priority: 100}
	p.Now, p.Demands = p.Now.Add(model.Hour), []model.Demand{p.Demands[0], {Order: urgent, Quantity: urgent.Quantity}}
	for _, next := range []*model.Plan{repair(t, p, plan), solve(t, p, routing.Options{Steps: 500, From: plan}), solve(t, p, routing.Options{Hold: true, Steps: 500, From: plan})} {
		if len(next.Unassigned) != 1 || next.Unassigned[0].Order != "urgent" {
			t.Errorf("%v are left", next.Unassigned)
		}
	}
}

// One van could take the eastern order along now. If that waited, it would need the van that the rush needs.
func TestNothingWaitsForAVehicleThatARushWouldNeed(t *testing.T) {
	for vans, want := range map[string]int{`"count": 2`: 0, `"count": 30`: 1} {
		p := crossroads(t, vans+`, "cost": {"fixed": 5, "per_km": 1}`)
		expect(p, 1, []model.Demand{{Order: &model.Order{Location: model.XY(31, 0), Quantity: sample.Kg(5)}}})
		p.Forecast.Arrivals = p.Forecast.Arrivals[:1]
		if held := heldIn(decide(t, p)); len(held) != want {
			t.Errorf("with %s, %d orders are held, want %d", vans, len(held), want)
		}
	}
}

func TestANewOrderIsKeptOutOfTheFreezeIfItCanWait(t *testing.T) {
	p := crossroads(t, `"count": 9`, `"region": {"travel": {"speed_kph": 60}, "freeze_s": 600}`)
	setWaves(p, hourly(8, 9, 10))
	plan := repair(t, p, nil)
	if held := heldIn(plan); len(held) != 2 || held["west"] != nil || held["east"].Saving != nil || departures(plan) != "08:00 09:00" {
		t.Errorf("%q leave at %s, and %v are held", outline(plan), departures(plan), held)
	}
}

func TestADecisionCanBeInterrupted(t *testing.T) {
	for calls := range 40 {
		p := crossroads(t, `"count": 9`)
		ctx, cancel := context.WithCancel(t.Context())
		left := calls
		plan, err := routing.Solve(ctx, p, routing.Options{Hold: true, Steps: 1 << 40, From: repair(t, p, nil), Progress: func(routing.Progress) {
			if left--; left < 0 {
				cancel()
			}
		}})
		if cancel(); len(verified(t, p, plan, err).Unassigned) > 0 {
			t.Fatalf("after %d reports, %v are left", calls, plan.Unassigned)
		}
	}
}

func TestOnlyTheSearchHoldsOrders(t *testing.T) {
	if _, err := routing.Solve(t.Context(), crossroads(t, `"count": 9`), routing.Options{Method: model.Tabu, Steps: 10}); !errors.Is(err, routing.ErrRefused) {
		t.Errorf("got %v", err)
	}
}
