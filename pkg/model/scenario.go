package model

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Scenario is a planning problem as users write it: the content of a problem file.
type Scenario struct {
	Region Settings `json:"region,omitzero"`
	// Now defaults to the midnight before the earliest time that the scenario names.
	Now      Stamp         `json:"now,omitzero"`
	Depots   []Depot       `json:"depots"`
	Vehicles []Vehicle     `json:"vehicles"`
	Orders   []Order       `json:"orders"`
	Travel   []Measurement `json:"travel,omitempty"`
}

// DefaultRegion is the region of whatever names none.
const DefaultRegion = "default"

// Validate refuses a scenario with a faulty part, an id used twice, or an unknown depot.
func (s Scenario) Validate() error {
	if err := cmp.Or(
		Within("region", s.Region.Validate()),
		validateEach("depots", s.Depots),
		validateEach("vehicles", s.Vehicles),
		validateEach("orders", s.Orders),
		validateEach("travel", s.Travel),
	); err != nil {
		return err
	}
	depots, vehicles, orders := register{}, register{}, register{}
	for i, d := range s.Depots {
		if err := depots.add("depots", i, d.ID); err != nil {
			return err
		}
	}
	for i, v := range s.Vehicles {
		if err := cmp.Or(vehicles.add("vehicles", i, v.IDs()...), depots.need("vehicles", i, "depot", v.Depot)); err != nil {
			return err
		}
	}
	for i, o := range s.Orders {
		if err := cmp.Or(orders.add("orders", i, o.ID), depots.need("orders", i, "depots", o.Depots...)); err != nil {
			return err
		}
	}
	return nil
}

// register holds the position at which each id was first used.
type register map[ID]int

func (r register) add(list string, at int, ids ...ID) error {
	for _, id := range ids {
		if first, used := r[id]; used {
			return &FieldError{fmt.Sprintf("%s[%d].id", list, at), fmt.Sprintf("repeats %q of %s[%d]", id, list, first)}
		}
		r[id] = at
	}
	return nil
}

func (r register) need(list string, at int, field string, ids ...ID) error {
	for _, id := range ids {
		if _, known := r[id]; !known {
			return &FieldError{fmt.Sprintf("%s[%d].%s", list, at, field), fmt.Sprintf("names %q, which is not among the depots", id)}
		}
	}
	return nil
}

// Problem validates the scenario and resolves it, with every vehicle at its depot.
func (s Scenario) Problem() (*Problem, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	var table Table
	for _, m := range s.Travel {
		table = table.With(m)
	}
	zone := s.Region.Zone()
	p := NewProblem(DefaultRegion, s.Region, s.Now.Or(s.earliest(zone).Midnight(zone), zone), table)
	for _, v := range s.Vehicles {
		kind := new(v.WithDefaults())
		depot := &s.Depots[slices.IndexFunc(s.Depots, func(d Depot) bool { return d.ID == v.Depot })]
		for _, id := range v.IDs() {
			p.AddVehicle(id, kind, depot)
		}
	}
	for i := range s.Orders {
		p.Demands = append(p.Demands, Demand{Order: &s.Orders[i], Quantity: s.Orders[i].Quantity})
	}
	slices.SortFunc(p.Demands, func(a, b Demand) int { return cmp.Compare(a.Order.ID, b.Order.ID) })
	return p, nil
}

// earliest returns the first time that the scenario names. If it names none it returns a fixed
// Monday, since today's date would make the plan differ from day to day.
func (s Scenario) earliest(zone *time.Location) Time {
	first := Never
	for _, v := range s.Vehicles {
		first = min(first, v.Hours.Start.stamp.Or(Never, zone), v.Hours.End.stamp.Or(Never, zone))
	}
	for _, o := range s.Orders {
		first = min(first, o.ReadyAt.Or(Never, zone))
		for _, w := range slices.Concat(o.Windows, o.Site(PickUp).Windows) {
			first = min(first, w.Start.Or(Never, zone), w.End.Or(Never, zone))
		}
	}
	if first == Never {
		return TimeOf(time.Date(2001, time.January, 1, 12, 0, 0, 0, zone))
	}
	return first
}

// NewProblem returns a problem without vehicles or demands.
func NewProblem(region string, settings Settings, now Time, table Table) *Problem {
	settings = settings.WithDefaults()
	return &Problem{
		Region:   region,
		Zone:     settings.Zone(),
		Now:      now,
		Horizon:  now.Add(*settings.Horizon),
		Freeze:   settings.Freeze,
		MoveCost: *cmp.Or(settings.MoveCost, new(Money(0))),
		Travel:   NewTravel(settings.Travel, table),
	}
}

// AddVehicle adds the shifts that a single vehicle works within the horizon, all of them unused,
// and returns them for the caller to amend. The type must have its defaults filled in.
func (p *Problem) AddVehicle(id ID, kind *Vehicle, depot *Depot) []Shift {
	p.AddDimensions(kind.Capacity)
	first := len(p.Shifts)
	from := p.Now
	if !kind.Hours.End.IsZero() || kind.Hours.Daily() {
		from = from.Add(-kind.Overtime.Max) // trips may still leave during a shift's overtime
	}
	for period := range kind.Hours.Periods(from, p.Zone) {
		shift := Shift{Vehicle: id, Type: kind, Depot: depot, Period: period, Day: p.DayOf(period.Start), FreeTrips: *kind.MaxTrips}
		if shift.Rests = kind.Rests(period, period.Start, p.Zone); kind.Hours.IsZero() {
			shift.Rests = kind.Rests(period, p.Now, p.Zone)
		}
		// A break whose last window has closed was taken, or cannot be any more.
		shift.Rests = slices.DeleteFunc(shift.Rests, func(r Rest) bool { return r.Windows[len(r.Windows)-1].End < p.Now })
		if period.Start >= p.Horizon {
			p.Later = append(p.Later, shift)
			break
		}
		p.Shifts = append(p.Shifts, shift)
	}
	return p.Shifts[first:]
}

// AddDimensions makes the dimensions of a capacity count as limits.
func (p *Problem) AddDimensions(capacity Quantity) {
	for _, m := range capacity {
		if at, found := slices.BinarySearch(p.Dimensions, m.Dimension); !found {
			p.Dimensions = slices.Insert(p.Dimensions, at, m.Dimension)
		}
	}
}
