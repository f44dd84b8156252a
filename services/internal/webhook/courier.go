package webhook

import (
	"bytes"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cenkalti/backoff/v4"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"golang.org/x/time/rate"
)

const (
	firstPause   = 500 * time.Millisecond
	longestPause = time.Minute
	// longestRest bounds a Retry-After, so that a slip of the receiver's does not silence it for years.
	longestRest = 24 * time.Hour
	// answerBytes is how much of an answer is read to keep its connection.
	answerBytes = 64 << 10
)

// A courier makes the requests to one endpoint, for all of its lanes in this process.
type courier struct {
	endpoint Endpoint
	// transport is used without an http.Client, which follows redirects and puts the URL into errors.
	transport *http.Transport
	meters    meters
	log       *slog.Logger
	warnings  rate.Sometimes

	mu        sync.Mutex
	restUntil time.Time // as a Retry-After asked
	gone      bool
	warned    bool // of a failure, and not yet told that it is over
}

func newCourier(e Endpoint, meters meters, log *slog.Logger) *courier {
	transport := &http.Transport{
		Proxy: http.ProxyFromEnvironment, TLSClientConfig: e.tls.Clone(), ForceAttemptHTTP2: true, DisableCompression: true,
		TLSHandshakeTimeout: e.timeout, MaxIdleConnsPerHost: 64, IdleConnTimeout: time.Minute, MaxResponseHeaderBytes: answerBytes,
	}
	return &courier{endpoint: e, transport: transport, meters: meters, log: log, warnings: rate.Sometimes{Interval: 30 * time.Second}}
}

// deliver tries until the endpoint takes a message or ctx ends. An attempt that has begun may go on
// while lingering lasts.
func (c *courier) deliver(ctx, lingering context.Context, m message) error {
	pauses := backoff.NewExponentialBackOff(
		backoff.WithInitialInterval(firstPause), backoff.WithMultiplier(2), backoff.WithMaxInterval(longestPause), backoff.WithMaxElapsedTime(0))
	return backoff.Retry(func() error {
		if err := c.awaitWelcome(ctx); err != nil {
			return err
		}
		err := c.attempt(lingering, m)
		if err == nil || lingering.Err() == nil { // being cut short is not the endpoint's failure
			c.report(m, err)
		}
		return err
	}, backoff.WithContext(pauses, ctx))
}

// awaitWelcome holds every lane back for as long as the endpoint has asked any of them to stay away.
func (c *courier) awaitWelcome(ctx context.Context) error {
	for ctx.Err() == nil {
		c.mu.Lock()
		rest := time.Until(c.restUntil)
		if c.gone {
			rest = longestRest
		}
		c.mu.Unlock()
		if rest <= 0 {
			break
		}
		select {
		case <-ctx.Done():
		case <-time.After(rest):
		}
	}
	return ctx.Err()
}

func (c *courier) attempt(ctx context.Context, m message) error {
	ctx, cancel := context.WithTimeout(ctx, c.endpoint.timeout)
	defer cancel()
	request, err := c.request(ctx, m)
	if err != nil {
		return err
	}
	response, err := c.transport.RoundTrip(request)
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("%w within %v", errNoAnswer, c.endpoint.timeout)
	} else if _, untrusted := errors.AsType[x509.UnknownAuthorityError](err); untrusted {
		return errors.New("its certificate is not from a trusted authority; name the authority's certificate in ca_file")
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		c.heed(response)
		err = refusal(response.StatusCode)
	}
	_, _ = io.CopyN(io.Discard, response.Body, answerBytes) // the status alone decides
	return err
}

func (c *courier) request(ctx context.Context, m message) (*http.Request, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, string(c.endpoint.url), bytes.NewReader(m.body))
	if err != nil {
		return nil, errURL
	}
	if user := request.URL.User; user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	now := time.Now()
	var signatures []string
	for _, signer := range c.endpoint.signers() {
		signature, err := signer.Sign(m.id, now, m.body)
		if err != nil {
			return nil, err
		}
		signatures = append(signatures, signature)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "waybill")
	request.Header.Set(standardwebhooks.HeaderWebhookID, m.id)
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return request, nil
}

// heed notes what a refusal asks of later requests.
func (c *courier) heed(response *http.Response) {
	now := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	if until := now.Add(retryAfter(response.Header.Get("Retry-After"), now)); until.After(c.restUntil) {
		c.restUntil = until
	}
	if response.StatusCode == http.StatusGone && !c.gone {
		c.gone = true
		c.meters.disabled.Set(1)
		c.log.Error("the endpoint answered 410 Gone, so this process calls it no more; its updates wait in Kafka for a restart")
	}
}

// retryAfter reads seconds or a date, and takes anything else for no wish.
func retryAfter(header string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, longestRest)
	}
	if date, err := http.ParseTime(header); err == nil {
		return min(max(date.Sub(now), 0), longestRest)
	}
	return 0
}

// report counts every attempt, but logs an outage only now and then.
func (c *courier) report(m message, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.meters.delivered.WithLabelValues(m.kind).Inc()
		c.log.Debug("webhook delivered", "type", m.kind, "id", m.id)
		if c.warned {
			c.warned = false
			c.log.Info("the endpoint takes webhooks again")
		}
		return
	}
	c.meters.failed.WithLabelValues(causeOf(err)).Inc()
	if !c.gone {
		c.warnings.Do(func() {
			c.warned = true
			c.log.Warn("a webhook failed; still trying", "type", m.kind, "id", m.id, "error", err)
		})
	}
}

var errNoAnswer = errors.New("no answer")

// A refusal is a status other than 2xx. The rest of the answer is not kept, since it may repeat the URL.
type refusal int

func (r refusal) Error() string {
	text := strings.TrimSpace(fmt.Sprint("it answered ", int(r), " ", http.StatusText(int(r))))
	if r/100 == 3 {
		return text + ", and redirects are not followed; correct its url"
	}
	return text
}

// The causes of a failed attempt, as metrics name them.
const (
	byStatus     = "status"
	byTimeout    = "timeout"
	byConnection = "connection"
)

func causeOf(err error) string {
	if _, refused := errors.AsType[refusal](err); refused {
		return byStatus
	}
	if errors.Is(err, errNoAnswer) {
		return byTimeout
	}
	return byConnection
}
