package gateway

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
)

const (
	maxBodyBytes = 64 << 20

	// Large bodies cannot take the reserve, so that single events get through a flood of files.
	largeBytes   = 1 << 20
	heldBytes    = 2 * maxBodyBytes
	reserveBytes = 32 << 20

	// eventBytes is about what an event takes on its way to Kafka, beside its text.
	eventBytes = 512

	bodyPause = 30 * time.Second // the longest, and the head start that a body gets
	bodyPace  = 16 << 10         // the least, in bytes a second
)

// memory bounds what all posts together can take: first their bodies, and then the work on them.
type memory struct {
	held         atomic.Int64
	light, heavy *semaphore.Weighted
}

func newMemory() *memory {
	return &memory{light: semaphore.NewWeighted(reserveBytes), heavy: semaphore.NewWeighted(maxBodyBytes)}
}

// A claim is one request's part of the held bytes.
type claim struct {
	memory *memory
	bytes  int64
}

// grow does not wait for room, since bodies that have half arrived would wait for each other.
func (c *claim) grow(bytes int64) bool {
	most := int64(heldBytes)
	if bytes <= largeBytes {
		most += reserveBytes
	}
	for held := c.memory.held.Load(); held+bytes-c.bytes <= most; held = c.memory.held.Load() {
		if c.memory.held.CompareAndSwap(held, held+bytes-c.bytes) {
			c.bytes = bytes
			return true
		}
	}
	return false
}

// set claims bytes that are in use already.
func (c *claim) set(bytes int64) {
	c.memory.held.Add(bytes - c.bytes)
	c.bytes = bytes
}

var errBusy = errors.New("the gateway is busy with other requests; send the events again")

// awaitTurn waits until there is room to work on a body.
func (m *memory) awaitTurn(ctx context.Context, body []byte) (done func(), err error) {
	most := 1 // of events, known without the cost of finding them
	for _, mark := range []byte("\n,{") {
		most += bytes.Count(body, []byte{mark})
	}
	lane, cost := m.light, int64(len(body)+min(most, maxEvents)*eventBytes)
	if cost > largeBytes {
		lane, cost = m.heavy, min(cost, maxBodyBytes)
	}
	if lane.Acquire(ctx, cost) != nil {
		return nil, errBusy
	}
	return func() { lane.Release(cost) }, nil
}

var errTooLarge = refuse(http.StatusRequestEntityTooLarge, "the body is larger than %d MiB; send the events in several requests", maxBodyBytes>>20)

// readBody claims memory as the bytes arrive, so that announcing a large body takes nothing from others.
func readBody(w http.ResponseWriter, r *http.Request, room *claim) (body []byte, err error) {
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return nil, refuse(http.StatusUnsupportedMediaType, "the body must not be compressed, but its Content-Encoding is %.40q", encoding)
	}
	size := r.ContentLength
	if size > maxBodyBytes {
		return nil, errTooLarge
	} else if size < 0 {
		size = maxBodyBytes
	}
	control, began := http.NewResponseController(w), time.Now()
	for err == nil {
		if len(body) == cap(body) {
			next := min(max(4*int64(len(body)), 16<<10), size)
			if !room.grow(next) {
				return nil, errBusy
			}
			body = append(make([]byte, 0, next+1), body...) // the last byte shows whether more is coming
		}
		earned := time.Duration(len(body)) * time.Second / bodyPace
		_ = control.SetReadDeadline(began.Add(min(earned, time.Since(began)) + bodyPause)) // not every ResponseWriter has deadlines
		var count int
		count, err = r.Body.Read(body[len(body):cap(body)])
		body = body[:len(body)+count]
		if int64(len(body)) > size {
			return nil, errTooLarge
		}
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, refuse(http.StatusRequestTimeout, "the body came too slowly: it may not pause for %v, or fall below %d KiB a second", bodyPause, bodyPace>>10)
	case !errors.Is(err, io.EOF):
		return nil, refuse(http.StatusBadRequest, "cannot read the body: %v", err)
	}
	_ = control.SetReadDeadline(time.Time{})
	return body, nil
}
