package production

import (
	"errors"
	"fmt"
	"math"

	"github.com/waybill-planner/waybill/pkg/model"
)

// routes checks those of a plan whose deliveries are in order.
func (l *ledger) routes(plan *Plan, total float64) error {
	if plan.Routed == nil {
		for _, period := range plan.Periods {
			if len(period.Routes) > 0 {
				return errors.New("the plan has routes, but not their cost")
			}
		}
		return nil
	}
	if l.problem.Routing == nil {
		return errors.New("the plan is routed, but the problem has no routing")
	}
	travel, cost := model.NewTravel(model.TravelSettings{}, model.Table{}), 0.0
	for t, period := range plan.Periods {
		owed := map[key]float64{}
		for _, m := range period.Deliveries {
			k := key{m.Depot, m.Customer, m.Product}
			_, lane := l.rates(k)
			owed[k] += m.Quantity
			total -= float64(m.Quantity * lane.UnitCost.at(t))
		}
		for n, route := range period.Routes {
			if err := l.drive(travel, route, owed); err != nil {
				return fmt.Errorf("period %d: route %d %w", t+1, n+1, err)
			}
			cost += float64(float64(route.Distance) / 1000 * l.problem.Routing.CostPerKm)
		}
		for _, m := range period.Deliveries {
			if missing := owed[key{m.Depot, m.Customer, m.Product}]; math.Abs(missing) > l.slack(m.Customer, m.Product) {
				return fmt.Errorf("period %d: the routes bring %q %v of %q, not %v", t+1, m.Customer, m.Quantity-missing, m.Product, m.Quantity)
			}
		}
	}
	if !(math.Abs(plan.Routed.Routes-cost)+math.Abs(plan.Routed.Total-total-cost) <= tolerance*(1+plan.Cost.Total+cost)) {
		return fmt.Errorf("routed_cost is given as %+v, but is %+v", *plan.Routed, RoutedCost{total + cost, cost})
	}
	return nil
}

func (l *ledger) drive(travel *model.Travel, route Route, owed map[key]float64) error {
	if len(route.Stops) == 0 {
		return errors.New("has no stops")
	}
	home := travel.Place(l.sites[key{depot: route.Depot}])
	at, load, distance := home, 0.0, model.Distance(0)
	for _, m := range route.Stops {
		k := key{m.Depot, m.Customer, m.Product}
		if _, due := owed[k]; !due || m.Depot != route.Depot || !(m.Quantity > 0) {
			return fmt.Errorf("brings %q %v of %q, which is no delivery of its depot", m.Customer, m.Quantity, m.Product)
		}
		owed[k] -= m.Quantity
		load += float64(m.Quantity * l.problem.Products[l.products[m.Product]].load())
		next := travel.Place(l.sites[key{customer: m.Customer}])
		distance += travel.Leg(&at, &next).Distance
		at = next
	}
	// The engine rounds the load of each stop.
	if most := l.problem.Routing.Capacity; load > most*(1+tolerance+float64(1e-7*float64(len(route.Stops)))) {
		return fmt.Errorf("carries %v, and a vehicle holds %v", load, most)
	}
	if distance += travel.Leg(&at, &home).Distance; distance != route.Distance {
		return fmt.Errorf("is given as %d m, but is %d m long", route.Distance, distance)
	}
	return nil
}
