package webhook

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

const (
	// grace lets a request that is under way be answered and committed when its lane is stopped, so
	// that an orderly restart repeats nothing.
	grace = 2 * time.Second
	// idleCommit spaces the commits that only pass records which were not for the endpoint.
	idleCommit = 5 * time.Second
)

// A lane delivers one partition to one endpoint, in order.
type lane struct {
	*subscription
	share     kafka.Share
	sieve     *sieve
	noted     bool         // the sieve was restored from a note
	next      atomic.Int64 // the first offset that is not dealt with
	committed time.Time
}

func newLane(s *subscription, share kafka.Share, mark kafka.Bookmark) *lane {
	l := &lane{subscription: s, share: share, sieve: newSieve(s.cluster.Topics)}
	l.noted = l.sieve.restore(mark.Note)
	l.next.Store(mark.Next)
	return l
}

// run always returns an error, at the latest when ctx ends.
func (l *lane) run(ctx context.Context) error {
	lingering, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()

	if !l.noted {
		if err := l.recall(ctx); err != nil {
			return err
		}
	}
	for {
		err := l.cluster.Tail(ctx, l.share.Topic, l.share.Partition, l.next.Load(), func(records []kafka.Record, next int64) error {
			for _, record := range records {
				if err := l.handle(ctx, lingering, record); err != nil {
					return err
				}
			}
			if l.next.Store(next); time.Since(l.committed) < idleCommit {
				return nil
			}
			return l.commit(ctx)
		})
		if !errors.Is(err, kafka.ErrExpired) {
			return err
		}
		if err := l.passExpired(ctx); err != nil {
			return err
		}
	}
}

// recall shows the sieve all that came before the lane's offset.
func (l *lane) recall(ctx context.Context) error {
	first, _, err := l.cluster.Bounds(ctx, l.share.Topic, l.share.Partition)
	if err != nil {
		return err
	}
	err = l.cluster.Read(ctx, l.share.Topic, l.share.Partition, first, l.next.Load(), func(records []kafka.Record) error {
		for _, record := range records {
			_, _ = l.sieve.sift(record) // these are not the endpoint's to get, nor to miss
		}
		return nil
	})
	if err != nil {
		return err
	}
	return l.commit(ctx)
}

func (l *lane) handle(ctx, lingering context.Context, record kafka.Record) error {
	news, err := l.sieve.sift(record)
	if err != nil {
		l.log.Error("a record that Waybill did not write is not delivered",
			"topic", record.Topic, "partition", record.Partition, "offset", record.Offset, "error", err)
	}
	if news == nil || !l.wants(news.region) {
		l.next.Store(record.Offset + 1)
		return nil
	}
	if err := l.courier.deliver(ctx, lingering, news.message(record)); err != nil {
		return err
	}
	l.next.Store(record.Offset + 1)
	return l.commit(lingering)
}

func (l *lane) commit(ctx context.Context) error {
	l.committed = time.Now()
	return l.share.SetBookmark(ctx, l.sieve.bookmark(l.next.Load()))
}

// passExpired goes on with what retention has left, since waiting would only lose more.
func (l *lane) passExpired(ctx context.Context) error {
	first, _, err := l.cluster.Bounds(ctx, l.share.Topic, l.share.Partition)
	if err != nil {
		return err
	}
	from := l.next.Swap(first)
	l.meters.expired.Add(float64(max(first-from, 0)))
	l.log.Error("updates expired before they were delivered", "topic", l.share.Topic, "partition", l.share.Partition, "from", from, "to", first-1)
	return l.commit(ctx)
}
