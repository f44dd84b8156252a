package schematest_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/santhosh-tekuri/jsonschema/v6"
	kafkago "github.com/segmentio/kafka-go"
	"go.yaml.in/yaml/v3"

	"github.com/waybill-planner/waybill/schemas"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// asyncAPI is as much of the document as it takes to hold records to it.
type asyncAPI struct {
	Channels   map[string]channel
	Operations map[string]struct {
		Action  string
		Channel reference
	}
	Components struct {
		Messages map[string]struct{ Headers, Bindings any }
	}
	compiler *jsonschema.Compiler
}

type channel struct {
	Address  string
	Messages map[string]reference
	Bindings struct {
		Kafka struct {
			Settings map[string]any `yaml:"topicConfiguration"`
		}
	}
}

type reference struct {
	To string `yaml:"$ref"`
}

func (r reference) name() string { return r.To[strings.LastIndex(r.To, "/")+1:] }

func readAsyncAPI(t *testing.T) *asyncAPI {
	text, err := schemas.FS.ReadFile("asyncapi.yaml")
	succeed(t, err)
	api := &asyncAPI{compiler: jsonschema.NewCompiler()}
	succeed(t, yaml.Unmarshal(text, api))
	api.compiler.AssertFormat()
	api.compiler.UseLoader(api)
	return api
}

// Load gives the compiler an embedded file, in JSON or in YAML.
func (*asyncAPI) Load(url string) (any, error) {
	text, err := schemas.FS.ReadFile(strings.TrimPrefix(url, "embedded:///"))
	if err == nil && strings.HasSuffix(url, ".yaml") {
		var document any
		if err = yaml.Unmarshal(text, &document); err == nil {
			text, err = json.Marshal(document)
		}
	}
	if err != nil {
		return nil, err
	}
	return jsonschema.UnmarshalJSON(bytes.NewReader(text))
}

// fits holds a record's value, key and headers to one message. A missing value or key is null.
func (api *asyncAPI) fits(name string, record kafka.Record) (err error) {
	var payload, key any
	if record.Value != nil {
		if payload, err = jsonschema.UnmarshalJSON(bytes.NewReader(record.Value)); err != nil {
			return err
		}
	}
	if record.Key != nil {
		key = string(record.Key)
	}
	message, headers := api.Components.Messages[name], map[string]any{}
	parts := map[string]any{"payload": payload}
	if message.Bindings != nil {
		parts["bindings/kafka/key"] = key
	}
	if message.Headers != nil {
		parts["headers"] = headers
	}
	for header, value := range record.Headers {
		if headers[header] = value; message.Headers == nil || !describes(api.schema(name, "headers"), header) {
			return fmt.Errorf("the header %s is not described", header)
		}
	}
	for part, value := range parts {
		err = errors.Join(err, api.schema(name, part).Validate(value))
	}
	return err
}

func (api *asyncAPI) schema(message, part string) *jsonschema.Schema {
	return api.compiler.MustCompile("embedded:///asyncapi.yaml#/components/messages/" + message + "/" + part)
}

func describes(s *jsonschema.Schema, property string) bool {
	return s.Properties[property] != nil || s.Ref != nil && describes(s.Ref, property)
}

// match returns the message of a channel that a record is.
func (api *asyncAPI) match(c channel, record kafka.Record) (string, error) {
	var matches []string
	var faults error
	for _, message := range c.Messages {
		if err := api.fits(message.name(), record); err != nil {
			faults = errors.Join(faults, fmt.Errorf("as %s: %w", message.name(), err))
		} else {
			matches = append(matches, message.name())
		}
	}
	if len(matches) != 1 { // as the specification demands
		return "", errors.Join(fmt.Errorf("%s has %q %v %.300s, which matches %q", c.Address, record.Key, record.Headers, record.Value, matches), faults)
	}
	return matches[0], nil
}

// serveOwn starts a server on a broker that holds nothing else.
func serveOwn(t *testing.T) (*kafka.Cluster, []string) {
	ctx, stop := context.WithCancel(t.Context())
	t.Cleanup(stop)
	running, err := server.Start(ctx, server.Config{Partitions: 1})
	succeed(t, err)
	t.Cleanup(func() { succeed(t, running.Wait()) })
	cluster, err := kafka.Connect(ctx, kafka.Config{Brokers: running.Brokers})
	succeed(t, err)
	t.Cleanup(cluster.Close)
	return cluster, running.Brokers
}

