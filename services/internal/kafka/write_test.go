package kafka_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/waybill-planner/waybill/services/internal/embedded"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

func TestRecordsComeBackAsWrittenAtTheOffsetsGiven(t *testing.T) {
	each(t, 3, func(t *testing.T, b bench) {
		records := []kafka.Record{
			{Topic: b.Topics.Log, Key: []byte("north"), Value: []byte("a"), Headers: map[string]string{"ce_id": "1", "empty": ""}},
			{Topic: b.Topics.Routes, Key: []byte("north/van")},
			{Topic: b.Topics.Log, Key: []byte("north"), Value: []byte{}},
			{Topic: b.Topics.Rejected, Value: []byte("no key")},
		}
		for i := range 30 {
			records = append(records, recordsOf(b.Topics.Log, fmt.Sprint("region-", i%7), fmt.Sprint(i))...)
		}
		must(t, b.Write(b.ctx, records))
		for _, want := range records {
			got := b.readFrom(want.Topic, want.Partition, want.Offset)[0]
			if want.Time = got.Time; !reflect.DeepEqual(got, want) || got.Time.Unix() <= 0 {
				t.Errorf("read %+v, wrote %+v", got, want)
			}
		}
	})
}

// franz-go's default placing is that of the Java client.
func TestKeysGoWhereJavaPutsThem(t *testing.T) {
	each(t, 5, func(t *testing.T, b bench) {
		java := kgo.StickyKeyPartitioner(nil).ForTopic(b.Topics.Log)
		for _, key := range []string{"bogota", "default", "zürich", "7", "007", ""} {
			records := []kafka.Record{
				{Topic: b.Topics.Log, Key: []byte(key), Value: []byte("x")},
				{Topic: b.Topics.Snapshots, Key: []byte(key + "/part-2"), PlaceBy: []byte(key), Value: []byte("x")},
			}
			must(t, b.Write(b.ctx, records))
			told, err := b.PartitionOf(b.ctx, b.Topics.Plans, []byte(key))
			must(t, err)
			if want := java.Partition(&kgo.Record{Key: []byte(key)}, 5); told != want || records[0].Partition != want || records[1].Partition != want {
				t.Errorf("%q: partitions %d, %d and %d, want %d", key, told, records[0].Partition, records[1].Partition, want)
			}
		}
	})
}

func TestAWriteLargerThanAMessageIsSplitInOrder(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		values := []string{strings.Repeat("x", 12<<20)}
		for i := range 30 {
			values = append(values, fmt.Sprint(i, strings.Repeat("y", 200<<10)))
		}
		must(t, b.Write(b.ctx, recordsOf(b.Topics.Snapshots, "r", values[0])))
		must(t, b.Write(b.ctx, recordsOf(b.Topics.Log, "r", values...)))
		if got := valuesOf(b.readFrom(b.Topics.Log, 0, 0)); !slices.Equal(got, values) {
			t.Errorf("read %d records that differ from the %d written", len(got), len(values))
		}
	})
}

func TestBatchesShrinkToATopicsLimitAndOnlyALargeRecordFails(t *testing.T) {
	eachBare(t, 1, func(t *testing.T, b bench) {
		b.create(b.Topics.Log, 1, "max.message.bytes", "4000")
		must(t, b.EnsureTopics(b.ctx))
		small := slices.Repeat([]string{strings.Repeat("s", 1000)}, 20)
		records := recordsOf(b.Topics.Log, "r", append(small, strings.Repeat("L", 5000), "after")...)
		if err := b.Write(b.ctx, records); !errors.Is(err, kafka.ErrTooLarge) {
			t.Fatalf("got %v", err)
		}
		if got := valuesOf(b.readFrom(b.Topics.Log, 0, 0)); !slices.Equal(got, small) {
			t.Errorf("the log has %d records, want the 20 small ones", len(got))
		}
		if records[19].Offset != 19 || records[20].Offset != kafka.Unwritten || records[21].Offset != kafka.Unwritten {
			t.Errorf("offsets %d, %d, %d", records[19].Offset, records[20].Offset, records[21].Offset)
		}
		huge := []kafka.Record{{Topic: b.Topics.Plans, Value: bytes.Repeat([]byte("x"), kafka.MaxRecordBytes+1)}}
		if err := b.Write(b.ctx, huge); !errors.Is(err, kafka.ErrTooLarge) {
			t.Errorf("got %v", err)
		}
	})
}

// threeBrokers is a cluster whose answers a test can change.
func threeBrokers(t *testing.T) (*kfake.Cluster, bench) {
	t.Parallel()
	brokers, err := kfake.NewCluster(kfake.NumBrokers(3))
	must(t, err)
	t.Cleanup(brokers.Close)
	b := newBench(t, brokers.ListenAddrs(), 6)
	must(t, b.EnsureTopics(b.ctx))
	return brokers, b
}

