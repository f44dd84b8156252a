package server_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const webhookSecret = "whsec_" + leak + "AAAAAAAAAAAAAAAAAAAAAAAAA"

// A subscriber knows the region north from its webhooks alone.
type subscriber struct {
	t    *testing.T
	file string // that names it as an endpoint

	mu       sync.Mutex
	down     bool
	refusals int
	bodies   map[string]string // by id
	replica  *client.Replica
	plan     model.Plan
	states   map[model.ID]model.OrderState
	driving  map[model.ID]bool
}

func subscribe(t *testing.T) *subscriber {
	s := &subscriber{t: t, bodies: map[string]string{}, replica: client.NewReplica("north"), states: map[model.ID]model.OrderState{}, driving: map[model.ID]bool{}}
	receiver := httptest.NewServer(s)
	t.Cleanup(receiver.Close)
	url := strings.Replace(receiver.URL, "//", "//me:"+leak+"@", 1) + "/" + leak + "?key=" + leak
	s.file = testbed.File(t, fmt.Sprintf(`{"name": "erp", "url": %q, "secret": %q}`, url, webhookSecret))
	return s
}

func (s *subscriber) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil || s.down {
		s.refusals++
		w.WriteHeader(http.StatusServiceUnavailable)
	} else if err := s.take(body, r.Header); err != nil {
		s.t.Errorf("%v: %.500s", err, body)
	}
}

func (s *subscriber) take(body []byte, header http.Header) error {
	verifier, err := standardwebhooks.NewWebhook(webhookSecret)
	if err != nil {
		return err
	}
	id := header.Get("webhook-id")
	if before, repeated := s.bodies[id]; repeated && before != string(body) {
		return fmt.Errorf("its id was that of %.500s", before)
	}
	s.bodies[id] = string(body)
	var m struct {
		Type string         `json:"type"`
		Data jsontext.Value `json:"data"`
	}
	var about struct {
		Vehicle model.ID         `json:"vehicle"`
		Order   model.ID         `json:"order"`
		State   model.OrderState `json:"state"`
	}
	if err := errors.Join(verifier.Verify(body, header), schematest.Check("webhook", body), json.Unmarshal(body, &m), json.Unmarshal(m.Data, &about)); err != nil {
		return err
	}
	switch m.Type {
	case "plan.updated":
		version, err := s.replica.Apply(m.Data) // which refuses a gap or a wrong hash
		if version != nil {
			s.plan = version.Plan
		}
		return err
	case "order.updated":
		s.states[about.Order] = about.State
	case "route.updated":
		s.driving[about.Vehicle] = true
	case "route.removed":
		delete(s.driving, about.Vehicle)
	}
	return nil
}

func (s *subscriber) await(check func() error) {
	s.t.Helper()
	testbed.Eventually(s.t, func() error {
		s.mu.Lock()
		defer s.mu.Unlock()
		return check()
	})
}

// awaitOrders returns once plan, routes and statuses agree that the first count orders are served.
func (s *subscriber) awaitOrders(count int) {
	s.t.Helper()
	s.await(func() error {
		planned := 0
		for _, state := range s.states {
			if state == model.OrderPlanned {
				planned++
			}
		}
		if planned != count || len(s.driving) != len(s.plan.Routes) {
			return fmt.Errorf("the statuses are %v, and %v drive the plan's %d routes", s.states, s.driving, len(s.plan.Routes))
		}
		return servesAll(s.plan, count)
	})
}

func (s *subscriber) setDown(down bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down, s.refusals = down, 0
}

