package planner

import (
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// checkpointPart is one record of the snapshots topic. The one keyed by the region is written last,
// and names the others. Each checkpoint has new keys for those, so that compaction cannot mix two
// checkpoints, and one that is cut short leaves the last one whole.
type checkpointPart struct {
	Format int          `json:"format"`
	Region string       `json:"region"`
	Parts  []string     `json:"parts,omitempty"`
	Tables state.Tables `json:"tables"`
}

// partSeparator cannot occur in a region's name.
const partSeparator = "\t"

// writeCheckpoint stores a region's tables and then deletes the parts of earlier checkpoints. It
// returns the keys of the new parts, and their size.
func writeCheckpoint(ctx context.Context, cluster *kafka.Cluster, region string, tables state.Tables, old []string) (keys []string, size int, err error) {
	record := func(key string, value []byte) kafka.Record {
		size += len(value)
		return kafka.Record{Topic: cluster.Topics.Snapshots, Key: []byte(key), Value: value, PlaceBy: []byte(region)}
	}
	var records []kafka.Record
	pieces, series := cut(tables), rand.Text()[:8]
	for i, piece := range pieces[1:] {
		keys = append(keys, fmt.Sprintf("%s%s%s-%d", region, partSeparator, series, i+2))
		records = append(records, record(keys[i], state.Encode(checkpointPart{state.Format, region, nil, piece})))
	}
	records = append(records, record(region, state.Encode(checkpointPart{state.Format, region, keys, pieces[0]})))
	for _, key := range old {
		records = append(records, record(key, nil))
	}
	return keys, size, cluster.Write(ctx, records)
}

// cut spreads the entries over at least one piece. It leaves out the updates, which Kafka has. The view
// comes first, so that a checkpoint which has lost a part still tells what Redis may stand in for it.
func cut(tables state.Tables) []state.Tables {
	pieces, size := []state.Tables{{}}, 0
	others := slices.DeleteFunc(slices.Clone(state.All()), func(t state.Table) bool { return t == state.View || t == state.Updates })
	for _, table := range slices.Insert(others, 0, state.View) {
		for key, value := range tables[table] {
			entry := len(key) + len(value) + len(`"":,`)
			if size > 0 && size+entry > state.PartBytes {
				pieces, size = append(pieces, state.Tables{}), 0
			}
			pieces[len(pieces)-1].Apply([]state.Change{{Table: table, Key: key, Value: value}})
			size += entry
		}
	}
	return pieces
}

// shelf reads the checkpoints of one partition.
type shelf struct {
	cluster   *kafka.Cluster
	partition int
	next      int64
	records   map[string]map[string][]byte // by region, then key
}

func newShelf(cluster *kafka.Cluster, partition int) *shelf {
	return &shelf{cluster: cluster, partition: partition, records: map[string]map[string][]byte{}}
}

// refresh reads what was written since the last call.
func (s *shelf) refresh(ctx context.Context) error {
	topic := s.cluster.Topics.Snapshots
	first, end, err := s.cluster.Bounds(ctx, topic, s.partition)
	if err != nil {
		return err
	}
	from := max(s.next, first)
	s.next = end
	return s.cluster.Read(ctx, topic, s.partition, from, end, func(records []kafka.Record) error {
		for _, record := range records {
			key := string(record.Key)
			region, _, _ := strings.Cut(key, partSeparator)
			if s.records[region] == nil {
				s.records[region] = map[string][]byte{}
			}
			if s.records[region][key] = record.Value; record.Value == nil {
				delete(s.records[region], key)
			}
		}
		return nil
	})
}

// regions lists those that have a checkpoint.
func (s *shelf) regions() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.records)), func(region string) bool { return s.records[region][region] == nil })
}

// checkpoint is a region's tables, nil if it has none, and the keys of all its parts on the topic.
type checkpoint struct {
	tables state.Tables
	parts  []string
}

func (s *shelf) take(region string) (checkpoint, error) {
	records := s.records[region]
	delete(s.records, region)
	saved := checkpoint{parts: slices.DeleteFunc(slices.Sorted(maps.Keys(records)), func(key string) bool { return key == region })}
	if records[region] == nil {
		return saved, nil
	}
	saved.tables = state.Tables{}
	for keys := []string{region}; len(keys) > 0; keys = keys[1:] {
		var part checkpointPart
		err := json.Unmarshal(records[keys[0]], &part)
		if part.Format > state.Format {
			err = event.ErrNewerFormat
		}
		if err != nil {
			return saved, fmt.Errorf("checkpoint record %q: %w", keys[0], err)
		}
		keys = append(keys, part.Parts...)
		for table, entries := range part.Tables {
			for key, value := range entries {
				saved.tables.Apply([]state.Change{{Table: table, Key: key, Value: value}})
			}
		}
	}
	return saved, nil
}

// forget drops the checkpoints of regions that are running, which only they will write from now on.
func (s *shelf) forget(running func(region string) bool) {
	maps.DeleteFunc(s.records, func(region string, _ map[string][]byte) bool { return running(region) })
}
