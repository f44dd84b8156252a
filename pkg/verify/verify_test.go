package verify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/verify"
)

func expectValid(t *testing.T, d *day) {
	t.Helper()
	if err := verify.Plan(d.p, d.plan); err != nil {
		t.Errorf("a valid plan is refused:\n%v", err)
	}
}

func expectFault(t *testing.T, d *day, want string) {
	t.Helper()
	if err := verify.Plan(d.p, d.plan); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("want the fault %q, got:\n%v", want, err)
	}
}

// changes maps a fault to a change of the valid day that must bring it about.
type changes map[string]func(d *day)

func (c changes) expectFaults(t *testing.T) {
	t.Helper()
	for want, change := range c {
		d := newDay()
		change(d)
		expectFault(t, d, want)
	}
}

func nudge(t *time.Time) { *t = t.Add(time.Millisecond) }

func TestValidPlansPass(t *testing.T) {
	for name, change := range map[string]func(d *day){
		"as built":                       func(*day) {},
		"times in another zone":          func(d *day) { d.stopD().Start = d.stopD().Start.In(time.FixedZone("", -5*3600)) },
		"meta with its fields sorted":    func(d *day) { d.stopD().Meta = `{"bell":"B","door":3}` },
		"a reason of a later version":    func(d *day) { d.plan.Unassigned[0].Reason = "held" },
		"a return at the shift's end":    func(d *day) { d.p.Shifts[1].End = at(11, 20) },
		"a pin that is kept":             func(d *day) { d.demand("d").Pin = "van-1" },
		"measured travel":                func(d *day) { d.measure(d.demand("far").Order) },
		"a fixed trip on a closed road":  func(d *day) { d.measure(d.underway().Drops[1].Order) }, // timed by estimate
		"unassigned beyond the horizon":  func(d *day) { d.demand("far").Order.ReadyAt = model.At(d.p.Horizon) },
		"a dimension without any limit":  func(d *day) { d.demand("d").Quantity, d.stopD().Quantity = withCrates, withCrates },
		"a dimension that is named as 0": func(d *day) { d.trip(1, 0).Stops[0].Quantity = kg(0) },
		"more of an order that is on board": func(d *day) {
			d.p.Demands = slices.Insert(d.p.Demands, 0, model.Demand{Order: d.underway().Drops[0].Order, Quantity: kg(5)})
			d.plan.Unassigned = slices.Insert(d.plan.Unassigned, 0, model.Unassigned{Order: "a", Quantity: kg(5), Reason: model.CrowdedOut, Detail: "full"})
		},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDay()
			change(d)
			expectValid(t, d)
		})
	}
}

var withCrates = kg(40).Plus(model.Quantity{{Dimension: "crates", Amount: 7 * model.Unit}})

func TestFaultsOfThePlanAsAWhole(t *testing.T) {
	changes{
		"there is no plan":                                       func(d *day) { d.plan = nil },
		`the plan is for region "south"`:                         func(d *day) { d.plan.Region = "south" },
		"the plan is made at 2026-03-02T09:00:00.001Z":           func(d *day) { nudge(&d.plan.Now) },
		"cost.total is 778.600001, but the routes come to 778.6": func(d *day) { d.plan.Cost.Total++ },
		"cost.fixed is 0":                                        func(d *day) { d.plan.Cost.Fixed = 0 },
		"cost.distance is 0":                                     func(d *day) { d.plan.Cost.Distance = 0 },
		"cost.driving is 0":                                      func(d *day) { d.plan.Cost.Driving = 0 },
		"cost.time is 0":                                         func(d *day) { d.plan.Cost.Time = 0 },
	}.expectFaults(t)
}

