package dispatch

import (
	"context"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// produce runs the production level until it has no news.
func (r *rig) produce() {
	r.t.Helper()
	for r.fold(); r.region.LevelDue(model.Production); r.fold() {
		out, err := levels.Next(context.Background(), r.region.NextLevel(model.Production), nil)
		must(r.t, err)
		r.region.AdoptLevel(out)
		for _, e := range out.Releases {
			r.append(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaLevel, Received: r.wall}}))
		}
		r.region.EndLevel(model.Production, -1, nil)
	}
}

func TestADeliveryThatTheBooksDoubtedIsNews(t *testing.T) {
	r := newRig(t)
	r.write(event.DepotUpserted, "", `{"id":"hub","location":{"x":0,"y":0}}`)
	r.write(event.VehicleUpserted, "", `{"id":"van","depot":"hub"}`)
	r.write(event.CustomerUpserted, "", `{"id":"a","location":{"x":1,"y":0}}`)
	r.write(event.LaneUpserted, "", `{"depot":"hub","customer":"a"}`)
	r.write(event.ProductUpserted, "", `{"id":"p","hours_per_unit":1}`)
	r.write(event.StockCounted, "", `{"product":"p","date":"2026-12-01","quantity":4}`)
	r.write(event.DemandUpserted, "", `{"customer":"a","product":"p","date":"2026-12-02","quantity":4}`)
	r.write(event.ProductionConfigured, "", `{"plant_hours_per_day":8}`)
	r.produce()
	r.wall = r.wall.Add(model.Day)
	r.write(event.StockCounted, "", `{"product":"p","date":"2026-12-02","quantity":1}`)
	r.produce()
	if open := r.region.world.OpenOrders(); len(open) != 2 {
		t.Fatalf("nothing makes up for the missing stock: %v", open)
	}
	r.write(event.VehicleDeparted, "", `{"vehicle":"van","load":[{"order":"production:a:p:2026-12-02"}]}`)
	r.write(event.StopCompleted, "", `{"vehicle":"van","order":"production:a:p:2026-12-02"}`)
	r.produce()
	if s, _ := r.region.world.Standing("production:a:p:2026-12-03"); s.End != model.OrderCancelled {
		t.Fatal("the customer has had all, and still gets more")
	}
}

func TestAnIdleRegionWithALevelTicksAtMidnight(t *testing.T) {
	r := newRig(t)
	r.wall = model.TimeOf(time.Date(2026, time.December, 1, 22, 50, 0, 0, time.UTC))
	r.write(event.RegionConfigured, "", `{"timezone":"Europe/Berlin"}`)
	r.write(event.ProductionConfigured, "", `{"plant_hours_per_day":8}`)
	if r.fold(); r.region.NextTick().Sub(r.wall) != 10*model.Minute {
		t.Fatalf("the next tick is at %v", r.region.NextTick().In(time.UTC))
	}
}
