package kafka

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/cenkalti/backoff/v4"
	kafkago "github.com/segmentio/kafka-go"

	"github.com/waybill-planner/waybill/services/internal/secure"
)

// topicGrace is how long a topic may be missing before that is final, since brokers learn of a new
// one at different times.
const topicGrace = 2 * time.Second

// refusals are the answers that a broker will give again. All else is worth another attempt,
// even a failed login: kafka-go reports one when a broker stops midway, and passwords get rotated.
var refusals = []kafkago.Error{
	kafkago.TopicAuthorizationFailed, kafkago.GroupAuthorizationFailed, kafkago.ClusterAuthorizationFailed,
	kafkago.PolicyViolation,
	kafkago.InvalidTopic, kafkago.InvalidRecord, kafkago.InvalidTimestamp, kafkago.InvalidRequest,
	kafkago.InvalidRequiredAcks, kafkago.InvalidConfiguration, kafkago.InvalidPartitionNumber,
	kafkago.InvalidReplicationFactor, kafkago.InvalidGroupId, kafkago.InvalidSessionTimeout,
	kafkago.InconsistentGroupProtocol, kafkago.UnsupportedVersion, kafkago.OffsetOutOfRange,
}

func isFinal(err error) bool {
	code, answered := errors.AsType[kafkago.Error](err)
	return answered && slices.Contains(refusals, code) || errors.Is(err, ErrTooLarge)
}

func newBackOff(first, longest time.Duration) *backoff.ExponentialBackOff {
	return backoff.NewExponentialBackOff(
		backoff.WithInitialInterval(first), backoff.WithMaxInterval(longest), backoff.WithMaxElapsedTime(0))
}

// retry repeats attempt until it succeeds, fails for good, or ctx ends.
func (c *Cluster) retry(ctx context.Context, doing string, attempt func() error) error {
	var last error
	var failingSince, missingSince time.Time
	err := backoff.Retry(func() error {
		err := attempt()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return backoff.Permanent(ctx.Err())
		case c.sockets.closed():
			return backoff.Permanent(errClosed)
		case isFinal(err):
			return backoff.Permanent(err)
		case !errors.Is(err, ErrNoTopic):
			missingSince = time.Time{}
		case hasLasted(&missingSince, topicGrace):
			return backoff.Permanent(err)
		}
		last = plainly(err)
		if hasLasted(&failingSince, topicGrace) {
			c.warn(doing, last)
		}
		c.refresh()
		return err
	}, backoff.WithContext(newBackOff(20*time.Millisecond, time.Second), ctx))

	switch {
	case err == nil:
		return nil
	case last != nil && errors.Is(err, ctx.Err()):
		return fmt.Errorf("%s: %w, after: %w", doing, err, last)
	default:
		return fmt.Errorf("%s: %w", doing, err)
	}
}

// hasLasted reports whether a span has passed since its first call with since.
func hasLasted(since *time.Time, span time.Duration) bool {
	if since.IsZero() {
		*since = time.Now()
	}
	return time.Since(*since) >= span
}

// refresh drops the pooled connections and what is known of the partitions' leaders, which the
// transport would otherwise keep until its next periodic look.
func (c *Cluster) refresh() {
	if c.refreshed.allow(50 * time.Millisecond) {
		c.transport.CloseIdleConnections()
	}
}

// warn reports an outage now and then, rather than once for each partition and attempt.
func (c *Cluster) warn(doing string, err error) {
	if c.warned.allow(10 * time.Second) {
		c.config.Log.Warn("Kafka is not available; still trying", "while", doing, "error", err)
	}
}

type throttle struct{ last atomic.Pointer[time.Time] }

func (t *throttle) allow(every time.Duration) bool {
	last := t.last.Load()
	return (last == nil || time.Since(*last) >= every) && t.last.CompareAndSwap(last, new(time.Now()))
}

// plainly words a fault of the network or of a login without the layers that it came through.
func plainly(err error) error {
	if explained := secure.Explain(flagStem, err); explained != nil {
		return explained
	}
	network, ok := errors.AsType[*net.OpError](err)
	switch {
	case ok && network.Op == "dial":
		return network
	case errors.Is(err, kafkago.SASLAuthenticationFailed):
		return errors.New("it refused the user name or the password")
	case errors.Is(err, kafkago.UnsupportedSASLMechanism):
		return errors.New("it does not offer the mechanism that --kafka-sasl names")
	case errors.Is(err, kafkago.IllegalSASLState):
		return errors.New("it takes no login on this port; leave out --kafka-sasl")
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, os.ErrDeadlineExceeded):
		return errors.New("it does not answer")
	case hungUp(err) && strings.Contains(err.Error(), "expecting TLS"): // kafka-go says so only in words
		return errors.New("it requires TLS; see --kafka-tls")
	case hungUp(err):
		return errors.New("it hung up; it may be stopping, require a login (--kafka-sasl), TLS or a client certificate, or not be Kafka")
	default:
		return err
	}
}

func hungUp(err error) bool {
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
}
