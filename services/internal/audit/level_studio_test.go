package audit

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/levels"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// climb runs each level until it has nothing to do. Dispatch publishes while it does, as in a server.
func (s *studio) climb() {
	for _, kind := range levels.Kinds() {
		for s.region.LevelDue(kind) {
			out := s.runLevel(kind)
			if out.Version != nil {
				s.say(order(fmt.Sprint("walk-in-", s.sent), 1, 1, `, "skills": ["crane"]`))
			}
			s.adoptLevel(out)
			s.release(out.Releases)
			s.carryOut(s.region.EndLevel(kind, s.region.Offset(), nil))
		}
	}
}

func (s *studio) runLevel(kind model.Kind) levels.Outcome {
	job := s.region.NextLevel(kind)
	if job.Steps = 3; kind == model.Inventory {
		job.Steps = 200 // its steps are far smaller
	}
	return must(levels.Next(context.Background(), job, nil))
}

func (s *studio) adoptLevel(out levels.Outcome) {
	effects := s.region.AdoptLevel(out)
	for _, record := range slices.Backward(out.Records) {
		effects.Publish = slices.Insert(effects.Publish, 0, dispatch.Message{Stream: dispatch.Plans, Value: record})
	}
	s.carryOut(effects)
}

func (s *studio) release(events []event.Event) {
	for _, e := range events {
		s.write(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaLevel, Received: s.received}}))
	}
	s.carryOut(must(s.region.Repair()))
}

func demand(day, quantity int) string {
	return fmt.Sprintf(`demand.upserted {"customer": "inn", "product": "milk", "date": "2026-05-%02d", "quantity": %d}`, day, quantity)
}

// estate has both levels, on a Monday. The mill needs a visit every day, and the plant makes 80 a day.
func estate() *studio {
	s := town()
	s.say(
		`customer.upserted {"id": "mill", "location": {"x": 3, "y": 4}}`,
		`customer.upserted {"id": "inn", "location": {"x": -3, "y": 4}}`,
		`vehicle_type.upserted {"id": "truck", "count": 2, "capacity": 30, "cost_per_year": 1000}`,
		`demand.rated {"customer": "mill", "demand_per_year": 2600}`,
		`fleet.accepted {"vehicles": [{"type": "truck", "count": 1}]}`,
		`fleet.configured {"depot": "hub", "max_stops": 3, "release_days": 2, "holding_cost_per_unit_year": 900, "delivery_cost": 1}`,
		`product.upserted {"id": "milk", "hours_per_unit": 0.1, "holding_cost": 1}`,
		`lane.upserted {"depot": "hub", "customer": "inn"}`,
		`stock.counted {"product": "milk", "date": "2026-05-05", "quantity": 5, "depot": "hub"}`,
		demand(5, 20), demand(6, 10), demand(7, 10),
		`production.configured {"plant_hours_per_day": 8, "periods": 4, "release_periods": 2}`,
	)
	s.climb()
	return s
}

// busyEstate goes on to Wednesday, with nothing delivered on Tuesday. It must not be modified.
var busyEstate = sync.OnceValue(func() *studio {
	s := estate()
	for _, news := range [][]string{
		{demand(5, 100)},
		{`customer.upserted {"id": "mill", "location": {"x": 4, "y": 4}}`},
		{`clock.ticked {"now": "2026-05-05T05:00"}`},
		{`clock.ticked {"now": "2026-05-06T05:00"}`},
		{`demand.rated {"customer": "mill", "demand_per_year": 2860}`},
	} {
		s.say(news...)
		s.climb()
	}
	return s
})

// placesOf returns the indices of a level's records.
func placesOf(plans []Record, kind model.Kind) (places []int) {
	for i, record := range plans {
		if markOf(record).Kind == kind {
			places = append(places, i)
		}
	}
	return places
}

func levelIn(record Record) *levels.Version {
	v := new(levels.Version)
	return must(v, json.Unmarshal(record.Value, v))
}

func editedLevel(plans []Record, i int, change func(*levels.Version)) []Record {
	v := levelIn(plans[i])
	change(v)
	return withValue(plans, i, state.Encode(v))
}

// inPieces cuts each version of a level in two parts.
func inPieces(plans []Record) (cut []Record) {
	for _, record := range plans {
		if !isLevel(markOf(record).Kind) {
			cut = append(cut, record)
			continue
		}
		v := levelIn(record)
		for i, piece := range slices.Collect(slices.Chunk(v.Plan, len(v.Plan)/2+1)) {
			v.Part, v.Parts, v.Plan = i+1, 2, state.Encode(string(piece))
			cut = append(cut, Record{record.Offset - 1 + int64(i), state.Encode(v)})
		}
	}
	return cut
}
