package compat

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/redis/go-redis/v9"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// A fixture is the folder of one format. Its files hold keys and values as they were stored, so that
// reading them takes none of the code that they test.
type fixture string

const (
	logFile         = "log.ndjson.gz"
	plansFile       = "plans.ndjson.gz"
	checkpointsFile = "snapshots.ndjson.gz"
	redisFile       = "redis.ndjson.gz"
	folderFile      = "data.zip"
	exportFile      = "export.gz" // of the region town
	expectedFile    = "expected.json"
)

// expected is what the server showed before it stopped.
type expected struct {
	// EarlyCheckpoints counts the records of the snapshots topic halfway through the day.
	EarlyCheckpoints int              `json:"early_checkpoints"`
	Repeat           jsontext.Value   `json:"repeat"` // an event of town from after that
	Regions          map[string]shown `json:"regions"`
}

type shown struct {
	Version  int64               `json:"version"`
	Hash     string              `json:"hash"`
	Parked   []model.ParkedEvent `json:"parked"`
	Statuses []model.OrderStatus `json:"statuses"`
}

func (f fixture) path(name string) string { return filepath.Join(string(f), name) }

func (f fixture) read(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(f.path(name))
	must(t, err)
	return content
}

func (f fixture) expected(t *testing.T) (e expected) {
	must(t, json.Unmarshal(f.read(t, expectedFile), &e))
	return e
}

func unzipped(t *testing.T, zipped []byte) []byte {
	reader, err := gzip.NewReader(bytes.NewReader(zipped))
	must(t, err)
	content, err := io.ReadAll(reader)
	must(t, err)
	return content
}

func readLines[T any](t *testing.T, f fixture, name string) (values []T) {
	for line := range bytes.Lines(unzipped(t, f.read(t, name))) {
		var value T
		must(t, json.Unmarshal(line, &value))
		values = append(values, value)
	}
	return values
}

func writeLines[T any](t *testing.T, f fixture, name string, values []T) {
	var zipped bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&zipped, gzip.BestCompression) // the level is valid
	encoder := jsontext.NewEncoder(writer)
	for _, value := range values {
		must(t, json.MarshalEncode(encoder, value, json.Deterministic(true)))
	}
	must(t, errors.Join(writer.Close(), os.WriteFile(f.path(name), zipped.Bytes(), 0o644)))
}

// stored is a Kafka record, at the offset of its line.
type stored struct {
	Key   string  `json:"key"`
	Value *string `json:"value"`
}

func dumpTopic(t *testing.T, cluster *kafka.Cluster, topic string) (all []stored) {
	for i, record := range testbed.Records(t, cluster, topic) {
		if all = append(all, stored{Key: string(record.Key)}); record.Value != nil {
			all[i].Value = new(string(record.Value))
		}
		if record.Offset != int64(i) {
			t.Fatalf("record %d of %s has the offset %d", i, topic, record.Offset)
		}
	}
	return all
}

func fillTopic(t *testing.T, cluster *kafka.Cluster, topic string, all []stored) {
	records := make([]kafka.Record, len(all))
	for i, s := range all {
		if records[i] = (kafka.Record{Topic: topic, Key: []byte(s.Key)}); s.Value != nil {
			records[i].Value = []byte(*s.Value)
		}
	}
	must(t, cluster.Write(testbed.Context(t), records))
}

// redisKey is a key without the installation's prefix, and its content.
type redisKey struct {
	Key    string            `json:"key"`
	String string            `json:"string,omitzero"`
	Hash   map[string]string `json:"hash,omitempty"`
	Set    []string          `json:"set,omitempty"`
}

func redisAt(t *testing.T, url string) *redis.Client {
	options, err := redis.ParseURL(url)
	must(t, err)
	options.ReadTimeout = testbed.Patience
	client := redis.NewClient(options)
	t.Cleanup(func() { _ = client.Close() })
	return client
}

func dumpRedis(t *testing.T, url string) (all []redisKey) {
	ctx, client := t.Context(), redisAt(t, url)
	keys, err := client.Keys(ctx, "*").Result()
	must(t, err)
	for _, key := range slices.Sorted(slices.Values(keys)) {
		dumped := redisKey{Key: strings.TrimPrefix(key, "waybill:")}
		switch kind := client.Type(ctx, key).Val(); kind {
		case "string":
			dumped.String, err = client.Get(ctx, key).Result()
		case "hash":
			dumped.Hash, err = client.HGetAll(ctx, key).Result()
		case "set":
			dumped.Set, err = client.SMembers(ctx, key).Result()
		default:
			t.Fatalf("%s is a %s, which fixtures cannot hold yet", key, kind)
		}
		must(t, err)
		all = append(all, dumped)
	}
	return all
}

func fillRedis(t *testing.T, url, prefix string, all []redisKey) {
	ctx, client := t.Context(), redisAt(t, url)
	for _, k := range all {
		switch key := strings.TrimSuffix(prefix, ".") + ":" + k.Key; {
		case len(k.Hash) > 0:
			must(t, client.HSet(ctx, key, maps.Clone(k.Hash)).Err())
		case len(k.Set) > 0:
			must(t, client.SAdd(ctx, key, k.Set).Err())
		default:
			must(t, client.Set(ctx, key, k.String, 0).Err())
		}
	}
}

// dataFolder returns a copy of the fixture's.
func (f fixture) dataFolder(t *testing.T) string {
	archive, err := zip.OpenReader(f.path(folderFile))
	must(t, err)
	defer archive.Close()
	folder := t.TempDir()
	must(t, os.CopyFS(folder, archive))
	return folder
}
