package client

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v4"
)

// Follow yields a region's current plan and then each new version, with their hashes checked. If
// the region does not exist yet, it waits for it.
//
// Once it has reached the server it reconnects for good, and resumes where it left off. If updates
// were lost or do not fit, it fetches the whole plan and yields it without an Update. The sequence
// ends silently with ctx, or else with an error that another attempt would not cure.
func (c *Client) Follow(ctx context.Context, region string) iter.Seq2[*Version, error] {
	return func(yield func(*Version, error) bool) {
		f := follower{client: c, region: region, pauses: c.pauses(), yield: yield}
		f.startOver()
		err := backoff.RetryNotify(func() error { return f.pauses.heed(f.connect(ctx)) }, backoff.WithContext(f.pauses, ctx), c.notify)
		if err != nil && ctx.Err() == nil {
			yield(nil, err)
		}
	}
}

type follower struct {
	client  *Client
	region  string
	replica *Replica
	pauses  *pauses
	yield   func(*Version, error) bool
}

// startOver forgets the epoch along with the plan, since the server may have begun afresh.
func (f *follower) startOver() { f.replica = NewReplica(f.region) }

// connect reads one connection. It returns nil only if the caller wants no more.
func (f *follower) connect(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(silenceLimit, func() { cancel(errSilent) })
	defer watchdog.Stop()

	header := http.Header{"Accept": {"text/event-stream"}}
	if held := f.replica.plan.version; held > 0 {
		header.Set("Last-Event-ID", strconv.FormatInt(held, 10))
	}
	response, err := f.client.request(ctx, http.MethodGet, regionPath(f.region)+"/plan/stream", header, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if kind := response.Header.Get("Content-Type"); !strings.HasPrefix(kind, "text/event-stream") {
		return backoff.Permanent(fmt.Errorf("the server answered with %q and not with a plan stream; is it a Waybill server?", kind))
	}
	f.pauses.MaxElapsedTime = 0

	stream := bufio.NewReader(watchedReader{response.Body, watchdog})
	for {
		message, err := readMessage(stream)
		if err != nil {
			return fmt.Errorf("lost the plan stream: %w", err)
		}
		version, err := f.take(message)
		if err != nil {
			return err
		}
		if version == nil {
			continue
		}
		f.pauses.Reset()
		watchdog.Stop() // the caller's slowness is not the server's silence
		if !f.yield(version, nil) {
			return nil
		}
	}
}

func (f *follower) take(m message) (*Version, error) {
	switch m.name {
	case "plan":
		f.startOver()
		version, err := f.replica.Reset(m.data)
		return version, backoff.Permanent(err)
	case "update":
		version, err := f.replica.Apply(m.data)
		if err == nil && m.id > f.replica.plan.version {
			err = fmt.Errorf("%w: version %d could not be applied", ErrGap, m.id)
		}
		if err != nil {
			f.startOver()
		}
		return version, err
	default:
		return nil, nil
	}
}

// silenceLimit is three of the server's intervals between keep-alive comments.
const silenceLimit = 45 * time.Second

var errSilent = errors.New("the server fell silent")

// watchedReader winds up a watchdog before each read.
type watchedReader struct {
	io.Reader
	watchdog *time.Timer
}

func (r watchedReader) Read(into []byte) (int, error) {
	r.watchdog.Reset(silenceLimit)
	return r.Reader.Read(into)
}

// message is one server-sent event.
type message struct {
	name string
	id   int64
	data []byte
}

// readMessage reads up to a blank line. A message that the stream breaks off is dropped.
func readMessage(stream *bufio.Reader) (message, error) {
	var m message
	for {
		line, err := stream.ReadBytes('\n')
		if err != nil {
			return message{}, err
		}
		if line = bytes.TrimRight(line, "\r\n"); len(line) == 0 {
			return m, nil
		}
		field, value, _ := bytes.Cut(line, []byte(":"))
		value = bytes.TrimPrefix(value, []byte(" "))
		switch string(field) {
		case "event":
			m.name = string(value)
		case "id":
			m.id, _ = strconv.ParseInt(string(value), 10, 64)
		case "data":
			m.data = append(append(m.data, value...), '\n')
		}
	}
}