func TestTheChannelsAreTheTopicsThatAServerCreates(t *testing.T) {
	api, ctx := readAsyncAPI(t), testbed.Context(t)
	cluster, brokers := serveOwn(t)
	transport := &kafkago.Transport{}
	defer transport.CloseIdleConnections()
	known, err := (&kafkago.Client{Addr: kafkago.TCP(brokers...), Transport: transport}).Metadata(ctx, &kafkago.MetadataRequest{})
	succeed(t, err)
	created, described := map[string]string{}, map[string]string{}
	for _, topic := range known.Topics {
		if created[topic.Name] = "send"; topic.Name == cluster.Topics.Demand || topic.Name == cluster.Topics.Vehicles {
			created[topic.Name] = "receive"
		}
	}
	for _, operation := range api.Operations {
		described[api.Channels[operation.Channel.name()].Address] = operation.Action
	}
	if !maps.Equal(created, described) || len(api.Channels) != len(created) {
		t.Fatalf("the server has %v, and the document %v in %d channels", created, described, len(api.Channels))
	}
	for _, c := range api.Channels {
		settings, err := cluster.Settings(ctx, c.Address)
		succeed(t, err)
		for name, value := range c.Bindings.Kafka.Settings {
			if want := strings.Trim(fmt.Sprint(value), "[]"); settings[name] != want {
				t.Errorf("%s has a %s of %q, and not %q", c.Address, name, settings[name], want)
			}
		}
	}
}

func TestEveryRecordIsAMessageOfItsChannel(t *testing.T) {
	api := readAsyncAPI(t)
	cluster, _ := serveOwn(t)
	morning, err := os.ReadFile("../../../examples/grocer.ndjson")
	succeed(t, err)
	const region = "ly/on 100%" // which keys must escape
	lines := strings.Split(strings.ReplaceAll(strings.TrimSpace(string(morning)), "lyon", region), "\n")
	input := func(topic, value string, headers map[string]string) {
		succeed(t, cluster.Write(testbed.Context(t), []kafka.Record{{Topic: topic, Value: []byte(value), Headers: headers}}))
	}
	seen := map[string]bool{}
	await := func(messages ...string) {
		t.Helper()
		testbed.Eventually(t, func() error {
			for _, c := range api.Channels {
				for _, record := range testbed.Records(t, cluster, c.Address) {
					message, err := api.match(c, record)
					succeed(t, err)
					seen[message] = true
				}
			}
			if slices.ContainsFunc(messages, func(message string) bool { return !seen[message] }) {
				return fmt.Errorf("of %q, only %v were seen", messages, seen)
			}
			return nil
		})
	}
	input(cluster.Topics.Demand, lines[0], nil)
	input(cluster.Topics.Demand, "["+strings.Join(lines[1:], ",")+"]", nil)
	await("route")
	// The cooler loses its route. Ingest rejects a window that ends before it starts, and the planner
	// an id that comes again with other content, upon which it writes a checkpoint.
	input(cluster.Topics.Vehicles, `{"vehicle": "cooler"}`, map[string]string{"ce_id": "broken", "ce_type": "vehicle.failed", "ce_region": region})
	input(cluster.Topics.Demand, strings.Replace(lines[5], "T09:00", "T05:00", 1), nil)
	input(cluster.Topics.Demand, strings.Replace(lines[5], "120", "121", 1), nil)
	testbed.Await(t, cluster, cluster.Topics.Rejected, 2)
	await(slices.Collect(maps.Keys(api.Components.Messages))...)

	route := testbed.Records(t, cluster, cluster.Topics.Routes)[0]
	for name, damage := range map[string]func(*kafka.Record){
		"key":     func(r *kafka.Record) { r.Key = []byte("100%/van") },
		"headers": func(r *kafka.Record) { r.Headers = nil },
		"value":   func(r *kafka.Record) { r.Value = bytes.Replace(r.Value, []byte(`"trips"`), []byte(`"tours"`), 1) },
	} {
		damaged := route
		damage(&damaged)
		if _, err := api.match(api.Channels["routes"], damaged); err == nil {
			t.Errorf("a route with the wrong %s passes", name)
		}
	}
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
