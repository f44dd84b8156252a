package planner

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/state"
	"github.com/waybill-planner/waybill/services/internal/store"
)

// owner carries out the effects of one region.
type owner struct {
	*Planner
	name    string
	log     *slog.Logger
	region  *dispatch.Region
	lease   *store.Lease
	notes   notes
	claimed int64 // the offset of its claim on the plans topic

	tables  state.Tables // as of the last effects that were carried out in full
	rebuilt bool         // Redis does not hold them yet
	saver   saver
	covered atomic.Int64 // the log offset of the last checkpoint

	inbox     chan []dispatch.Entry
	improver  improver
	deference deference
	ticked    time.Time // when it last wrote a tick
}

func newOwner(p *Planner, name string) *owner {
	return &owner{
		Planner: p, name: name, log: p.log.With("region", name), claimed: math.MaxInt64,
		saver: saver{due: time.NewTimer(longestWait)}, inbox: make(chan []dispatch.Entry, 64),
	}
}

func (o *owner) enqueue(ctx context.Context, entries []dispatch.Entry) error {
	select {
	case o.inbox <- entries:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// heartbeat is how often an owner looks at the wall clock, and at whether Redis has lost its state.
const heartbeat = 3 * time.Second

func (o *owner) run(ctx context.Context) error {
	defer o.leaveCheckpoint(ctx)
	ctx, cancel := context.WithCancel(ctx)
	defer o.improver.wait()
	defer cancel()
	for beat := time.Tick(heartbeat); ; {
		o.improve(ctx)
		var err error
		select {
		case entries := <-o.inbox:
			err = o.answer(ctx, entries)
		case outcome := <-o.improver.done:
			err = o.adopt(ctx, outcome)
		case <-o.saver.due.C:
			o.startCheckpoint(ctx)
		case result := <-o.saver.writing:
			err = o.saver.finish(result)
		case now := <-beat:
			if err = o.lease.Check(ctx); err == nil {
				err = o.tick(ctx, now)
			}
		case <-ctx.Done():
			return ctx.Err()
		}
		if err != nil {
			return fmt.Errorf("region %q: %w", o.name, err)
		}
	}
}

// answer folds all records that are waiting, so that a burst costs one repair.
func (o *owner) answer(ctx context.Context, entries []dispatch.Entry) error {
	defer o.deference.hush()()
	for range len(o.inbox) {
		entries = append(entries, <-o.inbox...)
	}
	if err := o.fold(entries); err != nil {
		return err
	}
	return o.repair(ctx)
}

func (o *owner) fold(entries []dispatch.Entry) error {
	for _, entry := range entries {
		if err := o.region.Fold(entry); err != nil {
			return err
		}
		o.saver.traffic += len(entry.Value)
	}
	return nil
}

func (o *owner) repair(ctx context.Context) error {
	effects, err := o.region.Repair()
	if err != nil {
		o.log.Error("the plan stays as it is until the next event", "cause", err)
		return nil
	}
	if effects.Fault != nil {
		o.log.Error("planned from nothing, since a repair failed", "cause", effects.Fault)
	}
	o.improver.stir(effects.Stir)
	return o.carryOut(ctx, effects)
}

// carryOut stores, publishes and then shows.
func (o *owner) carryOut(ctx context.Context, effects dispatch.Effects) error {
	if len(effects.Show) == 0 {
		return nil
	}
	// A rebuilt region is written in one piece at the end. Until then its view is an old one.
	if !o.rebuilt {
		if err := o.lease.Write(ctx, effects.Store); err != nil {
			return err
		}
	}
	if err := o.publish(ctx, effects.Publish); err != nil {
		return err
	}
	show := append(effects.Show, state.Put(state.View, state.Owner, o.notes))
	if o.rebuilt {
		whole := o.tables.Clone()
		whole.Apply(slices.Concat(effects.Store, show))
		if err := o.lease.Replace(ctx, whole); err != nil {
			return err
		}
	} else if err := o.lease.Show(ctx, show); err != nil {
		return err
	}
	o.tables.Apply(effects.Store)
	o.tables.Apply(show)
	delete(o.tables, state.Updates) // only gateways read them
	o.rebuilt = false
	o.saver.note(len(effects.Rejections) > 0)
	return nil
}

// publish writes rejections first: a rebuild takes a published version as proof that all
// rejections up to its offset are out.
func (o *owner) publish(ctx context.Context, messages []dispatch.Message) error {
	topics := o.cluster.Topics
	names := map[dispatch.Stream]string{
		dispatch.Plans: topics.Plans, dispatch.Routes: topics.Routes, dispatch.Orders: topics.Orders, dispatch.Rejected: topics.Rejected,
	}
	var rejections, others []kafka.Record
	for _, m := range messages {
		record := kafka.Record{Topic: names[m.Stream], Key: []byte(m.Key), Value: m.Value}
		if m.Stream == dispatch.Rejected {
			rejections = append(rejections, record)
		} else {
			others = append(others, record)
		}
	}
	for _, records := range [...][]kafka.Record{rejections, others} {
		if err := o.cluster.Write(ctx, records); err != nil {
			return err
		}
	}
	for _, record := range others {
		if record.Topic == topics.Plans {
			o.notes.PlansFrom = record.Offset + 1
			o.saver.traffic += len(record.Value)
		}
	}
	return nil
}

// tick moves a wall clock, by way of the log like everything else.
func (o *owner) tick(ctx context.Context, wall time.Time) error {
	now := model.TimeOf(wall)
	if now < o.region.NextTick() || wall.Sub(o.ticked) < 3*heartbeat { // the last may be on its way
		return nil
	}
	o.ticked = wall
	record := event.Record{
		Event:  event.New(o.name, "waybill", model.ID(fmt.Sprintf("tick-%d", now)), event.Tick{Now: model.At(now)}),
		Origin: event.Origin{Via: event.ViaWaybill, Received: now},
	}
	return o.cluster.Write(ctx, []kafka.Record{{Topic: o.cluster.Topics.Log, Key: []byte(o.name), Value: state.Encode(record)}})
}
