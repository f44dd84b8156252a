package server_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	kafkago "github.com/segmentio/kafka-go"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// kafkaDefaultBytes is the max.message.bytes of a topic for which nobody has set one.
const kafkaDefaultBytes = 1_048_588

func createWithKafkasLimit(t *testing.T, brokers []string, topics ...string) {
	var request kafkago.CreateTopicsRequest
	for _, topic := range topics {
		request.Topics = append(request.Topics, kafkago.TopicConfig{
			Topic: topic, NumPartitions: 1, ReplicationFactor: 1,
			ConfigEntries: []kafkago.ConfigEntry{{ConfigName: "max.message.bytes", ConfigValue: fmt.Sprint(kafkaDefaultBytes)}},
		})
	}
	transport := &kafkago.Transport{}
	defer transport.CloseIdleConnections()
	reply, err := (&kafkago.Client{Addr: kafkago.TCP(brokers...), Transport: transport}).CreateTopics(testbed.Context(t), &request)
	must(t, err)
	for _, err := range reply.Errors {
		must(t, err)
	}
}

func TestAPlanAndACheckpointLargerThanAMessageTravelInParts(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		const count = 90
		config.Partitions = 1
		createWithKafkasLimit(t, config.Brokers, config.Prefix+"plans", config.Prefix+"snapshots")
		heavy := orders("north", 0, count)
		for i := range heavy {
			heavy[i] = strings.Replace(heavy[i], `"quantity"`, `"meta": "`+strings.Repeat("m", 16_000)+`", "quantity"`, 1)
		}
		// They are in the log before a planner runs, so the first version holds them all.
		front, _ := start(t, config, server.Gateway)
		_, err := clientOf(t, front.URL).Send(testbed.Context(t), parse(t, fleet("north"), heavy)...)
		must(t, err)
		_, stop := start(t, config, server.Planner)
		var shown model.Plan
		for version, err := range clientOf(t, front.URL).Follow(testbed.Context(t), "north") {
			must(t, err)
			shown = version.Plan
			break
		}
		must(t, servesAll(shown, count))
		stop()

		cluster := connect(t, config.Brokers, config.Prefix)
		updates := published(t, cluster)
		var first model.Update
		if must(t, json.Unmarshal(updates[1], &first)); first.Version != 1 || first.Parts < 2 { // after the claim
			t.Errorf("version %d came in %d parts", first.Version, first.Parts)
		}
		if hashes, _ := replay(t, "north", updates); hashes[shown.Version] != shown.Hash {
			t.Errorf("the parts do not add up to version %d", shown.Version)
		}
		if !slices.ContainsFunc(testbed.Records(t, cluster, cluster.Topics.Snapshots), func(r kafka.Record) bool { return string(r.Key) != "north" }) {
			t.Error("no checkpoint has a further part")
		}

		config.RedisURL = testbed.Embedded(t).RedisURL // an empty one
		successor, _ := start(t, config)
		plan := awaitPlan(t, successor.URL, "north", count)
		if hashes, _ := replay(t, "north", published(t, cluster)); hashes[plan.Version] != plan.Hash {
			t.Errorf("the rebuilt version %d is not the published one", plan.Version)
		}
	})
}
