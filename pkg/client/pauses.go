package client

import (
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/cenkalti/backoff/v4"
)

// pauses are the waits between the attempts of one call.
type pauses struct {
	*backoff.ExponentialBackOff
	asked time.Duration // by the last answer
}

func (c *Client) pauses() *pauses {
	return &pauses{ExponentialBackOff: backoff.NewExponentialBackOff(
		backoff.WithInitialInterval(100*time.Millisecond),
		backoff.WithMaxInterval(3*time.Second),
		backoff.WithMaxElapsedTime(c.config.RetryFor),
	)}
}

// throttled is a refusal that says when to come back.
type throttled struct {
	error
	wait time.Duration
}

// heed notes the wait that an attempt's error asks for, and returns the error.
func (p *pauses) heed(err error) error {
	refusal, _ := errors.AsType[throttled](err)
	p.asked = refusal.wait
	return err
}

// NextBackOff adds the usual pause to the one asked for, so that clients do not all return at once.
func (p *pauses) NextBackOff() time.Duration {
	next := p.ExponentialBackOff.NextBackOff()
	if next == backoff.Stop || p.MaxElapsedTime != 0 && p.GetElapsedTime()+p.asked > p.MaxElapsedTime {
		return backoff.Stop
	}
	return p.asked + next
}

// retryAfter reads the header of that name, which holds seconds or a date.
func retryAfter(value string) time.Duration {
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(value); err == nil {
		return max(0, time.Until(date))
	}
	return 0
}
