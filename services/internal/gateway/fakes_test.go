package gateway_test

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/gateway"
	"github.com/waybill-planner/waybill/services/internal/ingest"
)

// backend stands in for Kafka and Redis. Each published log record makes one version.
type backend struct {
	mu        sync.Mutex
	logged    map[string]int64 // records, by region
	versions  map[string]int64
	orders    map[[2]string]string
	watchers  map[chan struct{}]bool
	redisDown error
	kafkaDown bool
	deaf      bool // signals get lost
}

// keptUpdates is how far back the backend remembers.
const keptUpdates = 3

func newBackend() (*backend, http.Handler) { return newBackendWith(gateway.Config{}) }

func newBackendWith(config gateway.Config) (*backend, http.Handler) {
	b := &backend{
		logged: map[string]int64{}, versions: map[string]int64{},
		orders: map[[2]string]string{}, watchers: map[chan struct{}]bool{},
	}
	config.Views, config.Ingest = b, b
	return b, gateway.New(config)
}

func (b *backend) locked(do func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	do()
}

func (b *backend) publish(region string, version int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.versions[region] = version
	for watcher := range b.watchers {
		if !b.deaf && len(watcher) == 0 {
			watcher <- struct{}{}
		}
	}
}

func (b *backend) Submit(ctx context.Context, from ingest.Sender, events [][]byte) (ingest.Receipt, error) {
	if b.kafkaDown {
		<-ctx.Done()
		return ingest.Receipt{}, ctx.Err()
	}
	receipt := ingest.Receipt{Offsets: map[string]int64{}}
	for i, text := range events {
		e, err := event.Parse(text)
		if err == nil {
			err = from.Admit(e.Region)
		}
		if err != nil {
			receipt.Rejected = append(receipt.Rejected, ingest.Refusal{Index: i, Field: "id", Reason: err.Error()})
			continue
		}
		receipt.Accepted++
		b.locked(func() {
			receipt.Offsets[e.Region] = b.logged[e.Region]
			b.logged[e.Region]++
		})
	}
	return receipt, nil
}

func (b *backend) Regions(context.Context) (names []string, err error) {
	b.locked(func() { names, err = slices.Sorted(maps.Keys(b.versions)), b.redisDown })
	return names, err
}

func (b *backend) Progress(_ context.Context, region string) (offset, version int64, err error) {
	b.locked(func() { version, err = b.versions[region], b.redisDown })
	return version - 1, version, err
}

func (b *backend) Region(ctx context.Context, region string) ([]byte, error) {
	_, version, err := b.Progress(ctx, region)
	if version == 0 {
		return nil, err
	}
	return fmt.Appendf(nil, `{"region":%q,"now":"2026-03-02T08:00:00+01:00","version":%d,"parked":[]}`, region, version), err
}

func (b *backend) Plan(ctx context.Context, region string) ([]byte, int64, error) {
	_, version, err := b.Progress(ctx, region)
	if version == 0 {
		return nil, 0, err
	}
	return fmt.Appendf(nil, `{"plan":%d}`, version), version, err
}

func (b *backend) Order(_ context.Context, region, id string) ([]byte, error) {
	if status, found := b.orders[[2]string{region, id}]; found {
		return []byte(status), nil
	}
	return nil, nil
}

func (b *backend) Levels(context.Context, string) ([]byte, error) { return nil, nil }

func (b *backend) Level(context.Context, string, string) ([]byte, error) { return nil, nil }

func (b *backend) Updates(ctx context.Context, region string, after int64) (updates [][]byte, kept bool, err error) {
	_, version, err := b.Progress(ctx, region)
	if after > version || after < version-keptUpdates {
		return nil, false, err
	}
	for v := after + 1; v <= version; v++ {
		updates = append(updates, fmt.Appendf(nil, `{"update":%d}`, v))
	}
	return updates, true, err
}

func (b *backend) Watch(ctx context.Context, _ string) <-chan struct{} {
	signals := make(chan struct{}, 1)
	b.locked(func() { b.watchers[signals] = true })
	context.AfterFunc(ctx, func() { b.locked(func() { delete(b.watchers, signals) }) })
	return signals
}

// do takes headers as names and values in turn.
func do(h http.Handler, method, target, body string, headers ...string) *httptest.ResponseRecorder {
	answer, request := httptest.NewRecorder(), httptest.NewRequest(method, target, strings.NewReader(body))
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	h.ServeHTTP(answer, request)
	return answer
}

func expect(t *testing.T, answer *httptest.ResponseRecorder, status int, part string) {
	t.Helper()
	if answer.Code != status || !strings.Contains(answer.Body.String(), part) {
		t.Errorf("got %d %s, want %d with %s", answer.Code, answer.Body, status, part)
	}
	if kind := answer.Header().Get("Content-Type"); kind != "application/json" {
		t.Errorf("the answer's type is %q", kind)
	}
}
