// Package client sends events to Waybill and follows its plans.
//
// A [Client] talks to a server over HTTP. Every call is retried while the server is out of reach,
// which is safe because an event that is sent twice takes effect once.
//
// A plan is published as a chain of updates, each with the hash of the plan that it leads to. A
// [Replica] applies them and checks the hashes. [Client.Follow] keeps one fed over HTTP, and a
// reader of the plans topic can feed one with any Kafka client.
package client

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v4"
	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

// ErrNotFound reports that the server knows no such region, plan or order.
var ErrNotFound = errors.New("not found")

// Config says which server to use, and how. Only Server is required.
type Config struct {
	Server string // such as "http://127.0.0.1:8080"
	// HTTP is http.DefaultClient if nil. It should have no Timeout, which would cut plan streams short.
	HTTP *http.Client
	// RetryFor is how long a failing call is tried again: 30 seconds if zero, not at all if negative.
	RetryFor time.Duration
	// OnRetry, if set, is told of each failure that is followed by another attempt.
	OnRetry func(error)
}

// Client is safe for concurrent use.
type Client struct{ config Config }

// New returns a client. It fails only if the server's URL is malformed, and does not connect yet.
func New(config Config) (*Client, error) {
	given := config.Server
	if !strings.Contains(given, "://") {
		config.Server = "http://" + given
	}
	server, err := url.Parse(config.Server)
	if err != nil || server.Host == "" || server.Scheme != "http" && server.Scheme != "https" || strings.ContainsAny(given, "?#") {
		return nil, fmt.Errorf("the server must be a URL such as http://127.0.0.1:8080, not %q", given)
	}
	config.Server = strings.TrimRight(config.Server, "/")
	config.HTTP = cmp.Or(config.HTTP, http.DefaultClient)
	config.RetryFor = cmp.Or(config.RetryFor, 30*time.Second)
	if config.OnRetry == nil {
		config.OnRetry = func(error) {}
	}
	return &Client{config}, nil
}

// Plan returns a region's current plan, once its hash is checked.
func (c *Client) Plan(ctx context.Context, region string) (model.Plan, error) {
	text, err := c.call(ctx, http.MethodGet, regionPath(region)+"/plan", nil)
	if err != nil {
		return model.Plan{}, err
	}
	version, err := NewReplica(region).Reset(text)
	if err != nil {
		return model.Plan{}, err
	}
	return version.Plan, nil
}

// Order returns an order's status.
func (c *Client) Order(ctx context.Context, region string, id model.ID) (model.OrderStatus, error) {
	return ask[model.OrderStatus](ctx, c, http.MethodGet, regionPath(region)+"/orders/"+segment(string(id)), nil)
}

func regionPath(region string) string { return "/v1/regions/" + segment(region) }

// segment escapes a name for a path, in which "." and ".." would be taken for directions.
func segment(name string) string {
	if name == "." || name == ".." {
		return strings.Repeat("%2E", len(name))
	}
	return url.PathEscape(name)
}

func ask[T any](ctx context.Context, c *Client, method, path string, body []byte) (T, error) {
	var answer T
	text, err := c.call(ctx, method, path, body)
	if err != nil {
		return answer, err
	}
	if err := json.Unmarshal(text, &answer); err != nil {
		return answer, fmt.Errorf("the answer to %s %s is not Waybill's: %w", method, path, err)
	}
	return answer, nil
}

// attemptLimit ends an attempt whose connection died silently. It leaves room for an upload and
// for the server's own limits on writing to Kafka and on waiting for the plan.
const attemptLimit = 2 * time.Minute

// call returns the body of the answer, with retries.
func (c *Client) call(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	attempt := func() ([]byte, error) {
		ctx, cancel := context.WithTimeout(ctx, attemptLimit)
		defer cancel()
		header := http.Header{"Accept": {"application/json"}, "Content-Type": {"application/x-ndjson"}}
		response, err := c.request(ctx, method, path, header, body)
		if err != nil {
			return nil, err
		}
		defer response.Body.Close()
		return io.ReadAll(response.Body)
	}
	return backoff.RetryNotifyWithData(attempt, backoff.WithContext(c.pauses(), ctx), c.notify)
}

func (c *Client) pauses() *backoff.ExponentialBackOff {
	return backoff.NewExponentialBackOff(
		backoff.WithInitialInterval(100*time.Millisecond),
		backoff.WithMaxInterval(3*time.Second),
		backoff.WithMaxElapsedTime(c.config.RetryFor),
	)
}

func (c *Client) notify(err error, _ time.Duration) { c.config.OnRetry(err) }

// request makes one attempt. An error that another one would meet too is marked as permanent.
func (c *Client) request(ctx context.Context, method, path string, header http.Header, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.config.Server+path, bytes.NewReader(body))
	if err != nil {
		return nil, backoff.Permanent(err)
	}
	request.Header = header
	response, err := c.config.HTTP.Do(request)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return nil, fmt.Errorf("cannot reach the server at %s: %w", request.URL.Host, failed.Err)
	} else if err != nil {
		return nil, err
	}
	status := response.StatusCode
	if status/100 == 2 || status == http.StatusUnprocessableEntity { // which holds a receipt
		return response, nil
	}
	defer response.Body.Close()

	var answer struct {
		Error string `json:"error"`
	}
	_ = json.UnmarshalRead(io.LimitReader(response.Body, 64<<10), &answer) // a proxy's answer is no JSON
	if status == http.StatusNotFound && answer.Error != "" {
		return nil, backoff.Permanent(fmt.Errorf("%w: %s", ErrNotFound, answer.Error))
	}
	err = fmt.Errorf("the server at %s answered %d: %s", request.URL.Host, status, cmp.Or(answer.Error, http.StatusText(status)))
	if status < 500 && status != http.StatusTooManyRequests && status != http.StatusRequestTimeout {
		return nil, backoff.Permanent(err)
	}
	return nil, err
}
