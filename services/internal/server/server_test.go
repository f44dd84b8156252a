package server_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const brokenLine = `{"id": "broken", "type": "order.upserted", "data": {"id": "SO-`

func dayWithABrokenLine() []string {
	return slices.Concat(fleet("north"), orders("north", 0, 20), []string{brokenLine}, orders("north", 20, 40))
}

func wantOneRejection(t *testing.T, config server.Config) {
	t.Helper()
	cluster := connect(t, config.Brokers, config.Prefix)
	var rejection event.Rejection
	must(t, json.Unmarshal(testbed.Await(t, cluster, cluster.Topics.Rejected, 1)[0].Value, &rejection))
	if rejection.Original != brokenLine || rejection.Origin.Topic != cluster.Topics.Demand {
		t.Errorf("got %+v", rejection)
	}
}

// Spread over the partitions, orders can reach the log before their fleet does.
func TestUnkeyedOrdersArePlannedAndABrokenLineIsRejected(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		running, _ := start(t, config)
		erp, err := kgo.NewClient(kgo.SeedBrokers(config.Brokers...), kgo.DefaultProduceTopic(config.Prefix+"demand"),
			kgo.RecordPartitioner(kgo.RoundRobinPartitioner()))
		must(t, err)
		defer erp.Close()
		var records []*kgo.Record
		for _, text := range dayWithABrokenLine() {
			records = append(records, kgo.StringRecord(text))
		}
		must(t, erp.ProduceSync(testbed.Context(t), records...).FirstErr())

		plan := awaitPlan(t, running.URL, "north", 40)
		wantOneRejection(t, config)
		if hashes, _ := replay(t, "north", published(t, connect(t, config.Brokers, config.Prefix))); hashes[plan.Version] != plan.Hash {
			t.Errorf("HTTP showed a version %d that the plans topic lacks", plan.Version)
		}
	})
}

func TestKcatWritesOrdersAndReadsPlans(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		program := testbed.Program(t, "kcat")
		kcat := func(input string, args ...string) []byte {
			command := exec.CommandContext(testbed.Context(t), program, append(args, "-q", "-b", config.Brokers[0])...)
			command.Stdin, command.Stderr = strings.NewReader(input), t.Output()
			output, err := command.Output()
			must(t, err)
			return output
		}
		start(t, config)
		kcat(strings.Join(dayWithABrokenLine(), "\n")+"\n", "-P", "-t", config.Prefix+"demand")

		testbed.Eventually(t, func() error {
			_, plan := replay(t, "north", slices.Collect(bytes.Lines(kcat("", "-C", "-e", "-t", config.Prefix+"plans"))))
			return servesAll(plan, 40)
		})
		wantOneRejection(t, config)
	})
}

func TestServeCreatesItsTopics(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		config.Partitions, config.RedisURL = 0, ""
		start(t, config, server.Ingest)
		cluster := connect(t, config.Brokers, config.Prefix)
		for name, policy := range map[string]string{
			"demand": "delete", "vehicles": "delete", "log": "delete", "plans": "delete", "rejected": "delete",
			"routes": "compact", "orders": "compact", "snapshots": "compact",
		} {
			settings, err := cluster.Settings(t.Context(), config.Prefix+name)
			must(t, err)
			if count, _ := cluster.Partitions(t.Context(), config.Prefix+name); count != 12 || settings["cleanup.policy"] != policy {
				t.Errorf("%s has %d partitions and the policy %s", name, count, settings["cleanup.policy"])
			}
		}
	})
}

func TestRolesWorkTogetherAcrossServers(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		withoutRedis := config
		withoutRedis.RedisURL = ""
		ingester, _ := start(t, withoutRedis, server.Ingest)
		_, stopFirst := start(t, config, server.Planner)
		start(t, config, server.Planner)
		front, _ := start(t, config, server.Gateway)
		awaitStatus(t, ingester.URL+"/healthz", http.StatusOK)
		awaitStatus(t, ingester.URL+"/v1/regions", http.StatusNotFound)

		ctx, cluster := testbed.Context(t), connect(t, config.Brokers, config.Prefix)
		erp, err := kgo.NewClient(kgo.SeedBrokers(config.Brokers...), kgo.DefaultProduceTopic(cluster.Topics.Demand))
		must(t, err)
		defer erp.Close()
		regions := []string{"north", "south", "east", "west", "centre", "coast"} // some for each planner
		for _, region := range regions {
			_, err := clientOf(t, front.URL).SendAndWait(ctx, parse(t, fleet(region), orders(region, 0, 5))...)
			must(t, err)
		}
		stopFirst()
		for _, region := range regions {
			must(t, erp.ProduceSync(ctx, kgo.StringRecord(strings.Join(orders(region, 5, 10), "\n"))).FirstErr())
		}
		for _, region := range regions {
			plan := awaitPlan(t, front.URL, region, 10)
			if hashes, _ := replay(t, region, published(t, cluster)); hashes[plan.Version] != plan.Hash {
				t.Errorf("%s: HTTP showed a version %d that the plans topic lacks", region, plan.Version)
			}
		}
	})
}

