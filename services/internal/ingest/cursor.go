package ingest

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// commitInterval bounds how much input is read again after a crash. Committing each batch would
// cost a round trip for every few events.
const commitInterval = time.Second

// A cursor is how far one input partition has been taken.
type cursor struct {
	kafka.Share
	next      atomic.Int64 // all before it is stored
	committed int64
}

func cursorsOf(shares []kafka.Share) []*cursor {
	cursors := make([]*cursor, len(shares))
	for i, share := range shares {
		cursors[i] = &cursor{Share: share, committed: share.From}
		cursors[i].next.Store(share.From)
	}
	return cursors
}

// keepCommitting returns when ctx ends.
func (in *Ingest) keepCommitting(ctx context.Context, cursors []*cursor) {
	ticker := time.NewTicker(commitInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			in.commit(cursors)
		}
	}
}

func (in *Ingest) commit(cursors []*cursor) {
	for _, c := range cursors {
		next := c.next.Load()
		if next == c.committed {
			continue
		}
		// A later commit covers a failed one, and without any the input is merely read again. The
		// other partitions go to the same coordinator, and would each wait for it in vain.
		if err := c.Commit(next); err != nil {
			in.log.Debug("the offset was not committed", "topic", c.Topic, "partition", c.Partition, "error", err)
			return
		}
		c.committed = next
	}
}
