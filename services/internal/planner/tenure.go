package planner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/state"
	"github.com/waybill-planner/waybill/services/internal/store"
)

const (
	// heartbeat is how often an owner looks at its lease and at the wall clock.
	heartbeat = 3 * time.Second
	// The group does not replace a member that has been silent for less than this.
	safeSilence = 5 * time.Second
)

var errReplaced = errors.New("another planner has claimed it")

// beat does what an owner must do even when no events come.
func (o *owner) beat(ctx context.Context, now time.Time) error {
	switch err := o.lease.Check(ctx); {
	case errors.Is(err, store.ErrLeaseLost):
		return err
	case err == nil && o.showing:
		for _, chore := range [...]func(context.Context) error{o.confirm, o.rewrite, o.keepUp} {
			if err := chore(ctx); err != nil {
				return err
			}
		}
	}
	return o.tick(ctx, now)
}

// confirm makes sure of a lease that Redis has just honoured. If the owner has stood still for long
// enough to be replaced, Redis may have been rolled back to before that, and only Kafka can tell.
func (o *owner) confirm(ctx context.Context) error {
	now := time.Now()
	if now.Sub(o.confirmed) > safeSilence {
		first, end, err := o.cluster.Bounds(ctx, o.cluster.Topics.Plans, o.partition)
		if err != nil {
			return err
		}
		if err := o.cluster.Read(ctx, o.cluster.Topics.Plans, o.partition, max(o.notes.PlansFrom, first), end, o.findSuccessor); err != nil {
			return err
		}
	}
	o.confirmed = now
	return nil
}

func (o *owner) findSuccessor(records []kafka.Record) error {
	for _, record := range records {
		var mark struct {
			Epoch int64 `json:"epoch"`
		}
		if string(record.Key) == o.name && json.Unmarshal(record.Value, &mark) == nil && mark.Epoch > o.lease.Epoch() {
			return errReplaced
		}
	}
	return nil
}

// keepUp moves a quiet region's place on the plans topic along with its neighbours. Otherwise the
// next takeover would read all that they have published since its last version.
func (o *owner) keepUp(ctx context.Context) error {
	const every, mostBehind = time.Minute, 1000 // records
	if time.Since(o.keptUp) < every {
		return nil
	}
	o.keptUp = time.Now()
	_, end, err := o.cluster.Bounds(ctx, o.cluster.Topics.Plans, o.partition)
	if err != nil || end-o.notes.PlansFrom < mostBehind {
		return err
	}
	if err := o.confirm(ctx); err != nil {
		return err
	}
	o.passPlans(end)
	return o.show(ctx, dispatch.Effects{})
}

// tick moves a wall clock, by way of the log like everything else.
func (o *owner) tick(ctx context.Context, wall time.Time) error {
	now := model.TimeOf(wall)
	if now < o.region.NextTick() || wall.Sub(o.ticked) < 3*heartbeat { // the last may be on its way
		return nil
	}
	o.ticked = wall
	tick := event.New(o.name, "waybill", model.ID(fmt.Sprintf("tick-%d", now)), event.Tick{Now: model.At(now)})
	_, err := o.logOwn(ctx, event.Origin{Via: event.ViaWaybill, Received: now}, tick)
	return err
}

// assume logs the progress that is due by the plan, in a region that assumes it.
func (o *owner) assume(ctx context.Context) (err error) {
	due := o.region.Assume()
	if len(due) == 0 {
		return nil
	}
	o.assumedTo, err = o.logDecided(ctx, event.ViaAssumed, due)
	return err
}

// learn logs the day's forecast, in a region that holds orders and has been given none.
func (o *owner) learn(ctx context.Context) (err error) {
	if forecast := o.region.Learn(); len(forecast) > 0 {
		_, err = o.logOwn(ctx, event.Origin{Via: event.ViaLearned, Received: model.TimeOf(time.Now())}, forecast...)
	}
	return err
}

// logDecided is logOwn for events that follow from a plan. A replaced owner's plan is no ground for
// them, and the log would take them all the same.
func (o *owner) logDecided(ctx context.Context, via event.Via, events []event.Event) (int64, error) {
	if err := errors.Join(o.lease.Check(ctx), o.confirm(ctx)); err != nil {
		return -1, err
	}
	return o.logOwn(ctx, event.Origin{Via: via, Received: model.TimeOf(time.Now())}, events...)
}

// logOwn writes events of the planner's to the log, and returns the offset of the last.
func (p *Planner) logOwn(ctx context.Context, origin event.Origin, events ...event.Event) (int64, error) {
	records := make([]kafka.Record, len(events))
	for i, e := range events {
		records[i] = kafka.Record{Topic: p.cluster.Topics.Log, Key: []byte(e.Region), Value: state.Encode(event.Record{Event: e, Origin: origin})}
	}
	err := p.cluster.Write(ctx, records)
	return records[len(records)-1].Offset, err
}
