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

	largeBytes = 1 << 20 // beyond which a body is a large one

	// eventBytes is about what an event takes on its way to Kafka, beside its text.
	eventBytes = 512

	bodyPause = 30 * time.Second // the longest, and the head start that a body gets
	bodyPace  = 16 << 10         // the least, in bytes a second
)

// memory bounds what all posts together can take. Small and large ones have their own shares, so
// that single events get through a flood of files.
type memory struct {
	small, large share
	files        *semaphore.Weighted // spreadsheets that are being read
}

// A share bounds first the bytes of bodies, and then the work on them.
type share struct {
	held atomic.Int64
	most int64
	work *semaphore.Weighted
}

func newMemory() *memory {
	return &memory{
		small: share{most: 32 << 20, work: semaphore.NewWeighted(32 << 20)},
		large: share{most: 2 * maxBodyBytes, work: semaphore.NewWeighted(maxBodyBytes)},
		files: semaphore.NewWeighted(1),
	}
}

func (m *memory) shareFor(bytes int64) *share {
	if bytes > largeBytes {
		return &m.large
	}
	return &m.small
}

// A claim is what one request holds.
type claim struct {
	memory *memory
	share  *share
	bytes  int64
}

// take replaces the claim with one for some bytes of a whole, and reports whether they fit. It does
// not wait for room, since bodies that have half arrived would wait for each other.
func (c *claim) take(bytes, whole int64) (fits bool) {
	c.release()
	c.share, c.bytes = c.memory.shareFor(whole), bytes
	return c.share.held.Add(bytes) <= c.share.most
}

func (c *claim) release() {
	if c.share != nil {
		c.share.held.Add(-c.bytes)
		c.share = nil
	}
}

var errBusy = errors.New("the gateway is busy with other requests; send the events again")

// awaitTurn waits until there is room to work on a body.
func (m *memory) awaitTurn(ctx context.Context, body []byte) (done func(), err error) {
	most := 1 // of events, known without the cost of finding them
	for _, mark := range []byte("\n,{") {
		most += bytes.Count(body, []byte{mark})
	}
	cost := min(int64(len(body)+min(most, maxEvents)*eventBytes), maxBodyBytes)
	lane := m.shareFor(cost).work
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
			if !room.take(next, max(next, r.ContentLength)) {
				room.release() // at once, or others would be refused for it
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