func TestFaultsOfRoutes(t *testing.T) {
	changes{
		"vehicle van-1: its route is out of place":                      func(d *day) { slices.Reverse(d.plan.Routes[:2]) },
		"vehicle van-2: its route is out of place":                      func(d *day) { slices.Reverse(d.plan.Routes[1:]) },
		"vehicle van-2: it has two routes":                              func(d *day) { d.plan.Routes[2].ShiftStart = clock(8, 0) },
		"vehicle van-9: the problem has no such vehicle":                func(d *day) { d.plan.Routes[2].Vehicle = "van-9" },
		"with a shift that starts at 2026-03-03T07:00:00Z":              func(d *day) { d.plan.Routes[2].ShiftStart = clock(31, 0) },
		"vehicle van-1: it has a departed or frozen trip, but no route": func(d *day) { d.plan.Routes = d.plan.Routes[1:] },
		"vehicle van-3: its route has no trips":                         func(d *day) { d.plan.Routes = append(d.plan.Routes, route("van-3", clock(8, 0))) },
		"2 of its trips are departed or frozen, but its route has 1":    func(d *day) { d.plan.Routes[0].Trips = d.plan.Routes[0].Trips[:1] },
		"vehicle van-1: its route has 3 trips, but may have at most 2":  func(d *day) { d.p.Shifts[0].FreeTrips = 0 },
	}.expectFaults(t)
}

func TestFaultsOfTrips(t *testing.T) {
	changes{
		"van-1, trip 2: its number is given as 1":                       func(d *day) { d.trip(0, 0).Number = 1 },
		"van-2, trip 1: its depot is port":                              func(d *day) { d.trip(1, 0).Depot = "port" },
		`trip 2: its state is "planned", but should be "departed"`:      func(d *day) { d.trip(0, 0).State = model.Planned },
		`van-2, trip 1: its state is "planned", but should be "frozen"`: func(d *day) { d.trip(1, 0).State = model.Planned },
		`van-2, trip 1: its state is "frozen", but should be "planned"`: func(d *day) { d.p.Freeze-- },
		`van-2, trip 2: its state is "departed"`:                        func(d *day) { d.trip(1, 1).State = model.Departed },
		"van-2, trip 2: it has no stops":                                func(d *day) { d.trip(1, 1).Stops = nil },
		"distance_m is 36001, but its legs come to 36000":               func(d *day) { d.trip(0, 0).Distance++ },
		"van-2, trip 2: it carries 100 kg, but the capacity is 99.999":  func(d *day) { d.p.Shifts[1].Type.Capacity[0].Amount-- },
		"van-2, trip 2: it returns 1ms after the shift ends":            func(d *day) { d.p.Shifts[1].End = at(11, 20) - 1 },
		"van-1, trip 4: the road to d is closed or unknown":             func(d *day) { d.measure(d.demand("d").Order) },
		"van-1, trip 4: it carries 7 crates, but the capacity is 0": func(d *day) {
			d.demand("d").Quantity, d.stopD().Quantity, d.p.Dimensions = withCrates, withCrates, []string{"crates", "kg"}
		},
	}.expectFaults(t)
}

