package server_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// serveCapped runs a server that the system would end if it took more than some memory.
func serveCapped(t *testing.T, bytes int, roles string) (url string, cluster *kafka.Cluster) {
	if testing.Short() {
		t.Skip("-short sends nothing large")
	}
	t.Parallel()
	brokers, prefix := testbed.Kafka(t), testbed.Prefix(t)
	url, _ = serveUnder(t, []string{testbed.Program(t, "prlimit"), fmt.Sprint("--data=", bytes)}, "--roles="+roles,
		"--kafka="+brokers[0], "--redis="+testbed.Redis(t), "--topic-prefix="+prefix, "--partitions=1").ready()
	return url, connect(t, brokers, prefix)
}

// post returns the status 0 for a body that was refused while it was still being sent.
func post(url, body string) (status int, answer string) {
	response, err := http.Post(url+"/v1/events", "", strings.NewReader(body))
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

func TestAnEventPastALimitIsRefusedOnBothWaysInUnderACapOnMemory(t *testing.T) {
	url, cluster := serveCapped(t, 512<<20, "ingest,planner,gateway")
	const large = 2 << 20
	order := func(more string) string {
		return line("north", "e", event.OrderUpserted, `{"id": "SO-1", "location": {"x": 1, "y": 1}, `+more+`}`)
	}
	cases := []struct{ text, reason string }{
		{order(`"meta": "` + strings.Repeat("m", event.MaxBytes) + `"`), "the limit is 8388608"},
		{order(`"meta": ` + strings.Repeat("[", large/2) + strings.Repeat("]", large/2)), "nested at most 32 deep"},
		{line("north", strings.Repeat("x", large), event.OrderCancelled, `{"order": 1}`), "at most 256 bytes"},
		{order(`"quantity": {"kg": 1` + strings.Repeat("0", large) + `}`), "kg must be at most"},
		{order(`"service_s": 1e999999999999`), "service_s must be at most"},
		{order(`"windows": [` + strings.Repeat("{},", large/3) + `{}]`), "must have at most 100"},
		{line("north", "e", event.VehicleUpserted, `{"id": "van", "depot": "hub", "count": 2000000000}`), "count must be"},
	}
	for _, c := range cases {
		if status, answer := post(url, c.text); status != 422 || !strings.Contains(answer, c.reason) || len(answer) > 1000 {
			t.Errorf("got %d %.500s, want %q", status, answer, c.reason)
		}
	}
	for _, c := range cases {
		must(t, cluster.Write(testbed.Context(t), []kafka.Record{{Topic: cluster.Topics.Demand, Value: []byte(c.text)}}))
	}
	day := strings.Join(slices.Concat(fleet("north"), orders("north", 0, 3)), "\n")
	must(t, cluster.Write(testbed.Context(t), []kafka.Record{{Topic: cluster.Topics.Demand, Value: []byte(day)}}))
	awaitPlan(t, url, "north", 3)
	for i, record := range testbed.Await(t, cluster, cluster.Topics.Rejected, 2*len(cases)) {
		var rejection event.Rejection
		must(t, json.Unmarshal(record.Value, &rejection))
		wantText(t, rejection.Reason, cases[i%len(cases)].reason)
	}
}

func TestAFloodOfLargePostsIsRefusedUnderACapOnMemory(t *testing.T) {
	url, _ := serveCapped(t, 1<<30, "gateway")
	const most = 64 << 20
	bodies := []struct {
		text   string
		status int
	}{
		{strings.Repeat("1\n", most/2), 413},
		{"[" + strings.Repeat("1,", most/2-2) + "1]", 413},
		{orders("north", 0, 1)[0] + strings.Repeat(" ", most-1000), 202},
		{strings.Repeat("{}", 10_000), 422},
	}
	var flood sync.WaitGroup
	for i := range 48 {
		flood.Go(func() {
			body := bodies[i%len(bodies)]
			if status, _ := post(url, body.text); !slices.Contains([]int{body.status, 503, 0}, status) {
				t.Errorf("%.20q got %d, want %d or 503", body.text, status, body.status)
			}
		})
	}
	if status, answer := post(url, orders("north", 0, 1)[0]); status != 202 {
		t.Errorf("during the flood one event got %d %s", status, answer)
	}
	flood.Wait()
	// A sender may be gone before the gateway has let go of its body.
	awaitNoBodies(t, url)
	for _, body := range bodies {
		if status, _ := post(url, body.text); status != body.status {
			t.Errorf("after the flood %.20q got %d, want %d", body.text, status, body.status)
		}
		awaitNoBodies(t, url)
	}
}

func awaitNoBodies(t *testing.T, url string) {
	t.Helper()
	testbed.Eventually(t, func() error {
		if shown := awaitStatus(t, url+"/metrics", http.StatusOK); !strings.Contains(shown, "waybill_http_body_bytes 0\n") {
			return fmt.Errorf("bodies are still held:\n%s", shown)
		}
		return nil
	})
}
