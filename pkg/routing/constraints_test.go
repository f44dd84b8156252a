package routing_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
)

// Each case has one best plan, worked out by hand. At 60 km/h a kilometre takes a minute.
func TestEachConstraintShapesThePlan(t *testing.T) {
	order := func(id string, x, y int, more string) string {
		return fmt.Sprintf(`{"id": %q, "location": {"x": %d, "y": %d}%s}`, id, x, y, more)
	}
	van := func(more string) string { return `{"id": "van", "depot": "hub"` + more + `}` }
	list := func(items ...string) string { return strings.Join(items, ", ") }
	kg := func(n int) string { return fmt.Sprintf(`, "quantity": {"kg": %d}`, n) }
	const tanks = `, "max_trips": 2, "compartments": [{"id": "big", "capacity": {"kg": 60}}, {"id": "small", "capacity": {"kg": 40}}]`
	const early, noon = `, "windows": [{"end": "@08:30"}]`, `"windows": [{"start": "@12:00", "end": "@12:30"}]`
	for _, c := range []struct {
		name, vehicles, orders string
		routes                 string // empty where several plans cost the same
		cost                   model.Money
	}{
		{"two products take two compartments", van(tanks),
			list(order("a", 10, 0, kg(40)+`, "product": "oats"`), order("b", 10, 0, kg(60)+`, "product": "rye"`)), "", 20},
		{"a product too big for the small compartment needs another trip", van(tanks),
			list(order("a", 10, 0, kg(41)+`, "product": "oats"`), order("b", 10, 0, kg(41)+`, "product": "rye"`)), "", 40},
		{"orders of one product share and span compartments", van(tanks),
			list(order("a", 10, 0, kg(70)+`, "product": "oats"`), order("b", 10, 0, kg(30)+`, "product": "oats"`)), "", 20},
		{"a split saves a trip", van(`, "capacity": {"kg": 90}, "max_trips": 3`),
			list(order("a", 50, 0, kg(60)), order("b", 50, 0, kg(60)), order("c", 50, 0, kg(60)+`, "split": {}`)), "", 200},
		{"min_share forbids that split", van(`, "capacity": {"kg": 90}, "max_trips": 3`),
			list(order("a", 50, 0, kg(70)), order("b", 50, 0, kg(50)), order("c", 50, 0, kg(60)+`, "split": {"min_share": 0.4}`)), "", 300},
		{"the first part leaves enough for two more", van(`, "capacity": {"kg": 100}, "max_trips": 3`),
			order("a", 10, 0, kg(220)+`, "split": {"min_share": 0.3}`), "van: a | a | a", 60},
		{"parts fill the scarce dimension exactly", van(`, "capacity": {"kg": 9000, "pallets": 22}, "max_trips": 4`),
			order("a", 10, 0, `, "quantity": {"kg": 10000, "pallets": 66}`), "van: a | a | a", 60},
		{"a collection waits for room", van(`, "capacity": {"kg": 100}`),
			list(order("a", 10, 0, kg(80)+`, "kind": "collection"`), order("b", 20, 0, kg(80))), "van: b a", 40},
		{"a pickup comes before its delivery", van(``),
			order("a", 10, 0, `, "pickup": {"location": {"x": 30, "y": 0}}`), "van: +a a", 60},
		{"the second window is used", van(`, "cost": {"per_hour": 60}`),
			list(order("a", 10, 0, `, "windows": [{"end": "@08:30"}, {"start": "@12:00", "end": "@12:10"}]`),
				order("b", 30, 0, `, "windows": [{"start": "@12:20", "end": "@12:20"}]`)), "van: a b", 60},
		{"lateness is paid for", van(``), order("a", 60, 0, early+`, "late_cost_per_hour": 10`), "van: a", 125},
		{"setup is paid once at a place", van(`, "cost": {"per_hour": 60}`),
			list(order("a", 10, 0, `, "setup_s": 600`), order("b", 10, 0, `, "setup_s": 600`)), "", 30},
		{"a break interrupts a long leg", van(`, "cost": {"per_hour": 60}, "breaks": [{"duration_s": 1800, ` + noon + `}]`),
			order("a", 200, 0, `, "windows": [{"end": "@11:20"}]`), "van: a (break)", 430},
		{"a break after the route is no stop", van(`, "breaks": [{"duration_s": 1800, ` + noon + `}]`), order("a", 10, 0, ``), "van: a", 20},
		{"overtime is paid for", van(`, "shift": {"end": "@09:00"}, "overtime": {"max_s": 3600, "per_hour": 30}`), order("a", 40, 0, ``), "van: a", 90},
		{"a trip leaves in the overtime of a shift that is over", van(`, "shift": {"end": "@07:50"}, "overtime": {"max_s": 3600, "per_hour": 30}`),
			order("a", 10, 0, ``), "van: a", 35},
		{"an open route from a start of its own", van(`, "start": {"x": 50, "y": 0}, "end": "open"`),
			list(order("a", 10, 0, ``), order("b", 40, 0, ``)), "van: b a", 40},
		{"max_stops takes a second vehicle", van(`, "count": 2, "max_stops": 1`), list(order("a", 10, 0, ``), order("b", 11, 0, ``)), "", 42},
		{"only the faster vehicle is in time", list(van(``), `{"id": "fast", "depot": "hub", "speed_factor": 2, "cost": {"per_km": 2}}`),
			order("a", 50, 0, early), "fast: a", 200},
		{"only together do orders pay for a vehicle", van(`, "cost": {"fixed": 100, "per_km": 1}`),
			list(order("a", 10, 0, `, "outsource_cost": 50`), order("b", 10, 0, `, "outsource_cost": 50`), order("c", 10, 0, `, "outsource_cost": 50`),
				order("far", 90, 0, `, "outsource_cost": 50`)), "", 170},
		{"one big vehicle beats two small ones",
			list(van(`, "count": 2, "capacity": {"kg": 50}, "cost": {"fixed": 60}`), `{"id": "big", "depot": "hub", "capacity": {"kg": 100}, "cost": {"fixed": 100}}`),
			list(order("a", 10, 0, kg(50)+early), order("b", 20, 0, kg(50)+`, "windows": [{"start": "@09:00"}]`)), "big: a b", 100},
	} {
		t.Run(c.name, func(t *testing.T) {
			plan := solve(t, problem(t, c.vehicles, c.orders), routing.Options{Steps: 2000})
			if routes := strings.Join(outline(plan), "; "); plan.Cost.Total != c.cost*model.Coin || c.routes != "" && routes != c.routes {
				t.Errorf("got %q at %v, leaving %v; want %q at %d", routes, plan.Cost.Total, plan.Unassigned, c.routes, c.cost)
			}
		})
	}
}

