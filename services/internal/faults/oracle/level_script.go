package oracle

import (
	"fmt"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

const (
	customers = 3
	// demandDays follow the first. All are released, so that each change of demand changes an order.
	demandDays = 3
)

// levelBooks keep what a script has last told the levels.
type levelBooks struct {
	first            model.Date
	trucks           int
	rates            [customers]int
	demand, forecast dailyDemand
}

type dailyDemand [customers][demandDays]int

// NewLevelScript returns one that also runs all levels. Its manual clock starts shortly before a
// midnight, so that a day freezes in the course of a run.
func NewLevelScript(region string, seed uint64) *Script {
	start := time.Date(2026, time.March, 2, 23, 59, 0, 0, time.UTC)
	s := NewScript(region, seed, start, false)
	s.levels = &levelBooks{first: model.DateOf(model.TimeOf(start), time.UTC)}
	return s
}

func customerID(number int) model.ID { return model.ID(fmt.Sprint("shop-", number)) }

// tell keeps the events about one subject in their order, since only that says which stands.
func (s *Script) tell(kind, subject, format string, args ...any) {
	s.write(kind, "", fmt.Sprintf(format, args...)).Thread = s.Region + "/" + kind + "/" + subject
}

// openLevels leaves so much room that every demand can be met.
func (s *Script) openLevels() {
	s.tell("vehicle_type.upserted", "", `{"id":"truck","count":3,"capacity":100,"cost_per_year":1000}`)
	s.tell("product.upserted", "", `{"id":"milk","hours_per_unit":0.01,"setup_cost":20,"holding_cost":1}`)
	s.tell("good.upserted", "", `{"id":"milk"}`)
	s.tell("line.upserted", "", `{"depot":"hub","product":"milk","max":1000,"unit_cost":1}`)
	s.tell("truck.upserted", "", `{"id":"tanker","depot":"hub","capacity":1000}`)
	s.accept()
	for c := range customers {
		s.tell("customer.upserted", "", `{"id":%q,"location":{"x":%d,"y":7}}`, customerID(c), 5*c)
		s.tell("lane.upserted", "", `{"depot":"hub","customer":%q,"fixed_cost":2}`, customerID(c))
		// Without room for stock, each day's delivery must be that day's forecast.
		s.tell("store.upserted", "", `{"place":%q,"good":"milk","max":0,"price":100,"fine":100}`, customerID(c))
		s.rate(c)
		for day := range demandDays {
			s.ask("demand.upserted", &s.levels.demand, c, day)
			s.ask("sales.forecast", &s.levels.forecast, c, day)
		}
	}
	s.tell("fleet.configured", "", `{"depot":"hub","max_stops":5,"holding_cost_per_unit_year":500,"delivery_cost":40,"release_days":4}`)
	s.tell("production.configured", "", `{"plant_hours_per_day":8,"periods":%d,"release_periods":%[1]d}`, demandDays)
	s.tell("inventory.configured", "", `{"days":%d,"release_days":%[1]d,"tail_days":0,"search_steps":200}`, demandDays)
}

func (s *Script) inventForLevels() {
	switch choice, c := s.random.IntN(12), s.random.IntN(customers); {
	case choice == 0:
		s.accept()
	case choice < 4:
		s.rate(c)
	case choice < 8:
		s.ask("demand.upserted", &s.levels.demand, c, s.random.IntN(demandDays))
	default:
		s.ask("sales.forecast", &s.levels.forecast, c, s.random.IntN(demandDays))
	}
}

func (s *Script) accept() {
	s.levels.trucks = 1 + s.random.IntN(2)
	s.tell("fleet.accepted", "", `{"vehicles":[{"type":"truck","count":%d}]}`, s.levels.trucks)
}

func (s *Script) rate(c int) {
	s.levels.rates[c] = 260 * (1 + s.random.IntN(6))
	s.tell("demand.rated", fmt.Sprint(c), `{"customer":%q,"demand_per_year":%d}`, customerID(c), s.levels.rates[c])
}

// ask may withdraw only the last day's demand. The first day's is small, so that the second can always
// make up for a change that comes when the first is frozen.
func (s *Script) ask(kind string, books *dailyDemand, c, day int) {
	quantity := [demandDays]int{1 + s.random.IntN(5), 10 + s.random.IntN(20), 10 * s.random.IntN(3)}[day]
	books[c][day] = quantity
	s.tell(kind, fmt.Sprint(c, day), `{"customer":%q,"product":"milk","date":"%s","quantity":%d}`,
		customerID(c), s.levels.first+1+model.Date(day), quantity)
}
