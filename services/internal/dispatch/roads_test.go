package dispatch

import (
	"fmt"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

func TestPlacesThatNothingNeedsAreForgottenAlikeByEveryOwner(t *testing.T) {
	r := newRig(t)
	r.send(event.RegionConfigured, `{"clock":"manual","travel":{"source":"osrm"}}`)
	r.send(event.DepotUpserted, `{"id":"hub","location":{"lat":0,"lon":1}}`)
	r.send(event.VehicleUpserted, `{"id":"van","depot":"hub"}`)
	r.send(event.OrderUpserted, `{"id":"A","location":{"lat":0.5,"lon":1}}`)
	r.send(event.TravelMeasured, `{"from":["gate"],"to":["yard"],"duration_s":[[7]]}`)
	hub, kept := []model.ID{"@0,1000000"}, model.LatLon(0.5, 1)
	measure := func(from, to []model.ID) {
		m := model.Measurement{From: from, To: to}
		for range from {
			row := make([]*model.Duration, len(to))
			for j := range row {
				row[j] = new(model.Hour)
			}
			m.Durations = append(m.Durations, row)
		}
		e := event.New(testRegion, SourceOSRM, model.ID(fmt.Sprint(len(r.log))), m)
		r.append(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaOSRM}}))
		r.settle()
	}
	many := []model.ID{kept.RoadID()}
	for i := range 2100 {
		many = append(many, model.LatLon(1, float64(i)/1000).RoadID())
	}
	measure(hub, many)
	if places := r.region.world.Table().Places(); places != 2104 {
		t.Fatalf("at first the table has %d places", places)
	}
	measure(many[:1], hub)
	for _, owner := range []string{"the first", "the next"} {
		p := r.region.problem()
		own := p.Travel.Leg(new(p.Travel.Place(model.Location{ID: "gate"})), new(p.Travel.Place(model.Location{ID: "yard"})))
		if places := r.region.world.Table().Places(); places != 4 || own.Duration != 7*model.Second || r.region.Plan().Cost.Total != 80*model.Coin {
			t.Errorf("%s owner has %d places, the user's leg %+v and the plan %+v", owner, places, own, r.region.Plan())
		}
		r.takeOver(r.tables)
	}
}
