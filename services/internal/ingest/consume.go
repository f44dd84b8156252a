package ingest

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// drainTimeout is how long a batch under way may take to finish once its partition is taken away.
const drainTimeout = 2 * time.Second

// enoughItems ends a batch. One fetch can hold millions of short lines, whose rejections would take
// gigabytes, and would do so again after each restart.
const enoughItems = 10_000

// Run reads the input topics, sharing them with other processes, until ctx ends.
func (in *Ingest) Run(ctx context.Context) error {
	topics := []string{in.cluster.Topics.Demand, in.cluster.Topics.Vehicles}
	return in.cluster.Consume(ctx, "ingest", topics, func(ctx context.Context, shares []kafka.Share) error {
		in.joined.Store(true)
		defer in.joined.Store(false)
		cursors := cursorsOf(shares)
		in.cursors.Store(&cursors)
		defer in.cursors.Store(nil)

		group, ctx := errgroup.WithContext(ctx)
		for _, cursor := range cursors {
			group.Go(func() error { return in.follow(ctx, cursor) })
		}
		in.keepCommitting(ctx, cursors)
		defer in.commit(cursors)
		return group.Wait()
	})
}

// Ready reports whether Run has its part of the input topics.
func (in *Ingest) Ready() bool { return in.joined.Load() }

func (in *Ingest) follow(ctx context.Context, share *cursor) error {
	// Finishing a batch spares the next owner from writing it again.
	draining, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(drainTimeout, abandon) })()

	for from := share.From; ; {
		err := in.cluster.Tail(ctx, share.Topic, share.Partition, from, func(records []kafka.Record, next int64) error {
			for len(records) > 0 {
				if ctx.Err() != nil {
					return ctx.Err()
				}
				count, err := in.take(draining, share.Share, records)
				if err != nil {
					return err
				}
				share.next.Store(records[count-1].Offset + 1)
				records = records[count:]
			}
			share.next.Store(next)
			return nil
		})
		if !errors.Is(err, kafka.ErrExpired) {
			return err
		}
		in.log.Error("events expired before they were read; going on with those that are left", "error", err)
		if from, _, err = in.cluster.Bounds(ctx, share.Topic, share.Partition); err != nil {
			return err
		}
	}
}

// take stores the first of some records, and returns how many.
func (in *Ingest) take(ctx context.Context, share kafka.Share, records []kafka.Record) (count int, err error) {
	received := model.TimeOf(time.Now())
	var items []item
	for ; count < len(records) && len(items) < enoughItems; count++ {
		items = append(items, in.itemsOf(records[count], received)...)
	}
	if err := in.store(ctx, items); err != nil {
		return 0, err
	}
	in.report(share, items)
	in.metrics.count(event.ViaKafka, items)
	return count, nil
}

// report logs a batch's rejections in one line, since a Kafka producer gets no answer.
func (in *Ingest) report(share kafka.Share, items []item) {
	var first *item
	count := 0
	for i := range items {
		if items[i].rejection == nil {
			continue
		}
		if count++; first == nil {
			first = &items[i]
		}
	}
	if first != nil {
		in.log.Warn("input was set aside on "+in.cluster.Topics.Rejected, "count", count,
			"topic", share.Topic, "partition", share.Partition, "offset", *first.origin.Offset, "reason", first.rejection.Reason)
	}
}
