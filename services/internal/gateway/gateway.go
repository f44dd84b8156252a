// Package gateway is Waybill's HTTP face: events go in, and plans and order statuses come out.
//
// It keeps no state. Events are handed to [Ingest], and all that it shows is read from [Views],
// which hold only what Kafka has acknowledged. So any gateway can serve any region, and a client
// may reconnect to another one.
package gateway

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/waybill-planner/waybill/services/internal/ingest"
)

// Config holds what a gateway is made of.
type Config struct {
	Views  Views
	Ingest Ingest
	Ready  func(context.Context) error // says why requests cannot be served; always ready if nil
	Log    *slog.Logger
}

// Ingest validates events and writes the good ones to the log.
type Ingest interface {
	Submit(ctx context.Context, events [][]byte) (ingest.Receipt, error)
}

// Views are the published state of all regions. JSON comes ready to send, and is nil for
// something that does not exist.
type Views interface {
	// Regions returns the names, sorted.
	Regions(ctx context.Context) ([]string, error)
	// Region returns a model.RegionInfo.
	Region(ctx context.Context, region string) ([]byte, error)
	// Plan returns a model.Plan.
	Plan(ctx context.Context, region string) (plan []byte, version int64, err error)
	// Order returns a model.OrderStatus.
	Order(ctx context.Context, region, id string) ([]byte, error)
	// Progress returns the last log offset whose outcome is published, and the plan's version.
	// They are -1 and 0 for an unknown region.
	Progress(ctx context.Context, region string) (offset, version int64, err error)
	// Updates returns the whole updates from version after+1 to the current one. If they are not
	// all at hand, kept is false.
	Updates(ctx context.Context, region string, after int64) (updates [][]byte, kept bool, err error)
	// Watch signals, until ctx ends, that Progress may have changed. Signals are coalesced and
	// can be lost.
	Watch(ctx context.Context, region string) <-chan struct{}
}

type gateway struct{ Config }

// New returns the handler of all routes. A plan stream ends only with its request's context, so a
// server must cancel its base context in order to shut down.
func New(config Config) http.Handler {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	g := gateway{config}
	routes := append([]route{
		{http.MethodPost, "/v1/events", g.postEvents},
		{http.MethodGet, "/v1/regions", g.getRegions},
		{http.MethodGet, "/v1/regions/{region}", g.getRegion},
		{http.MethodGet, "/v1/regions/{region}/plan", g.getPlan},
		{http.MethodGet, "/v1/regions/{region}/plan/stream", g.streamPlan},
		{http.MethodGet, "/v1/regions/{region}/orders/{id}", g.getOrder},
	}, g.probes()...)

	// Without this, any web page could make its visitor's browser send events to a local server.
	guard := http.NewCrossOriginProtection()
	guard.SetDenyHandler(handler(func(http.ResponseWriter, *http.Request) error {
		return refuse(http.StatusForbidden, "a web page of another origin may not send events")
	}))
	return guard.Handler(router(routes))
}

// Health returns a handler with only /healthz and /readyz, for a process without the gateway role.
func Health(ready func(context.Context) error) http.Handler {
	return router(gateway{Config{Ready: ready}}.probes())
}

func (g gateway) ready(ctx context.Context) error {
	if g.Ready == nil {
		return nil
	}
	if err := g.Ready(ctx); err != nil {
		return fmt.Errorf("not ready: %w", err)
	}
	return nil
}

func (g gateway) probes() []route {
	healthy := func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, http.StatusOK, map[string]string{"status": "ok"})
	}
	return []route{
		{http.MethodGet, "/healthz", healthy},
		{http.MethodGet, "/readyz", func(w http.ResponseWriter, r *http.Request) error {
			if err := g.ready(r.Context()); err != nil {
				return err
			}
			return healthy(w, r)
		}},
	}
}
