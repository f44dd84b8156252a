package kafka_test

import (
	"context"
	"testing"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// A bench is a cluster under a prefix of its own, and the means to meddle with it from outside.
type bench struct {
	*kafka.Cluster
	t      *testing.T
	ctx    context.Context
	config kafka.Config
	admin  *kafkago.Client
}

// eachBare runs a test on both brokers, before any topic exists.
func eachBare(t *testing.T, partitions int, test func(t *testing.T, b bench)) {
	t.Parallel()
	testbed.Each(t, func(t *testing.T, brokers []string, _ string) { test(t, newBench(t, brokers, partitions)) })
}

func each(t *testing.T, partitions int, test func(t *testing.T, b bench)) {
	eachBare(t, partitions, func(t *testing.T, b bench) {
		must(t, b.EnsureTopics(b.ctx))
		test(t, b)
	})
}

func newBench(t *testing.T, brokers []string, partitions int) bench {
	transport := &kafkago.Transport{}
	t.Cleanup(transport.CloseIdleConnections)
	return bench{
		t: t, ctx: testbed.Context(t),
		config: kafka.Config{Brokers: brokers, Prefix: testbed.Prefix(t), Partitions: partitions},
		admin:  &kafkago.Client{Addr: kafkago.TCP(brokers...), Transport: transport},
	}.another()
}

// another connects as a second process would.
func (b bench) another() bench {
	cluster, err := kafka.Connect(b.ctx, b.config)
	must(b.t, err)
	b.t.Cleanup(cluster.Close)
	b.Cluster = cluster
	return b
}

// outsider is a client of another make, which writes to partition 0.
func (b bench) outsider(options ...kgo.Opt) *kgo.Client {
	client, err := kgo.NewClient(append([]kgo.Opt{kgo.SeedBrokers(b.config.Brokers...), kgo.RecordPartitioner(kgo.ManualPartitioner())}, options...)...)
	must(b.t, err)
	b.t.Cleanup(client.Close)
	return client
}

func (b bench) create(topic string, partitions int, settings ...string) {
	config := kafkago.TopicConfig{Topic: topic, NumPartitions: partitions, ReplicationFactor: 1}
	for i := 0; i < len(settings); i += 2 {
		config.ConfigEntries = append(config.ConfigEntries, kafkago.ConfigEntry{ConfigName: settings[i], ConfigValue: settings[i+1]})
	}
	reply, err := b.admin.CreateTopics(b.ctx, &kafkago.CreateTopicsRequest{Topics: []kafkago.TopicConfig{config}})
	must(b.t, err)
	must(b.t, reply.Errors[topic])
}

// readFrom reads a partition from an offset to its present end.
func (b bench) readFrom(topic string, partition int, from int64) (all []kafka.Record) {
	b.t.Helper()
	_, end, err := b.Bounds(b.ctx, topic, partition)
	must(b.t, err)
	must(b.t, b.Read(b.ctx, topic, partition, from, end, func(records []kafka.Record) error {
		all = append(all, records...)
		return nil
	}))
	return all
}

func recordsOf(topic, key string, values ...string) []kafka.Record {
	records := make([]kafka.Record, len(values))
	for i, value := range values {
		records[i] = kafka.Record{Topic: topic, Key: []byte(key), Value: []byte(value)}
	}
	return records
}

func foreign(topic string, values ...string) []*kgo.Record {
	records := make([]*kgo.Record, len(values))
	for i, value := range values {
		records[i] = &kgo.Record{Topic: topic, Value: []byte(value)}
	}
	return records
}

func valuesOf(records []kafka.Record) []string {
	values := make([]string, len(records))
	for i, record := range records {
		values[i] = string(record.Value)
	}
	return values
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
