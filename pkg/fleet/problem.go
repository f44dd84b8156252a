// Package fleet decides which vehicles to own and how often to visit each customer.
//
// Customers use one product at a steady rate and are supplied from one depot. Each gets one vehicle and
// one recurring pattern: every weekday, or one weekday every one to four weeks. A vehicle drives at most
// one tour a day, limited by its load, its stops and the customers' groups. Tours are not sequenced.
// [Solve] serves as many customers as it can, at the least yearly cost.
//
// The model is that of Niousha Karimi Dastjerd's thesis (TOBB University of Economics and Technology, 2016).
package fleet

import (
	"cmp"
	"fmt"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Calendar says how many visits and tours a pattern comes to in a year.
type Calendar string

// The calendars.
const (
	// WorkingDays has 260 days, and counts a twelve-week cycle 52/12 times. It is the default.
	WorkingDays Calendar = "working-days"
	// Days365 is the thesis's: daily is 365 visits, tours are counted in weeks 1 to 52, and a
	// three-weekly customer pays for 18 stops.
	Days365 Calendar = "365-day"
)

// Problem is the customers, the vehicles on offer and the rates.
type Problem struct {
	Calendar     Calendar    `json:"calendar,omitzero"`
	HoldingCost  model.Money `json:"holding_cost_per_unit_year"` // a customer's mean stock is half a lot
	DeliveryCost model.Money `json:"delivery_cost"`              // of each visit
	TourCost     model.Money `json:"tour_cost"`                  // of each day that a vehicle drives
	MaxStops     int         `json:"max_stops"`                  // of a tour
	// WeekOffsets lets a pattern start in any week, so that odd and even fortnights share a vehicle.
	// Without it, all patterns of a weekday meet every twelfth week.
	WeekOffsets  bool          `json:"week_offsets,omitzero"`
	VehicleTypes []VehicleType `json:"vehicle_types"`
	Customers    []Customer    `json:"customers"`
}

// VehicleType is some vehicles that may be owned. They are named ID-1, ID-2 and so on.
type VehicleType struct {
	ID          model.ID     `json:"id"`
	Count       int          `json:"count"` // the most to own
	Capacity    model.Amount `json:"capacity"`
	CostPerYear model.Money  `json:"cost_per_year"`
	CostPerStop model.Money  `json:"cost_per_stop"`
}

// Customer is a place that uses the product.
type Customer struct {
	ID            model.ID     `json:"id"`
	DemandPerYear model.Amount `json:"demand_per_year"`
	// Group keeps the customer off tours with those of other groups. Those without one form a group.
	Group model.ID `json:"group,omitzero"`
}

// These keep every sum within an int64, and the first plan within a moment.
const (
	maxCustomers = 10_000
	maxTypes     = 50
	maxVehicles  = 10_000
	maxStops     = 1000
	maxAmount    = 100_000_000 * model.Unit
	maxRate      = 1_000_000_000 * model.Coin
	maxTotal     = 1e12
)

// Validate returns the first fault as a *[model.FieldError], or nil.
func (p *Problem) Validate() error {
	if p.Calendar != "" && p.Calendar != WorkingDays && p.Calendar != Days365 {
		return fault("calendar", "must be %s or %s, not %.60q", WorkingDays, Days365, p.Calendar)
	}
	if len(p.VehicleTypes) == 0 {
		return fault("vehicle_types", "must have at least one entry")
	}
	return cmp.Or(
		between("holding_cost_per_unit_year", p.HoldingCost, 0, maxRate),
		between("delivery_cost", p.DeliveryCost, 0, maxRate),
		between("tour_cost", p.TourCost, 0, maxRate),
		between("max_stops", p.MaxStops, 1, maxStops),
		validateList("vehicle_types", p.VehicleTypes, maxTypes, VehicleType.validate),
		validateList("customers", p.Customers, maxCustomers, Customer.validate),
		p.validateTotals(),
	)
}

func (t VehicleType) validate() (model.ID, error) {
	return t.ID, cmp.Or(
		between("count", t.Count, 1, maxVehicles),
		between("capacity", t.Capacity, 1, maxAmount),
		between("cost_per_year", t.CostPerYear, 0, maxRate),
		between("cost_per_stop", t.CostPerStop, 0, maxRate),
	)
}

func (c Customer) validate() (model.ID, error) {
	err := between("demand_per_year", c.DemandPerYear, 1, maxAmount)
	if err == nil && c.Group != "" {
		err = model.Within("group", c.Group.Validate())
	}
	return c.ID, err
}

func (p *Problem) validateTotals() error {
	var vehicles int
	var dearest, perStop float64
	for _, t := range p.VehicleTypes {
		vehicles += t.Count
		dearest += float64(min(t.Count, len(p.Customers))) * coins(t.CostPerYear)
		perStop = max(perStop, coins(t.CostPerStop))
	}
	for _, c := range p.Customers {
		dearest += 365*(perStop+coins(p.DeliveryCost)+coins(p.TourCost)) + coins(p.HoldingCost)*units(c.DemandPerYear)/26
	}
	switch {
	case vehicles > maxVehicles:
		return fault("vehicle_types", "must have at most %d vehicles in all, but has %d", maxVehicles, vehicles)
	case dearest > maxTotal:
		return fault("", "a plan could cost over %.0f a year; give the costs in a larger unit", maxTotal)
	default:
		return nil
	}
}

func validateList[T any](field string, items []T, most int, validate func(T) (model.ID, error)) error {
	if err := limit.Entries(len(items), most); err != nil {
		return model.Within(field, err)
	}
	first := make(map[model.ID]int, len(items))
	for i, item := range items {
		id, err := validate(item)
		if earlier, ok := first[id]; ok {
			err = fault("id", "%q is also that of %s[%d]", id, field, earlier)
		}
		if err := cmp.Or(model.Within("id", id.Validate()), err); err != nil {
			return model.Within(fmt.Sprintf("%s[%d]", field, i), err)
		}
		first[id] = i
	}
	return nil
}

func between[T cmp.Ordered](field string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return fault(field, "must be between %v and %v, but is %v", least, most, value)
}

func fault(field, layout string, args ...any) error {
	return &model.FieldError{Field: field, Reason: fmt.Sprintf(layout, args...)}
}

func coins(m model.Money) float64 { return float64(m) / float64(model.Coin) }

func units(a model.Amount) float64 { return float64(a) / float64(model.Unit) }
