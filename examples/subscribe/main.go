// Subscribe prints a region's plan and each later version, until Ctrl-C. The client applies the
// updates, checks their hashes and reconnects.
//
//	go run ./examples/subscribe
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/waybill-planner/waybill/pkg/client"
)

func main() {
	server := flag.String("server", "http://127.0.0.1:8080", "URL of a running \"waybill serve\"")
	region := flag.String("region", "example", "the region to follow")
	flag.Parse()

	waybill, err := client.New(client.Config{Server: *server, Token: os.Getenv("WAYBILL_TOKEN")})
	if err != nil {
		log.Fatal(err)
	}
	for version, err := range waybill.Follow(context.Background(), *region) {
		if err != nil {
			log.Fatal(err)
		}
		plan := version.Plan
		fmt.Printf("version %d (%.8s) costs %v\n", plan.Version, plan.Hash, plan.Cost.Total)
		for _, route := range plan.Routes {
			var stops []string
			for _, trip := range route.Trips {
				for _, stop := range trip.Stops {
					if stop.Order != "" { // a break has none
						stops = append(stops, string(stop.Order))
					}
				}
			}
			fmt.Printf("  %s: %s\n", route.Vehicle, strings.Join(stops, " "))
		}
	}
}
