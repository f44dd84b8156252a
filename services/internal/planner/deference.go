package planner

import (
	"sync/atomic"
	"time"
)

// deference makes a region's search stand still while its owner answers events. On a small machine
// a running search delays each hop of an answer, those through Kafka and Redis included.
//
// The search earns its pauses by working, so that neither a flood of events nor an outage stops it.
type deference struct {
	answered atomic.Pointer[chan struct{}] // closed when the answer under way is out

	// Only the search touches these.
	credit  time.Duration
	resumed time.Time
}

const (
	pauseToWork  = 2 // so the search keeps a third of its time
	longestPause = 50 * time.Millisecond
)

// hush pauses the search until the returned function is called.
func (d *deference) hush() (release func()) {
	answered := make(chan struct{})
	d.answered.Store(&answered)
	return func() {
		d.answered.Store(nil)
		close(answered)
	}
}

// yield returns when no answer is under way, or when the search has paused for as long as it may.
func (d *deference) yield() {
	answered := d.answered.Load()
	if answered == nil {
		return
	}
	began := time.Now()
	d.credit = min(d.credit+pauseToWork*min(began.Sub(d.resumed), longestPause), longestPause)
	select {
	case <-*answered:
	case <-time.After(d.credit):
	}
	d.resumed = time.Now()
	d.credit -= d.resumed.Sub(began)
}
