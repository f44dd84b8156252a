package audit

import (
	"errors"
	"reflect"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func fleetOf(vehicle string) []event.Event {
	return []event.Event{must(event.Parse([]byte(`{"id": "v", "type": "vehicle.upserted", "data": ` + vehicle + `}`)))}
}

func TestTheRecordedColumnIsCountedAsASimulationIs(t *testing.T) {
	t.Parallel()
	d := playDay(3, false)
	c := must(WhatIf(t.Context(), d.history(), Scenario{Settings: []byte(`{}`)}, nil))
	got, want := *c.Recorded, *d.summary
	if got.Cost != want.Cost || got.Distance != want.Distance || got.Delivered != want.Delivered || got.Cancelled != want.Cancelled ||
		got.Moves != want.Moves || got.Trips != want.Trips || !got.From.Equal(want.From) || !reflect.DeepEqual(got.Late, want.Late) {
		t.Errorf("got %+v, but the drivers made %+v", got, want)
	}
	if !reflect.DeepEqual(c.Baseline, c.WhatIf) || c.Baseline.Orders != want.Orders {
		t.Errorf("with nothing changed, %+v differs from %+v", c.WhatIf, c.Baseline)
	}
}

// Each order has its own trip, since the first van has left when the second order comes.
func TestOrdersComeAtTheirRecordedTimesOnEitherClock(t *testing.T) {
	wall := newStudio(1)
	wall.received = at("2026-05-04T06:00:00Z")
	wall.say(`depot.upserted {"id": "hub", "location": {"x": 0, "y": 0}}`, `vehicle.upserted {"id": "van", "count": 2, "depot": "hub"}`)
	manual := town()
	for s, later := range map[*studio]func(){
		wall:   func() { wall.received = at("2026-05-04T09:00:00Z") },
		manual: func() { manual.say(`clock.ticked {"now": "@11:00"}`) },
	} {
		s.say(order("A", 10, 0, `, "windows": [{"end": "2026-05-04T07:00:00Z"}]`), `order.pinned {"order": "A", "vehicle": "van-2"}`, order("C", 0, 50, `, "ready_at": "@20:00"`))
		later()
		s.say(order("B", 20, 0, `, "windows": [{"end": "2026-05-04T09:45:00Z"}], "late_cost_per_hour": 60`), `order.cancelled {"order": "C"}`)

		c := must(WhatIf(t.Context(), s.history(), Scenario{
			Fleet: fleetOf(`{"id": "bike", "depot": "hub", "cost": {"per_km": 0.5}}`), Settings: []byte(`{"travel": {"speed_kph": 20}}`), Steps: 100,
		}, nil))
		if b := c.Baseline; b.Cost.Total != 60*model.Coin || b.Trips != 2 || b.Cancelled != 1 || len(b.Late) != 0 || model.TimeOf(b.From) != at("2026-05-04T06:00:00Z") {
			t.Errorf("baseline: %+v", b)
		}
		// 60 km at a half, and a quarter of an hour late at 60 an hour.
		if w := c.WhatIf; w.Cost.Total != 45*model.Coin || w.Delivered != 2 || len(w.Late) != 1 || w.Late[0].By != 15*model.Minute || c.DroppedPins != 1 {
			t.Errorf("what-if: %+v", w)
		}
		requireParts(t, tableOf(c), "-15.00", "The record ends with 1 order still to be served", "leaves out 1 pin")
	}
}

func TestAWhatIfRefusesWhatItCannotPlay(t *testing.T) {
	s := town()
	if _, err := WhatIf(t.Context(), s.history(), Scenario{}, nil); !errors.Is(err, ErrScenario) {
		t.Errorf("without orders: %v", err)
	}
	s.say(order("A", 10, 0, ""))
	if _, err := WhatIf(t.Context(), s.history(), Scenario{Fleet: fleetOf(`{"id": "bike", "depot": "shed"}`)}, nil); !errors.Is(err, ErrScenario) {
		t.Errorf("with an unknown depot: %v", err)
	}
	if _, err := WhatIf(t.Context(), FromRecords(region, partition, s.log[1:], s.plans), Scenario{}, nil); err == nil {
		t.Error("a changed history was played")
	}
}
