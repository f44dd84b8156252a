package verify_test

import (
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// twoTrips takes a out to 10 km from 8:00 to 8:20, and b out to 20 km from 9:00 to 9:40.
func twoTrips(vehicle string) *day {
	return sketch(vehicle, `[{"id": "a", "location": {"x": 10, "y": 0}}, {"id": "b", "location": {"x": 20, "y": 0}}]`,
		tour(1, 0, 20, 20, visit(model.Deliver, "a", nil, 10, 10)), tour(2, 60, 100, 40, visit(model.Deliver, "b", nil, 20, 80)))
}

func TestOwnStartEndAndTravel(t *testing.T) {
	build := func() *day {
		d := twoTrips(`{"start": {"x": 6, "y": 0}, "end": {"x": 25, "y": 0}}`)
		first, last := d.trip(0, 0), d.trip(0, 1)
		first.Start, first.Depart, first.Distance = new(model.XY(6, 0)), after(6), 14_000
		last.End, last.Return, last.Distance = &model.Terminus{Location: model.XY(25, 0)}, after(85), 25_000
		return d
	}
	open := func(d *day) {
		d.van().End = &model.Terminus{Open: true}
		d.trip(0, 1).End, d.trip(0, 1).Return, d.trip(0, 1).Distance = d.van().End, after(80), 20_000
	}
	expectVariants(t, build, []variant{
		{valid, open},
		{valid, func(d *day) { d.depart(nil) }},
		{"trip 2: return is", func(d *day) { open(d); nudge(&d.trip(0, 1).Return) }},
		{"trip 1: its start must be", func(d *day) { d.trip(0, 0).Start = nil }},
		{"trip 1: its start must be", func(d *day) { d.depart(nil); d.trip(0, 0).Start = new(model.XY(7, 0)) }},
		{"trip 2: its start must be", func(d *day) { d.shift().TripsMade = 1 }},
		{"trip 1: its end must be", func(d *day) { d.trip(0, 0).End = d.van().End }},
		{"trip 2: its end must be", func(d *day) { d.trip(0, 1).End = &model.Terminus{Open: true} }},
		{"arrive is 2026-03-02T08:10:00Z, but should be 2026-03-02T08:08:00Z", func(d *day) { d.van().SpeedFactor = new(2.0) }},
	})
}

func TestAProfileNeedsItsOwnRoads(t *testing.T) {
	d := newDay()
	d.measure(d.demand("far").Order)
	d.p.Shifts[2].Type.Profile = "bike"
	expectFault(t, d, "van-2, trip 1: the road to f is closed or unknown")
}

func TestSetupIsOncePerPlace(t *testing.T) {
	build := func() *day {
		d := sketch(`{}`, `[{"id": "a", "location": {"x": 0, "y": 0}, "setup_s": 300}, {"id": "b", "location": {"x": 0, "y": 0}, "setup_s": 60}]`,
			tour(1, 0, 5, 0, visit(model.Deliver, "a", nil, 0, 5), visit(model.Deliver, "b", nil, 0, 5)))
		d.stop(0, 0).Arrive = after(0)
		return d
	}
	expectVariants(t, build, []variant{
		{"order a: start is 2026-03-02T08:00:00Z, but should be 2026-03-02T08:05:00Z", func(d *day) { d.stop(0, 0).Start = after(0) }},
		{"order b: start is 2026-03-02T08:06:00Z, but should be 2026-03-02T08:05:00Z", func(d *day) { d.stop(0, 1).Start = after(6) }},
		{"order b: start is 2026-03-02T08:05:00Z, but should be 2026-03-02T08:06:00Z", func(d *day) {
			d.demand("a").Order.Location.ID, d.demand("b").Order.Location.ID = "front", "back"
		}},
		{"order a: start is 2026-03-02T08:05:00Z, but should be 2026-03-02T08:00:00Z", func(d *day) { d.depart(nil) }}, // it is there already
	})
}

func TestSeveralAndSoftWindows(t *testing.T) {
	build := func() *day {
		d := sketch(`{}`, `[{"id": "a", "location": {"x": 10, "y": 0}, "windows": [{"start": "2026-03-02T08:30", "end": "2026-03-02T08:40"},
			{"end": "2026-03-02T08:04"}, {"start": "2026-03-02T09:00", "end": "2026-03-02T09:10"}]}]`,
			tour(1, 0, 40, 20, visit(model.Deliver, "a", nil, 10, 30)))
		d.stop(0, 0).Arrive = after(10)
		return d
	}
	serve := func(d *day, arrive, start int) {
		*d.trip(0, 0) = tour(1, arrive-10, start+10, 20, visit(model.Deliver, "a", nil, 10, start))
		d.stop(0, 0).Arrive = after(arrive)
	}
	soft := func(d *day, start int, late model.Duration) {
		serve(d, start, start)
		d.demand("a").Order.LateCost, d.stop(0, 0).Late = new(60*model.Coin), late*model.Minute
		d.plan.Cost = model.Cost{}.Plus(model.Cost{Late: model.Money(late) * model.Coin})
	}
	expectVariants(t, build, []variant{
		{valid, func(d *day) { serve(d, 10, 60) }},
		{valid, func(d *day) { serve(d, 40, 40) }},
		{"start is 2026-03-02T08:35:00Z, but should be 2026-03-02T08:30:00Z", func(d *day) { serve(d, 10, 35) }},
		{"start is 2026-03-02T08:30:00Z, but should be 2026-03-02T08:35:00Z", func(d *day) { serve(d, 35, 30) }},
		{"start is 2026-03-02T08:41:00Z, but should be 2026-03-02T09:00:00Z", func(d *day) { serve(d, 41, 41) }},
		{"start is 2026-03-02T08:41:00Z, but should be 2026-03-02T09:00:00Z", func(d *day) { serve(d, 41, 41); d.freeze(1) }},
		{"service starts 1m0s after the window closes at 2026-03-02T09:10:00Z", func(d *day) { serve(d, 71, 71) }},
		{valid, func(d *day) { serve(d, 71, 71); d.freeze(1); d.admit(model.LateStop, "a") }},
		{valid, func(d *day) { d.demand("a").Order.LateCost = new(model.Coin) }}, // it may wait rather than pay
		{valid, func(d *day) { soft(d, 10, 6) }},
		{valid, func(d *day) { soft(d, 75, 5); d.freeze(1) }},
		{"late_s is 0s, but should be 5m0s", func(d *day) { soft(d, 45, 0) }},
		{"cost.late is 0, but the routes come to 5", func(d *day) { soft(d, 45, 5); d.plan.Cost.Late = 0 }},
	})
}

func TestLimitsAndOvertime(t *testing.T) {
	// It is at every limit, and the last 20 of its 100 minutes are overtime.
	build := func() *day {
		d := twoTrips(`{"max_duration_s": 4800, "max_distance_m": 60000, "max_stops": 2, "overtime": {"max_s": 1200, "per_hour": 30}}`)
		d.plan.Cost = model.Cost{Total: 10 * model.Coin, Overtime: 10 * model.Coin}
		return d
	}
	variants := []variant{
		{valid, func(d *day) { d.van().MaxDuration, d.shift().End = nil, at(8, 80) }},
		{"cost.overtime is 10, but the routes come to 5", func(d *day) { d.van().MaxDuration, d.shift().End = new(model.Day), at(8, 90) }},
		{"cost.overtime is 10, but the routes come to 0", func(d *day) { d.van().MaxDuration = nil }},
	}
	for _, c := range []struct {
		rule model.Rule
		variant
	}{
		{model.PastShiftEnd, variant{"trip 2: it returns 21m0s after the shift ends", func(d *day) { d.shift().End = at(8, 79) }}},
		{model.OverLimit, variant{"trip 2: the route has taken 1h40m0s", func(d *day) { *d.van().MaxDuration-- }}},
		{model.OverLimit, variant{"trip 2: the route has taken 1h45m0s", func(d *day) { d.shift().Spent.Began = at(7, 55) }}},
		{model.OverLimit, variant{"trip 2: the route has covered 60001 m", func(d *day) { d.shift().Spent.Distance = 1 }}},
		{model.OverLimit, variant{"trip 2: the route has made 3 stops", func(d *day) { d.shift().Spent.Stops = 1 }}},
	} {
		variants = append(variants, c.variant, variant{valid, func(d *day) { c.change(d); d.freeze(2); d.admit(c.rule, "") }})
	}
	expectVariants(t, build, variants)
}

func TestListedBreaks(t *testing.T) {
	// The van stops 4 km on its way to b, waits a minute for the window, and rests for 15.
	build := func() *day {
		d := twoTrips(`{"breaks": [{"id": "tea", "duration_s": 900, "windows": [{"start": "09:05", "end": "09:45"}]}], "max_stops": 2}`)
		tea := model.Stop{Break: "tea", Action: model.TakeBreak, Location: model.XY(0, 0), Arrive: after(64), Start: after(65), Leave: after(80)}
		*d.trip(0, 1) = tour(2, 60, 116, 40, tea, visit(model.Deliver, "b", nil, 20, 96))
		return d
	}
	homeward := func(d *day, arrive int, km float64) {
		tea := visit(model.TakeBreak, "", nil, km, arrive)
		tea.Break, tea.Leave = "tea", after(arrive+15)
		*d.trip(0, 1) = tour(2, 60, 115, 40, visit(model.Deliver, "b", nil, 20, 80), tea)
	}
	expectVariants(t, build, []variant{
		{valid, func(d *day) { homeward(d, 80, 20) }},
		{valid, func(d *day) { homeward(d, 100, 0) }},
		{"the location of break tea should be 0, 0", func(d *day) { homeward(d, 100, 20) }},
		{"the location of break tea should be 20, 0", func(d *day) { homeward(d, 99, 0) }},
		{"break tea arrives at 2026-03-02T09:41:00Z, but its leg", func(d *day) { homeward(d, 101, 0) }},
		{"break tea arrives at 2026-03-02T09:19:00Z, but its leg", func(d *day) { homeward(d, 79, 20) }},
		{"order b: arrive is", func(d *day) { d.stop(1, 0).Arrive = after(63) }},
		{"break tea starts before it arrives", func(d *day) { d.stop(1, 0).Arrive = after(66) }},
		{"the leave of break tea is", func(d *day) { d.shift().Rests[0].Duration++ }},
		{"the leave of break tea is", func(d *day) { d.shift().Rests[0].Duration++; d.freeze(2) }},
		{"outside its windows", func(d *day) { d.shift().Rests[0].Windows[0].Start++ }},
		{"outside its windows", func(d *day) { d.shift().Rests[0].Windows[0] = between(0, 64) }},
		{valid, func(d *day) { d.shift().Rests[0].Windows[0] = between(0, 64); d.freeze(2) }},
		{`the shift has no break "nap"`, func(d *day) { d.stop(1, 0).Break = "nap" }},
		{"break tea has an order, a quantity", func(d *day) { d.stop(1, 0).Quantity = kg(1) }},
		{"its stop is no break, but names break tea", func(d *day) { d.stop(1, 1).Break = "tea" }},
		{"trip 2: it has no stops", func(d *day) { d.trip(0, 1).Stops = d.trip(0, 1).Stops[:1] }},
		{"break tea is repeated or out of order", func(d *day) { d.trip(0, 1).Stops = append(d.trip(0, 1).Stops, *d.stop(1, 0)) }},
		{"break nap is not listed", func(d *day) { // it would fit after the last return, but comes before tea
			d.shift().Rests = slices.Insert(d.shift().Rests, 0, model.Rest{ID: "nap", Duration: 1, Windows: []model.Period{between(200, 300)}})
		}},
		{"break nap is not listed", func(d *day) { // it would fit between the trips, but comes after tea
			d.shift().Rests = append(d.shift().Rests, model.Rest{ID: "nap", Duration: 1, Windows: []model.Period{between(20, 50)}})
		}},
	})
}

func TestUnlistedBreaks(t *testing.T) {
	// The two fill the 30 minutes from the first return to the reload.
	build := func() *day {
		return twoTrips(`{"breaks": [{"duration_s": 1200, "windows": [{"start": "08:00", "end": "08:30"}]},
			{"duration_s": 600, "windows": [{"start": "08:10", "end": "08:45"}]}]}`)
	}
	second := func(d *day) *model.Rest { return &d.shift().Rests[1] }
	beforehand := func(d *day) { d.shift().Rests[0].Windows[0] = between(-20, -10) }
	expectVariants(t, build, []variant{
		{"break break-2 is not listed", func(d *day) { second(d).Duration++ }},
		{"break break-2 is not listed", func(d *day) { second(d).Windows[0] = between(10, 39) }},
		{"break break-2 is not listed", func(d *day) { second(d).Duration++; d.freeze(1) }},
		{valid, func(d *day) { second(d).Duration++; d.freeze(2) }},
		{valid, func(d *day) {
			second(d).Duration, second(d).Windows = model.Day, append(second(d).Windows, between(99, 100))
		}},
		{"break break-2 is not listed", func(d *day) { second(d).Windows[0] = between(5, 19) }},
		{valid, func(d *day) { second(d).Windows[0] = between(5, 19); d.depart(nil) }},
		{"break break-1 is not listed", beforehand},
		{valid, func(d *day) { beforehand(d); d.shift().Spent.Returned = at(7, 40) }},
		{"break break-1 is not listed", func(d *day) { beforehand(d); d.shift().Spent.Returned = at(7, 41) }},
	})
}
