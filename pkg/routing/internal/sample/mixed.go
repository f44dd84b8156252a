package sample

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// mixer draws a problem. Each kind of constraint is in play for some seeds and not for others.
type mixer struct {
	*rand.Rand
	inPlay    map[string]bool
	odds      int // in ten, that a feature is in play
	locations []model.Location
}

// uses reports whether a feature is in play and, if so, whether it applies this time.
func (m *mixer) uses(feature string, percent int) bool {
	on, decided := m.inPlay[feature]
	if !decided {
		on = m.IntN(10) < m.odds
		m.inPlay[feature] = on
	}
	return on && m.IntN(100) < percent
}

func (m *mixer) minutes(most int) model.Duration {
	return model.Duration(m.IntN(most+1)) * model.Minute
}

func (m *mixer) location() model.Location {
	l := model.XY(float64(m.IntN(60)), float64(m.IntN(60)))
	l.ID = model.ID(fmt.Sprint("at-", len(m.locations)))
	m.locations = append(m.locations, l)
	return l
}

// Mixed returns a problem that mixes constraints at random, with up to so many kinds of vehicle.
func Mixed(seed uint64, orders, kinds int) *model.Problem {
	m := &mixer{Rand: rand.New(rand.NewPCG(seed, 0)), inPlay: map[string]bool{}, odds: 1 + int(seed%5)}
	s := model.Scenario{Now: model.At(Morning), Depots: []model.Depot{{ID: "north", Location: m.location()}, {ID: "south", Location: m.location()}}}
	if m.uses("days", 100) {
		s.Region.Horizon = new(2 * model.Day)
	}
	if m.uses("freeze", 100) {
		s.Region.Freeze = 2 * model.Hour
	}
	for i := range 1 + m.IntN(kinds) {
		s.Vehicles = append(s.Vehicles, m.vehicle(model.ID(fmt.Sprint("v", i)), 1+orders/8))
	}
	for i := range orders {
		s.Orders = append(s.Orders, m.order(model.ID(fmt.Sprint("o", i))))
	}
	if m.uses("table", 100) {
		s.Region.Travel.Source, s.Travel = model.Measured, []model.Measurement{m.table(""), m.table("truck")}
	}
	p := Resolve(s)
	m.dispatch(p)
	return p
}

func (m *mixer) vehicle(id model.ID, most int) model.Vehicle {
	v := model.Vehicle{ID: id, Depot: "north", Count: new(1 + m.IntN(most)), Capacity: Kg(40 + 20*m.IntN(4))}
	if m.uses("depots", 50) {
		v.Depot = "south"
	}
	if m.uses("pallets", 80) {
		v.Capacity = append(v.Capacity, model.Measure{Dimension: "pallets", Amount: model.Amount(4+m.IntN(8)) * model.Unit})
	}
	switch start := 5*model.Hour + m.minutes(180); {
	case m.uses("round the clock", 30):
		v.Hours = model.Hours{Start: model.EveryDay(start + 6*model.Hour), End: model.EveryDay(start + 6*model.Hour)}
	case m.uses("daily", 80):
		v.Hours = model.Hours{Start: model.EveryDay(start), End: model.EveryDay(start + 4*model.Hour + m.minutes(360))}
	case m.uses("shifts", 80):
		v.Hours = model.Hours{End: model.On(Morning.Add(3*model.Hour + m.minutes(480)))}
	}
	if m.uses("rates", 90) {
		rate := func(most int) model.Money { return model.Money(m.IntN(2)*m.IntN(most*100)) * model.Coin / 100 }
		v.Cost = &model.Rates{Fixed: rate(100), PerKm: rate(3), PerDrivingHour: rate(30), PerHour: rate(30)}
	}
	if m.uses("trips", 80) {
		v.MaxTrips, v.Reload = new(2+m.IntN(2)), m.minutes(30)
	}
	if m.uses("skills", 50) {
		v.Skills = []model.ID{"cold"}
	}
	m.equip(&v)
	m.limit(&v)
	return v
}

