package server_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gofrs/flock"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const examples = "../../../examples/"

// launch runs an example until it ends or the test does.
func launch(t *testing.T, program string, args ...string) process {
	p := process{exec.CommandContext(t.Context(), program, args...), t, filepath.Join(t.TempDir(), "output")}
	output, err := os.Create(p.log)
	must(t, err)
	defer output.Close()
	p.Stdout, p.Stderr, p.Env = output, output, append(os.Environ(), "WAYBILL_TOKEN=", "WEBHOOK_SECRET=", "no_proxy=127.0.0.1")
	must(t, p.Start())
	t.Cleanup(p.kill)
	return p
}

// prints waits for output that matches a pattern, and returns the match.
func (p process) prints(pattern string) (found string) {
	p.t.Helper()
	wanted := regexp.MustCompile(pattern)
	testbed.Eventually(p.t, func() error {
		if found = wanted.FindString(p.said()); found == "" {
			return fmt.Errorf("%q has not printed %s, but: %.3000s", p.Args, pattern, p.said())
		}
		return nil
	})
	return found
}

func (p process) endsWith(code int, pattern string) {
	p.t.Helper()
	if p.prints(pattern); p.exitCode() != code {
		p.t.Errorf("%q ended with %v: %s", p.Args, p.ProcessState, p.said())
	}
}

// printsPlan waits for a version as the subscriber in Python prints it.
func (p process) printsPlan(plan model.Plan) {
	p.t.Helper()
	text := fmt.Sprintf("version %d (%.8s) costs %v\n", plan.Version, plan.Hash, plan.Cost.Total)
	for _, route := range plan.Routes {
		text += "  " + string(route.Vehicle) + ":"
		for _, trip := range route.Trips {
			for _, stop := range trip.Stops {
				text += " " + string(stop.Order)
			}
		}
		text += "\n"
	}
	p.prints(regexp.QuoteMeta(text))
}

// planWith returns the example region's plan once it serves an order.
func planWith(t *testing.T, url string, order model.ID) (plan model.Plan) {
	t.Helper()
	c := clientOf(t, url)
	testbed.Eventually(t, func() (err error) {
		plan, err = c.Plan(t.Context(), "example")
		for _, route := range plan.Routes {
			for _, trip := range route.Trips {
				for _, stop := range trip.Stops {
					if stop.Order == order {
						return nil
					}
				}
			}
		}
		return errors.Join(err, fmt.Errorf("%s is not planned", order))
	})
	return plan
}

func TestTheExamplesInGo(t *testing.T) {
	t.Parallel()
	built := t.TempDir() + string(filepath.Separator)
	if output, err := exec.Command("go", "build", "-o", built, examples+"...").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	receiver := launch(t, built+"webhook", "-listen", "127.0.0.1:0")
	hook := receiver.prints(`http://\S+/waybill`)
	endpoints, err := os.ReadFile(examples + "webhook/webhooks.ndjson")
	must(t, err)
	usual := regexp.MustCompile(`default "(.*)"`).FindStringSubmatch(launch(t, built+"webhook", "-help").prints(`default ".*"`))[1]
	moved := strings.Replace(string(endpoints), "http://"+usual+"/waybill", hook, 1)
	if !strings.Contains(moved, hook) {
		t.Fatalf("webhooks.ndjson does not name the receiver's default address, %s", usual)
	}
	running, _ := start(t, server.Config{Webhooks: testbed.File(t, moved)})

	subscriber := launch(t, built+"subscribe", "-server", running.URL)
	launch(t, built+"feed", "-server", running.URL).endsWith(0, `sent 4 events; the plan is at version [1-9]`)
	plan := planWith(t, running.URL, "go-2")
	subscriber.prints(`version \d+ \([0-9a-f]{8}\) costs [0-9.]+\n(  van-\d:.*\n)?  van-\d:.* go-2`)
	receiver.prints(regexp.QuoteMeta(fmt.Sprintf("example: version %d costs %v\n", plan.Version, plan.Cost.Total)))
	receiver.prints(`example: van-\d has a new route`)
	receiver.prints(`example: order go-1 is planned`)
	launch(t, built+"follow", "-server", running.URL, "-pause", "1ms").endsWith(0, `van-\d serves \[.*order-5`)

	forged, err := http.Post(hook, "application/json", strings.NewReader(`{"type": "order.updated", "data": {"order": "forged"}}`))
	must(t, err)
	defer forged.Body.Close()
	if forged.StatusCode != http.StatusBadRequest || strings.Contains(receiver.said(), "forged") {
		t.Errorf("an unsigned message is answered %s", forged.Status)
	}
}

