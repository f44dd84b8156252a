// Package sample makes seeded problems for the engine's tests and benchmarks.
package sample

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Morning is the present of every sample: 06:00 UTC on a Monday.
var Morning = model.TimeOf(time.Date(2026, time.March, 2, 6, 0, 0, 0, time.UTC))

// Kg returns a quantity in one dimension.
func Kg(kg int) model.Quantity {
	return model.Quantity{{Dimension: "kg", Amount: model.Amount(kg) * model.Unit}}
}

// Resolve returns the problem of a scenario that is known to be valid.
func Resolve(s model.Scenario) *model.Problem {
	p, err := s.Problem()
	if err != nil {
		panic(err)
	}
	return p
}

// City returns orders on the globe for trucks that are paid by the day and the hour. A truck has
// room and time for about twenty orders.
func City(orders, trucks int) *model.Problem {
	draw := rand.New(rand.NewPCG(1, 2))
	s := model.Scenario{
		Region: model.Settings{Travel: model.TravelSettings{SpeedKph: new(30.0)}},
		Now:    model.At(Morning),
		Depots: []model.Depot{{ID: "hub", Location: model.LatLon(4.7, -74.1)}},
		Vehicles: []model.Vehicle{{
			ID: "truck", Count: &trucks, Depot: "hub", Capacity: Kg(2700),
			Cost:  &model.Rates{Fixed: 100 * model.Coin, PerHour: 10 * model.Coin},
			Hours: model.Hours{Start: model.On(Morning.Add(model.Hour)), End: model.On(Morning.Add(11 * model.Hour))},
		}},
	}
	for i := range orders {
		s.Orders = append(s.Orders, model.Order{
			ID: model.ID(fmt.Sprintf("SO-%05d", i)), Quantity: Kg(1 + draw.IntN(260)), Service: 10 * model.Minute,
			Location: model.LatLon(4.5+0.3*draw.Float64(), -74.2+0.2*draw.Float64()),
		})
	}
	return Resolve(s)
}

// Plain returns orders on a plane for a fleet that has nothing but a capacity.
func Plain(seed uint64, orders int) *model.Problem {
	draw := rand.New(rand.NewPCG(seed, 1))
	s := model.Scenario{
		Depots:   []model.Depot{{ID: "hub", Location: model.XY(50, 50)}},
		Vehicles: []model.Vehicle{{ID: "van", Count: &orders, Depot: "hub", Capacity: Kg(60 + draw.IntN(200))}},
	}
	for i := range orders {
		location := model.XY(100*draw.Float64(), 100*draw.Float64())
		s.Orders = append(s.Orders, model.Order{ID: model.ID(fmt.Sprint("o", i)), Quantity: Kg(1 + draw.IntN(50)), Location: location})
	}
	return Resolve(s)
}
