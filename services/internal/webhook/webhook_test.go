package webhook

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// A site is a cluster to which the test itself publishes.
type site struct {
	*kafka.Cluster
	t       *testing.T
	brokers []string
}

func eachSite(t *testing.T, partitions int, test func(t *testing.T, s site)) {
	t.Parallel()
	testbed.Each(t, func(t *testing.T, brokers []string, _ string) {
		cluster, err := kafka.Connect(t.Context(), kafka.Config{Brokers: brokers, Prefix: testbed.Prefix(t), Partitions: partitions})
		must(t, err)
		t.Cleanup(cluster.Close)
		must(t, cluster.EnsureTopics(testbed.Context(t)))
		test(t, site{cluster, t, brokers})
	})
}

func (s site) owner(region string, epoch int) author { return author{s.Topics, region, epoch} }

func (s site) publish(records ...kafka.Record) {
	s.t.Helper()
	must(s.t, s.Write(testbed.Context(s.t), records))
}

func (s site) enrol(lines ...string) *Sender {
	s.t.Helper()
	sender, err := Enrol(testbed.Context(s.t), s.Cluster, load(s.t, lines...), slog.New(slog.NewTextHandler(s.t.Output(), nil)))
	must(s.t, err)
	return sender
}

// run sends until the test ends or stop is called.
func (s site) run(sender *Sender) (stop func()) {
	ctx, cancel := context.WithCancel(s.t.Context())
	ended := make(chan error)
	go func() { ended <- sender.Run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(stop)
	return stop
}

// awaitCommit returns once an endpoint's group has come to an offset in the first partition of the plans.
func (s site) awaitCommit(name string, next int64) {
	s.t.Helper()
	first := kafka.Partition{Topic: s.Topics.Plans}
	testbed.Eventually(s.t, func() error {
		if marks, err := s.Bookmarks(testbed.Context(s.t), "webhook."+name, []kafka.Partition{first}); marks[first].Next < next {
			return fmt.Errorf("the group is at %v (%w)", marks, err)
		}
		return nil
	})
}

func awaitLag(t *testing.T, sender *Sender, name string, want float64) {
	t.Helper()
	registry := prometheus.NewRegistry()
	registry.MustRegister(lagCollector{sender})
	testbed.Eventually(t, func() error {
		families, err := registry.Gather()
		got, series := 0.0, 0
		for _, family := range families {
			for _, metric := range family.Metric {
				if metric.Label[0].GetValue() == name {
					got, series = got+metric.Gauge.GetValue(), series+1
				}
			}
		}
		if got != want || series == 0 {
			return fmt.Errorf("the lag of %s is %v in %d series, want %v (%w)", name, got, series, want, err)
		}
		return nil
	})
}

// A receiver verifies each request, and answers with its status.
type receiver struct {
	t         *testing.T
	name, url string
	status    atomic.Int32

	mu       sync.Mutex
	taken    []string          // gists
	bodies   map[string]string // by id, refused ones included
	refusals int
}

func receive(t *testing.T, name string) *receiver {
	r := &receiver{t: t, name: name, bodies: map[string]string{}}
	r.status.Store(http.StatusNoContent)
	server := httptest.NewServer(r)
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func (r *receiver) line(more ...string) string { return line(r.name, r.url, more...) }

func (r *receiver) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return
	}
	if err := verify(secretOf(r.name), body, request.Header); err != nil {
		r.t.Error(err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	id, status := request.Header.Get("webhook-id"), int(r.status.Load())
	if before, known := r.bodies[id]; known && before != string(body) {
		r.t.Errorf("%s was %s, and is now %s", id, before, body)
	}
	if r.bodies[id] = string(body); status == http.StatusNoContent {
		r.taken = append(r.taken, gist(body))
	} else {
		r.refusals++
	}
	w.WriteHeader(status)
}

func (r *receiver) await(check func() error) {
	r.t.Helper()
	testbed.Eventually(r.t, func() error {
		r.mu.Lock()
		defer r.mu.Unlock()
		return check()
	})
}

// next waits for as many messages as are wanted, which must be those and all that have come.
func (r *receiver) next(want ...string) {
	r.t.Helper()
	var got []string
	r.await(func() error {
		if len(r.taken) < len(want) {
			return fmt.Errorf("%s got %q, want %q", r.name, r.taken, want)
		}
		got, r.taken = r.taken, nil
		return nil
	})
	if !slices.Equal(got, want) {
		r.t.Fatalf("%s got %q, want %q", r.name, got, want)
	}
}

func TestTheReadersRulesHoldAcrossRestarts(t *testing.T) {
	eachSite(t, 1, func(t *testing.T, s site) {
		erp, first, second, third := receive(t, "erp"), s.owner("north", 1), s.owner("north", 2), s.owner("north", 3)
		s.publish(first.update(1), second.claim(), second.part(2, 1, 2))
		s.enrol(erp.line()) // and it stops before it has joined its group
		s.publish(first.update(2), second.part(2, 2, 2), third.claim(), third.part(3, 1, 2), s.owner("south", 1).update(1))
		stop := s.run(s.enrol(erp.line()))
		erp.next("plan.updated north 2:2 2.1+2.2", "plan.updated south 1:1 1.1")
		s.awaitCommit("erp", 6)
		stop()

		s.publish(second.update(3), third.part(3, 2, 2), third.update(2), third.update(4))
		stop = s.run(s.enrol(erp.line()))
		erp.next("plan.updated north 3:3 3.1+3.2", "plan.updated north 3:4 3.1")
		s.awaitCommit("erp", 12)
		stop()

		// An operator moves the offset back, which drops its note.
		must(t, s.SetBookmarks(testbed.Context(t), "webhook.erp", map[kafka.Partition]kafka.Bookmark{{Topic: s.Topics.Plans}: {Next: 8}}))
		s.run(s.enrol(erp.line()))
		erp.next("plan.updated north 3:3 3.1+3.2", "plan.updated north 3:4 3.1")
		if len(erp.bodies) != 4 {
			t.Errorf("4 messages came under %d ids", len(erp.bodies))
		}
	})
}

func TestAnEndpointInTroubleDelaysNobodyAndLosesNothing(t *testing.T) {
	eachSite(t, 1, func(t *testing.T, s site) {
		app, down, gone := receive(t, "app"), receive(t, "down"), receive(t, "gone")
		down.status.Store(http.StatusServiceUnavailable)
		gone.status.Store(http.StatusGone)
		lines := []string{app.line(`"updates": ["route"]`, `"regions": ["north"]`), down.line(`"updates": ["plan"]`), gone.line(`"updates": ["order"]`)}
		sender, north := s.enrol(lines...), s.owner("north", 1)
		stop := s.run(sender)
		s.publish(north.update(1), north.update(2), north.status("A", 1, 0), north.status("B", 2, 1), north.status("C", 2, 1),
			north.route("van", 1), s.owner("south", 1).route("van", 1), tombstone(north.route("van", 2)))
		app.next("route.updated north 1:1 van", "route.removed north 1:2 van")
		awaitLag(t, sender, "app", 0)
		awaitLag(t, sender, "down", 2)
		awaitLag(t, sender, "gone", 3)
		for r, least := range map[*receiver]int{down: 2, gone: 1} {
			r.await(func() error {
				if r.refusals < least {
					return fmt.Errorf("%s was tried %d times", r.name, r.refusals)
				}
				return nil
			})
		}
		stop()

		down.status.Store(http.StatusNoContent)
		gone.status.Store(http.StatusNoContent)
		s.run(s.enrol(lines...))
		down.next("plan.updated north 1:1 1.1", "plan.updated north 1:2 1.1")
		gone.next("order.updated north 1:1 A", "order.updated north 1:2 B", "order.updated north 1:2 C")
		if len(down.bodies) != 2 || gone.refusals != 1 {
			t.Errorf("2 messages came under %d ids, and 410 was answered %d times", len(down.bodies), gone.refusals)
		}
	})
}

func TestExpiredUpdatesAreCountedAndTheRestDelivered(t *testing.T) {
	eachSite(t, 1, func(t *testing.T, s site) {
		erp, north := receive(t, "erp"), s.owner("north", 1)
		s.publish(north.update(1), north.update(2), north.update(3))
		sender := s.enrol(erp.line(`"start": "earliest"`))
		testbed.Expire(t, s.brokers, s.Topics.Plans, 2)
		s.run(sender)
		erp.next("plan.updated north 1:3 1.1")
		if expired := testutil.ToFloat64(sender.subscriptions[0].meters.expired); expired != 2 {
			t.Errorf("%v records count as expired", expired)
		}
	})
}

func TestAnEndpointMayAskForMoreWhileItsGroupHasMembers(t *testing.T) {
	eachSite(t, 1, func(t *testing.T, s site) {
		erp, north := receive(t, "erp"), s.owner("north", 1)
		s.run(s.enrol(erp.line(`"updates": ["plan"]`)))
		s.publish(north.update(1), north.status("old", 1, 0))
		erp.next("plan.updated north 1:1 1.1")
		s.awaitCommit("erp", 1)
		wider := s.enrol(erp.line())
		s.publish(north.status("new", 1, 1))
		s.run(wider)
		erp.next("order.updated north 1:1 new")
	})
}

func TestProcessesShareAnEndpointAndTakeOverFromEachOther(t *testing.T) {
	eachSite(t, 2, func(t *testing.T, s site) {
		const regions, versions = 6, 30
		erp := receive(t, "erp")
		senders := []*Sender{s.enrol(erp.line(`"updates": ["plan"]`)), s.enrol(erp.line(`"updates": ["plan"]`))}
		stop := s.run(senders[0])
		s.run(senders[1])
		testbed.Eventually(t, func() error {
			if slices.ContainsFunc(senders, func(s *Sender) bool {
				lanes := s.subscriptions[0].lanes.Load()
				return lanes == nil || len(*lanes) != 1
			}) {
				return fmt.Errorf("the partitions are not shared out")
			}
			return nil
		})
		for version := 1; version <= versions; version++ {
			var round []kafka.Record
			for region := range regions {
				round = append(round, s.owner(fmt.Sprint(region), 1).update(version))
			}
			if s.publish(round...); version == versions/2 {
				stop()
			}
		}
		erp.await(func() error {
			if len(erp.bodies) < regions*versions {
				return fmt.Errorf("%d messages have come", len(erp.bodies))
			}
			var reached [regions]int
			for _, taken := range erp.taken {
				var region, version int
				// Only a region's latest message may come again.
				if _, err := fmt.Sscanf(taken, "plan.updated %d 1:%d", &region, &version); err != nil || version != reached[region] && version != reached[region]+1 {
					t.Fatalf("%s came after version %d", taken, reached[region])
				}
				reached[region] = version
			}
			return nil
		})
	})
}