func TestAWebhookReceivesItsUpdatesAcrossRestarts(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, flags ...string) {
		t.Parallel()
		erp := subscribe(t)
		flags = append(flags, "--topic-prefix", testbed.Prefix(t), "--log-level=debug", "WAYBILL_WEBHOOKS="+erp.file)
		var url, shown string
		send := func(lines ...[]string) {
			_, err := clientOf(t, url).SendAndWait(testbed.Context(t), parse(t, lines...)...)
			must(t, err)
		}
		for round, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
			running := serve(t, flags...)
			url, _ = running.ready()
			send(fleet("north"), orders("north", 10*round, 10*round+5))
			erp.awaitOrders(10*round + 5)
			erp.setDown(true)
			send(orders("north", 10*round+5, 10*round+10))
			erp.await(func() error {
				if erp.refusals == 0 {
					return errors.New("nothing was tried")
				}
				return nil
			})
			awaitStatus(t, url+"/readyz", http.StatusOK)
			shown += awaitStatus(t, url+"/metrics", http.StatusOK)
			must(t, running.Process.Signal(signal))
			running.exitCode()
			shown += running.said()
			erp.setDown(false)
		}
		url, _ = serve(t, flags...).ready()
		erp.awaitOrders(20)
		var cancellations []string
		for i := range 20 {
			cancellations = append(cancellations, line("north", fmt.Sprint("cancel-", i), event.OrderCancelled, fmt.Sprintf(`{"order": "SO-%03d"}`, i)))
		}
		send(cancellations)
		erp.awaitOrders(0)

		wantText(t, shown, `waybill_webhook_deliveries_total{endpoint="erp",type="plan.updated"}`, `waybill_webhook_lag_records{endpoint="erp",topic=`, "webhooks resume")
		if strings.Contains(shown, leak) {
			t.Errorf("a credential is shown: %s", shown)
		}
	}
	t.Run("embedded", func(t *testing.T) { check(t, "--data", t.TempDir(), "--kafka-listen", "127.0.0.1:0") })
	t.Run("real", func(t *testing.T) {
		check(t, "--kafka", strings.Join(testbed.Kafka(t), ","), "--redis", testbed.Redis(t), "--partitions", "2")
	})
}

func TestAWebhookGetsWhatWasPlannedBeforeAnyGatewayRan(t *testing.T) {
	t.Parallel()
	erp, pair := subscribe(t), testbed.Embedded(t)
	config := server.Config{Brokers: []string{pair.Kafka}, RedisURL: pair.RedisURL, Partitions: 1, Webhooks: erp.file}
	start(t, config, server.Ingest, server.Planner)

	// The orders' meta makes an update too large for one record.
	cluster, day := connect(t, config.Brokers, ""), fleet("north")
	for _, order := range orders("north", 0, 90) {
		day = append(day, strings.Replace(order, `"quantity"`, `"meta": "`+strings.Repeat("x", 15_000)+`", "quantity"`, 1))
	}
	day = append(day[4:], day[:4]...) // the vans come last, so that one version plans them all
	must(t, cluster.Write(testbed.Context(t), []kafka.Record{{Topic: cluster.Topics.Demand, Value: []byte(strings.Join(day, "\n"))}}))
	testbed.Eventually(t, func() error {
		for _, update := range published(t, cluster) {
			if strings.Contains(string(update), `"part":2,`) {
				return nil
			}
		}
		return errors.New("no update has come in parts")
	})
	start(t, config, server.Gateway)
	erp.awaitOrders(90)
}

func TestAFaultyFileOfWebhooksEndsTheStart(t *testing.T) {
	t.Parallel()
	running := serve(t, "--kafka-listen=127.0.0.1:0", "--webhooks="+testbed.File(t, `{"name": "erp", "url": "http://127.0.0.1", "secret": "`+leak+`"}`))
	if code := running.exitCode(); code != 2 || strings.Contains(running.said(), leak) {
		t.Errorf("exit %d", code)
	}
	wantText(t, running.said(), "--webhooks: ", "line 1: the secret must be")
}

func (k secureKafka) webhooks(t *testing.T) {
	erp := subscribe(t)
	running, _ := start(t, server.Config{
		Brokers: []string{k.SASLOverTLS}, Kafka: k.login("scram-sha-512", kafkaPassword),
		RedisURL: testbed.Embedded(t).RedisURL, Prefix: testbed.Prefix(t), Partitions: 1, Webhooks: erp.file,
	})
	_, err := clientOf(t, running.URL).Send(testbed.Context(t), parse(t, fleet("north"), orders("north", 0, 3))...)
	must(t, err)
	erp.awaitOrders(3) // a lane sends the second status only once it has committed the first
}
