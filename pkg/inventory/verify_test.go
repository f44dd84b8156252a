package inventory

import (
	"math"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// workedProblem has every kind of cost. Each leg is 10 km and takes half an hour.
func workedProblem() *Problem {
	p := &Problem{
		Days: 2, Rules: Rules{BacklogShare: new(0.5)}, Driving: Driving{PerKm: 1, PerHour: 10, PerUnitKm: 0.01},
		Upper: Workday{Load: 10 * model.Minute}, Lower: Workday{Load: 10 * model.Minute, Unload: 5 * model.Minute, Shift: 200 * model.Minute},
		Inputs: []Good{{ID: "ore"}}, Products: []Good{{ID: "bar", Volume: 2}, {ID: "rod"}}, Recipes: []Use{{"bar", "ore", 2}},
		Plants: []Place{{ID: "mine"}}, Sites: []Place{{ID: "works"}, {ID: "yard"}}, Retailers: []Place{{ID: "a"}, {ID: "b"}, {ID: "c"}},
		Stocks: []Stock{
			{Place: "works", Good: "ore", Opening: 5, Max: Series{20}}, {Place: "works", Good: "rod", Opening: 2},
			{Place: "a", Good: "bar", Max: Series{4}, HoldingCost: Series{0.5}},
		},
		Production: []Line{{Site: "works", Product: "bar", Max: Series{30}, UnitCost: Series{3, 4}}},
		Demand: []Demand{
			{Retailer: "a", Product: "bar", Quantity: Series{6, 4}, Price: Series{20}},
			{Retailer: "b", Product: "bar", Quantity: Series{8, 1}, Price: Series{21, 22}, Fine: Series{2}, Backlog: 2},
			{Retailer: "c", Product: "bar", Quantity: Series{3}, Price: Series{25}}, {Retailer: "c", Product: "rod", Quantity: Series{2, 0}, Price: Series{5}},
		},
		Vehicles: []Vehicle{
			{ID: "tipper", Level: Upper, Capacity: 50}, {ID: "own", Capacity: 30},
			{ID: "van", Count: new(2), Capacity: 30, TimeFactor: 2, Rental: true, HireCost: Series{40}, DayCost: Series{7, 9}},
		},
		Contracts: []Contract{{ID: "post", HoldingCost: 0.25}, {ID: "rail"}}, Coverage: []Cover{{"post", "c"}, {"post", "b"}, {"rail", "c"}},
		Tariffs: []Step{{Contract: "post", UpTo: 4, Price: 11}, {Contract: "post", UpTo: 8, Price: 17}}, Held: []Held{{"post", "bar", 1}},
	}
	places := []model.ID{"mine", "works", "yard", "a", "b", "c"}
	for _, from := range places {
		for _, to := range places {
			p.Legs = append(p.Legs, Leg{from, to, 1800, 10_000})
		}
	}
	return p
}

// workedPlan has figures that were worked out apart from any code.
func workedPlan() *Plan {
	bars := func(to model.ID, units float64) Stop { return Stop{to, map[model.ID]float64{"bar": units}} }
	return &Plan{
		Revenue: new(10*20 + 5*21 + 3*22 + 6*25 + 2*5.0), Profit: new(531 - 293.55),
		Cost: Cost{
			Total: 293.55, Production: 20*3 + 3*4, Logistics: 221.55,
			Driving: 70 + 10*(1+3+1), Freight: 0.01 * (45*10 + 10*10 + 5*20 + 3*10), Rentals: 40 + 7 + 9,
			Carriage: 17 + 11, CarrierHolding: 3 * 0.25, Holding: 4 * 0.5, Fines: 4 * 2,
		},
		Days: []Day{{
			Day: 1, Production: []Lot{{"works", "bar", 20}}, Rentals: []Hire{{"van-1", true}},
			Routes: []Route{
				{"tipper", "mine", 45, 20_000, 4200, []Stop{{"works", map[model.ID]float64{"ore": 45}}}},
				{"van-1", "works", 30, 30_000, 12_000, []Stop{bars("a", 10), bars("b", 5)}},
			},
			Pickups:    []Shipment{{"post", Lot{"works", "bar", 5}}, {"post", Lot{"works", "rod", 2}}},
			Deliveries: []Shipment{{"post", Lot{"c", "bar", 3}}, {"post", Lot{"c", "rod", 2}}},
			Sales:      []Lot{{"a", "bar", 6}, {"b", "bar", 5}, {"c", "bar", 3}, {"c", "rod", 2}},
			Stock:      []Lot{{"works", "ore", 10}, {"a", "bar", 4}}, Held: []Held{{"post", "bar", 3}}, Backlog: []Lot{{"b", "bar", 4}},
		}, {
			Day: 2, Production: []Lot{{"works", "bar", 3}}, Rentals: []Hire{{"van-1", false}},
			Routes:     []Route{{"own", "works", 6, 20_000, 4500, []Stop{bars("b", 3)}}},
			Deliveries: []Shipment{{"post", Lot{"c", "bar", 3}}},
			Sales:      []Lot{{"a", "bar", 4}, {"b", "bar", 3}, {"c", "bar", 3}}, Stock: []Lot{{"works", "ore", 4}},
		}},
	}
}

// trial is the worked problem and plan, for a case to spoil.
type trial struct {
	*Problem
	plan        *Plan
	first, last *Day
	van         *Route
}

func TestTheWorkedPlanPasses(t *testing.T) {
	if err := Verify(workedProblem(), workedPlan()); err != nil {
		t.Error(err)
	}
}

type spoiled []struct {
	want  string
	spoil func(trial)
}

func (cases spoiled) run(t *testing.T) {
	t.Helper()
	for _, c := range cases {
		p, plan := workedProblem(), workedPlan()
		c.spoil(trial{p, plan, &plan.Days[0], &plan.Days[1], &plan.Days[0].Routes[1]})
		if err := Verify(p, plan); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestVerifyHoldsTrucksToTheirRules(t *testing.T) {
	spoiled{
		{`there is no vehicle "van"`, func(c trial) { c.van.Vehicle = "van" }},
		{`day 2: there is no vehicle "own"`, func(c trial) { c.Vehicles[1].LastDay = new(1) }},
		{`"van-1" drives twice`, func(c trial) { c.first.Routes = append(c.first.Routes, *c.van) }},
		{`"van-2" drives, but is not hired`, func(c trial) { c.van.Vehicle = "van-2" }},
		{`"own" is not for hire`, func(c trial) { c.first.Rentals[0].Vehicle = "own" }},
		{`"van-1" is not for hire`, func(c trial) { c.Vehicles[2].FirstDay = 2 }},
		{`hired twice`, func(c trial) { c.last.Rentals = append(c.last.Rentals, c.last.Rentals[0]) }},
		{`day 1: the hire of "van-1" is wrongly marked`, func(c trial) { c.first.Rentals[0].New = false }},
		{`day 1: the hire of "van-1" is wrongly marked`, func(c trial) { c.Vehicles[2].Hired = 1 }},
		{`cannot leave from "mine"`, func(c trial) { c.van.From = "mine" }},
		{`cannot leave from "works"`, func(c trial) { c.Vehicles[2].Home = "yard" }},
		{`has no stop`, func(c trial) { c.van.Stops = nil }},
		{`may not stop at "yard"`, func(c trial) { c.van.Stops[0].Site = "yard" }},
		{`may not stop at "b"`, func(c trial) { c.Bans = []Ban{{"van", "b"}} }},
		{`"a" is visited twice`, func(c trial) { c.van.Stops[1].Site = "a" }},
		{`"b" is visited twice`, func(c trial) {
			c.SingleVisit, c.first.Routes = true, append(c.first.Routes, c.last.Routes[0])
		}},
		{`cannot bring 1 of "ore"`, func(c trial) { c.van.Stops[0].Quantity["ore"] = 1 }},
		{`cannot bring -1 of "rod"`, func(c trial) { c.van.Stops[0].Quantity["rod"] = -1 }},
		{`cannot bring NaN`, func(c trial) { c.van.Stops[0].Quantity["rod"] = math.NaN() }},
		{`cannot bring 9.5`, func(c trial) { c.WholeUnits, c.van.Stops[0].Quantity["bar"] = true, 9.5 }},
		{`carries 30, and has room for 29.9`, func(c trial) { c.Vehicles[2].Capacity = 29.9 }},
		{`takes 12000 s, and the shift has 11999`, func(c trial) { c.Lower.Shift -= model.Second }},
		{`takes 4200 s`, func(c trial) { c.Upper.Shift = model.Hour }},
		{`load is given as 15`, func(c trial) { c.van.Load = 15 }},
		{`distance_m is given`, func(c trial) { c.van.Distance += 2 }},
		{`duration_s is given`, func(c trial) { c.van.Duration -= 2 }},
	}.run(t)
}

func TestVerifyHoldsCarriersToTheirRules(t *testing.T) {
	spoiled{
		{`"post" cannot collect 5`, func(c trial) { c.Contracts[0].FirstDay = 2 }},
		{`cannot collect 5 of "bar" at "a"`, func(c trial) { c.first.Pickups[0].Place = "a" }},
		{`cannot collect 5 of "ore"`, func(c trial) { c.first.Pickups[0].Good = "ore" }},
		{`cannot collect 0`, func(c trial) { c.first.Pickups[0].Quantity = 0 }},
		{`collects 5, which is beyond its tariff`, func(c trial) { c.Tariffs = c.Tariffs[:1] }},
		{`"rail" collects 5, which is beyond`, func(c trial) { c.first.Pickups[0].Contract = "rail" }},
		{`cost.carriage is given as 28, but is 17`, func(c trial) { c.Contracts[0].Pooled = true }},
		{`cost.carriage is given as 28, but is 22`, func(c trial) { c.Tariffs[0].UpTo = 5 }},
		{`cost.carriage is given as 28, but is 18`, func(c trial) { c.Tariffs = append(c.Tariffs, Step{"post", "rod", 2, 1}) }},
		{`cannot deliver 3 of "bar" to "a"`, func(c trial) { c.last.Deliveries[0].Place = "a" }},
		{`"post" cannot deliver to "b", which a truck`, func(c trial) { c.last.Deliveries[0].Place = "b" }},
		{`"rail" cannot deliver to "c", which a truck or another carrier`, func(c trial) { c.first.Deliveries[1].Contract = "rail" }},
		{`the carrier "post" lacks 1`, func(c trial) { c.last.Deliveries[0].Quantity++ }},
		{`carrier's stock of "bar" at "post" is given as 3, but is 2`, func(c trial) { c.Held = nil }},
	}.run(t)
}

func TestVerifyHoldsStockAndSalesToTheirRules(t *testing.T) {
	spoiled{
		{`has 1 days`, func(c trial) { c.plan.Days = c.plan.Days[:1] }},
		{`day 2 is numbered 3`, func(c trial) { c.last.Day = 3 }},
		{`makes 20 of "bar", which is outside`, func(c trial) { c.Production[0].Max = Series{19, 30} }},
		{`makes 3 of "bar", which is outside`, func(c trial) { c.Production[0].Min = Series{4} }},
		{`"works" cannot make "rod"`, func(c trial) { c.last.Production[0].Good = "rod" }},
		{`is no quantity`, func(c trial) { c.last.Production[0].Quantity = math.Inf(1) }},
		{`is no quantity`, func(c trial) { c.last.Sales[0].Quantity = -1 }},
		{`"works" ends with -10 of "ore"`, func(c trial) { c.Recipes[0].Quantity = 3 }},
		{`"works" ends with 10 of "ore"`, func(c trial) { c.Stocks[0].Max = Series{9} }},
		{`"works" ends with -1 of "bar"`, func(c trial) { c.last.Production[0].Quantity-- }},
		{`"a" ends with 4`, func(c trial) { c.Stocks[2].Max = Series{3} }},
		{`"a" ends with 0`, func(c trial) { c.Stocks[2].Min = Series{1} }},
		{`"b" ends with -1`, func(c trial) { c.first.Sales[1].Quantity++ }},
		{`"b" ends with -1`, func(c trial) {
			c.first.Sales[1].Quantity++ // which a huge stock elsewhere must not hide
			c.Stocks = append(c.Stocks, Stock{Place: "yard", Good: "ore", Opening: 1e9})
		}},
		{`"a" has 10 of "bar" after its deliveries`, func(c trial) { c.LimitOnDelivery = true }},
		{`"a" sells 7 of "bar", and the demand is 6`, func(c trial) { c.first.Sales[0].Quantity++ }},
		{`"b" sells 5 of "bar", and the demand is 9`, func(c trial) { c.NoShortage = true }},
		{`"a" has no demand for "rod"`, func(c trial) { c.first.Sales[3].Place = "a" }},
		{`backlog of "bar" at "b" is given as 4, but is 5`, func(c trial) { c.BacklogShare = nil }},
		{`backlog of "bar" at "b" is given as 0`, func(c trial) { c.first.Backlog = nil }},
		{`stock of "ore" at "yard" is given as 4`, func(c trial) { c.last.Stock[0].Place = "yard" }},
	}.run(t)
}

func TestVerifyChecksEverySumOfMoney(t *testing.T) {
	spoiled{
		{"cost.total", func(c trial) { c.plan.Cost.Total += 0.01 }},
		{"cost.production", func(c trial) { c.plan.Cost.Production += 0.01 }},
		{"cost.logistics", func(c trial) { c.plan.Cost.Logistics += 0.01 }},
		{"cost.driving", func(c trial) { c.plan.Cost.Driving += 0.01 }},
		{"cost.freight", func(c trial) { c.plan.Cost.Freight += 0.01 }},
		{"cost.rentals", func(c trial) { c.plan.Cost.Rentals += 0.01 }},
		{"cost.carriage", func(c trial) { c.plan.Cost.Carriage += 0.01 }},
		{"cost.carrier_holding", func(c trial) { c.plan.Cost.CarrierHolding += 0.01 }},
		{"cost.holding", func(c trial) { c.plan.Cost.Holding += 0.01 }},
		{"cost.fines", func(c trial) { c.plan.Cost.Fines = math.NaN() }},
		{"revenue is given", func(c trial) { *c.plan.Revenue += 0.01 }},
		{"profit is given", func(c trial) { *c.plan.Profit += 0.01 }},
		{"exactly if the problem has prices", func(c trial) { c.plan.Profit = nil }},
	}.run(t)
}