func (m *mixer) order(id model.ID) model.Order {
	o := model.Order{ID: id, Location: m.location(), Quantity: Kg(m.IntN(30))}
	if m.uses("oversize", 10) {
		o.Quantity = Kg(80 + m.IntN(200))
	}
	if m.uses("pallets", 70) {
		o.Quantity = append(o.Quantity, model.Measure{Dimension: "pallets", Amount: model.Amount(m.IntN(3000))})
	}
	if m.uses("service", 80) {
		o.Service = m.minutes(20)
	}
	if m.uses("windows", 70) {
		opens := Morning.Add(m.minutes(480))
		if m.uses("days", 20) {
			opens = opens.Add(model.Duration(1+m.IntN(2)) * model.Day)
		}
		o.Windows = []model.Window{{Start: model.At(opens), End: model.At(opens.Add(m.minutes(240)))}}
	}
	if m.uses("ready", 40) {
		o.ReadyAt = model.At(Morning.Add(m.minutes(300)))
	}
	if m.uses("priorities", 50) {
		o.Priority = 1 + m.IntN(3)
	}
	if m.uses("skills", 20) {
		o.Skills = []model.ID{"cold"}
	}
	if m.uses("depots", 20) {
		o.Depots = []model.ID{"south"}
	}
	m.elaborate(&o)
	return o
}

// table measures legs that are asymmetric, break the triangle inequality, and may be closed.
func (m *mixer) table(profile model.ID) model.Measurement {
	var known []model.ID
	for _, l := range m.locations {
		known = append(known, l.ID)
	}
	if m.uses("unmeasured", 100) {
		known = known[:len(known)-1]
	}
	table := model.Measurement{From: known, To: known, Profile: profile}
	for range known {
		durations, distances := make([]*model.Duration, len(known)), make([]*model.Distance, len(known))
		for to := range known {
			if !m.uses("holes", 15) {
				durations[to], distances[to] = new(m.minutes(70)), new(model.Distance(m.IntN(50_000)))
			}
		}
		table.Durations, table.Distances = append(table.Durations, durations), append(table.Distances, distances)
	}
	return table
}

// dispatch adds what a live region has: pins, published vehicles, and trips that are bound.
func (m *mixer) dispatch(p *model.Problem) {
	anyVehicle := func() model.ID { return p.Shifts[m.IntN(len(p.Shifts))].Vehicle }
	for i := range p.Demands {
		if m.uses("pins", 15) {
			p.Demands[i].Pin = anyVehicle()
		}
		if m.uses("published", 80) {
			p.Demands[i].Published, p.MoveCost = anyVehicle(), 3*model.Coin
		}
	}
	for i := range p.Shifts {
		shift := &p.Shifts[i]
		if i > 0 && p.Shifts[i-1].Vehicle == shift.Vehicle {
			continue
		}
		if m.uses("returned", 30) {
			shift.TripsMade, shift.Ready = 1, p.Now.Add(m.minutes(20))
			shift.Spent = model.Spent{Began: p.Now.Add(-3 * model.Hour), Returned: p.Now.Add(-model.Hour), Distance: 30 * model.Kilometre, Stops: 2}
		}
		if m.uses("underway", 30) {
			shift.Underway = &model.Underway{Departed: p.Now.Add(-model.Hour), At: model.XY(30, 30), Since: p.Now.Add(-m.minutes(60)), Drops: m.bind(p, m.IntN(6))}
			for _, drop := range shift.Underway.Drops {
				if drop.Action() == model.Deliver && drop.Order.Pickup == nil {
					shift.Underway.Load = shift.Underway.Load.Plus(drop.Quantity)
				}
			}
			shift.Spent.Began = cmp.Or(shift.Spent.Began, shift.Underway.Departed)
			shift.FreeTrips--
		}
		if len(p.Demands) > 0 && m.uses("freeze", 30) {
			shift.Frozen = [][]model.Drop{m.bind(p, 1+m.IntN(3))}
			shift.FreeTrips--
		}
		shift.FreeTrips = max(shift.FreeTrips-shift.TripsMade, 0)
	}
}

// bind turns demands into drops. Now and then it leaves the demand, as for an order that has grown.
func (m *mixer) bind(p *model.Problem, most int) (drops []model.Drop) {
	for at := len(p.Demands); len(drops) < most && at > 0; {
		at = max(at-1-m.IntN(3), 0)
		d := p.Demands[at]
		drop := model.Drop{Order: d.Order, Quantity: d.Quantity, Pin: d.Pin}
		if d.Order.Pickup != nil {
			drops = slices.Insert(drops, m.IntN(len(drops)+1), model.Drop{Order: d.Order, Quantity: d.Quantity, Pin: d.Pin, PickUp: true})
		}
		drops, p.Demands[at].PartsMade = append(drops, drop), d.PartsMade+1
		if m.IntN(5) > 0 {
			p.Demands = slices.Delete(p.Demands, at, at+1)
		}
	}
	return drops
}
