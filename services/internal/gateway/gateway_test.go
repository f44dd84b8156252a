package gateway_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/services/internal/gateway"
)

func cancellation(region string) string {
	return fmt.Sprintf(`{"id":"e","type":"order.cancelled","region":%q,"data":{"order":"o"}}`, region)
}

func TestTheStatusTellsHowManyEventsWereTaken(t *testing.T) {
	good := cancellation("north")
	for name, c := range map[string]struct {
		body   string
		status int
		part   string
	}{
		"one":        {good, 202, `{"accepted":1,"rejected":[]}`},
		"an array":   {"[" + good + ",\n" + good + "]", 202, `"accepted":2`},
		"lines":      {good + "\n" + good + "\n", 202, `"accepted":2`},
		"no events":  {"[]", 202, `{"accepted":0,"rejected":[]}`},
		"some":       {good + "\n{}\n" + good, 207, `{"accepted":2,"rejected":[{"index":1,"field":"id","reason":"id is required"}]}`},
		"none":       {"no JSON \xff", 422, `"accepted":0`},
		"empty":      {" \n", 400, "the body is empty"},
		"too large":  {strings.Repeat(" ", 64<<20+1), 413, "larger than 64 MiB"},
		"very small": {strings.Repeat("{}\n", 100_001), 413, "more than 100000 events"},
	} {
		t.Run(name, func(t *testing.T) {
			_, h := newBackend()
			expect(t, do(h, "POST", "/v1/events", c.body), c.status, c.part)
		})
	}
}

func TestWaitingEndsOnceEveryRegionHasPublished(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		answers := make(chan *httptest.ResponseRecorder, 1)
		body := cancellation("north") + cancellation("south") + cancellation("north")
		go func() { answers <- do(h, "POST", "/v1/events?wait=true", body) }()
		for _, step := range []struct {
			region  string
			version int64
		}{{"north", 1}, {"south", 1}, {"north", 2}} {
			if synctest.Wait(); len(answers) > 0 {
				t.Fatalf("answered before %v was published", step)
			}
			b.publish(step.region, step.version)
		}
		if synctest.Wait(); len(answers) == 0 {
			t.Fatal("the signal did not end the wait")
		}
		expect(t, <-answers, 200, `"versions":{"north":2,"south":1}`)
	})
}

func TestWaitingKeepsTheStatusOfRefusals(t *testing.T) {
	b, h := newBackend()
	b.publish("north", 7)
	expect(t, do(h, "POST", "/v1/events?wait=true", cancellation("north")+"\n{}"), 207, `"versions":{"north":7}`)
	expect(t, do(h, "POST", "/v1/events?wait=true", "{}"), 422, `"accepted":0`)
	expect(t, do(h, "POST", "/v1/events?wait=soon", "{}"), 400, `wait must be true or false, not \"soon\"`)
}

func TestWaitingGivesUpAfterThirtySeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, h := newBackend()
		began := time.Now()
		expect(t, do(h, "POST", "/v1/events?wait=true", cancellation("north")), 202, `{"accepted":1,"rejected":[]}`)
		if waited := time.Since(began); waited != 30*time.Second {
			t.Errorf("waited %v on the fake clock", waited)
		}
	})
}

func TestEventsAreNotAcknowledgedWithoutKafka(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		b.kafkaDown = true
		expect(t, do(h, "POST", "/v1/events", cancellation("north")), 503, "did not reach the log in Kafka")
	})
}

func TestEventsAreRefusedForTheirHeaders(t *testing.T) {
	for _, c := range []struct {
		header, value string
		status        int
		part          string
	}{
		{"Content-Encoding", "gzip", 415, "must not be compressed"},
		{"Sec-Fetch-Site", "cross-site", 403, "another origin"},
	} {
		b, h := newBackend()
		request, answer := httptest.NewRequest("POST", "/v1/events", strings.NewReader(cancellation("north"))), httptest.NewRecorder()
		request.Header.Set(c.header, c.value)
		h.ServeHTTP(answer, request)
		if expect(t, answer, c.status, c.part); len(b.logged) > 0 {
			t.Errorf("with %s the event reached the log", c.header)
		}
	}
}

