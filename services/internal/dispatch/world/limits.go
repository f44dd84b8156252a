package world

import (
	"fmt"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// excess returns why an event does not fit into the region, or nothing. What changes or ends
// something that the region holds always fits.
func (w *World) excess(data event.Data) string {
	full := func(limit int, things string) string {
		return fmt.Sprintf("does not fit: a region may have %d %s; use several regions", limit, things)
	}
	switch d := data.(type) {
	case model.Order:
		o := w.orders[d.ID]
		if opens := o == nil || o.Settled != nil && d.Revision > o.revision(); opens && len(w.active) >= model.MaxRegionOrders {
			return full(model.MaxRegionOrders, "open orders")
		}
	case model.Depot:
		if w.depots[d.ID] == nil && len(w.depots) >= model.MaxRegionDepots {
			return full(model.MaxRegionDepots, "depots")
		}
	case model.Vehicle:
		vehicles := len(w.vehicles)
		for _, id := range d.IDs() {
			if w.vehicles[id] == nil {
				vehicles++
			}
		}
		if vehicles > model.MaxRegionVehicles || w.fleets[d.ID] == nil && len(w.fleets) >= model.MaxRegionVehicles {
			return full(model.MaxRegionVehicles, "vehicles, counting those removed within remember_s")
		}
	}
	return ""
}
