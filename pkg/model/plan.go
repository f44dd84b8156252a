package model

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Plan says which vehicle serves which order and when. Its times are in the region's zone, and its
// lists are empty rather than nil.
type Plan struct {
	Region     string       `json:"region"`
	Version    int64        `json:"version"`
	Hash       string       `json:"hash,omitzero"`
	Now        time.Time    `json:"now"`
	Cost       Cost         `json:"cost"`
	Routes     []Route      `json:"routes"`     // sorted by RouteKey
	Unassigned []Unassigned `json:"unassigned"` // sorted by order, one entry an order
	Violations []Violation  `json:"violations"`
}

// ComputeHash returns the SHA-256 of the plan without its hash, in the form of RFC 8785.
func (p Plan) ComputeHash() (string, error) {
	p.Hash = ""
	text, err := json.Marshal(p)
	if err != nil {
		return "", err
	}
	if err := (*jsontext.Value)(&text).Canonicalize(); err != nil {
		return "", err
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:]), nil
}

// Cost is what is still to be spent, summed over the routes by [Rates.Price]. A route's span runs
// from its first departure, or from now if that trip has left, to its last return. Every route
// counts its fixed cost.
type Cost struct {
	Total    Money `json:"total"`
	Fixed    Money `json:"fixed"`
	Distance Money `json:"distance"`
	Driving  Money `json:"driving,omitzero"`
	Time     Money `json:"time,omitzero"`
}

// Plus returns the sum, part by part, with its total.
func (c Cost) Plus(other Cost) Cost {
	add := func(a, b Money) Money { return min(a+b, maxCostPart) }
	sum := Cost{0, add(c.Fixed, other.Fixed), add(c.Distance, other.Distance), add(c.Driving, other.Driving), add(c.Time, other.Time)}
	sum.Total = sum.Fixed + sum.Distance + sum.Driving + sum.Time
	return sum
}

// RouteKey names one shift of one vehicle.
type RouteKey struct {
	Vehicle    ID        `json:"vehicle"`
	ShiftStart time.Time `json:"shift_start"`
}

// Compare orders routes by the bytes of the vehicle's id, then by time.
func (k RouteKey) Compare(other RouteKey) int {
	return cmp.Or(cmp.Compare(k.Vehicle, other.Vehicle), k.ShiftStart.Compare(other.ShiftStart))
}

// Route is the work that is left of one shift of one vehicle.
type Route struct {
	RouteKey
	Trips []Trip `json:"trips"`
}

// Trip leads from the depot and back. Only a departed one can be without stops.
type Trip struct {
	Number   int       `json:"number"` // within the shift, from 1, counting finished trips
	Depot    ID        `json:"depot"`
	State    TripState `json:"state"`
	Depart   time.Time `json:"depart"`
	Return   time.Time `json:"return"`
	Distance Distance  `json:"distance_m"` // of a departed trip, what is left to drive
	Stops    []Stop    `json:"stops"`
}

// TripState says how far a trip can still change.
type TripState string

// The states of a trip.
const (
	Planned  TripState = "planned"
	Frozen   TripState = "frozen"
	Departed TripState = "departed"
)

// Stop is one visit. The vehicle waits from Arrive to Start, and serves from Start to Leave.
type Stop struct {
	Order    ID        `json:"order"`
	Action   Action    `json:"action"`
	Quantity Quantity  `json:"quantity"`
	Location Location  `json:"location"`
	Arrive   time.Time `json:"arrive"`
	Start    time.Time `json:"start"`
	Leave    time.Time `json:"leave"`
	Meta     Meta      `json:"meta,omitzero"`
}

// Action is what happens at a stop.
type Action string

// Deliver hands over goods that were loaded at the depot.
const Deliver Action = "deliver"

// Unassigned is the part of an order that no trip carries.
type Unassigned struct {
	Order    ID       `json:"order"`
	Quantity Quantity `json:"quantity"`
	Reason   Reason   `json:"reason"`
	Detail   string   `json:"detail"` // a sentence that a dispatcher can act on
}

// Reason says why an order is unassigned. The list may grow.
type Reason string

// Reasons why an order is impossible as it stands.
const (
	NoVehicle         Reason = "no_vehicle"         // none works, or none of its depots, or not its pinned one
	TooLarge          Reason = "too_large"          // no vehicle can carry it, even in parts
	MissingSkills     Reason = "skills"             // no vehicle has its skills
	WindowUnreachable Reason = "window_unreachable" // no vehicle can be there before the window closes
	RouteLimit        Reason = "route_limit"        // no shift has the time to go there and back
	Unreachable       Reason = "unreachable"        // no road leads there or back
	TravelUnknown     Reason = "travel_unknown"     // its travel times are missing
)

// Reasons why an order is possible, but was not chosen.
const (
	CrowdedOut    Reason = "crowded_out"    // the vehicles that could serve it are taken
	BeyondHorizon Reason = "beyond_horizon" // it can be served only after the horizon
)

// Violation is a rule that a departed or frozen trip breaks. No other trip breaks any.
type Violation struct {
	Rule    Rule   `json:"rule"`
	Vehicle ID     `json:"vehicle"`
	Order   ID     `json:"order,omitzero"`
	Detail  string `json:"detail"`
}

// Rule names what a Violation breaks. The list may grow.
type Rule string

// Rules about one stop, whose violations name its order.
const (
	LateStop     Rule = "late"   // service starts after the window
	LacksSkills  Rule = "skills" // the vehicle lacks one of the order's skills
	WrongDepot   Rule = "depot"  // the order does not allow the vehicle's depot
	WrongVehicle Rule = "pin"    // the order is pinned to another vehicle
)

// Rules about a trip, whose violations name no order.
const (
	Overload     Rule = "overload"       // the load exceeds the capacity
	PastShiftEnd Rule = "shift_end"      // the trip returns after the shift's end
	TooManyTrips Rule = "max_trips"      // the trip's number is above max_trips
	UntimedLeg   Rule = "travel_unknown" // Travel.Driven has no Open leg, so the times are too early
)
