package routing_test

import (
	"context"
	"fmt"
	"log"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
)

func ExampleSolve() {
	kg := func(n model.Amount) model.Quantity {
		return model.QuantityOf(map[string]model.Amount{"kg": n * model.Unit})
	}
	problem, err := model.Scenario{
		Depots:   []model.Depot{{ID: "hub", Location: model.XY(0, 0)}},
		Vehicles: []model.Vehicle{{ID: "van", Count: new(2), Depot: "hub", Capacity: kg(100)}},
		Orders: []model.Order{
			{ID: "east", Location: model.XY(3, 0), Quantity: kg(60)},
			{ID: "far east", Location: model.XY(3, 4), Quantity: kg(40)},
			{ID: "west", Location: model.XY(-2, 0), Quantity: kg(50)},
		},
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	plan, err := routing.Solve(context.Background(), problem, routing.Options{Steps: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(plan.Routes), "routes cost", plan.Cost.Total)
	// Output: 2 routes cost 16
}
