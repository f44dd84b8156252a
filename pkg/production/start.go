package production

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/production/internal/lots"
)

// start reads a plan, which may be nil or for another problem.
func (tr *translation) start(from *Plan) *lots.Start {
	if from == nil {
		return nil
	}
	start := &lots.Start{Prices: tr.unpackPrices(from.Prices), Parts: make([][]lots.Part, len(tr.problem.Demand))}
	for range tr.problem.Products {
		start.Made = append(start.Made, make([]float64, tr.problem.Periods))
	}
	usable := func(quantity float64) bool { return quantity > 0 && quantity <= maxValue*maxRows }
	stocks := make([][]lots.Part, len(tr.problem.Demand)) // at the depots
	each := func(moves []Move, do func(k, way int, quantity float64)) {
		for _, m := range moves {
			if k, ok := tr.demand[key{customer: m.Customer, product: m.Product}]; ok && usable(m.Quantity) {
				if way := slices.Index(tr.ways[k], m.Depot); way >= 0 {
					do(k, way, m.Quantity)
				}
			}
		}
	}
	for t, period := range from.Periods[:min(tr.problem.Periods, len(from.Periods))] {
		for _, lot := range period.Production {
			if i, ok := tr.products[lot.Product]; ok && usable(lot.Quantity) {
				start.Made[i][t] += lot.Quantity
			}
		}
		each(period.Shipments, func(k, way int, quantity float64) {
			stocks[k] = append(stocks[k], lots.Part{Source: lots.Source{Way: way, Period: t}, Quantity: quantity})
		})
		each(period.Deliveries, func(k, way int, quantity float64) {
			start.Parts[k] = append(start.Parts[k], draw(stocks[k], way, t, quantity)...)
		})
	}
	return start
}

// draw takes a delivery from the shipments on its way, the newest first. Any order gives the same flows.
func draw(stocks []lots.Part, way, due int, quantity float64) (parts []lots.Part) {
	dust := 2e-9 + float64(1e-9*quantity)
	for n := len(stocks) - 1; n >= 0 && quantity > dust; n-- {
		if stock := &stocks[n]; stock.Way == way && stock.Quantity > dust {
			taken := min(quantity, stock.Quantity)
			parts = append(parts, lots.Part{Source: stock.Source, Due: due, Quantity: taken})
			quantity, stock.Quantity = quantity-taken, stock.Quantity-taken
		}
	}
	return parts
}
