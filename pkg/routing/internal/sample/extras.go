package sample

import (
	"fmt"

	"github.com/waybill-planner/waybill/pkg/model"
)

var products = []model.ID{"", "barley", "maize", "oats"}

// equip gives a vehicle compartments, its own ways and its own ends.
func (m *mixer) equip(v *model.Vehicle) {
	if m.uses("compartments", 70) {
		for i := range 1 + m.IntN(5) {
			c := model.Compartment{ID: model.ID(fmt.Sprint("c", i)), Capacity: Kg(15 + 10*m.IntN(3))}
			if m.uses("compartments of two dimensions", 100) {
				c.Capacity = append(c.Capacity, model.Measure{Dimension: "pallets", Amount: model.Amount(1+m.IntN(4)) * model.Unit})
			}
			if m.uses("choosy compartments", 40) {
				c.Products = products[1+m.IntN(2):][:2]
			}
			v.Compartments = append(v.Compartments, c)
		}
	}
	if m.uses("profiles", 40) {
		v.Profile = "truck"
	}
	if m.uses("speeds", 50) {
		v.SpeedFactor = new(0.7 + float64(m.IntN(4))/5)
	}
	if m.uses("ends", 50) {
		v.Start = new(m.location())
	}
	if m.uses("ends", 30) {
		v.End = &model.Terminus{Location: m.location()}
	} else if m.uses("ends", 50) {
		v.End = &model.Terminus{Open: true}
	}
}

// limit gives a vehicle limits, overtime and breaks.
func (m *mixer) limit(v *model.Vehicle) {
	if m.uses("duration", 70) {
		v.MaxDuration = new(2*model.Hour + m.minutes(300))
	}
	if m.uses("limits", 50) {
		v.MaxDistance = new(model.Distance(60+m.IntN(200)) * model.Kilometre)
	}
	if m.uses("limits", 50) {
		v.MaxStops = new(2 + m.IntN(8))
	}
	if m.uses("overtime", 70) {
		v.Overtime = model.Overtime{Max: model.Minute + m.minutes(120), PerHour: model.Money(m.IntN(60)) * model.Coin}
	}
	for opens := 7 * model.Hour; len(v.Breaks) < 3 && m.uses("breaks", 60); opens += 4 * model.Hour {
		b := model.Break{Duration: 10*model.Minute + m.minutes(30)}
		for i := range model.Duration(1 + m.IntN(2)) {
			start := opens + 90*model.Minute*i + m.minutes(30)
			b.Windows = append(b.Windows, model.BreakWindow{Start: model.EveryDay(start), End: model.EveryDay(start + m.minutes(60))})
		}
		v.Breaks = append(v.Breaks, b)
	}
}

func (m *mixer) window() model.Window {
	opens := Morning.Add(m.minutes(600))
	return model.Window{Start: model.At(opens), End: model.At(opens.Add(m.minutes(120)))}
}

// elaborate gives an order all that goes beyond a delivery within one window.
func (m *mixer) elaborate(o *model.Order) {
	if m.uses("compartments", 100) {
		o.Product = products[m.IntN(len(products))]
	}
	for m.uses("several windows", 50) {
		o.Windows = append(o.Windows, m.window())
	}
	if m.uses("soft windows", 50) {
		o.LateCost = new(model.Money(m.IntN(80)) * model.Coin)
	}
	if m.uses("setup", 60) {
		if o.Setup = m.minutes(15); m.IntN(2) == 0 {
			o.Location = m.locations[m.IntN(len(m.locations))]
		}
	}
	if m.uses("splits", 60) {
		if o.Split = (&model.Split{MinShare: float64(m.IntN(5)) / 10}); m.IntN(2) == 0 {
			o.Split.MaxParts = new(1 + m.IntN(4))
		}
	}
	if m.uses("outsourcing", 50) {
		o.OutsourceCost = new(model.Money(m.IntN(80)) * model.Coin)
	}
	if m.uses("only collections", 100) && m.uses("collections", 100) || m.uses("collections", 30) {
		o.Kind = model.Collection
	} else if m.uses("pickups", 30) {
		if o.Pickup = (&model.Pickup{Location: m.location(), Service: m.minutes(10)}); m.uses("windows", 40) {
			o.Pickup.Windows = []model.Window{m.window()}
		}
	}
}
