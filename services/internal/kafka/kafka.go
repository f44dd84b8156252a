// Package kafka is the thin adapter around kafka-go.
package kafka

import (
	"context"
	"log/slog"
)

// Config says which cluster to use.
type Config struct {
	Brokers    []string
	Prefix     string // of topics and consumer groups; "waybill." if empty
	Partitions int    // of topics that have to be created
	Log        *slog.Logger
}

// Topics are the full names of Waybill's topics.
type Topics struct {
	Demand, Vehicles, Log, Plans, Routes, Orders, Snapshots, Rejected string
}

// Record is one Kafka record.
type Record struct {
	Topic      string
	Partition  int    // set by Write and Read
	Offset     int64  // likewise
	Key, Value []byte // a nil Value is a tombstone
	Headers    map[string]string
	// PlaceBy picks the partition in place of Key, so that records with different keys can share one.
	PlaceBy []byte
}

// Cluster is a connection to Kafka. It is safe for concurrent use.
type Cluster struct {
	Topics Topics
}

// Connect reaches the cluster, or says plainly that it cannot. It creates nothing.
func Connect(ctx context.Context, config Config) (*Cluster, error) { panic("adapter") }

// EnsureTopics creates the topics that are missing, and refuses existing ones that would lose data.
func (c *Cluster) EnsureTopics(ctx context.Context) error { panic("adapter") }

// Ping reports whether the cluster answers.
func (c *Cluster) Ping(ctx context.Context) error { panic("adapter") }

// Close releases the connections.
func (c *Cluster) Close() { panic("adapter") }

// Partitions returns how many partitions a topic has.
func (c *Cluster) Partitions(ctx context.Context, topic string) (int, error) { panic("adapter") }

// PartitionOf returns where Write puts a key: murmur2, as Java's producer does.
func (c *Cluster) PartitionOf(ctx context.Context, topic string, key []byte) (int, error) {
	panic("adapter")
}

// Write stores records on all replicas, keeps their order within each partition, and sets their
// Partition and Offset. It retries until ctx ends, so a record may be stored twice, and an error
// does not mean that it was not stored.
func (c *Cluster) Write(ctx context.Context, records []Record) error { panic("adapter") }

// Bounds returns a partition's first offset and the one after its last.
func (c *Cluster) Bounds(ctx context.Context, topic string, partition int) (first, end int64, err error) {
	panic("adapter")
}

// Follow, as the end of a Read, makes it wait for new records until ctx ends.
const Follow = -1

// Read hands the records with from <= offset < end to take, in order and in batches that take may
// keep. It retries until ctx ends, stops at take's first error, and fails with ErrExpired rather
// than skip records that retention has removed.
func (c *Cluster) Read(ctx context.Context, topic string, partition int, from, end int64, take func([]Record) error) error {
	panic("adapter")
}

// Share is one partition that a consumer group gave to this process.
type Share struct {
	Topic     string
	Partition int
	From      int64 // the committed offset, or else the partition's first
	// Commit records that the group need not read anything before an offset again.
	Commit func(next int64) error
}

// Consume is a member of the group Prefix+group until ctx ends. For each generation it calls own
// once with all shares, perhaps none, and with a context that ends when they are taken away. It
// waits for own to return before it joins again. If own fails, it logs that and joins again.
func (c *Cluster) Consume(ctx context.Context, group string, topics []string, own func(context.Context, []Share) error) error {
	panic("adapter")
}
