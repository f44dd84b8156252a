package dispatch

import (
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func TestAStopThatOutlastsAWallClocksTickIsAssumed(t *testing.T) {
	r := newRig(t)
	r.write(event.RegionConfigured, "", `{"assume_progress":true}`)
	r.write(event.DepotUpserted, "", `{"id":"hub","location":{"x":0,"y":0}}`)
	r.write(event.VehicleUpserted, "", `{"id":"van","depot":"hub"}`)
	r.write(event.OrderUpserted, "", `{"id":"a","location":{"x":0.1,"y":0},"service_s":100}`)
	r.send(event.OrderUpserted, `{"id":"b","location":{"x":0.2,"y":0},"service_s":100}`)
	back := r.region.Plan().Routes[0].Trips[0].Return
	for r.wall < model.TimeOf(back) {
		if trip := r.region.Plan().Routes[0].Trips[0]; !trip.Return.Equal(back) {
			t.Fatalf("the return has moved from %v to %v", back, trip.Return)
		}
		r.wall = r.wall.Add(15 * model.Second)
		r.writeOwnTick()
		r.settle()
	}
	if open := r.region.world.OpenOrders(); len(open) > 0 {
		t.Fatalf("open: %v", open)
	}
}
