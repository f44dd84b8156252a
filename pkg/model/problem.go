package model

import "time"

// Problem is what there is to plan at one instant, with every default and daily shift resolved.
// The solver reads it, and so does the verifier. Build one with [Scenario.Problem].
type Problem struct {
	Region  string
	Zone    *time.Location
	Now     Time
	Horizon Time     // an order that is not ready, or whose window is not open, before this waits
	Freeze  Duration // if above zero, a trip that leaves by Now plus Freeze is marked frozen
	// MoveCost is charged by the search, but is no part of a plan's cost, for each Demand that
	// is served by another vehicle than its Published one.
	MoveCost Money
	Travel   *Travel

	// Dimensions are those that some vehicle of the region names, sorted. In each of them a vehicle
	// carries what its Capacity says, which may be nothing. All other dimensions are unlimited.
	Dimensions []string
	// Shifts can be planned. Those of one vehicle stand together, earliest first.
	Shifts []Shift
	// Later holds, for each working vehicle that has one, its first shift beyond the horizon. It
	// serves only to explain why an order waits.
	Later []Shift
	// Demands are the goods that are neither on board nor on a frozen trip, at most one an order,
	// sorted by order id.
	Demands []Demand
}

// Shift is one working period of one vehicle, and holds at most one route.
//
// Its trips run in this order: Underway, the Frozen ones, then those that the solver adds. Reload
// passes between a return and the next departure. No trip but Underway leaves before Start, Ready,
// the problem's Now, the ReadyAt of its orders, or the vehicle's return from an earlier shift.
type Shift struct {
	Vehicle ID       // a single vehicle
	Type    *Vehicle // with defaults filled in; vehicles of one Count share it
	Depot   *Depot
	Period       // End bounds the last return, and is Never if there is none
	Day     int  // calendar days from Now to Start; zero if it has begun
	Ready   Time // when the vehicle is loaded again after its last return; zero if it has none

	TripsMade int // finished in this shift, and not in the plan; the fixed cost is then spent
	FreeTrips int // how many the solver may add

	Underway *Underway
	Frozen   [][]Drop // trips whose orders and sequence cannot change
}

// Underway is a trip that has left.
//
// The vehicle reaches its next stop, or the depot if it has none, at Since plus the drive from At,
// but not before the problem's Now.
type Underway struct {
	Departed Time
	At       Location // its last known place
	Since    Time     // when it was there
	// Drops are the stops to come. The first stays first. The others keep their sequence too,
	// unless another one is less late.
	Drops []Drop
	Load  Quantity // all that is on board, with goods that ride home
}

// Drop is goods of one order that are bound to one trip.
type Drop struct {
	Order    *Order
	Quantity Quantity
	Pin      ID // the vehicle that a dispatcher asked for; empty if none
}

// Demand is goods of one order that the solver may place.
type Demand struct {
	Order     *Order
	Quantity  Quantity
	Pin       ID // the only vehicle that may serve it; empty if any may
	Published ID // its vehicle in the published plan; empty if none
}

// Window returns the earliest and latest start of an order's service.
func (p *Problem) Window(o *Order) Period {
	if len(o.Windows) == 0 {
		return Period{0, Never}
	}
	return Period{o.Windows[0].Start.Or(0, p.Zone), o.Windows[0].End.Or(Never, p.Zone)}
}

// DayOf returns the calendar days from Now to t, or zero if t is past.
func (p *Problem) DayOf(t Time) int {
	return int(max(t.date(p.Zone).Sub(p.Now.date(p.Zone))/Day, 0))
}
