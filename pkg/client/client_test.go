package client_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
)

// answer is what a scripted server does with one request.
type answer struct {
	status int // zero refuses the connection
	body   string
	hangs  bool // after the body, in place of closing
}

// script is a server that gives its answers in order, and then refuses connections.
type script struct {
	answers  []answer
	requests []string
}

func (s *script) RoundTrip(r *http.Request) (*http.Response, error) {
	s.requests = append(s.requests, strings.TrimSpace(
		fmt.Sprintf("%s %s %s%s", r.Method, r.URL.RequestURI(), r.Header.Get("Last-Event-ID"), must(io.ReadAll(r.Body)))))
	var next answer
	if len(s.answers) > 0 {
		next, s.answers = s.answers[0], s.answers[1:]
	}
	if next.status == 0 {
		return nil, errors.New("connection refused")
	}
	var body io.Reader = strings.NewReader(next.body)
	if next.hangs {
		silence, end := io.Pipe()
		context.AfterFunc(r.Context(), func() { end.CloseWithError(context.Cause(r.Context())) })
		body = io.MultiReader(body, silence)
	}
	return &http.Response{StatusCode: next.status, Header: http.Header{"Content-Type": r.Header["Accept"]}, Body: io.NopCloser(body)}, nil
}

// against runs a test on a fake clock.
func against(t *testing.T, answers []answer, test func(*testing.T, *client.Client, *script)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		server := &script{answers: answers}
		test(t, must(client.New(client.Config{Server: "waybill.test/base/", HTTP: &http.Client{Transport: server}})), server)
	})
}

var cancellation = event.New("north", "erp", "e-1", event.Cancellation{Order: "o"})

func TestSendingIsRetriedWithTheSameEvents(t *testing.T) {
	answers := []answer{{}, {status: 503}, {status: 200, body: `{"accepted":1,"rejected":[],"versions":{"north":4}}`}}
	against(t, answers, func(t *testing.T, c *client.Client, server *script) {
		if receipt, err := c.SendAndWait(t.Context(), cancellation); err != nil || receipt.Versions["north"] != 4 {
			t.Errorf("got %+v and %v", receipt, err)
		}
		want := "POST /base/v1/events?wait=true " + string(must(cancellation.Marshal()))
		if !slices.Equal(server.requests, []string{want, want, want}) {
			t.Errorf("the requests were %q", server.requests)
		}
	})
}

func TestSendingFailsUnlessEveryEventIsTakenAndPlanned(t *testing.T) {
	for _, c := range []struct {
		answer answer
		is     error
		says   string
	}{
		{answer{status: 422, body: `{"accepted":0,"rejected":[{"index":0,"reason":"too old"}]}`}, client.ErrRejected, `"e-1": too old`},
		{answer{status: 202, body: `{"accepted":1,"rejected":[]}`}, client.ErrPending, "in the log"},
		{answer{status: 413, body: `{"error":"too large"}`}, nil, "answered 413: too large"},
		{answer{status: 404, body: `<html>`}, nil, "answered 404: Not Found"},
		{answer{status: 200, body: `{}`}, nil, "is it a Waybill server?"},
		{answer{status: 207, body: `{"rejected":[{"index":1}]}`}, nil, "is it a Waybill server?"},
		{answer{}, nil, "cannot reach the server at waybill.test: connection refused"},
	} {
		against(t, []answer{c.answer}, func(t *testing.T, waybill *client.Client, server *script) {
			_, err := waybill.SendAndWait(t.Context(), cancellation)
			if err == nil || !strings.Contains(err.Error(), c.says) || c.is != nil && !errors.Is(err, c.is) {
				t.Errorf("%+v: got %v", c.answer, err)
			}
			if retried := len(server.requests) > 1; retried != (c.answer.status == 0) {
				t.Errorf("%+v: made %d requests", c.answer, len(server.requests))
			}
		})
	}
}

