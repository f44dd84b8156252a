package verify_test

import (
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// mixedTrip leaves with 60 kg for a, takes 100 kg of p from 20 to 30 km, and then collects 70 kg of c.
func mixedTrip(vehicle string) *day {
	return sketch(vehicle, `[{"id": "a", "location": {"x": 10, "y": 0}, "quantity": {"kg": 60}, "product": "oats"},
		{"id": "p", "location": {"x": 30, "y": 0}, "quantity": {"kg": 100}, "product": "oats", "pickup": {"location": {"x": 20, "y": 0}}},
		{"id": "c", "location": {"x": 40, "y": 0}, "quantity": {"kg": 70}, "product": "rye", "kind": "collection"}]`,
		tour(1, 0, 80, 80, visit(model.Deliver, "a", kg(60), 10, 10), visit(model.PickUp, "p", kg(100), 20, 20),
			visit(model.Deliver, "p", kg(100), 30, 30), visit(model.Collect, "c", kg(70), 40, 40)))
}

func TestPickupsAndCollections(t *testing.T) {
	swap := func(d *day, i int) { slices.Reverse(d.trip(0, 0).Stops[i : i+2]) }
	without := func(d *day, i int) { d.trip(0, 0).Stops = slices.Delete(d.trip(0, 0).Stops, i, i+1) }
	expectVariants(t, func() *day { return mixedTrip(`{"capacity": {"kg": 100}}`) }, []variant{
		{valid, func(d *day) { d.freeze(1) }},
		{valid, func(d *day) { d.depart(kg(60)) }},
		{valid, func(d *day) { d.depart(kg(61)); d.admit(model.Overload, "") }}, // a kilogram rides home
		{valid, func(d *day) { without(d, 1); d.van().Capacity = kg(160); d.depart(kg(160)) }},
		{"it carries 160 kg", func(d *day) { swap(d, 0) }},
		{"it carries 170 kg", func(d *day) { swap(d, 2) }},
		{"order p: it is delivered without a pickup", func(d *day) { without(d, 1) }},
		{"order p: it is picked up, but not delivered", func(d *day) { without(d, 2) }},
		{"order p: it is picked up, but not delivered", func(d *day) { d.depart(kg(60)); swap(d, 1) }},
		{"order p: it is picked up twice", func(d *day) { *d.stop(0, 0) = *d.stop(0, 1) }},
		{"it is frozen, but its orders or their sequence have changed", func(d *day) { d.freeze(1); swap(d, 1) }},
		{"its pickup loads 99 kg, but its delivery is of 100 kg", func(d *day) { d.stop(0, 1).Quantity = kg(99) }},
		{`order c: its action is "deliver", but should be "collect"`, func(d *day) { d.stop(0, 3).Action = model.Deliver }},
		{"order p: its location differs", func(d *day) { d.stop(0, 1).Location = model.XY(30, 0) }},
		{"order p: leave is", func(d *day) { d.demand("p").Order.Pickup.Service = 1 }},
		{"order p: service starts 1m0s after", func(d *day) { d.demand("p").Order.Pickup.Windows = []model.Window{{End: model.At(at(8, 19))}} }},
		{"order p: it is planned, but cannot be served before the horizon", func(d *day) {
			d.demand("p").Order.Pickup.Windows = []model.Window{{Start: model.At(d.p.Horizon)}}
		}},
	})
}

func TestLoadingLists(t *testing.T) {
	lot := func(order model.ID, amount model.Amount) model.Lot {
		return model.Lot{Order: order, Quantity: kg(amount)}
	}
	// p takes the place of a in the front, and spills into the middle.
	build := func() *day {
		d := mixedTrip(`{"compartments": [{"id": "front", "capacity": {"kg": 60}},
			{"id": "middle", "capacity": {"kg": 40}, "products": ["oats"]}, {"id": "rear", "capacity": {"kg": 70}}]}`)
		d.trip(0, 0).Compartments = []model.Loading{
			{Compartment: "front", Product: "oats", Quantity: kg(120), Orders: []model.Lot{lot("a", 60), lot("p", 60)}},
			{Compartment: "middle", Product: "oats", Quantity: kg(40), Orders: []model.Lot{lot("p", 40)}},
			{Compartment: "rear", Product: "rye", Quantity: kg(70), Orders: []model.Lot{lot("c", 70)}},
		}
		return d
	}
	list := func(d *day) []model.Loading { return d.trip(0, 0).Compartments }
	stow := func(d *day, compartment model.ID) {
		d.depart(kg(60))
		d.underway().Drops[0].Stowed = []model.Stowed{{Compartment: compartment, Quantity: kg(60)}}
	}
	variants := []variant{
		{valid, func(d *day) { stow(d, "front") }},
		{valid, func(d *day) {
			d.demand("a").Quantity = withCrates.Plus(kg(20))
			d.stop(0, 0).Quantity = d.demand("a").Quantity
		}},
		{"order a: it is listed with 0 kg in compartment rear, but 60 kg is stowed there", func(d *day) { stow(d, "rear") }},
		{"compartment front holds 120 kg", func(d *day) {
			slices.Reverse(d.trip(0, 0).Stops[:2])
			slices.Reverse(list(d)[0].Orders)
		}},
		{"compartment rear is listed with 1 kg, but its lots come to 70 kg", func(d *day) { d.freeze(1); list(d)[2].Quantity = kg(1) }},
		{"compartment front is repeated or out of place", func(d *day) { slices.Reverse(list(d)) }},
		{"order a: its lot in compartment front is repeated or out of place", func(d *day) { slices.Reverse(list(d)[0].Orders) }},
		{`its product is "rye", but compartment rear is listed for "oats"`, func(d *day) { list(d)[2].Product = "oats" }},
		{"order x: it is in compartment rear, but has no stop", func(d *day) { list(d)[2].Orders[0].Order = "x" }},
		{"compartment rear is listed, but holds no order", func(d *day) { list(d)[2].Orders = nil }},
		{"in a dimension that compartments do not limit", func(d *day) { list(d)[1].Orders[0].Quantity = withCrates }},
		{"the vehicle has no compartment front", func(d *day) { d.van().Compartments = nil }},
	}
	for _, v := range []variant{
		{"compartment middle holds 40 kg, but its capacity is 39", func(d *day) { d.van().Compartments[1].Capacity = kg(39) }},
		{"compartment rear holds 70 kg, but its capacity is 69", func(d *day) { d.van().Compartments[2].Capacity = kg(69) }},
		{`compartment rear may not hold "rye"`, func(d *day) { d.van().Compartments[2].Products = []model.ID{"oats"} }},
		{"the vehicle has no compartment roof", func(d *day) { list(d)[2].Compartment = "roof" }},
		{"the lots of order c come to 0 kg, but its stop is of 70 kg", func(d *day) { d.trip(0, 0).Compartments = list(d)[:2] }},
		{`compartment rear mixes "oats" and "rye"`, func(d *day) { list(d)[1].Compartment = "rear" }},
	} {
		variants = append(variants, v, variant{valid, func(d *day) { v.change(d); d.freeze(1); d.admit(model.BadStowage, "") }})
	}
	expectVariants(t, build, variants)
}

func TestPartsAndOutsourcing(t *testing.T) {
	load := func(grams, litres model.Amount) model.Quantity {
		return model.Quantity{{Dimension: "kg", Amount: grams}, {Dimension: "m3", Amount: litres}}
	}
	// Two trips take a third each, and a carrier the rest.
	build := func() *day {
		d := sketch(`{"capacity": {"kg": 90}}`, `[{"id": "a", "location": {"x": 10, "y": 0}, "quantity": {"kg": 90, "m3": 1},
			"split": {"max_parts": 3, "min_share": 0.3}, "outsource_cost": 7}]`,
			tour(1, 0, 20, 20, visit(model.Deliver, "a", load(30_000, 333), 10, 10)),
			tour(2, 30, 50, 20, visit(model.Deliver, "a", load(30_000, 333), 10, 40)))
		d.plan.Unassigned = []model.Unassigned{{Order: "a", Quantity: load(30_000, 334), Reason: model.Outsourced, Detail: "cheaper"}}
		d.plan.Cost = model.Cost{Total: 7 * model.Coin, Outsourced: 7 * model.Coin}
		return d
	}
	shift := func(d *day, grams, litres model.Amount) {
		d.stop(0, 0).Quantity, d.plan.Unassigned[0].Quantity = load(30_000+grams, 333+litres), load(30_000-grams, 334-litres)
	}
	expectVariants(t, build, []variant{
		{valid, func(d *day) { shift(d, 0, 2) }},
		{"is not in the proportions of 90 kg, 1 m3", func(d *day) { shift(d, 0, 3) }},
		{valid, func(d *day) { shift(d, 3000, 34) }},
		{"one of its parts is less than 27 kg, 0.3 m3", func(d *day) { shift(d, 3001, 34) }},
		{"one of its parts is less than 27 kg, 0.3 m3", func(d *day) { shift(d, -3001, -33) }},
		{"it is split in 3 parts, but may have at most 2", func(d *day) { d.demand("a").PartsMade = 1 }},
		{"the trip has more than one part of it", func(d *day) { d.trip(0, 0).Stops = append(d.trip(0, 0).Stops, *d.stop(0, 0)) }},
		{"though vehicle van could carry it whole", func(d *day) { d.demand("a").Order.Split = nil }},
		{"cost.outsourced is 0, but the routes come to 7", func(d *day) { d.plan.Cost.Outsourced = 0 }},
		{"it is outsourced, but has no outsource_cost", func(d *day) { d.demand("a").Order.OutsourceCost = nil }},
		{`its reason should be "outsourced"`, func(d *day) { d.plan.Unassigned[0].Reason = model.CrowdedOut }},
		{valid, func(d *day) { d.plan.Unassigned[0].Reason, d.plan.Cost = model.BeyondHorizon, model.Cost{} }},
	})
}

func TestOnlyCompartmentsThatTakeAProductCarryItWhole(t *testing.T) {
	d := newDay()
	truck := d.p.Shifts[3].Type
	truck.Capacity = kg(250)
	truck.Compartments = []model.Compartment{{ID: "front", Capacity: kg(200)}, {ID: "tank", Capacity: kg(50), Products: []model.ID{"milk"}}}
	expectValid(t, d)
	d.demand("big").Order.Product = "milk"
	expectFault(t, d, "though vehicle van-3 could carry it whole")
}
