// Webhook receives Waybill's webhooks, verifies their signatures, and prints a line for each.
//
//	go run ./examples/webhook &
//	waybill serve --webhooks examples/webhook/webhooks.ndjson
package main

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// exampleSecret is the one in webhooks.ndjson. Give your own as WEBHOOK_SECRET.
const exampleSecret = "whsec_Zm9yIHRoZSBleGFtcGxlIG9ubHksIG5vdCBzZWNyZXQ="

func main() {
	address := flag.String("listen", "127.0.0.1:8090", "where to receive webhooks")
	flag.Parse()

	verifier, err := standardwebhooks.NewWebhook(cmp.Or(os.Getenv("WEBHOOK_SECRET"), exampleSecret))
	if err != nil {
		log.Fatal(err)
	}
	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("receiving at http://%s/waybill", listener.Addr())
	http.HandleFunc("POST /waybill", func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 256<<20))
		if err == nil {
			err = verifier.Verify(body, r.Header) // on the bytes as they came, before any parsing
		}
		if err == nil {
			err = handle(body)
		}
		if err != nil {
			log.Print("refused: ", err)
			http.Error(w, "refused", http.StatusBadRequest) // Waybill sends it again
		}
	})
	log.Fatal((&http.Server{ReadTimeout: time.Minute}).Serve(listener))
}

// handle may see a message twice. If that matters, store its webhook-id header with what it changes.
func handle(body []byte) error {
	var message struct {
		Type string
		Data struct {
			Region, Vehicle, Order, State string
			Version                       int64
			Cost                          struct{ Total json.Number }
		}
	}
	if err := json.Unmarshal(body, &message); err != nil {
		return err
	}
	switch data := message.Data; message.Type {
	case "plan.updated":
		fmt.Printf("%s: version %d costs %s\n", data.Region, data.Version, data.Cost.Total)
	case "route.updated":
		fmt.Printf("%s: %s has a new route\n", data.Region, data.Vehicle)
	case "route.removed":
		fmt.Printf("%s: %s has no route\n", data.Region, data.Vehicle)
	case "order.updated":
		fmt.Printf("%s: order %s is %s\n", data.Region, data.Order, data.State)
	}
	return nil
}
