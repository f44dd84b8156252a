package embedded

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

func start(t *testing.T, dir string) (*Servers, *kafka.Cluster) {
	t.Helper()
	servers, err := Start(Config{Dir: dir})
	must(t, err)
	t.Cleanup(servers.Close)
	cluster, err := kafka.Connect(t.Context(), kafka.Config{Brokers: []string{servers.Kafka}, Partitions: 1})
	must(t, err)
	t.Cleanup(cluster.Close)
	must(t, cluster.EnsureTopics(t.Context()))
	return servers, cluster
}

func writeRoutes(t *testing.T, cluster *kafka.Cluster, values ...string) {
	t.Helper()
	for _, value := range values {
		must(t, cluster.Write(t.Context(), []kafka.Record{{Topic: cluster.Topics.Routes, Key: []byte(value[:1]), Value: []byte(value)}}))
	}
}

func wantRoutes(t *testing.T, cluster *kafka.Cluster, want ...string) {
	t.Helper()
	_, end, err := cluster.Bounds(t.Context(), cluster.Topics.Routes, 0)
	must(t, err)
	var got []string
	must(t, cluster.Read(t.Context(), cluster.Topics.Routes, 0, 0, end, func(records []kafka.Record) error {
		for _, record := range records {
			got = append(got, string(record.Value))
		}
		return nil
	}))
	if !slices.Equal(got, want) {
		t.Errorf("got %.20q, want %.20q", got, want)
	}
}

// crash returns the folder as a kill -9 would leave it.
func crash(t *testing.T, dir string) string {
	left := t.TempDir()
	must(t, os.CopyFS(left, os.DirFS(dir)))
	return left
}

func TestRecordsSurviveACloseAndACrash(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	writeRoutes(t, cluster, "a1")
	servers.Close()

	_, cluster = start(t, dir)
	writeRoutes(t, cluster, "a2")
	_, cluster = start(t, crash(t, dir))
	wantRoutes(t, cluster, "a1", "a2")
}

func TestCompactionLasts(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	writeRoutes(t, cluster, "a1", "b1", "a2", "c1")
	must(t, servers.Compact())
	writeRoutes(t, cluster, "d1")
	_, cluster = start(t, crash(t, dir))
	wantRoutes(t, cluster, "b1", "a2", "c1", "d1")
}

func TestACrashDuringCompactionLosesNothing(t *testing.T) {
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	writeRoutes(t, cluster, "a1", "b1", "a2")
	must(t, servers.folder.keepPartitions())
	left := crash(t, dir)
	must(t, os.Remove(filepath.Join(left, "kafka", "partitions", cluster.Topics.Routes+"-0", "0.dat"))) // kfake's first step

	_, cluster = start(t, left)
	wantRoutes(t, cluster, "a1", "b1", "a2")
}

func TestMembersFromBeforeARestartAreGone(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	dir := t.TempDir()
	servers, cluster := start(t, dir)
	member, err := kgo.NewClient(kgo.SeedBrokers(servers.Kafka), kgo.ConsumerGroup("g"), kgo.ConsumeTopics(cluster.Topics.Log),
		kgo.WithContext(ctx))
	must(t, err)
	defer member.Close()
	defer cancel() // it cannot leave a broker that is gone
	_, err = servers.broker.WaitGroupStable(ctx, "g", 1)
	must(t, err)
	servers.Close()

	servers, _ = start(t, dir)
	if group := servers.broker.GroupInfo("g"); group != nil && len(group.Members) > 0 {
		t.Errorf("the group has %+v", group.Members)
	}
}

func TestAFolderServesOneServerAtATime(t *testing.T) {
	dir := t.TempDir()
	first, _ := start(t, dir)
	wantRefusal(t, Config{Dir: dir}, "in use by another Waybill server")
	first.Close()
	start(t, dir)
}

func TestAFolderOfAnotherFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	servers, _ := start(t, dir)
	servers.Close()
	marker := filepath.Join(dir, "format")
	if text, err := os.ReadFile(marker); string(text) != "1\n" {
		t.Errorf("the marker is %q (%v)", text, err)
	}
	must(t, os.WriteFile(marker, []byte("2\n"), 0o600))
	if _, err := Start(Config{Dir: dir}); !errors.Is(err, event.ErrNewerFormat) {
		t.Errorf("got %v", err)
	}
	must(t, os.WriteFile(marker, []byte("A4"), 0o600))
	wantRefusal(t, Config{Dir: dir}, "does not hold a format number")
}

func TestOnlyLoopbackAddressesPass(t *testing.T) {
	for address, want := range map[string]bool{
		"127.0.0.1:9092": true, "localhost:0": true, "[::1]:9092": true,
		":9092": false, "0.0.0.0:9092": false, "[::]:9092": false, "kafka.invalid:9092": false, "9092": false, "127.0.0.1:99999": false,
	} {
		if err := ValidateAddress(address); (err == nil) != want {
			t.Errorf("%s: %v", address, err)
		}
	}
	wantRefusal(t, Config{KafkaListen: ":0"}, "loopback only")
}

func TestATakenPortIsReportedAndTheFolderReleased(t *testing.T) {
	servers, _ := start(t, "")
	dir := t.TempDir()
	wantRefusal(t, Config{Dir: dir, KafkaListen: servers.Kafka}, "cannot listen")
	start(t, dir)
}

func TestAClientOfAnotherProtocolIsHungUpOn(t *testing.T) {
	servers, cluster := start(t, "")
	for _, greeting := range []string{"GET / HTTP/1.1\r\n\r\n", "\x00\x00\x00\x0a\x7f\x00\x00\x00\x00\x00\x00\x01\xff\xff"} {
		conn, err := net.Dial("tcp", servers.Kafka)
		must(t, err)
		_, err = io.WriteString(conn, greeting)
		must(t, err)
		if answer, _ := io.ReadAll(conn); len(answer) > 0 {
			t.Errorf("%q was answered with %q", greeting, answer)
		}
		conn.Close()
	}
	must(t, cluster.Ping(t.Context()))
}

func TestRedisAnswersAtItsURL(t *testing.T) {
	servers, _ := start(t, "")
	options, err := redis.ParseURL(servers.RedisURL)
	must(t, err)
	client := redis.NewClient(options)
	defer client.Close()
	if sum, err := client.Eval(t.Context(), "return 1 + 2", nil).Int(); sum != 3 {
		t.Errorf("got %d (%v)", sum, err)
	}
}

func wantRefusal(t *testing.T, config Config, text string) {
	t.Helper()
	servers, err := Start(config)
	if err == nil {
		servers.Close()
	}
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
