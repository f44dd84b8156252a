package embedded

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// limitFiles stands in for a full disk until lift is called. It binds the whole process, so the
// tests that use it cannot run in parallel.
func limitFiles(t *testing.T, bytes uint64) (lift func()) {
	var usual syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bytes, Max: usual.Max}))
	lift = func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)) }
	t.Cleanup(lift)
	return lift
}

// roomForTestLog is above the size of the file in which "go test" may have this process note what it opens.
const roomForTestLog = 400_000

func bulky(name string) string { return name + strings.Repeat(".", roomForTestLog*2/3) }

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

// wantRefused tries to write until the broker answers that its disk is at fault.
func wantRefused(t *testing.T, cluster *kafka.Cluster, value string) {
	t.Helper()
	eventually(t, "the producer is told of the disk", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		defer cancel()
		err := cluster.Write(ctx, []kafka.Record{{Topic: cluster.Topics.Routes, Key: []byte(value[:1]), Value: []byte(value)}})
		if err == nil {
			t.Fatal("a record was acknowledged that the disk cannot have taken")
		}
		return strings.Contains(err.Error(), "disk")
	})
}

func TestAFullDiskRefusesRecordsUntilThereIsRoom(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	writeRoutes(t, cluster, bulky("a1"))
	lift := limitFiles(t, roomForTestLog)
	wantRefused(t, cluster, bulky("b1"))
	if err := servers.Fault(); err == nil || !strings.Contains(err.Error(), "no room for the data folder "+dir) {
		t.Errorf("the fault is %v", err)
	}
	wantRoutes(t, cluster, bulky("a1"))

	lift()
	writeRoutes(t, cluster, "c1")
	must(t, servers.Fault())
	_, cluster = start(t, crash(t, dir))
	wantRoutes(t, cluster, bulky("a1"), "c1")
}

// kfake counts a batch's sequence number before it writes the batch, and so takes a retry for a repeat.
func TestAnIdempotentProducerOutlastsAFullDisk(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	producer, err := kgo.NewClient(kgo.SeedBrokers(servers.Kafka), kgo.DefaultProduceTopic(cluster.Topics.Routes),
		kgo.ProducerBatchCompression(kgo.NoCompression()), kgo.MetadataMinAge(100*time.Millisecond))
	must(t, err)
	defer producer.Close()
	must(t, producer.ProduceSync(t.Context(), kgo.KeyStringRecord("a", bulky("a1"))).FirstErr())

	lift, answered := limitFiles(t, roomForTestLog), make(chan error, 1)
	producer.Produce(t.Context(), kgo.KeyStringRecord("b", bulky("b1")), func(_ *kgo.Record, err error) { answered <- err })
	eventually(t, "the disk is full", func() bool { return servers.Fault() != nil })
	lift()
	must(t, <-answered)
	_, cluster = start(t, crash(t, dir))
	wantRoutes(t, cluster, bulky("a1"), bulky("b1"))
}

func TestACompactionWithoutRoomIsUndone(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	all := []string{"a1", bulky("b1"), bulky("a2"), "c1"}
	writeRoutes(t, cluster, all...)
	lift := limitFiles(t, roomForTestLog)
	if err := servers.Compact(); !errors.Is(err, syscall.EFBIG) {
		t.Errorf("compacting: %v", err)
	}
	wantRoutes(t, cluster, all...)

	lift()
	writeRoutes(t, cluster, "d1")
	_, cluster = start(t, crash(t, dir))
	wantRoutes(t, cluster, append(all, "d1")...)
}

func TestARecordWhoseSyncFailedIsNotAcknowledged(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	var failed atomic.Value
	first := servers.broker
	first.witnesses.mu.Lock()
	first.witnesses.ask = func(file *os.File) error {
		if info, err := file.Stat(); err != nil || info.Size() == 0 {
			return err
		}
		failed.Store(file.Name())
		return syscall.ENOSPC
	}
	first.witnesses.mu.Unlock()

	// Its first copy is written anew and stays, but only the second was acknowledged.
	records := []kafka.Record{{Topic: cluster.Topics.Routes, Key: []byte("a"), Value: []byte("a1")}}
	must(t, cluster.Write(t.Context(), records))
	if want := filepath.Join(dir, "kafka", "partitions", cluster.Topics.Routes+"-0", "0.dat"); failed.Load() != want || records[0].Offset != 1 {
		t.Errorf("offset %d was acknowledged after a failed sync of %v", records[0].Offset, failed.Load())
	}
}

func TestWitnessesFollowAPartitionIntoNewFiles(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	var stored []string
	for i := range 4 { // a file of the snapshots topic holds 32 MiB
		record := kafka.Record{Topic: cluster.Topics.Snapshots, Key: []byte{'a'}, Value: make([]byte, 11<<20)}
		must(t, cluster.Write(t.Context(), []kafka.Record{record}))
		stored, _ = filepath.Glob(filepath.Join(dir, "kafka", "partitions", record.Topic+"-0", "*.dat"))
		var watched string
		servers.broker.witnesses.mu.Lock()
		for _, present := range servers.broker.witnesses.byLane {
			watched = present.Name()
		}
		servers.broker.witnesses.mu.Unlock()
		if watched != stored[len(stored)-1] {
			t.Errorf("record %d: %s is watched, of %q", i, watched, stored)
		}
	}
	if len(stored) != 2 {
		t.Errorf("the files are %q", stored)
	}
}

func TestOffsetsAfterATornOneAreKept(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	writeRoutes(t, cluster, "a1", "b1")
	servers.Close()
	must(t, os.WriteFile(filepath.Join(dir, "kafka", "groups.log"), []byte("\x40\x00\x00\x00cut short"), 0o600))

	// resume returns where the group stands, and moves it to offset 1.
	resume := func(cluster *kafka.Cluster) (from int64) {
		ctx, done := context.WithTimeout(t.Context(), time.Minute)
		defer done()
		must(t, cluster.Consume(ctx, "g", []string{cluster.Topics.Routes}, func(_ context.Context, shares []kafka.Share) error {
			defer done()
			from = shares[0].From
			return shares[0].Commit(1)
		}))
		return from
	}
	_, cluster = start(t, dir)
	resume(cluster)
	_, cluster = start(t, crash(t, dir))
	if from := resume(cluster); from != 1 {
		t.Errorf("the group stands at offset %d", from)
	}
}

func TestAFullDiskIsReportedAtTheStart(t *testing.T) {
	dir := t.TempDir()
	lift := limitFiles(t, roomForTestLog)
	wantRefusal(t, Config{Dir: dir}, fmt.Sprintf("no room for the data folder %s", dir))
	lift()
	start(t, dir)
}
