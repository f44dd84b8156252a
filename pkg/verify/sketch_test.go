package verify_test

import (
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

// sketch returns a day with one van, of which and of whose orders the JSON gives the rest. It works
// from 8:00 to 16:00, costs nothing and drives a kilometre a minute, from a hub at the origin.
func sketch(vehicle, orders string, trips ...model.Trip) *day {
	s := model.Scenario{
		Region: model.Settings{Travel: model.TravelSettings{SpeedKph: new(60.0)}}, Now: model.At(at(8, 0)),
		Depots: []model.Depot{{ID: "hub", Location: model.XY(0, 0)}},
	}
	van := model.Vehicle{
		ID: "van", Depot: "hub", Hours: model.Hours{Start: model.On(at(8, 0)), End: model.On(at(16, 0))},
		Cost: &model.Rates{}, MaxTrips: new(3), Reload: 10 * model.Minute,
	}
	must(json.Unmarshal([]byte(vehicle), &van, json.RejectUnknownMembers(true)))
	must(json.Unmarshal([]byte(orders), &s.Orders, json.RejectUnknownMembers(true)))
	s.Vehicles = []model.Vehicle{van}
	p, err := s.Problem()
	must(err)
	return &day{p, &model.Plan{Region: p.Region, Now: clock(8, 0), Routes: []model.Route{route("van", clock(8, 0), trips...)}}}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// after is some minutes after 8:00, which is how sketches tell the time.
func after(minutes int) time.Time { return clock(8, minutes) }

func between(from, to int) model.Period { return model.Period{Start: at(8, from), End: at(8, to)} }

func tour(number, depart, back int, km model.Distance, stops ...model.Stop) model.Trip {
	return trip(number, model.Planned, after(depart), after(back), km, stops...)
}

// visit is a stop that takes no time.
func visit(action model.Action, id model.ID, quantity model.Quantity, km float64, arrive int) model.Stop {
	now := after(arrive)
	return model.Stop{Order: id, Action: action, Quantity: quantity, Location: model.XY(km, 0), Arrive: now, Start: now, Leave: now}
}

func (d *day) shift() *model.Shift { return &d.p.Shifts[0] }

func (d *day) van() *model.Vehicle { return d.shift().Type }

func (d *day) stop(trip, position int) *model.Stop { return &d.trip(0, trip).Stops[position] }

// freeze binds a sketch's first trips as they stand, and takes their orders out of the demands.
func (d *day) freeze(trips int) {
	bound := map[model.ID]bool{}
	for _, t := range d.plan.Routes[0].Trips[:trips] {
		var drops []model.Drop
		for _, s := range t.Stops {
			if s.Action != model.TakeBreak {
				drops = append(drops, model.Drop{Order: d.demand(s.Order).Order, Quantity: s.Quantity, PickUp: s.Action == model.PickUp})
				bound[s.Order] = true
			}
		}
		d.shift().Frozen = append(d.shift().Frozen, drops)
	}
	var free []model.Demand
	for _, demand := range d.p.Demands {
		if !bound[demand.Order.ID] {
			free = append(free, demand)
		}
	}
	d.p.Demands = free
}

// depart puts a sketch's first trip on the road, at the moment of leaving.
func (d *day) depart(load model.Quantity) {
	d.freeze(1)
	first := d.trip(0, 0)
	left, from := model.TimeOf(first.Depart), d.shift().Depot.Location
	if first.Start != nil {
		from = *first.Start
	}
	d.shift().Underway = &model.Underway{Departed: left, At: from, Since: left, Drops: d.shift().Frozen[0], Load: load}
	d.shift().Frozen, first.State = nil, model.Departed
}

func (d *day) admit(rule model.Rule, order model.ID) {
	d.plan.Violations = append(d.plan.Violations, model.Violation{Rule: rule, Vehicle: "van", Order: order, Detail: "so it is"})
}

// variant is a change to a valid day, and the fault that it brings about, if any.
type variant struct {
	fault  string
	change func(d *day)
}

const valid = ""

func expectVariants(t *testing.T, build func() *day, variants []variant) {
	t.Helper()
	expectValid(t, build())
	for _, v := range variants {
		t.Run(v.fault, func(t *testing.T) {
			d := build()
			if v.change(d); v.fault == valid {
				expectValid(t, d)
			} else {
				expectFault(t, d, v.fault)
			}
		})
	}
}
