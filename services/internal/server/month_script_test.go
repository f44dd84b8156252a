package server_test

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// The month is March 2026 from Monday the 2nd, in a zone whose summer time begins on the 29th.
const (
	monthDays  = 30
	restartDay = 15
	// From quietDay on demand stays as it is, so that what is owed can be made up by the end.
	quietDay = 22
)

var (
	monthZone  = model.Settings{Timezone: "Europe/Lisbon"}.Zone()
	monthStart = model.DateOf(model.TimeOf(time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)), time.UTC)
	shops      = []string{"bakery", "clinic", "hotel", "school"}
)

// diary writes one region's month.
type diary struct {
	*rand.Rand
	region string
	lines  []string
	when   string
}

func newDiary(kind model.Kind) *diary {
	d := &diary{Rand: rand.New(rand.NewPCG(1, 1)), region: string(kind)}
	d.at(0, "06:00")
	d.add("region.configured", `{"timezone": "Europe/Lisbon"}`)
	d.add("depot.upserted", `{"id": "hub", "location": {"x": 0, "y": 0}}`)
	for i, shop := range shops {
		d.add("customer.upserted", `{"id": %q, "location": {"x": %d, "y": 9}, "service_s": 600, "hours": {"start": "07:00", "end": "15:00"}}`, shop, 6*i-9)
	}
	return d
}

func (d *diary) at(day model.Date, clock string) {
	d.when = fmt.Sprintf("%sT%s", monthStart+day, clock)
}

func (d *diary) add(kind, data string, args ...any) {
	d.lines = append(d.lines, fmt.Sprintf(`{"id": "e-%d", "region": %q, "time": %q, "type": %q, "data": %s}`,
		len(d.lines), d.region, d.when, kind, fmt.Sprintf(data, args...)))
}

// fleetMonth has a customer outgrow the van, days before a truck is accepted. Later the van is sold.
func fleetMonth() []string {
	d := newDiary(model.Fleet)
	rate := func(shop string, aDay int) {
		d.add("demand.rated", `{"customer": %q, "demand_per_year": %d}`, shop, 260*aDay)
	}
	d.add("vehicle_type.upserted", `{"id": "van", "count": 1, "capacity": 20, "cost_per_year": 5000}`)
	d.add("vehicle_type.upserted", `{"id": "truck", "count": 1, "capacity": 90, "cost_per_year": 20000}`)
	d.add("fleet.accepted", `{"vehicles": [{"type": "van", "count": 1}]}`)
	for _, shop := range shops {
		rate(shop, 2)
	}
	d.add("fleet.configured", `{"depot": "hub", "max_stops": 4, "holding_cost_per_unit_year": 500, "delivery_cost": 40}`)
	for day := model.Date(3); day < quietDay; day += 3 {
		d.at(day, "06:30")
		rate(shops[1+d.IntN(len(shops)-1)], 1+d.IntN(3))
	}
	d.at(7, "12:00")
	rate(shops[0], 25)
	d.at(10, "18:00")
	d.add("fleet.accepted", `{"vehicles": [{"type": "truck", "count": 1}, {"type": "van", "count": 1}]}`)
	d.at(17, "18:00")
	d.add("fleet.accepted", `{"vehicles": [{"type": "truck", "count": 1}]}`)
	return d.lines
}

// productionMonth learns of demand a week ahead, and changes it when it is frozen, released or only
// planned. The plant stands still on two days.
func productionMonth() []string {
	d := newDiary(model.Production)
	ask := func(shop int, day model.Date, quantity int) {
		d.add("demand.upserted", `{"customer": %q, "product": %q, "date": "%s", "quantity": %d}`,
			shops[shop], []string{"milk", "cheese"}[shop%2], monthStart+day, quantity)
	}
	d.add("vehicle.upserted", `{"id": "van", "depot": "hub", "capacity": {"units": 500}, "shift": {"start": "06:00", "end": "18:00"}}`)
	d.add("supply.upserted", `{"depot": "hub", "fixed_cost": 10, "holding_cost": 0.2}`)
	d.add("product.upserted", `{"id": "milk", "hours_per_unit": 0.02, "setup_cost": 40, "holding_cost": 0.3}`)
	d.add("product.upserted", `{"id": "cheese", "hours_per_unit": 0.05, "setup_cost": 60, "holding_cost": 0.1}`)
	for _, shop := range shops {
		d.add("lane.upserted", `{"depot": "hub", "customer": %q, "fixed_cost": 3}`, shop)
	}
	d.add("production.configured", `{"plant_hours_per_day": 8, "periods": 6}`)
	for day := model.Date(1); day < monthDays; day++ {
		d.at(max(day-7, 0)/7*7, "06:00")
		for shop := range shops {
			if (int(day)+shop)%2 == 0 {
				ask(shop, day, 10+d.IntN(30))
			}
		}
	}
	for day := model.Date(3); day < quietDay; day += 3 {
		d.at(day, "06:30")
		for ahead := range model.Date(3) {
			ask(d.IntN(len(shops)), day+ahead, 10*d.IntN(4))
		}
		ask(int(day+1)%2, day+1, int(day)%2*45) // an order that is released
	}
	d.at(9, "06:30")
	d.add("plant.scheduled", `{"date": "%s", "hours": 0}`, monthStart+10)
	d.add("plant.scheduled", `{"date": "%s", "hours": 0}`, monthStart+11)
	return d.lines
}
