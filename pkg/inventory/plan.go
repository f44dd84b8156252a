package inventory

import "github.com/waybill-planner/waybill/pkg/model"

// Plan says what happens on each day. Quantities need not be whole.
type Plan struct {
	Method  Method   `json:"method"`
	Revenue *float64 `json:"revenue,omitzero"` // it and Profit are nil for a problem without prices
	Profit  *float64 `json:"profit,omitzero"`
	Cost    Cost     `json:"cost"`
	// Bound is a profit that no plan is above or, without prices, a cost that none is below. GapPct is the
	// distance to it, as a share of the bound on profit or of the cost.
	Bound   *float64 `json:"bound,omitzero"`
	GapPct  *float64 `json:"gap_pct,omitzero"`
	Optimal bool     `json:"optimal,omitzero"`
	Notes   []string `json:"notes,omitempty"` // where the method fell short, in words for people
	Days    []Day    `json:"days"`            // all of them, in order
}

// Cost is that of a plan, and its parts.
type Cost struct {
	Total      float64 `json:"total"`
	Production float64 `json:"production"`
	Logistics  float64 `json:"logistics"` // the sum of the parts below

	Driving        float64 `json:"driving"`
	Freight        float64 `json:"freight"`
	Rentals        float64 `json:"rentals"`
	Carriage       float64 `json:"carriage"`
	CarrierHolding float64 `json:"carrier_holding"`
	Holding        float64 `json:"holding"`
	Fines          float64 `json:"fines"`
}

// Day is what is done on one, and what there is at its end. Its lists leave out what is zero.
type Day struct {
	Day        int        `json:"day"`
	Production []Lot      `json:"production"`
	Routes     []Route    `json:"routes"` // of both levels
	Rentals    []Hire     `json:"rentals"`
	Pickups    []Shipment `json:"carrier_pickups"`
	Deliveries []Shipment `json:"carrier_deliveries"`
	Sales      []Lot      `json:"sales"`

	Stock   []Lot  `json:"stock"`
	Held    []Held `json:"carrier_stock"`
	Backlog []Lot  `json:"backlog"`
}

// Lot is some of a good at a place.
type Lot struct {
	Place    model.ID `json:"place"`
	Good     model.ID `json:"good"`
	Quantity float64  `json:"quantity"`
}

// Route is a tour from a plant or a site, and back.
type Route struct {
	Vehicle  model.ID `json:"vehicle"`
	From     model.ID `json:"from"`
	Load     float64  `json:"load"` // the volume that it leaves with
	Distance float64  `json:"distance_m"`
	Duration float64  `json:"duration_s"` // with loading and unloading
	Stops    []Stop   `json:"stops"`
}

// Stop is a drop at a site or a retailer.
type Stop struct {
	Site     model.ID             `json:"site"`
	Quantity map[model.ID]float64 `json:"quantity"` // by good
}

// Hire is a day of a rented truck.
type Hire struct {
	Vehicle model.ID `json:"vehicle"`
	New     bool     `json:"new,omitzero"` // it was not hired the day before
}

// Shipment is goods that a carrier collects at a site, or delivers to a retailer.
type Shipment struct {
	Contract model.ID `json:"contract"`
	Lot
}