func TestPlansAndOrdersAreFetchedByEscapedNames(t *testing.T) {
	plan := histories.Example(1).plans[0]
	answers := []answer{
		{status: 200, body: string(text(plan))},
		{status: 200, body: `{"state":"on_board"}`},
		{status: 404, body: `{"error":"no such order"}`},
	}
	against(t, answers, func(t *testing.T, c *client.Client, server *script) {
		if got := must(c.Plan(t.Context(), "north")); got.Hash != plan.Hash {
			t.Errorf("got the plan %s", got.Hash)
		}
		if status := must(c.Order(t.Context(), "a/b", "50% off?")); status.State != "on_board" {
			t.Errorf("got the status %+v", status)
		}
		if _, err := c.Order(t.Context(), "north", ".."); !errors.Is(err, client.ErrNotFound) {
			t.Errorf("got %v", err)
		}
		want := []string{"GET /base/v1/regions/a%2Fb/orders/50%25%20off%3F", "GET /base/v1/regions/north/orders/%2E%2E"}
		if !slices.Equal(server.requests[1:], want) {
			t.Errorf("the requests were %q", server.requests)
		}
	})
}

func TestMalformedServersAreRefused(t *testing.T) {
	for _, server := range []string{"", "ftp://host", "http://", "http://host:port", "http://host/?a=b"} {
		if _, err := client.New(client.Config{Server: server}); err == nil {
			t.Errorf("%q was taken", server)
		}
	}
}

func message(name string, id int, value any) string {
	return fmt.Sprintf(": keep-alive\n\nevent: %s\r\nid: %d\ndata: %s\n\n", name, id, text(value))
}

func TestFollowingResumesOrStartsOverAsNeeded(t *testing.T) {
	h := histories.Example(2)
	plan, second, third := message("plan", 1, h.plans[0]), message("update", 2, h.updates[1]), message("update", 3, h.updates[2])
	fresh := answer{status: 200, body: message("plan", 3, h.plans[2])}
	altered, stale := h.updates[2], h.updates[2]
	altered.Cost.Total++
	stale.Epoch = 0

	for name, c := range map[string]struct {
		answers []answer
		want    string // the versions, and the Last-Event-ID of the last request
	}{
		"cut in an update": {[]answer{{status: 200, body: plan + second + third[:len(third)-1]}, {status: 200, body: third}}, "1 +2 +3 after 2"},
		"gone silent":      {[]answer{{status: 200, body: plan, hangs: true}, {status: 200, body: second + third}}, "1 +2 +3 after 1"},
		"a long outage":    {slices.Concat([]answer{{status: 200, body: plan}}, make([]answer, 200), []answer{fresh}), "1 3 after 1"},
		"unknown events":   {[]answer{{status: 200, body: plan + message("news", 9, 0) + second + second + third}}, "1 +2 +3 after "},
		"a gap":            {[]answer{{status: 200, body: plan + third}, fresh}, "1 3 after "},
		"a wrong hash":     {[]answer{{status: 200, body: plan + second + message("update", 3, altered)}, fresh}, "1 +2 3 after "},
		"a server reborn":  {[]answer{{status: 200, body: plan + second + message("update", 3, stale)}, fresh}, "1 +2 3 after "},
	} {
		against(t, c.answers, func(t *testing.T, waybill *client.Client, server *script) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			got := ""
			for version, err := range waybill.Follow(ctx, "north") {
				if must(version, err).Update != nil {
					got += "+"
				}
				if got += fmt.Sprint(version.Plan.Version, " "); version.Plan.Hash == h.plans[2].Hash {
					break
				}
			}
			_, resumed, _ := strings.Cut(server.requests[len(server.requests)-1], "/plan/stream ")
			if got += "after " + resumed; got != c.want {
				t.Errorf("%s: got %q, want %q", name, got, c.want)
			}
		})
	}
}

func TestFollowingEndsWithAnErrorOnlyIfItCannotGoOn(t *testing.T) {
	plan := histories.Example(3).plans[0]
	plan.Cost.Total++
	for want, answers := range map[string][]answer{
		"cannot reach the server": nil,
		"does not match its hash": {{status: 200, body: message("plan", 1, plan)}},
		"":                        {{status: 200, hangs: true}}, // until ctx ends
	} {
		against(t, answers, func(t *testing.T, c *client.Client, _ *script) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			got := ""
			for _, err := range c.Follow(ctx, "north") {
				got += fmt.Sprint(err)
			}
			if !strings.Contains(got, want) || want == "" && got != "" {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
