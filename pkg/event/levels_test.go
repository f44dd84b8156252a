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

	wrap(event.InventoryConfigured, `{}`):                                            `{"frozen_days":1,"days":7,"tail_days":3,"release_days":1,"search_steps":40000,"dimension":"units","backlog_share":1}`,
	wrap(event.GoodUpserted, `{"id":1}`):                                             `{"id":"1","volume":1}`,
	wrap(event.GoodRemoved, `{"good":1}`):                                            `{"good":"1"}`,
	wrap(event.StoreUpserted, `{"place":1,"good":2,"max":0}`):                        `"max":0}`,
	wrap(event.StoreRemoved, `{"place":1,"good":2}`):                                 `"good":"2"}`,
	wrap(event.LineUpserted, `{"depot":1,"product":2,"max":0}`):                      `"max":0}`,
	wrap(event.LineScheduled, `{"depot":1,"product":2,"date":"2026-03-02","max":0}`): `"max":0}`,
	wrap(event.TruckUpserted, `{"id":1,"depot":2,"capacity":3}`):                     `"level":"lower","count":1,"capacity":3}`,
	wrap(event.RentalOffered, `{"id":1,"depot":2,"capacity":3}`):                     `"level":"lower","count":1,"capacity":3}`,
	wrap(event.TruckRemoved, `{"truck":1}`):                                          `{"truck":"1"}`,
	wrap(event.ContractUpserted, `{"id":1,"customers":[],"tariff":[]}`):              `"customers":[],"tariff":[]}`,
	wrap(event.ContractRemoved, `{"contract":1}`):                                    `{"contract":"1"}`,

	wrap(event.SalesForecast, `{"customer":1,"product":1,"date":"2026-03-02","quantity":0}`):              `"quantity":0}`,
	wrap(event.SalesReported, `{"customer":1,"product":1,"date":"2026-03-02","quantity":0}`):              `"quantity":0}`,
	wrap(event.StockMeasured, `{"place":1,"good":1,"date":"2026-03-02","quantity":0,"backlog":0}`):        `"backlog":0}`,
	wrap(event.ShipmentReported, `{"contract":1,"place":1,"product":1,"date":"2026-03-02","quantity":0}`): `"quantity":0}`,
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

func TestFaultsOfTheInventoryLevelsEvents(t *testing.T) {
	store := func(fields string) string { return wrap(event.StoreUpserted, `{"place":1,"good":1,`+fields+`}`) }
	recipe := func(fields string) string {
		return wrap(event.GoodUpserted, `{"id":1,"recipe":[{"input":2,"quantity":1}`+fields+`}`)
	}
	rental := func(fields string) string {
		return wrap(event.RentalOffered, `{"id":1,"depot":1,"capacity":1,`+fields+`}`)
	}
	tariff := func(steps string) string {
		return wrap(event.ContractUpserted, `{"id":1,"customers":[],"pooled":true,"tariff":[`+steps+`]}`)
	}
	refusals{
		store(`"max":3,"safety_stock":4`):    "data.safety_stock must be between 0 and 3, but is 4",
		store(`"usual_demand":[1,2]`):        "data.usual_demand must have one value, or seven from Monday on, but has 2",
		store(`"usual_demand":[-1]`):         "data.usual_demand[0] must not be negative",
		recipe(`],"input":true`):             "data.recipe must be left out",
		recipe(`,{"input":2,"quantity":3}]`): `data.recipe[1].input repeats "2"`,
		rental(`"level":"middle"`):           "data.level must be upper or lower",
		rental(`"day_costs":1`):              `data.day_costs is not a known field; did you mean "day_cost"`,
		tariff(`{"price":1},{"up_to":1}`):    "data.tariff[0].up_to is required",
		tariff(`{"up_to":2},{"up_to":2}`):    "data.tariff[1].up_to must be above 2",
		tariff(`{"up_to":2,"product":1}`):    "data.tariff[0].product must be left out",

		wrap(event.InventoryConfigured, `{"dimension":"volume"}`):      "data.dimension must not be volume",
		tariff(`{"up_to":2,"price":5},{"up_to":3,"price":4}`):          "data.tariff[1].price is the whole price",
		rental(`"first_day":"2026-03-02","last_day":"2026-03-01"`):     "data.last_day must not be before first_day",
		wrap(event.InventoryConfigured, `{"lower":{"shift_s":90000}}`): "data.lower.shift_s must be between",
	}.expect(t)
}
