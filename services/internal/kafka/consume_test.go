package kafka_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	kafkago "github.com/segmentio/kafka-go"

	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// A holder is a member of a group that merely holds its shares.
type holder struct {
	shares atomic.Pointer[[]kafka.Share] // nil between generations
	leave  func()
}

func (b bench) hold(topic string) *holder {
	ctx, cancel := context.WithCancel(b.ctx)
	h, done := &holder{}, make(chan error)
	go func() {
		done <- b.Consume(ctx, "group", []string{topic}, func(ctx context.Context, shares []kafka.Share) error {
			h.shares.Store(&shares)
			<-ctx.Done()
			h.shares.Store(nil)
			return ctx.Err()
		})
	}()
	h.leave = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			b.t.Error(err)
		}
	})
	b.t.Cleanup(h.leave)
	return h
}

// settle waits until all holders are in the group and hold each partition once, and returns the shares.
func settle(t *testing.T, partitions int, holders ...*holder) (all []kafka.Share) {
	t.Helper()
	testbed.Eventually(t, func() error {
		all = nil
		for i, h := range holders {
			shares := h.shares.Load()
			if shares == nil {
				return fmt.Errorf("member %d has not joined", i)
			}
			all = append(all, *shares...)
		}
		slices.SortFunc(all, func(a, b kafka.Share) int { return a.Partition - b.Partition })
		distinct := slices.CompactFunc(slices.Clone(all), func(a, b kafka.Share) bool { return a.Partition == b.Partition })
		if len(all) != partitions || len(distinct) != partitions {
			return fmt.Errorf("the shares are %+v", all)
		}
		return nil
	})
	return all
}

func TestMembersShareThePartitionsAndHandThemOver(t *testing.T) {
	each(t, 2, func(t *testing.T, b bench) {
		records := recordsOf(b.Topics.Log, "r", "a", "b", "c")
		must(t, b.Write(b.ctx, records))
		used := records[0].Partition

		first := b.hold(b.Topics.Log)
		share := settle(t, 2, first)[used]
		if share.From != 0 {
			t.Errorf("a new group starts at %d", share.From)
		}
		must(t, share.Commit(2))

		second, third := b.another().hold(b.Topics.Log), b.another().hold(b.Topics.Log) // one too many
		settle(t, 2, first, second, third)
		if err := share.Commit(3); err == nil {
			t.Error("a share of an ended generation could commit")
		}
		first.leave()
		second.leave()
		if shares := settle(t, 2, third); shares[used].From != 2 || shares[1-used].From != 0 {
			t.Errorf("the last member has %+v", shares)
		}
	})
}

func TestFailedWorkIsStartedAgain(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		ctx, cancel := context.WithCancel(b.ctx)
		defer cancel()
		calls := 0
		must(t, b.Consume(ctx, "group", []string{b.Topics.Log}, func(_ context.Context, shares []kafka.Share) error {
			if calls++; calls == 3 && len(shares) == 1 {
				cancel()
			}
			return errors.New("the store is down")
		}))
		if calls != 3 {
			t.Errorf("%d calls", calls)
		}
	})
}

func TestAddedPartitionsAreTakenUp(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the periodic look at the topics")
	}
	each(t, 1, func(t *testing.T, b bench) {
		member := b.hold(b.Topics.Demand)
		settle(t, 1, member)
		reply, err := b.admin.CreatePartitions(b.ctx, &kafkago.CreatePartitionsRequest{
			Topics: []kafkago.TopicPartitionsConfig{{Name: b.Topics.Demand, Count: 3}},
		})
		must(t, err)
		must(t, reply.Errors[b.Topics.Demand])
		settle(t, 3, member)
	})
}

func TestADeletedTopicEndsTheMembershipAndStaysDeleted(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		topic := b.Topics.Demand
		err := b.Consume(b.ctx, "group", []string{topic}, func(ctx context.Context, _ []kafka.Share) error {
			if _, err := b.admin.DeleteTopics(ctx, &kafkago.DeleteTopicsRequest{Topics: []string{topic}}); err != nil {
				return err
			}
			return b.Read(ctx, topic, 0, 0, kafka.Follow, nil)
		})
		if !errors.Is(err, kafka.ErrNoTopic) {
			t.Errorf("got %v", err)
		}
		b.create(topic, 1) // fails if it exists
	})
}
