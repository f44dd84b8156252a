package gateway_test

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func open(t *testing.T, method, url, body, lastEventID string) *http.Response {
	t.Helper()
	request, err := http.NewRequestWithContext(testbed.Context(t), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Last-Event-ID", lastEventID)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { response.Body.Close() })
	return response
}

// firstMessage checks the name of a stream's first event and its data's schema, and returns its id.
func firstMessage(t *testing.T, stream *http.Response, name string) (id int) {
	t.Helper()
	fields := map[string]string{}
	for lines := bufio.NewScanner(stream.Body); fields["data"] == "" && lines.Scan(); {
		field, value, _ := strings.Cut(lines.Text(), ": ")
		fields[field] = value
	}
	if _, err := fmt.Sscan(fields["id"], &id); err != nil || fields["event"] != name {
		t.Fatalf("got %q, want the event %s", fields, name)
	}
	schematest.Validate(t, name, []byte(fields["data"]))
	return id
}

func TestARealServerAnswersAsItsSchemasSay(t *testing.T) {
	morning, err := os.ReadFile("../../../examples/grocer.ndjson")
	if err != nil {
		t.Fatal(err)
	}
	const (
		order  = `{"id": "o", "region": "lyon", "type": "order.upserted", "data": {"id": "B/1", "location": {"lat": 45.7, "lon": 4.8}}}`
		parked = `{"id": "p", "region": "lyon", "type": "vehicle.failed", "data": {"vehicle": "bus"}}`
	)
	testbed.Each(t, func(t *testing.T, brokers []string, redisURL string) {
		running, err := server.Start(t.Context(), server.Config{Brokers: brokers, RedisURL: redisURL, Prefix: testbed.Prefix(t), Partitions: 2})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = running.Wait() })
		ask := func(request, body string, status int, schema, part string) {
			t.Helper()
			method, path, _ := strings.Cut(request, " ")
			response := open(t, method, running.URL+path, body, "")
			text, err := io.ReadAll(response.Body)
			if err != nil || response.StatusCode != status || !strings.Contains(string(text), part) {
				t.Errorf("%s: got %d %s (%v), want %d with %s", request, response.StatusCode, text, err, status, part)
			}
			schematest.Validate(t, schema, text)
		}

		streamURL := running.URL + "/v1/regions/lyon/plan/stream"
		early := open(t, "GET", streamURL, "", "")
		for open(t, "GET", running.URL+"/readyz", "", "").StatusCode != http.StatusOK {
			time.Sleep(50 * time.Millisecond)
		}
		ask("GET /v1/regions/lyon/plan", "", 404, "error", "no region")
		ask("POST /v1/events?wait=true", string(morning), 200, "receipt", `"versions":{"lyon":`)
		seen := firstMessage(t, early, "plan")

		// What a wait has acknowledged can be read at once.
		ask("POST /v1/events?wait=true", order+"\nbroken\n"+parked, 207, "receipt", `"index":1`)
		ask("GET /v1/regions/lyon/orders/B%2F1", "", 200, "order-status", `"state":"planned"`)
		ask("GET /v1/regions/lyon/plan", "", 200, "plan", `"order":"B/1"`)
		ask("GET /v1/regions/lyon", "", 200, "region", `"waits_for":"vehicle bus"`)
		ask("GET /v1/regions", "", 200, "regions", `"region":"lyon"`)
		ask("POST /v1/events?wait=true", order, 200, "receipt", `"accepted":1`) // a repeat ends the wait too

		if next := firstMessage(t, open(t, "GET", streamURL, "", fmt.Sprint(seen)), "update"); next != seen+1 {
			t.Errorf("after version %d the stream resumed with %d", seen, next)
		}
	})
}
