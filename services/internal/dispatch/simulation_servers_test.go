package dispatch_test

import (
	"errors"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// simulatedKafka holds a region's share of the topics. The judge keeps the compacted ones.
type simulatedKafka struct {
	log, plans []audit.Record
	checkpoint state.Tables
	junk       []int64 // the offsets of log records that must be rejected
	rejected   []int64
	delayed    []stamped // copies that the network has yet to deliver

	compacted [2]compacted // routes and statuses
}

// compacted is what the sweeper knows of a topic.
type compacted struct {
	records         []stamped
	sweep           *dispatch.Sweep // nil until a sweeper has started
	next, committed int64
}

type stamped struct {
	dispatch.Message
	dispatch.Stamp
}

// appendToLog leaves gaps, as other regions' records do.
func (s *simulation) appendToLog(value []byte) (offset int64) {
	offset = int64(2*len(s.kafka.log) + 1)
	s.kafka.log = append(s.kafka.log, audit.Record{Offset: offset, Value: value})
	insist(s.judge.Log(offset, value))
	return offset
}

// produce stores a record, and at times a second copy, as when a write is tried again.
func (s *simulation) produce(record stamped) {
	s.store(record)
	if s.oneIn(60) {
		s.happens("a record is stored twice")
		s.store(record)
	} else if s.oneIn(60) {
		s.kafka.delayed = append(s.kafka.delayed, record)
	}
}

func (s *simulation) deliverDelayed() {
	s.happens("a delayed record arrives")
	at := s.random.IntN(len(s.kafka.delayed))
	s.store(s.kafka.delayed[at])
	s.kafka.delayed = slices.Delete(s.kafka.delayed, at, at+1)
}

func (s *simulation) store(record stamped) {
	k := &s.kafka
	switch record.Stream {
	case dispatch.Plans:
		k.plans = append(k.plans, audit.Record{Offset: int64(len(k.plans)), Value: record.Value})
		insist(s.judge.Publication(record.Value))
		return
	case dispatch.Rejected:
		var rejection event.Rejection
		if insist(json.Unmarshal(record.Value, &rejection)); rejection.Origin.Offset == nil {
			insist(errors.New("a sound event was rejected: " + rejection.Reason))
		}
		k.rejected = append(k.rejected, *rejection.Origin.Offset)
		return
	case dispatch.Routes:
		insist(s.judge.Route(record.Key, record.Value))
	case dispatch.Orders:
		insist(s.judge.Status(record.Key, record.Value))
	}
	topic := &k.compacted[record.Stream-dispatch.Routes]
	topic.records = append(topic.records, record)
}

// sweep takes a sweeper's turn, and reports whether all that was written is beyond doubt.
func (s *simulation) sweep() (settled bool) {
	mark := readView(s.redis.tables, state.Progress, state.Mark{Offset: -1})
	shown := map[string]dispatch.Stamp{region: {Epoch: s.redis.fence.epoch, Version: mark.Version, Offset: mark.Offset}}
	settled = true
	for i := range s.kafka.compacted {
		topic := &s.kafka.compacted[i]
		if topic.sweep == nil {
			topic.sweep, topic.next = dispatch.NewSweep(shown), topic.committed
		}
		for ; topic.next < int64(len(topic.records)); topic.next++ {
			topic.sweep.Read(topic.records[topic.next].Key, topic.next, topic.records[topic.next].Stamp)
		}
		for _, late := range topic.sweep.Look(shown) {
			s.redis.late = append(s.redis.late, topic.records[late.Offset].Message)
		}
		topic.committed = topic.sweep.Settled(topic.next)
		settled = settled && topic.committed == topic.next
	}
	s.story = append(s.story, "the sweeper looks")
	return settled
}

// simulatedRedis holds a region's tables behind its fence.
type simulatedRedis struct {
	tables state.Tables
	fence  lease
	late   []dispatch.Message // the sweeper's notes of records that may have overtaken newer ones
}

type lease struct{ epoch, writes int64 }

func (r *simulatedRedis) dump() simulatedRedis {
	return simulatedRedis{r.tables.Clone(), r.fence, slices.Clone(r.late)}
}

func (r *simulatedRedis) claim(least int64) lease {
	r.fence = lease{epoch: max(r.fence.epoch+1, least)}
	return r.fence
}

// admits counts a write, unless its lease is lost.
func (r *simulatedRedis) admits(l *lease) bool {
	if r.fence != *l {
		return false
	}
	l.writes++
	r.fence = *l
	return true
}
