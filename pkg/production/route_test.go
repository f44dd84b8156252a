package production

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// misjudged has a second depot whose lane costs more, and which is a tenth as far from the customer.
func misjudged() *Problem {
	p := small()
	p.Depots = append(p.Depots, Depot{ID: "near", FixedCost: Series{50}, HoldingCost: Series{2}})
	p.Lanes = append(p.Lanes, Lane{Depot: "near", Customer: "c", FixedCost: Series{5}, UnitCost: Series{2}})
	p.Routing = &Routing{4, 1, []Site{{"d", model.XY(100, 0)}, {"near", model.XY(10, 0)}}, []Site{{"c", model.XY(0, 0)}}}
	return p
}

func TestTheCostOfRoutesIsFedBack(t *testing.T) {
	// Each period takes three vehicles, and the rest of the plan costs 240.
	for method, want := range map[Method]RoutedCost{Sequential: {1440, 1200}, Search: {360, 120}} {
		plan := solved(t, misjudged(), Options{Method: method, Steps: 50, Route: model.Search})
		if plan.Routed.Routes != want.Routes || method == Search && *plan.Routed != want {
			t.Errorf("%s: got %+v, want %+v", method, *plan.Routed, want)
		}
	}
}

func TestRoutesPassTheCheck(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(12) {
		p := random(seed, 4)
		p.Routing, p.Products[0].Load = &Routing{Capacity: 45, CostPerKm: 0.1}, 2.7
		for n := range 4 {
			far := float64(n * int(seed))
			p.Routing.Depots = append(p.Routing.Depots, Site{model.ID(fmt.Sprint("d", n)), model.LatLon(far, 3)})
			p.Routing.Customers = append(p.Routing.Customers, Site{model.ID(fmt.Sprint("c", n)), model.LatLon(1, far)})
		}
		for _, method := range []model.Method{model.Search, model.Tabu} {
			solved(t, p, Options{Steps: 10, Route: method})
			if _, err := Solve(ended, p, Options{Route: method}); err != nil {
				t.Error(seed, method, err)
			}
		}
	}
}

func TestVerifyNamesWhatIsBrokenInRoutes(t *testing.T) {
	for want, spoil := range map[string]func(*Plan){
		"a vehicle holds 4":    func(p *Plan) { p.Periods[0].Routes[0].Stops[0].Quantity++ },
		"the routes bring":     func(p *Plan) { p.Periods[0].Routes = p.Periods[0].Routes[1:] },
		"m long":               func(p *Plan) { p.Periods[0].Routes[0].Distance-- },
		"no delivery of its":   func(p *Plan) { p.Periods[0].Routes[0].Depot = "elsewhere" },
		"routed_cost is given": func(p *Plan) { p.Routed.Total-- },
	} {
		plan := solved(t, misjudged(), Options{Steps: 5, Route: model.Search})
		spoil(plan)
		if err := Verify(misjudged(), plan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFaultsInRoutingNameTheirField(t *testing.T) {
	for want, spoil := range map[string]func(*Routing){
		"routing.vehicle_capacity":      func(r *Routing) { r.Capacity = 1e-6 },
		"routing.depots":                func(r *Routing) { r.Depots = r.Depots[:1] },
		"routing.customers[0].location": func(r *Routing) { r.Customers[0].Location = model.LatLon(0, 0) },
	} {
		p := misjudged()
		spoil(p.Routing)
		if err := p.Validate(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
