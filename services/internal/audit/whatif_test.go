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

func TestRecordedReportsCountInTheOrderOfTheirTimes(t *testing.T) {
	report := func(clock string, data event.Data) event.Event {
		e := event.New(region, "van", model.ID(clock), data)
		e.Time = model.At(at("2026-05-04T" + clock + ":00+02:00"))
		return e
	}
	reports := []event.Event{
		report("08:00", event.Departure{Vehicle: "van-1", Load: []event.Item{{Order: "A"}, {Order: "B"}}}),
		report("08:10", event.Completion{Vehicle: "van-1", Order: "A"}),
		report("08:20", event.Completion{Vehicle: "van-1", Order: "B"}),
		report("08:30", event.Return{Vehicle: "van-1"}),
	}
	for _, arrival := range [][]int{{0, 1, 2, 3}, {0, 3, 1, 2}, {1, 0, 2, 3}, {3, 2, 1, 0}} {
		s := town()
		s.say(order("A", 3, 0, ""), order("B", 3, 4, ""), `clock.ticked {"now": "@09:00"}`)
		for _, i := range arrival {
			s.fold(reports[i])
			s.carryOut(must(s.region.Repair()))
		}
		if got := must(WhatIf(t.Context(), s.history(), Scenario{}, nil)).Recorded; got.Distance != 12*model.Kilometre || got.Delivered != 2 {
			t.Errorf("arriving as %v: %+v", arrival, got)
		}
	}
}

func TestARevertedStopCostsNoLateness(t *testing.T) {
	s := town()
	s.say(
		order("A", 3, 0, `, "windows": [{"end": "@08:30"}], "late_cost_per_hour": 60`),
		`vehicle.departed {"vehicle": "van-1", "load": [{"order": "A"}]}`,
		`clock.ticked {"now": "@09:00"}`,
		`stop.completed {"vehicle": "van-1", "order": "A"}`,
		`stop.reverted {"vehicle": "van-1", "order": "A"}`,
		`clock.ticked {"now": "@09:10"}`,
		`stop.completed {"vehicle": "van-1", "order": "A"}`,
	)
	if got := must(WhatIf(t.Context(), s.history(), Scenario{}, nil)).Recorded.Cost.Late; got != 40*model.Coin {
		t.Errorf("40 minutes late cost %v", got)
	}
}

func TestAFleetsDatedEventsLeaveWhatCameBefore(t *testing.T) {
	s := town()
	s.say(order("A", 10, 0, ""))
	fleet := fleetOf(`{"id": "bike", "count": 2, "depot": "hub"}`)
	for _, data := range []event.Data{model.Depot{ID: "hub", Location: model.XY(50, 0)}, event.Removal{Vehicle: "bike"}} {
		e := event.New(region, "", "later", data)
		e.Time = model.At(at("2026-05-04T20:00:00Z"))
		fleet = append(fleet, e)
	}
	if got := must(WhatIf(t.Context(), s.history(), Scenario{Fleet: fleet}, nil)).WhatIf; got.Distance != 20*model.Kilometre {
		t.Errorf("got %+v", got)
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
	fleet := append(fleetOf(`{"id": "bike", "depot": "hub"}`), event.New(region, "", "r", event.Removal{Vehicle: "van-1"}))
	if _, err := WhatIf(t.Context(), s.history(), Scenario{Fleet: fleet}, nil); !errors.Is(err, ErrScenario) {
		t.Errorf("with the removal of a vehicle that the fleet lacks: %v", err)
	}
	if _, err := WhatIf(t.Context(), FromRecords(region, partition, s.log[1:], s.plans), Scenario{}, nil); err == nil {
		t.Error("a changed history was played")
	}
}
