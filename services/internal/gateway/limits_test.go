package gateway_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/gateway"
)

func TestEachTokenHasItsOwnRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, _, as := guarded(t, gateway.Config{RateLimit: 3})
		for _, pause := range []time.Duration{time.Second, time.Minute, 0} {
			for range 3 {
				expect(t, do(as("board"), "GET", "/v1/regions", ""), 200, "regions")
			}
			answer := do(as("board"), "GET", "/v1/regions", "")
			if expect(t, answer, 429, "limit of 3 requests"); answer.Header().Get("Retry-After") != "1" {
				t.Errorf("the headers are %v", answer.Header())
			}
			expect(t, do(as("admin"), "GET", "/v1/regions", ""), 200, "regions")
			expect(t, do(as("board"), "GET", "/readyz", ""), 200, "ok")
			time.Sleep(pause)
		}
	})
}

func TestWithoutTokensEachAddressHasItsOwnRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, h := newBackendWith(gateway.Config{RateLimit: 1})
		var statuses []int
		for _, from := range []string{"127.0.0.1:1", "127.0.0.1:2", "127.0.0.2:1"} {
			request, answer := httptest.NewRequest("GET", "/", nil), httptest.NewRecorder()
			request.RemoteAddr = from
			h.ServeHTTP(answer, request)
			statuses = append(statuses, answer.Code)
		}
		if fmt.Sprint(statuses) != "[200 429 200]" {
			t.Errorf("got %v", statuses)
		}
	})
}

func TestStreamsBeyondTheLimitWaitForAPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackendWith(gateway.Config{MaxStreams: 1})
		b.publish("north", 1)
		first := subscribe(t, h, "")
		first.receives(message("plan", 1))
		expect(t, do(h, "GET", "/v1/regions/north/plan/stream", ""), 429, "1 plan streams")
		wantMetrics(t, h, "waybill_http_streams 1")
		first.leave()
		<-first.ended
		subscribe(t, h, "").receives(message("plan", 1))
	})
}

func TestNoEventOpensARegionBeyondTheLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		for i := range model.MaxRegions - 1 {
			b.publish(fmt.Sprint(i), 1)
		}
		body := cancellation("last") + cancellation("beyond") + cancellation("last") + cancellation("7")
		expect(t, do(h, "POST", "/v1/events", body), 207, `{"accepted":3,"rejected":[{"index":1,`)
		time.Sleep(5 * time.Second) // no planner has listed it yet
		expect(t, do(h, "POST", "/v1/events", cancellation("beyond")), 422, "2000 already")

		time.Sleep(2 * time.Minute) // nor ever will, so its place is free again
		expect(t, do(h, "POST", "/v1/events", cancellation("beyond")), 202, `"accepted":1`)
	})
}

func TestEventsAreTakenWhileRedisIsDown(t *testing.T) {
	b, h := newBackend()
	b.redisDown = errors.New("down")
	expect(t, do(h, "POST", "/v1/events", cancellation("new")), 202, `"accepted":1`)
}

func TestAFullDiskIsToldAtOnce(t *testing.T) {
	_, h := newBackendWith(gateway.Config{Writable: func() error { return errors.New("no room") }})
	expect(t, do(h, "POST", "/v1/events", cancellation("north")), 503, "no room")
}

func TestARegionThatRedisLostIsAwaitedForAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, _, as := guarded(t, gateway.Config{})
		b.publish("south", 1)
		expect(t, do(as("admin"), "GET", "/v1/regions/south/plan", ""), 200, "plan")
		time.Sleep(time.Hour)
		clear(b.versions)
		expect(t, do(as("admin"), "GET", "/v1/regions/south/orders/7", ""), 503, "rebuild")
		expect(t, do(as("admin"), "GET", "/v1/regions", ""), 503, "rebuild")
		expect(t, do(as("board"), "GET", "/v1/regions", ""), 200, "[]")
		expect(t, do(as("admin"), "GET", "/v1/regions/never/plan", ""), 404, "no region")
		time.Sleep(time.Minute)
		expect(t, do(as("admin"), "GET", "/v1/regions/south/plan", ""), 404, "no region")
	})
}

// pipes is a listener without buffers, whose deadlines follow a test's clock.
type pipes chan net.Conn