func TestFaultsOfTime(t *testing.T) {
	const tomorrow = "van-2, trip 1: the trip leaves at 2026-03-03T08:00:00Z, before "
	changes{
		"before the shift starts":                     func(d *day) { d.trip(2, 0).Depart = clock(31, 59) },
		"before the plan is made":                     func(d *day) { d.trip(1, 0).Depart = clock(8, 59) },
		tomorrow + "the vehicle is ready":             func(d *day) { d.p.Shifts[2].Ready = at(32, 0) + 1 },
		tomorrow + "the vehicle is back and reloaded": func(d *day) { d.trip(1, 1).Return = clock(31, 51) },
		"trip 3: the trip leaves at 2026-03-02T09:50:00Z, before the vehicle is back and reloaded": func(d *day) { d.p.Shifts[0].Type.Reload++ },
		"order d: the trip leaves at 2026-03-02T10:30:00Z, before the order is ready":              func(d *day) { d.demand("d").Order.ReadyAt = model.At(at(10, 31)) },
		"trip 2: depart is":          func(d *day) { nudge(&d.trip(0, 0).Depart) },
		"trip 4, order d: arrive is": func(d *day) { nudge(&d.stopD().Arrive) },
		"trip 4, order d: leave is":  func(d *day) { nudge(&d.stopD().Leave) },
		"trip 4: return is":          func(d *day) { nudge(&d.trip(0, 2).Return) },
		"order d: start is 2026-03-02T10:45:00Z, but should be 2026-03-02T11:00:00Z":  func(d *day) { d.stopD().Start = d.stopD().Arrive },
		"order a: arrive is 2026-03-02T08:56:00Z, but should be 2026-03-02T09:00:00Z": func(d *day) { d.trip(0, 0).Stops[0].Arrive = clock(8, 56) },
		"order a: arrive is 2026-03-02T09:00:00Z, but should be 2026-03-02T09:04:00Z": func(d *day) { d.underway().Since = at(8, 58) },
		"order d: service starts 1ms after the window closes":                         func(d *day) { nudge(&d.stopD().Start) },
		"order d: it is planned, but cannot be served before the horizon":             func(d *day) { d.p.Horizon = at(11, 0) },
		"order f: it is planned, but cannot be served before the horizon": func(d *day) {
			d.p.Horizon, d.demand("f").Order.ReadyAt = at(32, 0), model.At(at(32, 0))
		},
	}.expectFaults(t)
}

func TestFaultsOfStops(t *testing.T) {
	changes{
		"trip 4, order x: the problem has no such order":       func(d *day) { d.stopD().Order = "x" },
		`order d: its action is "pickup"`:                      func(d *day) { d.stopD().Action = "pickup" },
		"order d: its location differs":                        func(d *day) { d.stopD().Location = model.XY(15, 1) },
		"order d: its meta differs":                            func(d *day) { d.stopD().Meta = "" },
		"order d: the vehicle lacks the skill lift":            func(d *day) { d.p.Shifts[0].Type.Skills = nil },
		"order d: it may not be served from depot hub":         func(d *day) { d.demand("d").Order.Depots = []model.ID{"port"} },
		"order d: it is pinned to vehicle van-2":               func(d *day) { d.demand("d").Pin = "van-2" },
		"on its way to order a, which must stay its next stop": func(d *day) { slices.Reverse(d.trip(0, 0).Stops) },
		"order b: it is bound to this trip, but has no stop":   func(d *day) { d.trip(0, 0).Stops = d.trip(0, 0).Stops[:1] },
		"order b: it is not among the goods":                   func(d *day) { d.underway().Drops = d.underway().Drops[:1] },
		"order b: the stop delivers 19 kg, but 20 kg is bound": func(d *day) { d.trip(0, 0).Stops[1].Quantity = kg(19) },
		"order c: the stop delivers 31 kg, but 30 kg is bound": func(d *day) { d.trip(0, 1).Stops[0].Quantity = kg(31) },
		"van-2, trip 1: it is frozen, but its orders or their sequence have changed": func(d *day) {
			d.p.Shifts[1].Frozen = [][]model.Drop{{{Order: d.demand("big").Order, Quantity: kg(100)}, drop(d.demand("e").Order)}}
		},
	}.expectFaults(t)
}