func TestViewsAreServedAndWhatIsMissingIsNamed(t *testing.T) {
	b, h := newBackend()
	expect(t, do(h, "GET", "/v1/regions", ""), 200, `{"regions":[]}`)
	b.publish("north", 4)
	for _, c := range []struct {
		request string
		status  int
		part    string
	}{
		{"GET /", 200, `"GET /v1/regions/{region}/plan"`},
		{"GET /v1/regions", 200, `{"regions":[{"region":"north","version":4,"now":"2026-03-02T08:00:00+01:00"}]}`},
		{"GET /v1/regions/north", 200, `"parked":[]`},
		{"GET /v1/regions/north/plan", 200, `{"plan":4}`},
		{"GET /v1/regions/south/levels", 404, `there is no region \"south\"`},
		{"GET /v1/regions/north/levels/fleet", 404, "fleet.configured starts one"},
		{"GET /v1/regions/north/levels/depot", 404, "the levels are [fleet production inventory]"},
		{"GET /v1/regions/north/levels/fleet?version=1", 400, "only a level's latest version"},
		{"GET /v1/regions/south/plan", 404, `there is no region \"south\"`},
		{"GET /v1/regions/north/orders/7", 404, `region \"north\" has no order \"7\"`},
		{"GET /v1/regions/north/orders/a/b", 404, "is written %2F"},
		{"GET /v1/regions/%00/plan/stream", 400, "the region must not hold control characters"},
		{"GET /v1/events", 405, "takes POST, not GET"},
		{"DELETE /v1/regions/north", 405, "takes GET, not DELETE"},
	} {
		method, target, _ := strings.Cut(c.request, " ")
		expect(t, do(h, method, target, ""), c.status, c.part)
	}
	b.redisDown = errors.New("connection refused")
	expect(t, do(h, "GET", "/v1/regions/north/plan", ""), 503, "cannot read from Redis: connection refused")
}

func TestNamesMayBeAnyText(t *testing.T) {
	b, h := newBackend()
	for i, name := range []string{"007", "a/b", "/", "..", "plan", "50% off?", "%2F", "a+b c", "Bogotá #1"} {
		status := fmt.Sprintf(`{"case":%d}`, i)
		b.orders[[2]string{name, name}] = status
		escaped := strings.ReplaceAll(url.PathEscape(name), ".", "%2E")
		expect(t, do(h, "GET", "/v1/regions/"+escaped+"/orders/"+escaped, ""), 200, status)
	}
}

func TestReadinessGivesItsReasonAndLeavesLivenessAlone(t *testing.T) {
	reason := errors.New("kafka does not answer")
	ready := func(context.Context) error { return reason }
	for _, h := range []http.Handler{gateway.Health(gateway.Config{Ready: ready}), gateway.New(gateway.Config{Ready: ready})} {
		expect(t, do(h, "GET", "/healthz", ""), 200, "ok")
		expect(t, do(h, "GET", "/readyz", ""), 503, "not ready: kafka does not answer")
	}
	reason = nil
	expect(t, do(gateway.Health(gateway.Config{Ready: ready}), "GET", "/readyz", ""), 200, "ok")
	expect(t, do(gateway.Health(gateway.Config{Ready: ready}), "GET", "/v1/regions", ""), 404, "no route")
}

func TestNoRegionIsCalledMissingWhileThePlannerCatchesUp(t *testing.T) {
	b, _ := newBackend()
	h := gateway.New(gateway.Config{Views: b, Ready: func(context.Context) error { return errors.New("catching up") }})
	for _, path := range []string{"", "/north", "/north/plan", "/north/orders/7"} {
		expect(t, do(h, "GET", "/v1/regions"+path, ""), 503, "not ready: catching up")
	}
	b.publish("north", 4)
	expect(t, do(h, "GET", "/v1/regions/north/plan", ""), 200, `{"plan":4}`)
}
