package ingest

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// drainTimeout is how long a batch under way may take to finish once its partition is taken away.
const drainTimeout = 2 * time.Second

// Run reads the input topics, sharing them with other processes, until ctx ends.
func (in *Ingest) Run(ctx context.Context) error {
	topics := []string{in.cluster.Topics.Demand, in.cluster.Topics.Vehicles}
	return in.cluster.Consume(ctx, "ingest", topics, func(ctx context.Context, shares []kafka.Share) error {
		in.joined.Store(true)
		defer in.joined.Store(false)
		group, ctx := errgroup.WithContext(ctx)
		for _, share := range shares {
			group.Go(func() error { return in.follow(ctx, share) })
		}
		<-ctx.Done()
		return group.Wait()
	})
}

// Ready reports whether Run has its part of the input topics.
func (in *Ingest) Ready() bool { return in.joined.Load() }

func (in *Ingest) follow(ctx context.Context, share kafka.Share) error {
	// Finishing a batch spares the next owner from writing it again.
	draining, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(drainTimeout, abandon) })()

	for from := share.From; ; {
		err := in.cluster.Read(ctx, share.Topic, share.Partition, from, kafka.Follow, func(records []kafka.Record) error {
			return in.take(draining, share, records)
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

func (in *Ingest) take(ctx context.Context, share kafka.Share, records []kafka.Record) error {
	received := model.TimeOf(time.Now())
	var items []item
	for _, record := range records {
		items = append(items, in.itemsOf(record, received)...)
	}
	if err := in.store(ctx, items); err != nil {
		return err
	}
	in.report(share, items)
	// A later commit covers a failed one, and without any the batch is merely read again.
	if err := share.Commit(records[len(records)-1].Offset + 1); err != nil {
		in.log.Debug("the offset was not committed", "topic", share.Topic, "partition", share.Partition, "error", err)
	}
	return nil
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
