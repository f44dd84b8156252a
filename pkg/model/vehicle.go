package model

import (
	"cmp"
	"fmt"
	"math/bits"
)

// Depot is where vehicles load, leave from and return to.
type Depot struct {
	ID       ID       `json:"id"`
	Location Location `json:"location"`
}

// Validate refuses a depot without an id or a location.
func (d Depot) Validate() error {
	return cmp.Or(Within("id", d.ID.Validate()), Within("location", d.Location.Validate()))
}

// Vehicle describes one vehicle or, with Count, several alike.
type Vehicle struct {
	ID    ID   `json:"id"`
	Depot ID   `json:"depot"`
	Count *int `json:"count,omitzero"` // if given, even as 1, the ids are ID-1 to ID-n
	// Capacity limits each trip. A dimension that no vehicle of the region names is unlimited; one
	// that only others name is zero.
	Capacity Quantity `json:"capacity,omitempty"`
	Hours    Hours    `json:"shift,omitzero"`     // always available if absent
	Cost     *Rates   `json:"cost,omitzero"`      // 1 a kilometre if absent
	MaxTrips *int     `json:"max_trips,omitzero"` // in one shift; 1
	Reload   Duration `json:"reload_s,omitzero"`  // at the depot between two trips
	Skills   []ID     `json:"skills,omitempty"`
}

// Rates are what a vehicle costs.
type Rates struct {
	Fixed          Money `json:"fixed,omitzero"` // for each shift in which it is used
	PerKm          Money `json:"per_km,omitzero"`
	PerDrivingHour Money `json:"per_driving_hour,omitzero"`
	PerHour        Money `json:"per_hour,omitzero"` // from the first departure to the last return
}

const (
	maxRate  = 1_000_000_000 * Coin
	maxCount = 10_000
	maxTrips = 1000
)

// WithDefaults fills in Cost and MaxTrips.
func (v Vehicle) WithDefaults() Vehicle {
	v.Cost = cmp.Or(v.Cost, &Rates{PerKm: Coin})
	v.MaxTrips = cmp.Or(v.MaxTrips, new(1))
	return v
}

// IDs names the single vehicles that v describes.
func (v Vehicle) IDs() []ID {
	if v.Count == nil {
		return []ID{v.ID}
	}
	ids := make([]ID, *v.Count)
	for i := range ids {
		ids[i] = ID(fmt.Sprintf("%s-%d", v.ID, i+1))
	}
	return ids
}

// Validate refuses a vehicle that is incomplete or out of range.
func (v Vehicle) Validate() error {
	v = v.WithDefaults()
	count := *cmp.Or(v.Count, new(1))
	if v.Count != nil && v.ID.Validate() == nil {
		v.ID = ID(fmt.Sprintf("%s-%d", v.ID, count)) // reports must be able to name the last one
	}
	return cmp.Or(
		Within("id", v.ID.Validate()),
		Within("depot", v.Depot.Validate()),
		Within("count", between(count, 0, maxCount)),
		Within("capacity", v.Capacity.Validate()),
		Within("shift", v.Hours.Validate()),
		Within("cost.fixed", between(v.Cost.Fixed, 0, maxRate)),
		Within("cost.per_km", between(v.Cost.PerKm, 0, maxRate)),
		Within("cost.per_driving_hour", between(v.Cost.PerDrivingHour, 0, maxRate)),
		Within("cost.per_hour", between(v.Cost.PerHour, 0, maxRate)),
		Within("max_trips", between(*v.MaxTrips, 1, maxTrips)),
		Within("reload_s", between(v.Reload, 0, 366*Day)),
		validateEach("skills", v.Skills),
	)
}

// Price returns the cost of one route: its length, its time at the wheel, and its span from first
// departure to last return. Each part is rounded to a thousandth.
func (r Rates) Price(length Distance, driving, span Duration) Cost {
	return Cost{}.Plus(Cost{
		Fixed:    prorate(r.Fixed, 1, 1),
		Distance: prorate(r.PerKm, int64(length), int64(Kilometre)),
		Driving:  prorate(r.PerDrivingHour, int64(driving), int64(Hour)),
		Time:     prorate(r.PerHour, int64(span), int64(Hour)),
	})
}

// maxCostPart caps each part of a cost, so that absurd rates cannot overflow the total.
const maxCostPart = 2_000_000_000_000 * Coin

// prorate returns rate × used ÷ per, rounded half up to a thousandth.
func prorate(rate Money, used, per int64) Money {
	const step = uint64(Coin / 1000)
	divisor := uint64(per) * step
	high, low := bits.Mul64(uint64(rate), uint64(max(used, 0)))
	low, carry := bits.Add64(low, divisor/2, 0)
	if high+carry >= divisor {
		return maxCostPart
	}
	steps, _ := bits.Div64(high+carry, low, divisor)
	return Money(min(steps, uint64(maxCostPart)/step) * step)
}
