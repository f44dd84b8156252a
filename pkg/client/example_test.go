package client_test

import (
	"context"
	"fmt"
	"log"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Send an order, ask what became of it, and follow the plan. This needs a running server.
func Example() {
	ctx := context.Background()
	waybill, err := client.New(client.Config{Server: "http://127.0.0.1:8080"})
	if err != nil {
		log.Fatal(err)
	}
	order := model.Order{ID: "A-17", Location: model.LatLon(45.76, 4.84), Service: 5 * model.Minute}
	if _, err := waybill.SendAndWait(ctx, event.New("lyon", "shop", "A-17-placed", order)); err != nil {
		log.Fatal(err)
	}
	status, err := waybill.Order(ctx, "lyon", order.ID)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(status.State, status.Vehicles, status.Expected)

	for version, err := range waybill.Follow(ctx, "lyon") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(version.Plan.Version, version.Plan.Cost.Total)
	}
}

// Follow a plan from the values of the plans topic, read with any Kafka client.
func ExampleReplica() {
	update := `{"kind": "dispatch", "region": "lyon", "epoch": 1, "version": 1, "part": 1, "parts": 1,
		"hash": "e15cb2f0ab28516e665a618fd23dff697720dd760875077ae401e43c7aeae3dc", "previous_hash": "",
		"now": "2026-05-04T06:00:00+02:00", "cost": {"total": 0, "fixed": 0, "distance": 0},
		"unassigned": [{"order": "A-17", "quantity": {}, "reason": "no_vehicle", "detail": "the region has no vehicle"}]}`
	values := []string{`{"kind": "claim", "region": "lyon", "epoch": 1}`, update, update}

	replica := client.NewReplica("lyon")
	for _, value := range values {
		version, err := replica.Apply([]byte(value))
		if err != nil {
			log.Fatal(err)
		}
		if version != nil {
			fmt.Println(version.Plan.Version, version.Plan.Unassigned[0].Detail)
		}
	}
	// Output: 1 the region has no vehicle
}
