package event_test

import (
	"fmt"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
)

func customer(fields string) string {
	return wrap(event.CustomerUpserted, `{"id":"inn","location":{"x":0,"y":0},`+fields+`}`)
}

var acceptedByLevels = map[string]string{
	customer(`"hours":{"start":"8:00"}`):                     `"hours":{"start":"08:00:00"}}}`,
	customer(`"hours":{"start":"0:00","end":"24:00"}`):       `"end":"24:00:00"}}}`,
	wrap(event.CustomerRemoved, `{"customer":7}`):            `{"customer":"7"}`,
	wrap(event.FleetAccepted, `{"vehicles":[]}`):             `{"vehicles":[]}`,
	wrap(event.ProductRemoved, `{"product":"milk"}`):         `{"product":"milk"}`,
	wrap(event.SupplyUpserted, `{"depot":"hub"}`):            `{"depot":"hub"}`,
	wrap(event.LaneUpserted, `{"depot":1,"customer":2}`):     `{"depot":"1","customer":"2"}`,
	wrap(event.LaneRemoved, `{"depot":1,"customer":2}`):      `{"depot":"1","customer":"2"}`,
	wrap(event.FleetConfigured, `{"depot":1,"max_stops":5}`): `"product":"goods","dimension":"units","max_stops":5,"frozen_days":1,"release_days":7}`,

	wrap(event.VehicleTypeUpserted, `{"id":"small","count":0,"capacity":7}`): `"count":0,"capacity":7}`,
	wrap(event.DemandRated, `{"customer":1,"demand_per_year":0}`):            `"demand_per_year":0}`,
	wrap(event.ProductUpserted, `{"id":"milk","hours_per_unit":0.5}`):        `"hours_per_unit":0.5}`,
	wrap(event.PlantScheduled, `{"date":"2199-12-31","hours":0}`):            `{"date":"2199-12-31","hours":0}`,
	wrap(event.ProductionConfigured, `{"plant_hours_per_day":0}`): `{"plant_hours_per_day":0,"period_days":1,"start":"1970-01-05","periods":12,` +
		`"frozen_periods":1,"release_periods":1,"dimension":"units"}`,

	wrap(event.ProductionCompleted, `{"product":1,"date":"1970-01-01","quantity":0}`):         `"date":"1970-01-01","quantity":0}`,
	wrap(event.DemandWrittenOff, `{"customer":1,"product":1,"date":"2026-03-02"}`):            `"date":"2026-03-02"}`,
	wrap(event.StockCounted, `{"product":1,"date":"2026-03-02","quantity":0.001}`):            `"quantity":0.001}`,
	wrap(event.DemandUpserted, `{"customer":1,"product":1,"date":"2026-03-02","quantity":0}`): `"quantity":0}`,
}

func TestFaultsOfTheLevelsEvents(t *testing.T) {
	demand := func(fields string) string { return wrap(event.DemandUpserted, `{"customer":1,"product":1,`+fields+`}`) }
	load := `"d0":1`
	for n := 1; n < 16; n++ {
		load += fmt.Sprintf(`,"d%d":1`, n)
	}
	refusals{
		wrap(event.ProductUpserted, `{"id":1,"hours_per_unit":1,"load":{`+load+`}}`): "data.load must have at most 15 dimensions",

		demand(`"date":"2026-03-02"`):                      "data.quantity is required",
		demand(`"date":"2026-03-02","quantity":null`):      "data.quantity is required",
		demand(`"quantity":1`):                             "data.date is required",
		demand(`"date":"03/02/2026","quantity":1`):         "data.date must be a date such as",
		demand(`"date":"2026-02-30","quantity":1`):         "data.date must be a date such as",
		demand(`"date":"1969-12-31","quantity":1`):         "data.date must be between 1970-01-01 and 2199-12-31",
		customer(`"hours":{"start":"22:00","end":"6:00"}`): "data.hours.end must be after the start",
		customer(`"hours":{"start":"2026-03-02T08:00"}`):   "data.hours must have start and end as times of day",

		wrap(event.FleetAccepted, `{"vehicles":[{"type":"a"}]}`):                                              "data.vehicles[0].count is required",
		wrap(event.FleetAccepted, `{"vehicles":[{"type":"a","count":1},{"type":"a","count":2}]}`):             `data.vehicles[1].type repeats "a"`,
		wrap(event.VehicleTypeUpserted, `{"id":1,"count":1,"capacity":1,"shift":{"end":"2026-03-02T08:00"}}`): "data.shift must have start and end as times of day",
	}.expect(t)
}
