package model

import "math/bits"

// Rates are what a vehicle costs.
type Rates struct {
	Fixed          Money `json:"fixed,omitzero"` // for each shift in which it is used
	PerKm          Money `json:"per_km,omitzero"`
	PerDrivingHour Money `json:"per_driving_hour,omitzero"`
	PerHour        Money `json:"per_hour,omitzero"` // from the first departure to the last return
}

// Cost is what is still to be spent. [Rates.Price] gives the first four parts of each route. Its
// span runs from its first departure, or from now if that trip has left, to its last return. Every
// route counts its fixed cost.
type Cost struct {
	Total      Money `json:"total"`
	Fixed      Money `json:"fixed"`
	Distance   Money `json:"distance"`
	Driving    Money `json:"driving,omitzero"`
	Time       Money `json:"time,omitzero"`
	Overtime   Money `json:"overtime,omitzero"`   // by [Money.For], route by route
	Late       Money `json:"late,omitzero"`       // by [Money.For], stop by stop
	Outsourced Money `json:"outsourced,omitzero"` // for each unassigned entry with that reason
}

// Plus returns the sum, part by part, with its total.
func (c Cost) Plus(other Cost) Cost {
	var total Money
	add := func(a, b Money) Money {
		part := min(a+b, maxCostPart)
		total += part
		return part
	}
	sum := Cost{
		0, add(c.Fixed, other.Fixed), add(c.Distance, other.Distance), add(c.Driving, other.Driving), add(c.Time, other.Time),
		add(c.Overtime, other.Overtime), add(c.Late, other.Late), add(c.Outsourced, other.Outsourced),
	}
	sum.Total = total
	return sum
}

// For returns what an hourly rate comes to over some time, rounded to a thousandth.
func (m Money) For(d Duration) Money { return prorate(m, int64(d), int64(Hour)) }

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
const maxCostPart = 1_000_000_000_000 * Coin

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
