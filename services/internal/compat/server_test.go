package compat

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// running is a server that stops with its test at the latest.
type running struct {
	*server.Server
	t    *testing.T
	stop func()

	mu  sync.Mutex
	log bytes.Buffer
}

func start(t *testing.T, config server.Config) *running {
	t.Helper()
	r := &running{t: t}
	config.Log = slog.New(slog.NewTextHandler(io.MultiWriter(r, t.Output()), &slog.HandlerOptions{Level: slog.LevelWarn}))
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	var err error
	r.Server, err = server.Start(ctx, config)
	must(t, err)
	r.stop = sync.OnceFunc(func() {
		if cancel(); r.Wait() != nil {
			t.Error(r.Wait())
		}
	})
	t.Cleanup(r.stop)
	return r
}

func (r *running) Write(line []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(line)
}

func (r *running) logged() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.String()
}

func (r *running) awaitReady() *running {
	r.t.Helper()
	testbed.Eventually(r.t, func() error { return r.get("/readyz", new(any)) })
	return r
}

func (r *running) get(path string, into any) error {
	response, err := http.Get(r.URL + path)
	return readAnswer(response, err, into)
}

// send returns once the events, one a line, are planned.
func (r *running) send(lines ...string) {
	r.t.Helper()
	response, err := http.Post(r.URL+"/v1/events?wait=true", "application/x-ndjson", strings.NewReader(strings.Join(lines, "\n")))
	must(r.t, readAnswer(response, err, new(any)))
}

func readAnswer(response *http.Response, err error, into any) error {
	if err != nil {
		return err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s: %.500s (%w)", response.Request.URL.Path, response.Status, text, err)
	}
	return json.Unmarshal(text, into)
}

// connect makes any topics that are missing. With one partition each, offsets count a topic's records.
func connect(t *testing.T, brokers []string, prefix string) *kafka.Cluster {
	t.Helper()
	cluster, err := kafka.Connect(t.Context(), kafka.Config{Brokers: brokers, Prefix: prefix, Partitions: 1})
	must(t, err)
	t.Cleanup(cluster.Close)
	must(t, cluster.EnsureTopics(testbed.Context(t)))
	return cluster
}