func TestFaultsOfAccounts(t *testing.T) {
	changes{
		"order far: it is neither on a trip nor unassigned":                    func(d *day) { d.plan.Unassigned = d.plan.Unassigned[:1] },
		"order e: it is neither on a trip nor unassigned":                      func(d *day) { d.trip(1, 0).Stops = d.trip(1, 0).Stops[1:] },
		"order big: its stops and unassigned entry come to 249 kg, but 250 kg": func(d *day) { d.plan.Unassigned[0].Quantity = kg(49) },
		"order d: its stops and unassigned entry come to 7 crates, 40 kg":      func(d *day) { d.stopD().Quantity = withCrates },
		"order big: its unassigned entry is repeated or out of place":          func(d *day) { slices.Reverse(d.plan.Unassigned) },
		"order far: its unassigned entry is repeated":                          func(d *day) { d.plan.Unassigned[0] = d.plan.Unassigned[1] },
		"order x: it is unassigned, but the problem has no such order":         func(d *day) { d.plan.Unassigned[1].Order = "x" },
		`"" is not a reason`:                                       func(d *day) { d.plan.Unassigned[0].Reason = "" },
		`"no room" is not a reason`:                                func(d *day) { d.plan.Unassigned[0].Reason = "no room" },
		"order big: it is unassigned without a detail":             func(d *day) { d.plan.Unassigned[0].Detail = " " },
		"order e: it is a visit without load, but appears 2 times": func(d *day) { d.plan.Unassigned[1] = model.Unassigned{Order: "e"} },
		"order d: one of its parts is empty":                       func(d *day) { d.plan.Unassigned[1] = model.Unassigned{Order: "d"} },
		"order big: one of its parts is empty or negative":         func(d *day) { d.trip(1, 1).Stops[0].Quantity, d.plan.Unassigned[0].Quantity = kg(-1), kg(151) },
	}.expectFaults(t)
}

// An order may be split only for want of a vehicle that is large enough, free and allowed to serve it.
func TestSplitsNeedACause(t *testing.T) {
	withTruck := func() (*day, *model.Shift) {
		d := newDay()
		d.p.Shifts[3].Type.Capacity = kg(250)
		return d, &d.p.Shifts[3]
	}
	d, _ := withTruck()
	expectFault(t, d, "order big: it is split in 3 parts, though vehicle van-3 could carry it whole")

	for _, bar := range []func(d *day, truck *model.Shift){
		func(_ *day, truck *model.Shift) { truck.FreeTrips = 0 },
		func(d *day, _ *model.Shift) { d.demand("big").Pin = "van-2" },
		func(d *day, truck *model.Shift) {
			truck.Type.Skills, d.demand("big").Order.Skills = nil, []model.ID{"lift"}
		},
		func(d *day, truck *model.Shift) {
			truck.Depot, d.demand("big").Order.Depots = &model.Depot{ID: "port"}, []model.ID{"hub"}
		},
	} {
		d, truck := withTruck()
		bar(d, truck)
		expectValid(t, d)
	}
}

func TestFixedTripsMayBreakRulesThatAreListed(t *testing.T) {
	closed := []model.Window{{End: model.At(at(9, 0))}}
	frozen := func(d *day) *model.Drop { return &d.p.Shifts[0].Frozen[0][0] }
	for _, c := range []struct {
		rule   model.Rule
		order  model.ID
		change func(d *day)
	}{
		{model.LateStop, "b", func(d *day) { d.underway().Drops[1].Order.Windows = closed }},
		{model.LateStop, "c", func(d *day) { frozen(d).Order.Windows = closed }},
		{model.LacksSkills, "c", func(d *day) { frozen(d).Order.Skills = []model.ID{"crane"} }},
		{model.WrongDepot, "c", func(d *day) { frozen(d).Order.Depots = []model.ID{"port"} }},
		{model.WrongVehicle, "a", func(d *day) { d.underway().Drops[0].Pin = "van-2" }},
		{model.Overload, "", func(d *day) { d.underway().Load = kg(101) }}, // with goods that ride home
		{model.TooManyTrips, "", func(d *day) { *d.p.Shifts[0].Type.MaxTrips = 2 }},
		{model.PastShiftEnd, "", func(d *day) { d.homeward(); d.p.Shifts[0].End = at(8, 59) }},
		{model.UntimedLeg, "", func(d *day) {
			d.homeward()
			d.underway().At, d.trip(0, 0).Distance = model.Location{ID: "nowhere"}, 0
			d.plan.Cost = model.Cost{Total: 100 * model.Coin, Fixed: 100 * model.Coin}
		}},
	} {
		t.Run(string(c.rule), func(t *testing.T) {
			listed := []model.Violation{{Rule: c.rule, Vehicle: "van-1", Order: c.order, Detail: "so it is"}}
			d := newDay()
			d.plan.Violations = listed
			expectFault(t, d, fmt.Sprintf("the violation %q is listed, but no departed or frozen trip has it", c.rule))

			d = newDay()
			c.change(d)
			expectFault(t, d, fmt.Sprintf("the violation %q is not listed", c.rule))
			d.plan.Violations = listed
			expectValid(t, d)
			listed[0].Detail = ""
			expectFault(t, d, "has no detail")
		})
	}
}

