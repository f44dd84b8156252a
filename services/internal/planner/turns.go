package planner

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
)

// turns has regions queue for the cores before they answer.
//
// An answer costs much the same for one event as for a thousand. If every region answered as often
// as it could, a busy process would spend itself on plans that are outdated at once, and starve the
// reading of events. In a queue they answer less often, each time more events, and the lag holds.
type turns struct {
	cores   *semaphore.Weighted // first come, first served
	waiting atomic.Int64
}

// longestTurn is how long a region can keep the next waiting, whatever its size.
const longestTurn = 50 * time.Millisecond

// take waits for a turn. Its end may be called more than once.
func (t *turns) take(ctx context.Context) (end func(), err error) {
	t.waiting.Add(1)
	defer t.waiting.Add(-1)
	if err := t.cores.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	release := sync.OnceFunc(func() { t.cores.Release(1) })
	timer := time.AfterFunc(longestTurn, release)
	return func() {
		timer.Stop()
		release()
	}, nil
}

// giveWay returns once the regions that are waiting now have had their turn.
func (t *turns) giveWay(ctx context.Context) {
	if t.waiting.Load() > 0 && t.cores.Acquire(ctx, 1) == nil {
		t.cores.Release(1)
	}
}
