package model

import "time"

// OrderStatus is what the sender of an order is told about it.
type OrderStatus struct {
	Region    string     `json:"region"`
	Order     ID         `json:"order"`
	Revision  int64      `json:"revision"`
	State     OrderState `json:"state"`
	Delivered Quantity   `json:"delivered"`
	Open      Quantity   `json:"open"` // still owed; nothing once the order is finished
	// Returning is on board without a stop: it is open again, unless cancelled, once it is home.
	Returning Quantity  `json:"returning,omitempty"`
	Vehicles  []ID      `json:"vehicles"`             // that carry it, are planned to, or delivered it
	Expected  time.Time `json:"expected_at,omitzero"` // the start of service at its last stop
	Reason    string    `json:"reason,omitzero"`      // a Reason if unassigned or held; the driver's if a stop failed
	Detail    string    `json:"detail,omitzero"`
	Assumed   bool      `json:"assumed,omitzero"` // its latest progress was not reported, but taken from the plan
	Meta      Meta      `json:"meta,omitzero"`
	Epoch     int64     `json:"epoch"`
	Version   int64     `json:"version"` // of the plan when the status last changed
}

// OrderState is where an order is in its life.
type OrderState string

// The states of an order. The last three are final, short of a higher revision or a reverted stop.
const (
	OrderUnassigned OrderState = "unassigned"
	OrderPlanned    OrderState = "planned"
	OrderOnBoard    OrderState = "on_board"
	OrderDelivered  OrderState = "delivered"
	OrderFailed     OrderState = "failed"
	OrderCancelled  OrderState = "cancelled"
)

// VehicleRoute is what a driver is told: the vehicle's route in its earliest shift that has one.
type VehicleRoute struct {
	Region  string `json:"region"`
	Epoch   int64  `json:"epoch"`
	Version int64  `json:"version"`
	Route
}

// RegionInfo describes a region.
type RegionInfo struct {
	Region   string        `json:"region"`
	Settings Settings      `json:"settings"`
	Now      time.Time     `json:"now"`
	Version  int64         `json:"version"`
	Log      LogPosition   `json:"log"`    // the last record processed, which may be past the plan's
	Parked   []ParkedEvent `json:"parked"` // the oldest thousand
	// ParkedCount counts all parked events.
	ParkedCount int `json:"parked_count"`
}

// ParkedEvent is an event that waits for something that it names.
type ParkedEvent struct {
	Source   string    `json:"source"`
	ID       ID        `json:"id"`
	Type     string    `json:"type"`
	WaitsFor string    `json:"waits_for"` // such as "vehicle van-3"
	Since    time.Time `json:"since"`
}
