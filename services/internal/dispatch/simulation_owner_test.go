package dispatch_test

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// An owner drives the core as the planner does. It is a coroutine that pauses before each thing that
// it does to a server, and so may crash or be overtaken between any two.
type owner struct {
	*simulation
	number int
	yield  func(struct{}) bool
	next   func() (struct{}, bool)
	crash  func()
	idle   bool // it has found nothing to do

	region  *dispatch.Region
	lease   lease
	notes   ownerNotes
	tables  state.Tables
	rebuilt bool // Redis does not hold the tables yet
	round   *dispatch.Round
}

type ownerNotes struct {
	Epoch     int64 `json:"epoch"`
	PlansFrom int   `json:"plans_from"`
}

// gone unwinds an owner that has crashed, or has found that it is one no longer.
type gone struct{}

func (s *simulation) newOwner() *owner {
	s.owners++
	o := &owner{simulation: s, number: s.owners}
	o.next, o.crash = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			if cause := recover(); cause != nil && cause != (gone{}) {
				panic(cause)
			}
		}()
		o.yield = yield
		o.takeOver()
		o.answer(len(o.kafka.log))
		for {
			o.work()
		}
	})
	return o
}

// step reports whether the owner is still there.
func (o *owner) step() bool {
	_, alive := o.next()
	return alive
}

// before lets the others have their turn.
func (o *owner) before(format string, args ...any) {
	if !o.yield(struct{}{}) {
		panic(gone{})
	}
	o.story = append(o.story, fmt.Sprintf("owner %d, epoch %d: ", o.number, o.lease.epoch)+fmt.Sprintf(format, args...))
}

func readView[T any](tables state.Tables, key string, value T) T {
	insist(tables.Get(state.View, key, &value))
	return value
}

func (o *owner) takeOver() {
	saved := o.kafka.checkpoint.Clone()
	end := len(o.kafka.plans)
	o.before("claims in Redis")
	o.lease = o.redis.claim(readView(saved, state.Owner, ownerNotes{}).Epoch + 1)
	o.before("loads")
	o.tables = o.redis.tables.Clone()
	mark, least := readView(o.tables, state.Progress, state.Mark{Offset: -1}), readView(saved, state.Progress, state.Mark{Offset: -1})
	if o.rebuilt = o.tables[state.View] == nil || mark.Offset < least.Offset || mark.Version < least.Version; o.rebuilt {
		o.happens("an owner rebuilds from a checkpoint")
		o.tables = saved
	} else {
		o.happens("an owner resumes from Redis")
	}
	o.notes = readView(o.tables, state.Owner, ownerNotes{})
	var err error
	o.region, err = dispatch.Restore(region, o.tables, o.notes.Epoch)
	insist(err)

	o.observe(end)
	if seen := o.region.Epoch(); seen >= o.lease.epoch {
		o.before("claims in Redis again")
		o.lease, o.rebuilt = o.redis.claim(seen+1), true
	}
	o.before("claims on Kafka")
	claimed := len(o.kafka.plans)
	o.produce(stamped{Message: dispatch.Message{Stream: dispatch.Plans, Key: region, Value: dispatch.Claim(region, o.lease.epoch)}})
	if o.observe(claimed); o.region.Epoch() >= o.lease.epoch {
		panic(gone{})
	}
	o.notes = ownerNotes{o.lease.epoch, claimed + 1}
	o.region.Own(o.lease.epoch)
}

func (o *owner) observe(end int) {
	for ; o.notes.PlansFrom < end; o.notes.PlansFrom++ {
		insist(o.region.Observe(o.kafka.plans[o.notes.PlansFrom].Value))
	}
}

// folded returns how many of the log's records the region has had.
func (o *owner) folded() int { return int(o.region.Offset()+1) / 2 }

func (o *owner) work() {
	o.before("looks for work")
	switch waiting := len(o.kafka.log) - o.folded(); {
	case o.oneIn(10):
		tables := o.tables.Clone()
		o.before("writes a checkpoint")
		o.kafka.checkpoint = tables
	case o.round == nil && o.oneIn(2):
		o.round = o.region.NextRound(40, o.random.Uint64()>>12)
	case o.round != nil && (o.oneIn(2) || o.calm):
		o.adopt()
	case waiting > 0:
		o.answer(o.folded() + max(waiting-o.random.IntN(3), 1))
	case o.redis.fence != o.lease:
		panic(gone{})
	case len(o.redis.late) > 0:
		o.rewrite()
	default:
		o.idle = true
	}
}

func (o *owner) answer(upTo int) {
	for _, record := range o.kafka.log[:upTo] {
		insist(o.region.Fold(dispatch.Entry{Offset: record.Offset, Value: record.Value}))
	}
	effects, err := o.region.Repair()
	insist(err)
	insist(effects.Fault)
	o.carryOut(effects)
}

func (o *owner) adopt() {
	result, err := o.round.Run(context.Background(), nil)
	insist(err)
	effects, err := o.region.Adopt(result)
	insist(err)
	if o.round = nil; effects.Update != nil && len(effects.Update.Recipe.Steps) > 1 {
		o.happens("a round is published that events have overtaken")
	} else if effects.Update != nil {
		o.happens("a round is published")
	}
	o.carryOut(effects)
}

func (o *owner) carryOut(effects dispatch.Effects) {
	if len(effects.Show) == 0 {
		return
	}
	if !o.rebuilt {
		o.write("stores")
		o.redis.tables.Apply(effects.Store)
	}
	o.publish(effects.Publish)
	if o.judge.Epoch() > o.lease.epoch {
		panic(gone{}) // the planner reads the plans topic for this after a silence
	}
	show := append(effects.Show, state.Put(state.View, state.Owner, o.notes))
	o.tables.Apply(slices.Concat(effects.Store, show))
	if o.write("shows"); o.rebuilt {
		o.redis.tables, o.rebuilt = o.tables.Clone(), false
	} else {
		o.redis.tables.Apply(show)
	}
	o.readView()
}

func (o *owner) write(what string) {
	if o.before("%s", what); !o.redis.admits(&o.lease) {
		o.happens("the fence refuses a write")
		panic(gone{})
	}
}

// publish sends rejections first. Of the rest, only those of one topic and key keep their order,
// since the others may go to different brokers.
func (o *owner) publish(messages []dispatch.Message) {
	at := o.region.Stamp()
	for messages = slices.Clone(messages); len(messages) > 0; {
		next := slices.IndexFunc(messages, func(m dispatch.Message) bool { return m.Stream == dispatch.Rejected })
		if next < 0 {
			drawn := messages[o.random.IntN(len(messages))]
			next = slices.IndexFunc(messages, func(m dispatch.Message) bool { return m.Stream == drawn.Stream && m.Key == drawn.Key })
		}
		m := messages[next]
		messages = slices.Delete(messages, next, next+1)
		o.before("publishes %s %s of version %d", [...]string{"the update", "the route", "the status", "a rejection"}[m.Stream], m.Key, at.Version)
		if m.Stream == dispatch.Plans {
			o.notes.PlansFrom = len(o.kafka.plans) + 1
		}
		o.produce(stamped{m, at})
	}
}

func (o *owner) rewrite() {
	late := o.redis.late[0]
	_, id, _ := dispatch.SplitKey(late.Key)
	if message, known := o.region.Resend(late.Stream, id); known {
		o.happens("a late record is written over")
		o.publish([]dispatch.Message{message})
	}
	if at := slices.IndexFunc(o.redis.late, func(m dispatch.Message) bool { return m.Key == late.Key }); at >= 0 {
		o.redis.late = slices.Delete(o.redis.late, at, at+1)
	}
}
