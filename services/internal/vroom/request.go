package vroom

import "github.com/go-json-experiment/json/jsontext"

// request is a file as it is written. Each of its objects keeps the keys that VROOM does not have.
type request struct {
	Vehicles  list[vehicleEntry]      `json:"vehicles"`
	Jobs      list[jobEntry]          `json:"jobs"`
	Shipments list[shipmentEntry]     `json:"shipments"`
	Matrices  map[string]*matrixEntry `json:"matrices"`
	Matrix    list[row]               `json:"matrix"`
	Options   optionsEntry            `json:"options"`
	Unknown   unknown                 `json:",embed"`
}

type unknown = map[string]jsontext.Value

// taskFields are common to a job and either end of a shipment.
type taskFields struct {
	ID             *identifier      `json:"id"`
	Description    string           `json:"description"`
	Location       *point           `json:"location"`
	LocationIndex  *whole           `json:"location_index"`
	Setup          *whole           `json:"setup"`
	Service        *whole           `json:"service"`
	SetupPerType   map[string]whole `json:"setup_per_type"`
	ServicePerType map[string]whole `json:"service_per_type"`
	TimeWindows    list[window]     `json:"time_windows"`
}

type jobEntry struct {
	taskFields
	Delivery list[whole] `json:"delivery"`
	Pickup   list[whole] `json:"pickup"`
	Amount   list[whole] `json:"amount"`
	Skills   list[whole] `json:"skills"`
	Priority *whole      `json:"priority"`
	Unknown  unknown     `json:",embed"`
}

type shipmentEntry struct {
	Pickup   *shipmentEnd `json:"pickup"`
	Delivery *shipmentEnd `json:"delivery"`
	Amount   list[whole]  `json:"amount"`
	Skills   list[whole]  `json:"skills"`
	Priority *whole       `json:"priority"`
	Unknown  unknown      `json:",embed"`
}

type shipmentEnd struct {
	taskFields
	Unknown unknown `json:",embed"`
}

type vehicleEntry struct {
	ID            *identifier      `json:"id"`
	Profile       string           `json:"profile"`
	Description   string           `json:"description"`
	Type          string           `json:"type"`
	Start         *point           `json:"start"`
	StartIndex    *whole           `json:"start_index"`
	End           *point           `json:"end"`
	EndIndex      *whole           `json:"end_index"`
	Capacity      list[whole]      `json:"capacity"`
	Costs         costsEntry       `json:"costs"`
	Skills        list[whole]      `json:"skills"`
	TimeWindow    *window          `json:"time_window"`
	Breaks        list[breakEntry] `json:"breaks"`
	SpeedFactor   *float64         `json:"speed_factor"`
	MaxTasks      *whole           `json:"max_tasks"`
	MaxTravelTime *whole           `json:"max_travel_time"`
	MaxDistance   *whole           `json:"max_distance"`
	Steps         list[stepEntry]  `json:"steps"`
	Unknown       unknown          `json:",embed"`
}

type costsEntry struct {
	Fixed       *whole  `json:"fixed"`
	PerHour     *whole  `json:"per_hour"`
	PerTaskHour *whole  `json:"per_task_hour"`
	PerKm       *whole  `json:"per_km"`
	Unknown     unknown `json:",embed"`
}

type breakEntry struct {
	ID          *identifier  `json:"id"`
	Description string       `json:"description"`
	TimeWindows list[window] `json:"time_windows"`
	Service     *whole       `json:"service"`
	MaxLoad     list[whole]  `json:"max_load"`
	Unknown     unknown      `json:",embed"`
}

type stepEntry struct {
	Type          string      `json:"type"`
	ID            *identifier `json:"id"`
	ServiceAt     *whole      `json:"service_at"`
	ServiceAfter  *whole      `json:"service_after"`
	ServiceBefore *whole      `json:"service_before"`
	Unknown       unknown     `json:",embed"`
}

type matrixEntry struct {
	Durations list[row] `json:"durations"`
	Distances list[row] `json:"distances"`
	Costs     list[row] `json:"costs"`
	Unknown   unknown   `json:",embed"`
}

// optionsEntry has the flags that vroom-express takes from a request.
type optionsEntry struct {
	Geometry    jsontext.Value `json:"g"`
	PlanMode    jsontext.Value `json:"c"`
	Threads     jsontext.Value `json:"t"`
	Exploration jsontext.Value `json:"x"`
	Limit       jsontext.Value `json:"l"`
	Unknown     unknown        `json:",embed"`
}

// switchedOn reads a flag as JavaScript would.
func switchedOn(flag jsontext.Value) bool {
	switch string(flag) {
	case "", "false", "null", "0", `""`:
		return false
	default:
		return true
	}
}