// A carrier takes 20 for each order, and the van pays only if it serves nearly all of them.
func TestAGroupOfOutsourcedOrdersWinsAVehicle(t *testing.T) {
	for _, c := range []struct{ orders, trips, fixed int }{{60, 3, 700}, {150, 1, 2500}} {
		orders := make([]string, c.orders)
		for i := range orders {
			orders[i] = fmt.Sprintf(`{"id": "%d", "location": {"x": %.1f, "y": 0}, "quantity": {"kg": 1}, "outsource_cost": 20}`, i, 50-float64(i)/10)
		}
		p := problem(t, fmt.Sprintf(`{"id": "van", "depot": "hub", "capacity": {"kg": %d}, "max_trips": %d, "cost": {"fixed": %d, "per_km": 1}}`,
			c.orders/c.trips, c.trips, c.fixed), strings.Join(orders, ","))
		// This is the plan once the orders have come in one by one.
		from := &model.Plan{}
		for _, d := range p.Demands {
			from.Unassigned = append(from.Unassigned, model.Unassigned{Order: d.Order.ID, Quantity: d.Quantity, Reason: model.Outsourced})
		}
		if plan := solve(t, p, routing.Options{Steps: 3000, From: from}); len(plan.Unassigned) > 0 {
			t.Errorf("%d of %d orders are outsourced, at %v in all", len(plan.Unassigned), c.orders, plan.Cost.Total)
		}
	}
}
