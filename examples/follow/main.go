// Follow shows the client package at work. It sets up a region of its own on a running server,
// sends an order every second, and prints each version of the plan.
//
//	go run ./services/waybill serve &
//	go run ./examples/follow
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func main() {
	server := flag.String("server", "http://127.0.0.1:8080", "URL of a running \"waybill serve\"")
	pause := flag.Duration("pause", time.Second, "between two orders")
	flag.Parse()

	waybill, err := client.New(client.Config{Server: *server})
	if err != nil {
		log.Fatal(err)
	}
	region := fmt.Sprint("example-", time.Now().UnixMilli())
	group, ctx := errgroup.WithContext(context.Background())
	group.Go(func() error { return send(ctx, waybill, region, *pause) })
	group.Go(func() error { return follow(ctx, waybill, region) })
	if err := group.Wait(); err != nil {
		log.Fatal(err)
	}
}

var customers = []model.Location{model.XY(4, 1), model.XY(-3, 2), model.XY(5, 3), model.XY(-4, -1), model.XY(1, 6)}

func kilos(n model.Amount) model.Quantity {
	return model.QuantityOf(map[string]model.Amount{"kg": n * model.Unit})
}

func send(ctx context.Context, waybill *client.Client, region string, pause time.Duration) error {
	// An event's source and id are what make a retry harmless, so each event needs its own id.
	const source = "example"
	_, err := waybill.Send(ctx,
		event.New(region, source, "depot", model.Depot{ID: "hub", Location: model.XY(0, 0)}),
		event.New(region, source, "fleet", model.Vehicle{ID: "van", Count: new(2), Depot: "hub", Capacity: kilos(300)}),
	)
	if err != nil {
		return err
	}
	for i, location := range customers {
		time.Sleep(pause)
		order := model.Order{ID: model.ID(fmt.Sprint("order-", i+1)), Location: location, Quantity: kilos(100)}
		if _, err := waybill.Send(ctx, event.New(region, source, order.ID+"-placed", order)); err != nil {
			return err
		}
	}
	return nil
}

// follow returns once the plan holds every order.
func follow(ctx context.Context, waybill *client.Client, region string) error {
	for version, err := range waybill.Follow(ctx, region) {
		if err != nil {
			return err
		}
		plan, planned := version.Plan, 0
		fmt.Printf("version %d costs %v\n", plan.Version, plan.Cost.Total)
		for _, route := range plan.Routes {
			var orders []model.ID
			for _, trip := range route.Trips {
				for _, stop := range trip.Stops {
					orders = append(orders, stop.Order)
				}
			}
			fmt.Printf("  %s serves %v\n", route.Vehicle, orders)
			planned += len(orders)
		}
		if planned == len(customers) {
			break
		}
	}
	return nil
}
