// Feed sends a depot, two vans and two orders over HTTP, and waits for their plan.
//
//	go run ./examples/feed
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func main() {
	server := flag.String("server", "http://127.0.0.1:8080", "URL of a running \"waybill serve\"")
	region := flag.String("region", "example", "the region to send to")
	flag.Parse()

	waybill, err := client.New(client.Config{Server: *server, Token: os.Getenv("WAYBILL_TOKEN")})
	if err != nil {
		log.Fatal(err)
	}
	// The same source and id again has no effect, so it is always safe to send once more.
	const source = "go-example"
	receipt, err := waybill.SendAndWait(context.Background(),
		event.New(*region, source, "depot", model.Depot{ID: "hub", Location: model.XY(0, 0)}),
		event.New(*region, source, "fleet", model.Vehicle{ID: "van", Count: new(2), Depot: "hub", Capacity: kilos(300)}),
		event.New(*region, source, "go-1-placed", model.Order{ID: "go-1", Location: model.XY(4, 1), Quantity: kilos(80)}),
		event.New(*region, source, "go-2-placed", model.Order{ID: "go-2", Location: model.XY(-3, 2), Quantity: kilos(120)}),
	)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("sent %d events; the plan is at version %d\n", receipt.Accepted, receipt.Versions[*region])
}

func kilos(n model.Amount) model.Quantity {
	return model.QuantityOf(map[string]model.Amount{"kg": n * model.Unit})
}
