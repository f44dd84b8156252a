package planner

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// feed carries a region's records from its partition's reader to its owner.
//
// The reader never waits, since the other regions would wait with it. What does not fit into the
// queue is dropped, and the owner reads it from the log by itself when it gets there.
type feed struct {
	region  string
	wake    chan struct{} // signals that there is something to take
	covered atomic.Int64  // the log offset of the last checkpoint
	backlog span          // what the owner is reading by itself; only it touches this

	mu      sync.Mutex
	queue   []dispatch.Entry
	bytes   int
	dropped span
	last    int64 // the offset of the last record
	floor   int64 // a checkpoint covers the region's records before this one
	waiting int64 // records whose outcome is not shown yet
}

// span is the offsets from one up to, but without, another.
type span struct{ from, end int64 }

func (s span) empty() bool { return s.from >= s.end }

// queueBytes bounds a queue, and what an owner folds for one answer.
const queueBytes = 8 << 20

func newFeed(region string) *feed {
	f := &feed{region: region, wake: make(chan struct{}, 1), last: -1}
	f.covered.Store(-1)
	return f
}

// pass notes records that the caller hands to the owner by other means.
func (f *feed) pass(entries []dispatch.Entry) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.note(entries)
}

func (f *feed) note(entries []dispatch.Entry) {
	if f.covered.Load() >= f.last {
		f.floor = entries[0].Offset
	}
	f.last, f.waiting = entries[len(entries)-1].Offset, f.waiting+int64(len(entries))
}

func (f *feed) put(entries []dispatch.Entry) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch f.note(entries); {
	case !f.dropped.empty():
		f.dropped.end = f.last + 1
	case f.bytes >= queueBytes:
		f.dropped = span{entries[0].Offset, f.last + 1}
	default:
		f.queue, f.bytes = append(f.queue, entries...), f.bytes+sizeOf(entries)
	}
	f.signal()
}

func sizeOf(entries []dispatch.Entry) (bytes int) {
	for _, entry := range entries {
		bytes += len(entry.Value)
	}
	return bytes
}

func (f *feed) signal() {
	select {
	case f.wake <- struct{}{}:
	default:
	}
}

// take returns the queue, which comes after the backlog and so is nothing while there is one.
func (f *feed) take() (entries []dispatch.Entry) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.backlog.empty() {
		entries, f.backlog = f.queue, f.dropped
		f.queue, f.bytes, f.dropped = nil, 0, span{}
	}
	if !f.backlog.empty() {
		f.signal()
	}
	return entries
}

var errEnough = errors.New("enough for one answer")

// readBacklog returns its next records, if there is one.
func (f *feed) readBacklog(ctx context.Context, cluster *kafka.Cluster, partition int) (entries []dispatch.Entry, err error) {
	if f.backlog.empty() {
		return nil, nil
	}
	bytes := 0
	err = cluster.Read(ctx, cluster.Topics.Log, partition, f.backlog.from, f.backlog.end, func(records []kafka.Record) error {
		for _, record := range records {
			if string(record.Key) == f.region {
				entries, bytes = append(entries, entryOf(record)), bytes+len(record.Value)
			}
		}
		if f.backlog.from = records[len(records)-1].Offset + 1; bytes >= queueBytes {
			return errEnough
		}
		return nil
	})
	if err == nil {
		f.backlog = span{}
	} else if errors.Is(err, errEnough) {
		err = nil
	}
	return entries, err
}

func entryOf(record kafka.Record) dispatch.Entry {
	return dispatch.Entry{Partition: record.Partition, Offset: record.Offset, Value: record.Value}
}

// rewind starts again with a backlog, for a new owner.
func (f *feed) rewind(backlog span) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.queue, f.bytes, f.dropped, f.backlog = nil, 0, span{}, span{backlog.from, max(backlog.end, f.last+1)}
}

// shown notes that so many more records are answered, up to an offset.
func (f *feed) shown(records int, offset int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.waiting = max(f.waiting-int64(records), 0); offset >= f.last {
		f.waiting = 0
	}
}

// standing returns how many records wait, and the first offset from which a takeover would have to
// read for the region's sake, if that is before next.
func (f *feed) standing(next int64) (waiting, needed int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if covered := f.covered.Load(); covered < f.last {
		next = min(next, max(f.floor, covered+1))
	}
	return f.waiting, next
}
