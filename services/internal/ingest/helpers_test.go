package ingest

import (
	"context"
	"fmt"
	"sync"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// A bench is an Ingest on topics of its own, with an outside producer.
type bench struct {
	*Ingest
	t        *testing.T
	ctx      context.Context
	topics   kafka.Topics
	outsider *kgo.Client
}

func each(t *testing.T, test func(t *testing.T, b bench)) {
	t.Parallel()
	testbed.Each(t, func(t *testing.T, brokers []string, _ string) {
		ctx := testbed.Context(t)
		cluster, err := kafka.Connect(ctx, kafka.Config{Brokers: brokers, Prefix: testbed.Prefix(t), Partitions: 3})
		must(t, err)
		t.Cleanup(cluster.Close)
		must(t, cluster.EnsureTopics(ctx))
		outsider, err := kgo.NewClient(kgo.SeedBrokers(brokers...), kgo.RecordPartitioner(kgo.ManualPartitioner()),
			kgo.ProducerBatchMaxBytes(kafka.MaxRecordBytes))
		must(t, err)
		t.Cleanup(outsider.Close)
		test(t, bench{New(cluster, nil), t, ctx, cluster.Topics, outsider})
	})
}

// run runs the consumer until the test ends or stop is called.
func (b bench) run() (stop func()) {
	ctx, cancel := context.WithCancel(b.ctx)
	done := make(chan error)
	go func() { done <- b.Run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			b.t.Error(err)
		}
	})
	b.t.Cleanup(stop)
	return stop
}

// produce writes to partition 0 of the demand topic, unless a record says otherwise.
func (b bench) produce(records ...*kgo.Record) {
	for _, record := range records {
		if record.Topic == "" {
			record.Topic = b.topics.Demand
		}
	}
	must(b.t, b.outsider.ProduceSync(b.ctx, records...).FirstErr())
}

// limit lowers a topic's max.message.bytes, and waits until that holds.
func (b bench) limit(topic string, bytes int) {
	request := kmsg.NewPtrIncrementalAlterConfigsRequest()
	request.Resources = []kmsg.IncrementalAlterConfigsRequestResource{{
		ResourceType: kmsg.ConfigResourceTypeTopic, ResourceName: topic,
		Configs: []kmsg.IncrementalAlterConfigsRequestResourceConfig{{Name: "max.message.bytes", Value: new(fmt.Sprint(bytes))}},
	}}
	_, err := request.RequestWith(b.ctx, b.outsider)
	must(b.t, err)
	testbed.Eventually(b.t, func() error {
		if settings, err := b.cluster.Settings(b.ctx, topic); settings["max.message.bytes"] != fmt.Sprint(bytes) {
			return fmt.Errorf("the limit is not set (%w)", err)
		}
		return nil
	})
}

func (b bench) logged(count int) []event.Record {
	b.t.Helper()
	return await[event.Record](b, b.topics.Log, count)
}

func (b bench) rejected(count int) []event.Rejection {
	b.t.Helper()
	return await[event.Rejection](b, b.topics.Rejected, count)
}

func await[T any](b bench, topic string, count int) []T {
	b.t.Helper()
	records := testbed.Await(b.t, b.cluster, topic, count)
	values := make([]T, len(records))
	for i, record := range records {
		must(b.t, json.Unmarshal(record.Value, &values[i]))
	}
	return values
}

const orderData = `{"id": "SO-1", "location": {"x": 1, "y": 2}}`

func order(region, id string) string {
	return fmt.Sprintf(`{"id": %q, "region": %q, "type": "order.upserted", "data": %s}`, id, region, orderData)
}

func idsOf(records []event.Record) []string {
	ids := make([]string, len(records))
	for i, record := range records {
		ids[i] = string(record.Event.ID)
	}
	return ids
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