func TestAStreamIsEndedRatherThanCutOffAtShutdown(t *testing.T) {
	t.Parallel()
	running, stop := start(t, server.Config{})
	_, err := clientOf(t, running.URL).SendAndWait(testbed.Context(t), parse(t, fleet("north"), orders("north", 0, 1))...)
	must(t, err)
	response, err := http.Get(running.URL + "/v1/regions/north/plan/stream")
	must(t, err)
	defer response.Body.Close()
	stream := bufio.NewReader(response.Body)
	_, err = stream.ReadString('\n')
	must(t, err)

	stop()
	// Had the server waited for it until the time to drain ran out, the body would lack its end.
	if _, err := io.ReadAll(stream); err != nil {
		t.Error(err)
	}
}

func TestAWaitThatShutdownCutsShortStillAcknowledges(t *testing.T) {
	t.Parallel()
	pair := testbed.Embedded(t)
	running, stop := start(t, server.Config{Brokers: []string{pair.Kafka}, RedisURL: pair.RedisURL, Partitions: 1}, server.Gateway)
	erp, err := client.New(client.Config{Server: running.URL, RetryFor: -1})
	must(t, err)
	events, answer := parse(t, orders("north", 0, 1)), make(chan error, 1)
	go func() {
		_, err := erp.SendAndWait(t.Context(), events...)
		answer <- err
	}()
	cluster := connect(t, running.Brokers, "")
	testbed.Await(t, cluster, cluster.Topics.Log, 1)
	stop()
	if err := <-answer; !errors.Is(err, client.ErrPending) {
		t.Errorf("got %v", err)
	}
}

func TestAStoppedEmbeddedServerComesBackWithItsPlan(t *testing.T) {
	t.Parallel()
	config := server.Config{Data: t.TempDir()}
	running, stop := start(t, config)
	_, err := clientOf(t, running.URL).SendAndWait(testbed.Context(t), parse(t, fleet("north"), orders("north", 0, 10))...)
	must(t, err)
	before := awaitPlan(t, running.URL, "north", 10)
	stop()

	running, _ = start(t, config)
	after, err := clientOf(t, running.URL).Plan(t.Context(), "north") // ready means at once
	must(t, err)
	if must(t, servesAll(after, 10)); after.Version < before.Version {
		t.Errorf("version %d came after %d", after.Version, before.Version)
	}
}

func TestReadinessNamesTheServerThatIsGone(t *testing.T) {
	t.Parallel()
	for _, gone := range []string{"Kafka", "Redis"} {
		t.Run(gone, func(t *testing.T) {
			one, other := testbed.Embedded(t), testbed.Embedded(t)
			running, _ := start(t, server.Config{Brokers: []string{one.Kafka}, RedisURL: other.RedisURL, Partitions: 1})
			if gone == "Kafka" {
				one.Close()
			} else {
				other.Close()
			}
			wantText(t, awaitStatus(t, running.URL+"/readyz", http.StatusServiceUnavailable), "cannot reach "+gone)
			awaitStatus(t, running.URL+"/healthz", http.StatusOK)
		})
	}
}

func TestATakenPortNamesTheFlagToChange(t *testing.T) {
	t.Parallel()
	running, _ := start(t, server.Config{})
	for flag, config := range map[string]server.Config{
		"--listen":       {Listen: strings.TrimPrefix(running.URL, "http://")},
		"--kafka-listen": {KafkaListen: running.Brokers[0]},
	} {
		_, err := server.Start(t.Context(), config)
		wantText(t, fmt.Sprint(err), "choose another address with "+flag)
	}
}