func TestTheExamplesWithCurl(t *testing.T) {
	t.Parallel()
	testbed.Program(t, "curl")
	running, _ := start(t, server.Config{})
	launch(t, examples+"curl/feed.sh", running.URL).endsWith(0, `"accepted":4.*"versions":\{"example":\d+\}\}\n\{.*"order":"curl-1".*"state":"planned"`)
	subscriber := launch(t, examples+"curl/subscribe.sh", running.URL)
	subscriber.prints(`event: plan\nid: \d+\ndata: \{.*"curl-2"`)
	_, err := clientOf(t, running.URL).Send(testbed.Context(t), parse(t, orders("example", 0, 1))...)
	must(t, err)
	subscriber.prints(`event: update\nid: \d+\ndata: \{.*"SO-000"`)
}

// pythonWithClient returns the Python of an environment with the pinned packages, which it makes in
// the user's cache on first use.
func pythonWithClient(t *testing.T) string {
	system := testbed.Program(t, "python3")
	version, err := exec.Command(system, "-c", "import ensurepip, sys; assert sys.version_info >= (3, 11); print(sys.version)").Output()
	if err != nil {
		testbed.Program(t, "Python 3.11 or later with venv") // which skips, or fails in CI
	}
	pins, err := os.ReadFile(examples + "python/requirements.txt")
	must(t, err)
	cache, err := os.UserCacheDir()
	must(t, err)
	home := filepath.Join(cache, "waybill", fmt.Sprintf("examples-%.6x", sha256.Sum256(append(pins, version...))))
	python, complete := filepath.Join(home, "bin", "python"), filepath.Join(home, "complete")

	must(t, os.MkdirAll(filepath.Dir(home), 0o755))
	lock := flock.New(home + ".lock")
	must(t, lock.Lock())
	defer lock.Close()
	if _, err := os.Stat(complete); err == nil {
		return python
	}
	for _, step := range [][]string{{system, "-m", "venv", "--clear", home}, {python, "-m", "pip", "install", "--quiet", "-r", examples + "python/requirements.txt"}} {
		if output, err := exec.CommandContext(t.Context(), step[0], step[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%q: %v: %s", step, err, output)
		}
	}
	must(t, os.WriteFile(complete, nil, 0o644))
	return python
}

func TestTheExamplesInPython(t *testing.T) {
	t.Parallel()
	python := pythonWithClient(t)
	running, _ := start(t, server.Config{})
	run := func(script string, flags ...string) process {
		return launch(t, python, append([]string{examples + "python/" + script, "--kafka", running.Brokers[0]}, flags...)...)
	}
	subscriber := run("subscribe.py")
	run("feed.py").endsWith(0, "sent 4 events")
	subscriber.printsPlan(planWith(t, running.URL, "py-2"))

	// What a reader must pass over: a replaced owner's version, a repeat and an unknown kind.
	cluster := connect(t, running.Brokers, "")
	publish := func(region string, values ...string) {
		for _, value := range values {
			must(t, cluster.Write(testbed.Context(t), []kafka.Record{{Topic: cluster.Topics.Plans, Key: []byte(region), Value: []byte(value)}}))
		}
	}
	first := string(published(t, cluster)[1]) // after the claim
	publish("example", `{"kind": "dispatch", "region": "example", "epoch": 0, "version": 99}`, first, `{"kind": "later", "region": "example", "epoch": 1}`)

	// Then an update in parts, with text and numbers that are hard to hash. It comes when the depot does.
	var day []string
	for _, order := range orders("example", 0, 70) {
		meta := `{"é": 12345678901234567890, "€": [1e-7, 1.50], "note": "` + strings.Repeat("x", 15_000) + `"}`
		day = append(day, strings.Replace(order, `"quantity"`, `"meta": `+meta+`, "depots": ["dock"], "quantity"`, 1))
	}
	day = append(day,
		line("example", "truck", event.VehicleUpserted, `{"id": "truck", "count": 4, "depot": "dock", "capacity": {"kg": 200}}`),
		line("example", "dock", event.DepotUpserted, `{"id": "dock", "location": {"x": 1, "y": 1}}`),
		line("example", "cancel", event.OrderCancelled, `{"order": "py-1"}`))
	_, err := clientOf(t, running.URL).SendAndWait(testbed.Context(t), parse(t, day)...)
	must(t, err)
	subscriber.printsPlan(planWith(t, running.URL, "SO-069"))
	if !strings.Contains(fmt.Sprintf("%s", published(t, cluster)), `"part":2,`) {
		t.Error("no update came in parts")
	}

	publish("forged", strings.Replace(first, `"region":"example"`, `"region":"forged"`, 1))
	run("subscribe.py", "--region", "forged").endsWith(1, "version 1 does not match its hash")
}
