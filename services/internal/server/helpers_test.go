package server_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// each runs a test with the settings of a server on the embedded and on the real pair.
func each(t *testing.T, test func(t *testing.T, config server.Config)) {
	t.Parallel()
	testbed.Each(t, func(t *testing.T, brokers []string, redisURL string) {
		test(t, server.Config{Brokers: brokers, RedisURL: redisURL, Prefix: testbed.Prefix(t), Partitions: 4})
	})
}

// start runs a server until the test ends or stop is called.
func start(t *testing.T, config server.Config, roles ...string) (running *server.Server, stop func()) {
	t.Helper()
	config.Roles, config.Log = roles, slog.New(slog.NewTextHandler(t.Output(), nil))
	ctx, cancel := context.WithCancel(t.Context())
	running, err := server.Start(ctx, config)
	if err != nil {
		cancel()
		t.Fatal(err)
	}
	stop = sync.OnceFunc(func() {
		cancel()
		if err := running.Wait(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	awaitStatus(t, running.URL+"/readyz", http.StatusOK)
	return running, stop
}

func awaitStatus(t *testing.T, url string, want int) (body string) {
	t.Helper()
	testbed.Eventually(t, func() error {
		response, err := http.Get(url)
		if err != nil {
			return err
		}
		defer response.Body.Close()
		text, err := io.ReadAll(response.Body)
		if body = string(text); response.StatusCode != want {
			return fmt.Errorf("%s answers %s: %s", url, response.Status, body)
		}
		return err
	})
	return body
}

func connect(t *testing.T, brokers []string, prefix string) *kafka.Cluster {
	cluster, err := kafka.Connect(t.Context(), kafka.Config{Brokers: brokers, Prefix: prefix})
	must(t, err)
	t.Cleanup(cluster.Close)
	return cluster
}

func clientOf(t *testing.T, url string) *client.Client {
	c, err := client.New(client.Config{Server: url})
	must(t, err)
	return c
}

// fleet returns the events, one a line, that make a region ready for orders.
func fleet(region string) []string {
	return []string{
		line(region, "settings", event.RegionConfigured, `{"clock": "manual"}`),
		line(region, "clock", event.ClockTicked, `{"now": "2026-03-02T06:00:00Z"}`),
		line(region, "depot", event.DepotUpserted, `{"id": "hub", "location": {"x": 0, "y": 0}}`),
		line(region, "vans", event.VehicleUpserted, `{"id": "van", "count": 10, "depot": "hub", "capacity": {"kg": 100}}`),
	}
}

// orders returns the events for the orders numbered from first up to end.
func orders(region string, first, end int) (lines []string) {
	for i := first; i < end; i++ {
		data := fmt.Sprintf(`{"id": "SO-%03d", "location": {"x": %d, "y": %d}, "quantity": {"kg": 10}}`, i, i*7%19-9, i*5%17-8)
		lines = append(lines, line(region, fmt.Sprint("order-", i), event.OrderUpserted, data))
	}
	return lines
}

func line(region, id string, kind event.Type, data string) string {
	return fmt.Sprintf(`{"id": %q, "type": %q, "region": %q, "data": %s}`, id, kind, region, data)
}

func parse(t *testing.T, lines ...[]string) (events []event.Event) {
	for _, text := range slices.Concat(lines...) {
		parsed, err := event.Parse([]byte(text))
		must(t, err)
		events = append(events, parsed)
	}
	return events
}

// servesAll reports how a plan differs from one with a stop for each of the first count orders.
func servesAll(plan model.Plan, count int) error {
	var got, want []string
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			for _, stop := range trip.Stops {
				got = append(got, string(stop.Order))
			}
		}
	}
	for i := range count {
		want = append(want, fmt.Sprintf("SO-%03d", i))
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		return fmt.Errorf("version %d of %s serves %q, want %d orders; unassigned: %+v", plan.Version, plan.Region, got, count, plan.Unassigned)
	}
	return nil
}

func awaitPlan(t *testing.T, url, region string, count int) (plan model.Plan) {
	t.Helper()
	c := clientOf(t, url)
	testbed.Eventually(t, func() (err error) {
		if plan, err = c.Plan(t.Context(), region); err != nil {
			return err
		}
		return servesAll(plan, count)
	})
	return plan
}

// replay applies updates as a subscriber does, and returns each version's hash and the last plan.
func replay(t *testing.T, region string, updates [][]byte) (hashes map[int64]string, last model.Plan) {
	t.Helper()
	replica, hashes := client.NewReplica(region), map[int64]string{}
	for _, update := range updates {
		version, err := replica.Apply(update)
		must(t, err)
		if version != nil {
			last, hashes[version.Plan.Version] = version.Plan, version.Plan.Hash
		}
	}
	return hashes, last
}

func published(t *testing.T, cluster *kafka.Cluster) (updates [][]byte) {
	for _, record := range testbed.Records(t, cluster, cluster.Topics.Plans) {
		updates = append(updates, record.Value)
	}
	return updates
}

// closedPort returns a loopback address on which nothing listens.
func closedPort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	return listener.Addr().String()
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is not in: %s", part, got)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
