package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/waybill-planner/waybill/pkg/event"
)

var (
	// ErrRejected reports that the server refused some events. The others were accepted.
	ErrRejected = errors.New("rejected")
	// ErrPending reports that events are safe in the log, but that their plan is not published yet.
	ErrPending = errors.New("the events are in the log, but no planner has processed them yet")
)

// Receipt is the server's answer to events.
type Receipt struct {
	Accepted int       `json:"accepted"` // repeats included
	Rejected []Refusal `json:"rejected"`
	// Versions holds, after a wait, each region's plan version that takes account of the events.
	Versions map[string]int64 `json:"versions,omitzero"`
}

// Refusal says why one event was not accepted.
type Refusal struct {
	Index  int    `json:"index"` // among the events of the call, from 0
	Field  string `json:"field"` // such as "data.windows[0].end"
	Reason string `json:"reason"`
}

// Send returns once the events are in the log, in their order. They travel in one request, of which
// the server takes up to 64 MiB. With [ErrRejected], the receipt says which ones are at fault.
func (c *Client) Send(ctx context.Context, events ...event.Event) (Receipt, error) {
	return c.send(ctx, "/v1/events", events)
}

// SendAndWait is like [Client.Send], but also waits until the plans that take account of the events
// are published. If that takes over 30 seconds it returns the receipt with [ErrPending].
func (c *Client) SendAndWait(ctx context.Context, events ...event.Event) (Receipt, error) {
	receipt, err := c.send(ctx, "/v1/events?wait=true", events)
	if receipt.Accepted > 0 && receipt.Versions == nil {
		err = errors.Join(err, ErrPending)
	}
	return receipt, err
}

func (c *Client) send(ctx context.Context, path string, events []event.Event) (Receipt, error) {
	if len(events) == 0 {
		return Receipt{}, nil
	}
	var body []byte
	for i, e := range events {
		line, err := e.Marshal()
		if err != nil {
			return Receipt{}, fmt.Errorf("event %d (%q): %w", i, e.ID, err)
		}
		body = append(append(body, line...), '\n')
	}
	receipt, err := ask[Receipt](ctx, c, http.MethodPost, path, body)
	if err != nil {
		return Receipt{}, err
	}
	if !receipt.covers(len(events)) {
		return Receipt{}, fmt.Errorf("the server's answer does not account for the %d events; is it a Waybill server?", len(events))
	}
	if len(receipt.Rejected) > 0 {
		first := receipt.Rejected[0]
		return receipt, fmt.Errorf("%w %d of %d events, the first being %q: %s",
			ErrRejected, len(receipt.Rejected), len(events), events[first.Index].ID, first.Reason)
	}
	return receipt, nil
}

func (r Receipt) covers(events int) bool {
	for _, refusal := range r.Rejected {
		if refusal.Index < 0 || refusal.Index >= events {
			return false
		}
	}
	return r.Accepted+len(r.Rejected) == events
}