func (p pipes) Addr() net.Addr { return &net.UnixAddr{} }
func (p pipes) Close() error   { close(p); return nil }
func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

// call begins a request to a real HTTP server.
func call(t *testing.T, h http.Handler, request string, length int) net.Conn {
	listener, web := make(pipes), &http.Server{Handler: h}
	go func() { _ = web.Serve(listener) }()
	t.Cleanup(func() {
		_ = web.Close()
		time.Sleep(time.Second) // the server lingers over an unread body
	})
	ours, theirs := net.Pipe()
	listener <- theirs
	fmt.Fprintf(ours, "%s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", request, length)
	return ours
}

func statusOn(t *testing.T, conn net.Conn) int {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode
}

func TestABodyMustKeepComing(t *testing.T) {
	for name, c := range map[string]struct{ piece, pieces, length, status int }{
		"stalled":         {1 << 20, 1, 2 << 20, 408},
		"trickling":       {1, 100, 100, 408},
		"slow but steady": {200 << 10, 10, 2000 << 10, 202},
	} {
		synctest.Test(t, func(t *testing.T) {
			_, h := newBackend()
			conn := call(t, h, "POST /v1/events", c.length+2)
			go func() {
				_, err := io.WriteString(conn, "[]")
				for i := 0; i < c.pieces && err == nil; i++ {
					time.Sleep(10 * time.Second)
					_, err = io.WriteString(conn, strings.Repeat(" ", c.piece))
				}
			}()
			if got := statusOn(t, conn); got != c.status {
				t.Errorf("%s: got %d", name, got)
			}
			conn.Close()
			time.Sleep(time.Minute)
			wantMetrics(t, h, "waybill_http_body_bytes 0")
		})
	}
}

func TestLargeBodiesLeaveRoomForSmallOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, h := newBackend()
		const whole = 64 << 20
		large := strings.Repeat(" ", 2<<20) + cancellation("north")
		uploads := []net.Conn{call(t, h, "POST /v1/events", whole), call(t, h, "POST /v1/events", whole)}
		synctest.Wait()
		expect(t, do(h, "POST", "/v1/events", large), 202, `"accepted":1`) // they are only announced

		for _, upload := range uploads {
			_, _ = upload.Write(make([]byte, whole/2))
		}
		expect(t, do(h, "POST", "/v1/events", large), 503, "busy")
		expect(t, do(h, "POST", "/v1/events", cancellation("north")), 202, `"accepted":1`)
		uploads[0].Close()
		synctest.Wait()
		expect(t, do(h, "POST", "/v1/events", large), 202, `"accepted":1`)
	})
}

func TestABodyOfUnknownLengthIsBoundedToo(t *testing.T) {
	_, h := newBackend()
	for size, status := range map[int]int{64 << 20: 202, 64<<20 + 1: 413} {
		body, answer := io.MultiReader(strings.NewReader("[]"), strings.NewReader(strings.Repeat(" ", size-2))), httptest.NewRecorder()
		h.ServeHTTP(answer, httptest.NewRequest("POST", "/v1/events", body))
		expect(t, answer, status, "")
	}
}

func TestASubscriberThatDoesNotReadIsCutOffAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		b.publish("north", 1)
		deaf, quick := call(t, h, "GET /v1/regions/north/plan/stream", 0), subscribe(t, h, "1")
		// While it reads, its stream lasts.
		_ = deaf.SetReadDeadline(time.Now().Add(2*time.Minute + time.Second))
		if _, err := io.Copy(io.Discard, deaf); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("the stream ended early (%v)", err)
		}
		_ = deaf.SetReadDeadline(time.Time{})
		quick.receives(strings.Repeat(": keep-alive\n\n", 8))
		for version := 2; version <= 6; version++ {
			time.Sleep(10 * time.Second)
			b.publish("north", int64(version))
			quick.receives(message("update", version))
		}
		wantMetrics(t, h, "waybill_http_streams 2")
		time.Sleep(21 * time.Second) // a minute after the first update that it did not read
		wantMetrics(t, h, "waybill_http_streams 1")
		if _, err := deaf.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
			t.Errorf("its connection is not closed: %v", err)
		}
	})
}
