package fleet

import "github.com/waybill-planner/waybill/pkg/model"

// Plan is a fleet and a pattern for each customer. Its lists keep the order of the problem's.
type Plan struct {
	Method Method `json:"method"`
	Cost   Cost   `json:"cost"`
	// Bound is a cost that no plan for the same customers is below, and GapPct is the share of the
	// total that lies above it. They, Optimal and Relaxations come from [Exact].
	Bound       *model.Money `json:"bound,omitzero"`
	GapPct      *float64     `json:"gap_pct,omitzero"`
	Optimal     bool         `json:"optimal,omitzero"`
	Relaxations Relaxations  `json:"relaxations,omitzero"`
	Vehicles    []Vehicle    `json:"vehicles"`
	Assignments []Assignment `json:"assignments"`
	Unserved    []Unserved   `json:"unserved,omitempty"`
	Notes       []string     `json:"notes,omitempty"` // on how the method fared, in words for people
}

// Cost is that of a year.
type Cost struct {
	Total      model.Money `json:"total"`
	Ownership  model.Money `json:"ownership"`
	Tours      model.Money `json:"tours"`
	Stops      model.Money `json:"stops"`
	Deliveries model.Money `json:"deliveries"`
	Holding    model.Money `json:"holding"`
}

// Relaxations are two weaker bounds. Each is nil unless it was found in time.
type Relaxations struct {
	Full    *model.Money `json:"full,omitzero"`    // everything may be fractional
	Partial *model.Money `json:"partial,omitzero"` // vehicles are owned whole
}

// Vehicle is one that is owned.
type Vehicle struct {
	ID           string       `json:"id"`
	Type         model.ID     `json:"type"`
	Customers    int          `json:"customers"`
	ToursPerYear float64      `json:"tours_per_year"`
	PeakLoad     model.Amount `json:"peak_load"` // of its fullest tour, rounded
}

// Assignment is how a customer is served.
type Assignment struct {
	Customer   model.ID `json:"customer"`
	Vehicle    string   `json:"vehicle"`
	EveryWeeks int      `json:"every_weeks"`
	// WeekOffset is what the number of a week with a visit leaves when divided by EveryWeeks.
	WeekOffset int          `json:"week_offset,omitzero"`
	Weekdays   []string     `json:"weekdays"` // one of "mon" to "fri", or all five every week
	Lot        model.Amount `json:"lot"`      // of each visit, rounded
}

// Unserved is a customer that is left out.
type Unserved struct {
	Customer model.ID `json:"customer"`
	// Reason is "too_large" if even a daily lot fits no vehicle, or "no_room" if none was found with room.
	Reason string `json:"reason"`
}

const tooLarge, noRoom = "too_large", "no_room"

var weekdays = []string{"mon", "tue", "wed", "thu", "fri"}
