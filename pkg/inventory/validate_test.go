package inventory

import (
	"math"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

func TestAFaultOfAProblemNamesItsField(t *testing.T) {
	spoiled{
		{"days must be from 1 to 60", func(c trial) { c.Days = 0 }},
		{"backlog_share must be from 0 to 1", func(c trial) { c.BacklogShare = new(math.NaN()) }},
		{"speed_kph must be", func(c trial) { c.SpeedKph = new(0.0) }},
		{"lower.load_s must be 0, or", func(c trial) { c.Lower.Load = -model.Second }},
		{`products[0].id "ore" is used twice`, func(c trial) { c.Products[0].ID = "ore" }},
		{"recipes[0].input must be among the inputs", func(c trial) { c.Recipes[0].Input = "rod" }},
		{"sites must have at least one", func(c trial) { c.Sites = nil }},
		{"sites[0].location needs lat and lon", func(c trial) { c.Sites[0].Location = &model.Location{ID: "x"} }},
		{`legs lacks the one from "mine" to "works"`, func(c trial) { c.Legs = c.Legs[2:] }},
		{`legs lacks the one from "mine" to "works"`, func(c trial) {
			c.Legs, c.Plants[0].Location, c.Sites[0].Location = c.Legs[2:], new(model.XY(0, 0)), new(model.LatLon(1, 1))
		}},
		{`legs[1].to "works" is given twice`, func(c trial) { c.Legs[0] = c.Legs[1] }},
		{"stocks[2].good must be among the products", func(c trial) { c.Stocks[2].Good = "ore" }},
		{"stocks[2].min must not be above max, but is on day 2", func(c trial) { c.Stocks[2].Min = Series{4, 5} }},
		{"production[0].unit_cost[1] must be 0, or", func(c trial) { c.Production[0].UnitCost[1] = -1 }},
		{"demand[0].quantity must have one number, or one for each of the 2 days", func(c trial) { c.Demand[0].Quantity = Series{1, 2, 3} }},
		{"demand[0].quantity is required", func(c trial) { c.Demand[0].Quantity = nil }},
		{"vehicles[0].level must be upper or lower", func(c trial) { c.Vehicles[0].Level = "top" }},
		{"vehicles[0].home must be among the plants", func(c trial) { c.Vehicles[0].Home = "works" }},
		{"vehicles[1].rental must be true", func(c trial) { c.Vehicles[1].DayCost = Series{1} }},
		{`vehicles[2].id "van-2" is used twice`, func(c trial) { c.Vehicles[1].ID = "van-2" }},
		{"vehicles[2].count must be", func(c trial) { c.Vehicles[2].Count = new(math.MaxInt) }},
		{"vehicles[2].hired must be from 0 to 2", func(c trial) { c.Vehicles[2].Hired = 3 }},
		{`bans[0].vehicle "van-1" is not known`, func(c trial) { c.Bans = []Ban{{"van-1", "a"}} }},
		{"coverage[0].retailer must be among the retailers", func(c trial) { c.Coverage[0].Retailer = "works" }},
		{"tariffs[1].up_to must be above 4", func(c trial) { c.Tariffs[1].UpTo = 4 }},
		{"tariffs[1].price is the whole price", func(c trial) { c.Tariffs[1].Price = 6 }},
		{"tariffs[0].product must be left out", func(c trial) { c.Contracts[0].Pooled, c.Tariffs[0].Product = true, "bar" }},
		{`held[0].contract "ship" is not known`, func(c trial) { c.Held[0].Contract = "ship" }},
	}.run(t)
}
