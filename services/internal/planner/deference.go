package planner

import (
	"context"
	"sync/atomic"
	"time"
)

// inBackground runs a search in slices, going to the back of the queue for a core after each. While
// regions queue to answer events, it waits behind them too.
func (o *owner) inBackground(ctx context.Context, search func(yield func()) error) error {
	const slice = 20 * time.Millisecond
	if err := o.cores.Acquire(ctx, 1); err != nil {
		return err
	}
	o.turns.giveWay(ctx)
	holding, since, own := true, time.Now(), pauses{}
	defer func() {
		if holding {
			o.cores.Release(1)
		}
	}()
	return search(func() {
		if holding && time.Since(since) > slice {
			o.turns.giveWay(ctx)
			o.cores.Release(1)
			holding, since = o.cores.Acquire(ctx, 1) == nil, time.Now()
		}
		o.deference.yield(&own)
	})
}

// deference makes a region's search stand still while its owner answers events. On a small machine
// a running search delays each hop of an answer, those through Kafka and Redis included.
//
// The search earns its pauses by working, so that neither a flood of events nor an outage stops it.
type deference struct {
	answered atomic.Pointer[chan struct{}] // closed when the answer under way is out
}

// pauses are those of one search.
type pauses struct {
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
func (d *deference) yield(p *pauses) {
	answered := d.answered.Load()
	if answered == nil {
		return
	}
	began := time.Now()
	p.credit = min(p.credit+pauseToWork*min(began.Sub(p.resumed), longestPause), longestPause)
	select {
	case <-*answered:
	case <-time.After(p.credit):
	}
	p.resumed = time.Now()
	p.credit -= p.resumed.Sub(began)
}
