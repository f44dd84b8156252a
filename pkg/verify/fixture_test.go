package verify_test

import (
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// day is a problem with a valid plan whose every number was worked out on paper. All places lie on
// one line, and vehicles drive a kilometre a minute.
//
// van-1 is on the road with a and b, has a frozen trip with c, and then takes d. van-2 takes the
// visit e and two parts of big, and tomorrow f. The rest of big is unassigned, and so is far.
type day struct {
	p    *model.Problem
	plan *model.Plan
}

// at is a time of the day; hours above 23 are tomorrow's.
func at(hour, minute int) model.Time {
	return model.TimeOf(time.Date(2026, time.March, 2, hour, minute, 0, 0, time.UTC))
}

func clock(hour, minute int) time.Time { return at(hour, minute).In(time.UTC) }

func kg(amount model.Amount) model.Quantity {
	return model.Quantity{{Dimension: "kg", Amount: amount * model.Unit}}
}

func order(id model.ID, km float64, quantity model.Quantity) *model.Order {
	return &model.Order{ID: id, Location: model.XY(km, 0), Quantity: quantity, Service: 5 * model.Minute}
}

func drop(o *model.Order) model.Drop { return model.Drop{Order: o, Quantity: o.Quantity} }

func stop(o *model.Order, quantity model.Quantity, arrive, start time.Time) model.Stop {
	return model.Stop{
		Order: o.ID, Action: model.Deliver, Quantity: quantity, Location: o.Location, Meta: o.Meta,
		Arrive: arrive, Start: start, Leave: start.Add(5 * time.Minute),
	}
}

func trip(number int, state model.TripState, depart, back time.Time, km model.Distance, stops ...model.Stop) model.Trip {
	return model.Trip{Number: number, Depot: "hub", State: state, Depart: depart, Return: back, Distance: km * model.Kilometre, Stops: stops}
}

func route(vehicle model.ID, shiftStart time.Time, trips ...model.Trip) model.Route {
	return model.Route{RouteKey: model.RouteKey{Vehicle: vehicle, ShiftStart: shiftStart}, Trips: trips}
}

func newDay() *day {
	a, b, c, d := order("a", 10, kg(10)), order("b", 20, kg(20)), order("c", 5, kg(30)), order("d", 15, kg(40))
	big, e, f, far := order("big", 10, kg(250)), order("e", 5, nil), order("f", 30, kg(1)), order("far", 900, kg(1))
	d.Windows = []model.Window{{Start: model.At(at(11, 0)), End: model.At(at(11, 0))}}
	d.Meta, d.Skills, d.Depots, d.ReadyAt = `{"door":3,"bell":"B"}`, []model.ID{"lift"}, []model.ID{"hub"}, model.At(at(10, 30))

	p := model.NewProblem("north", model.Settings{Freeze: model.Hour, Travel: model.TravelSettings{SpeedKph: new(60.0)}}, at(9, 0), model.Table{})
	hub := &model.Depot{ID: "hub", Location: model.XY(0, 0)}
	van := func() *model.Vehicle {
		return &model.Vehicle{
			Capacity: kg(100), MaxTrips: new(4), Reload: 10 * model.Minute, Skills: []model.ID{"lift"},
			Cost: &model.Rates{Fixed: 100 * model.Coin, PerKm: model.Coin, PerDrivingHour: 6 * model.Coin, PerHour: 60 * model.Coin},
		}
	}
	today, tomorrow := model.Period{Start: at(8, 0), End: at(16, 0)}, model.Period{Start: at(32, 0), End: at(40, 0)}
	p.Dimensions = []string{"kg"}
	p.Shifts = []model.Shift{
		{
			Vehicle: "van-1", Type: van(), Depot: hub, Period: today, TripsMade: 1, FreeTrips: 1,
			Underway: &model.Underway{Departed: at(8, 40), At: model.XY(4, 0), Since: at(8, 50), Drops: []model.Drop{drop(a), drop(b)}, Load: kg(35)},
			Frozen:   [][]model.Drop{{drop(c)}},
		},
		{Vehicle: "van-2", Type: van(), Depot: hub, Period: today, FreeTrips: 2},
		{Vehicle: "van-2", Type: van(), Depot: hub, Period: tomorrow, Day: 1, FreeTrips: 2},
		{Vehicle: "van-3", Type: van(), Depot: hub, Period: today, FreeTrips: 1},
	}
	for _, o := range []*model.Order{big, d, e, f, far} {
		p.Demands = append(p.Demands, model.Demand{Order: o, Quantity: o.Quantity})
	}
	direct := func(o *model.Order, quantity model.Quantity, arrive time.Time) model.Stop {
		return stop(o, quantity, arrive, arrive)
	}
	return &day{p, &model.Plan{
		Region: "north", Now: clock(9, 0),
		// 76 + 40 + 60 km, in as many minutes, over spans of 140 + 80 + 65 minutes.
		Cost: model.Cost{Total: 778_600_000, Fixed: 300 * model.Coin, Distance: 176 * model.Coin, Driving: 17_600_000, Time: 285 * model.Coin},
		Routes: []model.Route{
			route("van-1", clock(8, 0),
				// It should have reached a at 8:56, but has not said so by now.
				trip(2, model.Departed, clock(8, 40), clock(9, 40), 36, direct(a, kg(10), clock(9, 0)), direct(b, kg(20), clock(9, 15))),
				trip(3, model.Frozen, clock(9, 50), clock(10, 5), 10, direct(c, kg(30), clock(9, 55))),
				trip(4, model.Planned, clock(10, 30), clock(11, 20), 30, stop(d, kg(40), clock(10, 45), clock(11, 0)))),
			route("van-2", clock(8, 0),
				trip(1, model.Frozen, clock(10, 0), clock(10, 30), 20, direct(e, nil, clock(10, 5)), direct(big, kg(100), clock(10, 15))),
				trip(2, model.Planned, clock(10, 55), clock(11, 20), 20, direct(big, kg(100), clock(11, 5)))),
			route("van-2", clock(32, 0),
				trip(1, model.Planned, clock(32, 0), clock(33, 5), 60, direct(f, kg(1), clock(32, 30)))),
		},
		Unassigned: []model.Unassigned{
			{Order: "big", Quantity: kg(50), Reason: model.CrowdedOut, Detail: "the vans are full"},
			{Order: "far", Quantity: kg(1), Reason: model.RouteLimit, Detail: "no shift is long enough"},
		},
	}}
}

func (d *day) trip(route, position int) *model.Trip { return &d.plan.Routes[route].Trips[position] }

// stopD is the stop of order d, the only one on van-1's free trip.
func (d *day) stopD() *model.Stop { return &d.trip(0, 2).Stops[0] }

func (d *day) demand(id model.ID) *model.Demand {
	return &d.p.Demands[slices.IndexFunc(d.p.Demands, func(d model.Demand) bool { return d.Order.ID == id })]
}

func (d *day) underway() *model.Underway { return d.p.Shifts[0].Underway }

// measure switches to a table of the same drives, less those to one place.
func (d *day) measure(closed *model.Order) {
	places := []*model.Location{&d.p.Shifts[0].Depot.Location, &d.underway().At}
	orders := []*model.Order{d.underway().Drops[0].Order, d.underway().Drops[1].Order, d.p.Shifts[0].Frozen[0][0].Order}
	places[0].ID, places[1].ID = "hub", "road"
	for _, demand := range d.p.Demands {
		orders = append(orders, demand.Order)
	}
	for _, o := range orders {
		o.Location.ID = o.ID
		places = append(places, &o.Location)
	}
	for _, r := range d.plan.Routes {
		for _, t := range r.Trips {
			for i := range t.Stops {
				t.Stops[i].Location.ID = t.Stops[i].Order
			}
		}
	}
	var m model.Measurement
	for _, from := range places {
		row := make([]*model.Duration, len(places))
		for j, to := range places {
			if to.ID != closed.ID {
				row[j] = new(model.Duration(max(*from.X-*to.X, *to.X-*from.X)) * model.Minute)
			}
		}
		m.From, m.To, m.Durations = append(m.From, from.ID), append(m.To, from.ID), append(m.Durations, row)
	}
	d.p.Travel = model.NewTravel(model.TravelSettings{Source: model.Measured, SpeedKph: new(60.0)}, model.Table{}.With(m))
}
