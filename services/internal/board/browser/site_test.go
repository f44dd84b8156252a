package browser

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const adminToken = "the-secret-of-the-admin"

// site is a whole server, on an embedded broker and Redis.
type site struct {
	t    testing.TB
	url  string
	stop func()
}

func serve(t testing.TB, config server.Config) *site {
	launch(t) // or skip, before anything is started
	config.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	ctx, cancel := context.WithCancel(context.Background())
	running, err := server.Start(ctx, config)
	if err != nil {
		cancel()
		t.Fatal(err)
	}
	s := &site{t: t, url: running.URL, stop: sync.OnceFunc(func() {
		cancel()
		if err := running.Wait(); err != nil {
			t.Error(err)
		}
	})}
	t.Cleanup(s.stop)
	testbed.Eventually(t, func() error { return s.request(http.MethodGet, "/readyz", "", nil) })
	return s
}

func (s *site) request(method, path, body string, answer any) error {
	request, err := http.NewRequest(method, s.url+path, strings.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+adminToken)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	switch {
	case response.StatusCode != http.StatusOK:
		return fmt.Errorf("%s answers %s: %.500s", path, response.Status, text)
	case err != nil || answer == nil:
		return err
	default:
		return json.Unmarshal(text, answer)
	}
}

// send takes events as a type, a space and the data, and waits until they are planned.
func (s *site) send(region string, events ...string) {
	s.t.Helper()
	must(s.t, s.request(http.MethodPost, "/v1/events?wait=true", envelopes(region, events...), nil))
}

func envelopes(region string, events ...string) string {
	var lines strings.Builder
	for _, e := range events {
		kind, data, _ := strings.Cut(strings.Join(strings.Fields(e), " "), " ")
		fmt.Fprintf(&lines, `{"id": %q, "source": "erp", "type": %q, "region": %q, "data": %s}`+"\n", rand.Text(), kind, region, data)
	}
	return lines.String()
}

// grocer sends the example of the quick start, in which van-1 is on the road and A-6 cannot be served.
func (s *site) grocer() *site {
	events, err := os.ReadFile("../../../../examples/grocer.ndjson")
	must(s.t, err)
	must(s.t, s.request(http.MethodPost, "/v1/events?wait=true", string(events), nil))
	return s
}

func (s *site) plan(region string) (plan model.Plan) {
	s.t.Helper()
	must(s.t, s.request(http.MethodGet, "/v1/regions/"+url.PathEscape(region)+"/plan", "", &plan))
	return plan
}

func (s *site) status(region, order string) (status model.OrderStatus) {
	s.t.Helper()
	must(s.t, s.request(http.MethodGet, "/v1/regions/"+url.PathEscape(region)+"/orders/"+url.PathEscape(order), "", &status))
	return status
}

// onAPlane returns the events that open a region at 06:00 in Bogotá, followed by others.
func onAPlane(events ...string) []string {
	return append([]string{
		`region.configured {"timezone": "America/Bogota", "clock": "manual", "travel": {"speed_kph": 60}}`,
		`clock.ticked {"now": "2026-03-02T06:00:00-05:00"}`,
		`depot.upserted {"id": "hub", "location": {"x": 0, "y": 0}}`,
	}, events...)
}

const oneVan = `vehicle.upserted {"id": "van", "depot": "hub", "capacity": {"kg": 100}}`

// orderAt returns an order that lies so many kilometres east of the depot.
func orderAt(id string, x int) string {
	return fmt.Sprintf(`order.upserted {"id": %q, "location": {"x": %d, "y": 0}, "quantity": {"kg": 10}, "service_s": 600}`, id, x)
}

// The colours of the first vehicle, and of trouble.
var blue, red = [3]int{0x25, 0x63, 0xeb}, [3]int{0xd9, 0x2d, 0x20}
