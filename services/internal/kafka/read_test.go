package kafka_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func TestReadKeepsToItsRangeInsideCompressedBatches(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		var values []string
		for _, codec := range []kgo.CompressionCodec{kgo.NoCompression(), kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(), kgo.ZstdCompression()} {
			for range 10 {
				values = append(values, fmt.Sprint(len(values), strings.Repeat(" pad", 50)))
			}
			producer := b.outsider(kgo.ProducerBatchCompression(codec))
			must(t, producer.ProduceSync(b.ctx, foreign(b.Topics.Demand, values[len(values)-10:]...)...).FirstErr())
		}
		for _, span := range [][2]int64{{0, 50}, {3, 7}, {15, 44}, {49, 50}, {20, 20}} {
			var got []string
			must(t, b.Read(b.ctx, b.Topics.Demand, 0, span[0], span[1], func(records []kafka.Record) error {
				got = append(got, valuesOf(records)...)
				return nil
			}))
			if !slices.Equal(got, values[span[0]:span[1]]) {
				t.Errorf("%v: got %.3q", span, got)
			}
		}
	})
}

func TestFollowWaitsForRecordsAndStopsAtTheFirstError(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		enough, arrived, done := errors.New("enough"), make(chan string), make(chan error, 1)
		go func() {
			done <- b.Read(b.ctx, b.Topics.Log, 0, 0, kafka.Follow, func(records []kafka.Record) error {
				if arrived <- string(records[0].Value); records[0].Offset == 2 {
					return enough
				}
				return nil
			})
		}()
		for _, value := range []string{"a", "b", "c"} {
			must(t, b.Write(b.ctx, recordsOf(b.Topics.Log, "r", value)))
			if got := <-arrived; got != value {
				t.Fatalf("got %q, want %q", got, value)
			}
		}
		if err := <-done; !errors.Is(err, enough) {
			t.Errorf("got %v", err)
		}
	})
}

func TestOnlyCommittedTransactionsAreRead(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		one, two := b.outsider(kgo.TransactionalID(b.config.Prefix+"1")), b.outsider(kgo.TransactionalID(b.config.Prefix+"2"))
		begin := func(producer *kgo.Client, values ...string) {
			must(t, producer.BeginTransaction())
			must(t, producer.ProduceSync(b.ctx, foreign(b.Topics.Demand, values...)...).FirstErr())
		}
		begin(one, "aborted 1", "aborted 2")
		begin(two, "kept 1")
		must(t, b.Write(b.ctx, recordsOf(b.Topics.Demand, "", "plain")))
		if got := b.readFrom(b.Topics.Demand, 0, 0); len(got) > 0 {
			t.Errorf("read %q from behind an open transaction", valuesOf(got))
		}
		must(t, one.EndTransaction(b.ctx, kgo.TryAbort))
		must(t, two.EndTransaction(b.ctx, kgo.TryCommit))
		begin(one, "kept 2")
		must(t, one.EndTransaction(b.ctx, kgo.TryCommit))
		begin(two, "aborted 3")
		must(t, two.EndTransaction(b.ctx, kgo.TryAbort))

		// Six records and four markers, the last of which is the partition's last entry.
		testbed.Eventually(t, func() error {
			if _, end, err := b.Bounds(b.ctx, b.Topics.Demand, 0); err != nil || end != 10 {
				return fmt.Errorf("the end is %d (%w)", end, err)
			}
			return nil
		})
		for _, from := range []int64{0, 1} {
			if got := valuesOf(b.readFrom(b.Topics.Demand, 0, from)); !slices.Equal(got, []string{"kept 1", "plain", "kept 2"}) {
				t.Errorf("from %d: got %q", from, got)
			}
		}
		if got := b.readFrom(b.Topics.Demand, 0, 9); len(got) > 0 {
			t.Errorf("a marker was read as %q", valuesOf(got))
		}
	})
}

func TestExpiredRecordsAreNotSkippedInSilence(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		for _, value := range []string{"a", "b", "c"} {
			must(t, b.Write(b.ctx, recordsOf(b.Topics.Log, "r", value)))
		}
		request := kmsg.NewPtrDeleteRecordsRequest()
		request.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: b.Topics.Log, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: 2}}}}
		_, err := request.RequestWith(b.ctx, b.outsider())
		must(t, err)

		if first, end, err := b.Bounds(b.ctx, b.Topics.Log, 0); first != 2 || end != 3 || err != nil {
			t.Errorf("bounds %d, %d, %v", first, end, err)
		}
		refuse := func(records []kafka.Record) error { return fmt.Errorf("took %q", valuesOf(records)) }
		if err := b.Read(b.ctx, b.Topics.Log, 0, 1, 3, refuse); !errors.Is(err, kafka.ErrExpired) {
			t.Errorf("before the start: %v", err)
		}
		if err := b.Read(b.ctx, b.Topics.Log, 0, 9, kafka.Follow, refuse); err == nil || !strings.Contains(err.Error(), "ends at offset 3") {
			t.Errorf("beyond the end: %v", err)
		}
	})
}

func TestReadCrossesTheGapsThatCompactionLeaves(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, b bench, compact func()) {
		must(t, b.EnsureTopics(b.ctx))
		topic := b.Topics.Routes
		must(t, b.Write(b.ctx, recordsOf(topic, "b", "0", "1")))
		must(t, b.Write(b.ctx, append(recordsOf(topic, "a", "2"), recordsOf(topic, "b", "3", "4", "5")...)))
		must(t, b.Write(b.ctx, recordsOf(topic, "b", "6")))
		testbed.Eventually(t, func() error {
			must(t, b.Write(b.ctx, recordsOf(topic, "tail", "7 and later"))) // the newest segment is never compacted
			compact()
			for from, want := range map[int64][]string{0: {"2", "6"}, 3: {"6"}} {
				var got []string
				must(t, b.Read(b.ctx, topic, 0, from, 7, func(records []kafka.Record) error {
					got = append(got, valuesOf(records)...)
					return nil
				}))
				if !slices.Equal(got, want) {
					return fmt.Errorf("from %d: got %q, want %q", from, got, want)
				}
			}
			return nil
		})
	}
	t.Run("embedded", func(t *testing.T) {
		servers := testbed.Embedded(t)
		check(t, newBench(t, []string{servers.Kafka}, 1), func() { must(t, servers.Compact()) })
	})
	t.Run("real", func(t *testing.T) {
		b := newBench(t, testbed.Kafka(t), 1)
		b.create(b.Topics.Routes, 1, "cleanup.policy", "compact", "segment.ms", "100", "min.cleanable.dirty.ratio", "0")
		check(t, b, func() {})
	})
}