// refuseWrites answers the next writes with an error, and counts them.
func refuseWrites(t *testing.T, brokers *kfake.Cluster, times int32, refusal *kerr.Error) *atomic.Int32 {
	var seen atomic.Int32
	brokers.ControlKey(int16(kmsg.Produce), func(asked kmsg.Request) (kmsg.Response, error, bool) {
		brokers.KeepControl()
		request := asked.(*kmsg.ProduceRequest)
		if request.Acks != -1 {
			t.Errorf("acks=%d does not wait for all replicas", request.Acks)
		}
		if seen.Add(1) > times {
			return nil, nil, false
		}
		response, topic := request.ResponseKind().(*kmsg.ProduceResponse), request.Topics[0]
		response.Topics = []kmsg.ProduceResponseTopic{{
			Topic: topic.Topic, Partitions: []kmsg.ProduceResponseTopicPartition{{Partition: topic.Partitions[0].Partition, ErrorCode: refusal.Code}},
		}}
		return response, nil, true
	})
	return &seen
}

func TestAPassingFaultIsRetried(t *testing.T) {
	brokers, b := threeBrokers(t)
	refuseWrites(t, brokers, 3, kerr.NotEnoughReplicas)
	records := recordsOf(b.Topics.Log, "r", "a", "b")
	must(t, b.Write(b.ctx, records))
	if got := valuesOf(b.readFrom(b.Topics.Log, records[0].Partition, 0)); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("got %q", got)
	}
}

func TestARefusalIsNotRetried(t *testing.T) {
	brokers, b := threeBrokers(t)
	seen := refuseWrites(t, brokers, 100, kerr.TopicAuthorizationFailed)
	if err := b.Write(b.ctx, recordsOf(b.Topics.Log, "r", "a")); !errors.Is(err, kafkago.TopicAuthorizationFailed) || seen.Load() != 1 {
		t.Errorf("got %v after %d attempts", err, seen.Load())
	}
}

func TestWritesAndReadsFollowLeadersThatMove(t *testing.T) {
	brokers, b := threeBrokers(t)
	for round := range 4 {
		var records []kafka.Record
		for i := range 20 {
			records = append(records, recordsOf(b.Topics.Log, fmt.Sprint(i), fmt.Sprint(round))...)
		}
		brokers.ShufflePartitionLeaders()
		must(t, b.Write(b.ctx, records))
	}
	brokers.ShufflePartitionLeaders()
	rounds := map[string]string{}
	for partition := range 6 {
		for _, record := range b.readFrom(b.Topics.Log, partition, 0) {
			rounds[string(record.Key)] += string(record.Value)
		}
	}
	for i := range 20 {
		if got := rounds[fmt.Sprint(i)]; got != "0123" {
			t.Errorf("key %d has %q", i, got)
		}
	}
}

func TestAWriteAndAReadOutlastARestartOfTheBroker(t *testing.T) {
	t.Parallel()
	config := embedded.Config{Dir: t.TempDir()}
	before, err := embedded.Start(config)
	must(t, err)
	b := newBench(t, []string{before.Kafka}, 1)
	must(t, b.EnsureTopics(b.ctx))
	must(t, b.Write(b.ctx, recordsOf(b.Topics.Log, "r", "before")))
	before.Close()
	if err := b.Ping(b.ctx); err == nil {
		t.Error("a broker that is down answered")
	}

	var read []kafka.Record
	done := make(chan error)
	go func() { done <- b.Write(b.ctx, recordsOf(b.Topics.Log, "r", "during")) }()
	go func() {
		done <- b.Read(b.ctx, b.Topics.Log, 0, 0, 2, func(records []kafka.Record) error {
			read = append(read, records...)
			return nil
		})
	}()
	config.KafkaListen = before.Kafka
	after, err := embedded.Start(config)
	must(t, err)
	defer after.Close()
	must(t, errors.Join(<-done, <-done, b.Ping(b.ctx)))
	if got := valuesOf(read); !slices.Equal(got, []string{"before", "during"}) {
		t.Errorf("got %q", got)
	}
}

func TestAWriteEndsWithItsContext(t *testing.T) {
	brokers, b := threeBrokers(t)
	ctx, cancel := context.WithCancel(b.ctx)
	brokers.ControlKey(int16(kmsg.Produce), func(kmsg.Request) (kmsg.Response, error, bool) {
		cancel()
		return nil, nil, true // and no answer
	})
	if err := b.Write(ctx, recordsOf(b.Topics.Log, "r", "a")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
