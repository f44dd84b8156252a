package gateway_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// subscription is the far end of a plan stream.
type subscription struct {
	*httptest.ResponseRecorder
	t       *testing.T
	mu      sync.Mutex
	stalled chan struct{} // if set, writes wait until it is closed
	leave   context.CancelFunc
	ended   chan struct{}
}

func subscribe(t *testing.T, h http.Handler, lastEventID string) *subscription {
	ctx, leave := context.WithCancel(t.Context())
	s := &subscription{ResponseRecorder: httptest.NewRecorder(), t: t, leave: leave, ended: make(chan struct{})}
	request := httptest.NewRequestWithContext(ctx, "GET", "/v1/regions/north/plan/stream", nil)
	request.Header.Set("Last-Event-ID", lastEventID)
	go func() {
		defer close(s.ended)
		h.ServeHTTP(s, request)
	}()
	return s
}

func (s *subscription) Write(text []byte) (int, error) {
	if s.stalled != nil {
		<-s.stalled
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.ResponseRecorder.Write(text)
}

// receives checks what has arrived since the last call.
func (s *subscription) receives(want ...string) {
	s.t.Helper()
	synctest.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	if got := strings.TrimPrefix(s.Body.String(), "retry: 1000\n\n"); got != strings.Join(want, "") {
		s.t.Errorf("got %q, want %q", got, want)
	}
	s.Body.Reset()
}

func message(name string, version int) string {
	return fmt.Sprintf("event: %[1]s\nid: %[2]d\ndata: {%[1]q:%[2]d}\n\n", name, version)
}

func TestAStreamWaitsForItsRegionAndThenFollowsIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		s := subscribe(t, h, "")
		s.receives()
		if kind := s.Header().Get("Content-Type"); kind != "text/event-stream" || !s.Flushed {
			t.Errorf("before the region exists, the type is %q and flushed is %v", kind, s.Flushed)
		}
		b.publish("north", 2)
		s.receives(message("plan", 2))
		b.publish("north", 4)
		s.receives(message("update", 3), message("update", 4))
		time.Sleep(15 * time.Second)
		s.receives(": keep-alive\n\n")

		s.leave()
		<-s.ended
		if synctest.Wait(); len(b.watchers) > 0 {
			t.Error("the watch outlives the stream")
		}
	})
}

func TestAStreamResumesWithWhatWasMissedOrElseWithThePlan(t *testing.T) {
	for lastEventID, want := range map[string][]string{
		"10":   nil,
		"8":    {message("update", 9), message("update", 10)},
		"2":    {message("plan", 10)},
		"11":   {message("plan", 10)},
		"-1":   {message("plan", 10)},
		"junk": {message("plan", 10)},
	} {
		synctest.Test(t, func(t *testing.T) {
			b, h := newBackend()
			b.publish("north", 10)
			subscribe(t, h, lastEventID).receives(want...)
		})
	}
}

func TestAStreamOutlastsRedisAndItsLostSignals(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		b.publish("north", 1)
		s := subscribe(t, h, "1")
		b.locked(func() { b.redisDown, b.deaf = errors.New("down"), true })
		b.publish("north", 2)
		time.Sleep(3 * time.Second)
		s.receives()
		b.locked(func() { b.redisDown = nil })
		time.Sleep(time.Second)
		s.receives(message("update", 2))
	})
}

func TestASlowSubscriberHoldsUpNobodyAndCatchesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, h := newBackend()
		b.publish("north", 1)
		slow, quick := subscribe(t, h, "1"), subscribe(t, h, "1")
		synctest.Wait()
		slow.stalled = make(chan struct{})
		for version := 2; version < 10; version++ {
			b.publish("north", int64(version))
			quick.receives(message("update", version))
		}
		close(slow.stalled)
		slow.receives(message("update", 2), message("plan", 9))
	})
}