// homeward leaves only van-1, which has no stops left and is overdue at the depot.
func (d *day) homeward() {
	d.p.Demands, d.plan.Unassigned, d.p.Shifts[0].Frozen, d.underway().Drops = nil, nil, nil, nil
	d.plan.Routes = []model.Route{route("van-1", clock(8, 0), trip(2, model.Departed, clock(8, 40), clock(9, 0), 4))}
	d.plan.Cost = model.Cost{Total: 104_400_000, Fixed: 100 * model.Coin, Distance: 4 * model.Coin, Driving: 400_000}
}

func TestLaterStopsOfADepartedTripMayChangePlaces(t *testing.T) {
	d := newDay()
	d.homeward()
	a, b, c := order("a", 10, nil), order("b", 20, nil), order("c", 15, nil)
	d.underway().Drops = []model.Drop{drop(a), drop(b), drop(c)}
	*d.trip(0, 0) = trip(2, model.Departed, clock(8, 40), clock(9, 45), 36,
		stop(a, nil, clock(9, 0), clock(9, 0)), stop(c, nil, clock(9, 10), clock(9, 10)), stop(b, nil, clock(9, 20), clock(9, 20)))
	d.plan.Cost = model.Cost{Total: 184_600_000, Fixed: 100 * model.Coin, Distance: 36 * model.Coin, Driving: 3_600_000, Time: 45 * model.Coin}
	expectValid(t, d)
}

func TestOneMistakeIsOneFault(t *testing.T) {
	for _, change := range []func(d *day){
		func(d *day) { d.plan.Routes[2].Vehicle = "van-9" },
		func(d *day) { d.trip(0, 0).Distance++ },
		func(d *day) { nudge(&d.stopD().Arrive) },
		func(d *day) { d.measure(d.demand("d").Order) },
	} {
		d := newDay()
		change(d)
		if err := verify.Plan(d.p, d.plan); err == nil || strings.Contains(err.Error(), "\n") {
			t.Errorf("want one fault, got:\n%v", err)
		}
	}
}

// BenchmarkPlan checks 1,300 stops on the globe, 13 to a vehicle, all at the depot's door.
func BenchmarkPlan(b *testing.B) {
	p := model.NewProblem("north", model.Settings{}, at(9, 0), model.Table{})
	plan := &model.Plan{Region: "north", Now: clock(9, 0)}
	hub := &model.Depot{ID: "hub", Location: model.LatLon(4.7, -74.1)}
	for v := range 100 {
		id := model.ID(fmt.Sprintf("van-%03d", v))
		p.AddVehicle(id, new(model.Vehicle{Capacity: kg(13)}.WithDefaults()), hub)
		var stops []model.Stop
		for s := range 13 {
			o := order(model.ID(fmt.Sprintf("%s-%02d", id, s)), 0, kg(1))
			o.Location, o.Windows = hub.Location, []model.Window{{Start: model.At(at(9, 0)), End: model.At(at(12, 0))}}
			p.Demands, stops = append(p.Demands, model.Demand{Order: o, Quantity: kg(1)}), append(stops, stop(o, kg(1), clock(9, 5*s), clock(9, 5*s)))
		}
		plan.Routes = append(plan.Routes, route(id, clock(0, 0), trip(1, model.Planned, clock(9, 0), clock(10, 5), 0, stops...)))
	}
	for b.Loop() {
		if err := verify.Plan(p, plan); err != nil {
			b.Fatal(err)
		}
	}
}
