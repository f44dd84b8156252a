// Package audit proves what a region did from its two records: the log and the plans.
//
// A [History] is those records, wherever they are kept: in Kafka ([FromKafka]), in an export
// ([Open]) or in memory ([FromRecords]). [Replay] walks both in step. It folds the log up to each
// version's offset, compares the digests, rebuilds the plan, compares the hashes, and has the
// verifier judge the plan against the problem of that moment. [Explain] and [WhatIf] listen in on
// the same walk. Only [Cleared.Import] writes to Kafka.
//
// The two chains are checked apart, and each picks up again after a fault. So one changed record
// gives one finding, and what comes after it is still checked as far as it can be.
package audit

import (
	"context"
	"iter"
)

// Record is one of a region's records on a topic.
type Record struct {
	Offset int64
	Value  []byte
}

// Stream is a region's share of one partition.
type Stream struct {
	Topic     string
	Partition int
	// First is the partition's oldest offset. Above 0, retention has removed records of some region.
	First int64
	// Records yields the same records, in order, each time. An error is the last thing that it yields.
	Records func(context.Context) iter.Seq2[Record, error]
}

// History is all that is recorded of a region up to some moment.
type History struct {
	Region     string
	Log, Plans Stream
}

// FromRecords returns a history that is held in memory. The plans must include the owners' claims.
func FromRecords(region string, partition int, log, plans []Record) History {
	stream := func(topic string, records []Record) Stream {
		return Stream{Topic: topic, Partition: partition, Records: func(context.Context) iter.Seq2[Record, error] {
			return func(yield func(Record, error) bool) {
				for _, record := range records {
					if !yield(record, nil) {
						return
					}
				}
			}
		}}
	}
	return History{region, stream("log", log), stream("plans", plans)}
}

// cursor reads a stream with one record of look-ahead.
type cursor struct {
	pull  func() (Record, error, bool)
	close func()
	next  *Record
}

func (s Stream) cursor(ctx context.Context) *cursor {
	c := &cursor{}
	c.pull, c.close = iter.Pull2(s.Records(ctx))
	return c
}

// take returns the next record if its offset is at most last, and otherwise nil.
func (c *cursor) take(last int64) (*Record, error) {
	if c.next == nil {
		record, err, more := c.pull()
		if !more || err != nil {
			return nil, err
		}
		c.next = &record
	}
	record := c.next
	if record.Offset > last {
		return nil, nil
	}
	c.next = nil
	return record, nil
}
