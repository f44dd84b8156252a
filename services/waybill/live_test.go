package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const grocer = "../../examples/grocer.ndjson"

// invocation is a command that runs in the test's own process.
type invocation struct {
	t         *testing.T
	interrupt context.CancelFunc
	wait      func() error

	mu     sync.Mutex
	output strings.Builder // both streams
}

func invoke(t *testing.T, command *cobra.Command, stdin string, args ...string) *invocation {
	ctx, cancel := context.WithCancel(testbed.Context(t))
	i := &invocation{t: t, interrupt: cancel}
	command.SilenceUsage, command.SilenceErrors = true, true
	command.SetArgs(args)
	command.SetIn(strings.NewReader(stdin))
	command.SetOut(i)
	command.SetErr(i)
	i.wait = sync.OnceValue(func() error { return command.ExecuteContext(ctx) })
	go func() { _ = i.wait() }()
	t.Cleanup(func() { cancel(); _ = i.wait() })
	return i
}

func (i *invocation) Write(text []byte) (int, error) {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.output.Write(text)
}

func (i *invocation) printed() string {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.output.String()
}

func (i *invocation) lacks(parts ...string) error {
	for _, part := range parts {
		if printed := i.printed(); !strings.Contains(printed, part) {
			return fmt.Errorf("%q is not in:\n%s", part, printed)
		}
	}
	return nil
}

func (i *invocation) comesToPrint(parts ...string) {
	i.t.Helper()
	testbed.Eventually(i.t, func() error { return i.lacks(parts...) })
}

func (i *invocation) succeeds(parts ...string) string {
	i.t.Helper()
	if err := errors.Join(i.wait(), i.lacks(parts...)); err != nil {
		i.t.Fatal(err)
	}
	return i.printed()
}

func (i *invocation) fails(usersFault bool, cause string) {
	i.t.Helper()
	err := i.wait()
	if _, is := errors.AsType[inputError](err); err == nil || is != usersFault || !strings.Contains(err.Error(), cause) {
		i.t.Errorf("got %#v, want %q, with the user at fault: %v", fmt.Sprint(err), cause, usersFault)
	}
}

func serveFor(t *testing.T, config server.Config) *server.Server {
	t.Helper()
	running, err := server.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = running.Wait() })
	return running
}

func TestWhatIsSentIsWatchedOverHTTPAndKafka(t *testing.T) {
	testbed.Each(t, func(t *testing.T, brokers []string, redisURL string) {
		prefix := testbed.Prefix(t)
		running := serveFor(t, server.Config{Brokers: brokers, RedisURL: redisURL, Prefix: prefix, Partitions: 2})
		for region, way := range map[string][]string{
			"by/http":  {"--server", running.URL},
			"by/kafka": {"--kafka", strings.Join(brokers, ","), "--topic-prefix", prefix},
		} {
			run := func(command *cobra.Command, stdin string, args ...string) *invocation {
				return invoke(t, command, stdin, append(append(args, "--region", region), way...)...)
			}
			watcher := run(watchCommand(), "")
			run(sendCommand(), "", grocer).succeeds("18 events")
			watcher.comesToPrint("region "+region, "A-6", "frozen", "A-8")

			run(sendCommand(), `{"id": "x", "source": "desk", "type": "order.cancelled", "data": {"order": "A-8"}}`, "-").succeeds("1 event")
			watcher.comesToPrint("desk x", "- A-8 leaves the plan")
			watcher.interrupt()
			watcher.succeeds()

			_, plan, _ := strings.Cut(run(watchCommand(), "", "--once", "--format", "json").succeeds(`"order":"A-7"`), "{")
			schematest.Validate(t, "plan", []byte("{"+plan))
			run(watchCommand(), "", "--once").succeeds("On the road: van-1")
		}
		invoke(t, sendCommand(), "", grocer, "--kafka", brokers[0], "--topic-prefix", "mistyped-"+prefix).fails(false, "check --topic-prefix")
	})
}

func TestALargeFileGoesInBatchesAndRefusalsKeepTheirLines(t *testing.T) {
	answers := make(chan string, 3)
	answers <- `{"accepted": 5000, "rejected": [], "versions": {"default": 1}}`
	answers <- `{"accepted": 1, "rejected": [{"index": 1, "reason": "too new for this server"}], "versions": {"default": 2}}`
	answers <- `{"accepted": 1, "rejected": []}`
	close(answers)
	stub := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		if answer, more := <-answers; more {
			fmt.Fprint(w, answer)
		} else {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	}))
	defer stub.Close()

	const line = `{"id": 1, "type": "vehicle.failed", "data": {"vehicle": "van"}}` + "\n"
	send := invoke(t, sendCommand(), "{}\n"+strings.Repeat(line, 5002), "-", "--server", stub.URL)
	send.fails(true, "refused 2 of 5003 events")
	send.comesToPrint("standard input:5003: too new for this server\n", "Sent 5001 events; the plan of default is at version 2.\n")

	invoke(t, sendCommand(), line, "-", "--server", stub.URL).fails(false, "no planner has processed them yet")
	invoke(t, sendCommand(), line, "-", "--server", stub.URL, "--retry", "0s").fails(false, "answered 503")
}

func TestASimulationPlaysAgainstAServerInANewRegionOnly(t *testing.T) {
	running := serveFor(t, server.Config{})
	args := []string{grocer, "--server", running.URL, "--speed", "0"}
	invoke(t, simulateCommand(), "", args...).succeeds("8: 6 delivered, 0 failed, 1 cancelled, 1 still open", "A-6 (skills)")
	invoke(t, simulateCommand(), "", args...).fails(true, `already has a region "lyon"`)
}

func TestTheDemoPlaysItsDayAndCanStay(t *testing.T) {
	demo := invoke(t, demoCommand(), "", "--speed", "0", "--stay")
	demo.comesToPrint("breakdown", "gelateria", "Late        0", "Ctrl-C stops")
	_, rest, _ := strings.Cut(demo.printed(), "Still serving at ")
	url, _, _ := strings.Cut(rest, ". ")
	invoke(t, watchCommand(), "", "--server", url, "--region", "demo", "--once").succeeds("gelateria")
	demo.interrupt()
	if printed := demo.succeeds(); strings.Contains(printed, "\x1b") {
		t.Errorf("there are escapes in output that is not a terminal's: %q", printed)
	}
}
