package testbed

import (
	"fmt"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// Records returns all that a topic holds now, one partition after another.
func Records(t testing.TB, cluster *kafka.Cluster, topic string) (all []kafka.Record) {
	t.Helper()
	ctx := Context(t)
	partitions, err := cluster.Partitions(ctx, topic)
	for partition := 0; err == nil && partition < partitions; partition++ {
		var first, end int64
		if first, end, err = cluster.Bounds(ctx, topic, partition); err != nil {
			break
		}
		err = cluster.Read(ctx, topic, partition, first, end, func(records []kafka.Record) error {
			all = append(all, records...)
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// Await returns a topic's records once it holds count of them, and fails if it holds more.
func Await(t testing.TB, cluster *kafka.Cluster, topic string, count int) (all []kafka.Record) {
	t.Helper()
	Eventually(t, func() error {
		if all = Records(t, cluster, topic); len(all) < count {
			return fmt.Errorf("%s holds %d records, want %d", topic, len(all), count)
		}
		return nil
	})
	if len(all) > count {
		t.Fatalf("%s holds %d records, want %d; the last is %.300s", topic, len(all), count, all[len(all)-1].Value)
	}
	return all
}

// Expire removes the records before an offset from a topic's first partition, as retention would.
func Expire(t testing.TB, brokers []string, topic string, before int64) {
	t.Helper()
	client, err := kgo.NewClient(kgo.SeedBrokers(brokers...))
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	request := kmsg.NewPtrDeleteRecordsRequest()
	request.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: topic, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: before}}}}
	response, err := request.RequestWith(Context(t), client)
	if err == nil {
		err = kerr.ErrorForCode(response.Topics[0].Partitions[0].ErrorCode)
	}
	if err != nil {
		t.Fatal(err)
	}
}
