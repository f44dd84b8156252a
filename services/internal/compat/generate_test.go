package compat

import (
	"archive/zip"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/embedded"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/state"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

var generate = flag.Bool("generate", false, "make the fixtures of the present format")

// presentFormat is the highest version of any stored data. All kinds share one sequence of numbers.
const presentFormat = max(event.LogFormat, state.Format, audit.ExportFormat)

func fixtureOf(format int) fixture { return fixture(fmt.Sprint("testdata/format-", format)) }

// dayOfTown returns the events of a morning, and those that follow a restart.
func dayOfTown(t *testing.T) (early, late []string) {
	text, err := os.ReadFile("testdata/day.ndjson")
	must(t, err)
	before, after, _ := strings.Cut(strings.TrimSpace(string(text)), "\n\n")
	return strings.Split(before, "\n"), strings.Split(after, "\n")
}

// bulkEvents make a region whose plan and checkpoint travel in parts, and compress to little.
func bulkEvents() (lines []string) {
	add := func(kind event.Type, data string) {
		lines = append(lines, fmt.Sprintf(`{"id":%d,"region":"bulk","type":%q,"data":%s}`, len(lines), kind, data))
	}
	add(event.RegionConfigured, `{"clock":"manual"}`)
	add(event.ClockTicked, `{"now":"2026-03-02T06:00:00Z"}`)
	add(event.DepotUpserted, `{"id":"hub","location":{"x":0,"y":0}}`)
	for i := range 60 {
		add(event.OrderUpserted, fmt.Sprintf(`{"id":%d,"location":{"x":1,"y":0},"quantity":{"kg":1},"meta":%q}`, i, strings.Repeat("x", 16_000)))
	}
	add(event.VehicleUpserted, `{"id":"van","count":6,"depot":"hub","capacity":{"kg":10}}`)
	return lines
}

func TestThePresentFormatHasFixtures(t *testing.T) {
	f := fixtureOf(presentFormat)
	switch _, err := os.Stat(string(f)); {
	case *generate && err == nil:
		t.Fatalf("%s exists, and later builds must open it as it is; a change of format needs a new number", f)
	case *generate:
		draft := t.TempDir()
		fixture(draft).generate(t)
		must(t, os.CopyFS(string(f), os.DirFS(draft)))
	case err != nil:
		t.Fatalf("%v; run: go test ./services/internal/compat -run HasFixtures -generate", err)
	}
	log, plans, checkpoints := string(unzipped(t, f.read(t, logFile))), string(unzipped(t, f.read(t, plansFile))), unzipped(t, f.read(t, checkpointsFile))
	for what, there := range map[string]bool{
		"an update in parts":    strings.Contains(plans, `\"part\":2`),
		"a checkpoint in parts": bytes.Contains(checkpoints, []byte(`\"parts\":[`)),
		"a trip under way":      strings.Contains(plans, `\"departed\"`),
		"a frozen trip":         strings.Contains(plans, `\"frozen\"`),
		"a loading list":        strings.Contains(plans, `\"compartments\"`),
		"an event from Kafka":   strings.Contains(log, `\"via\":\"kafka\"`),
		"parked events":         len(f.expected(t).Regions["town"].Parked) > 0,
	} {
		if !there {
			t.Errorf("%s lacks %s", f, what)
		}
	}
}

// The folder's version is not exported, so presentFormat cannot name it.
func TestANewDataFolderHasAFormatWithFixtures(t *testing.T) {
	folder := t.TempDir()
	servers, err := embedded.Start(embedded.Config{Dir: folder})
	must(t, err)
	servers.Close()
	written, err := os.ReadFile(filepath.Join(folder, "format"))
	must(t, err)
	kept, err := os.ReadFile(filepath.Join(fixtureOf(presentFormat).dataFolder(t), "format"))
	if must(t, err); !bytes.Equal(written, kept) {
		t.Errorf("a new folder has the format %q and the last fixture %q; raise presentFormat, and make fixtures", written, kept)
	}
}

// generate plays the day on a server, which is restarted halfway, and keeps all that it stored.
func (f fixture) generate(t *testing.T) {
	folder := t.TempDir()
	servers, err := embedded.Start(embedded.Config{Dir: folder})
	must(t, err)
	config := server.Config{Brokers: []string{servers.Kafka}, RedisURL: servers.RedisURL}
	cluster := connect(t, config.Brokers, kafka.DefaultPrefix)
	early, late := dayOfTown(t)

	r, bulk := start(t, config).awaitReady(), bulkEvents()
	must(t, cluster.Write(t.Context(), []kafka.Record{{Topic: cluster.Topics.Demand, Value: []byte(bulk[0])}}))
	testbed.Await(t, cluster, cluster.Topics.Log, 1)
	r.send(bulk[1 : len(bulk)-1]...)
	for _, line := range append(early, bulk[len(bulk)-1]) {
		r.send(line)
	}
	r.stop()
	want := expected{EarlyCheckpoints: len(dumpTopic(t, cluster, cluster.Topics.Snapshots)), Repeat: []byte(late[len(late)-1])}
	r = start(t, config).awaitReady()
	for _, line := range late {
		r.send(line)
	}
	r.stop()
	expectNoRejection(t, cluster)

	config.Roles = []string{server.Gateway} // so that no search changes the plan any more
	r = start(t, config)
	want.Regions = map[string]shown{"town": r.show("town", ordersOf(t, slices.Concat(early, late))), "bulk": r.show("bulk", []model.ID{"0", "59"})}
	r.stop()
	text, err := json.Marshal(want, json.Deterministic(true), jsontext.WithIndent(" "))
	must(t, errors.Join(err, os.WriteFile(f.path(expectedFile), append(text, '\n'), 0o644)))
	f.keepRecords(t, cluster)
	writeLines(t, f, redisFile, dumpRedis(t, servers.RedisURL))
	servers.Close()
	f.keepFolder(t, folder)
}

// ordersOf returns the orders that some events describe, and requires that every type of dispatch is among
// them. The levels have a fixture of their own.
func ordersOf(t *testing.T, lines []string) (orders []model.ID) {
	unused := slices.DeleteFunc(event.Types(), func(kind event.Type) bool {
		subject, _, _ := strings.Cut(string(kind), ".")
		return !slices.Contains(strings.Fields("region clock travel depot vehicle order orders stop break"), subject)
	})
	for _, line := range lines {
		e, err := event.Parse([]byte(line))
		must(t, err)
		unused = slices.DeleteFunc(unused, func(kind event.Type) bool { return kind == e.Type })
		if order, ok := e.Data.(model.Order); ok && len(order.Depots) < 2 { // the one with two is parked
			orders = append(orders, order.ID)
		}
	}
	if len(unused) > 0 {
		t.Fatalf("testdata/day.ndjson has no event of %v", unused)
	}
	return slices.Compact(slices.Sorted(slices.Values(orders)))
}

func (f fixture) keepRecords(t *testing.T, cluster *kafka.Cluster) {
	writeLines(t, f, logFile, dumpTopic(t, cluster, cluster.Topics.Log))
	writeLines(t, f, plansFile, dumpTopic(t, cluster, cluster.Topics.Plans))
	writeLines(t, f, checkpointsFile, dumpTopic(t, cluster, cluster.Topics.Snapshots))
	history, err := audit.FromKafka(t.Context(), cluster, "town")
	must(t, err)
	var export bytes.Buffer
	_, err = audit.Export(t.Context(), history, &export)
	must(t, errors.Join(err, os.WriteFile(f.path(exportFile), export.Bytes(), 0o644)))
}

func (f fixture) keepFolder(t *testing.T, folder string) {
	must(t, filepath.WalkDir(folder, func(path string, _ os.DirEntry, err error) error {
		if content, _ := os.ReadFile(path); bytes.Contains(content, []byte(folder)) {
			return fmt.Errorf("%s names the folder, which could then not be moved", path)
		}
		return err
	}))
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	must(t, errors.Join(archive.AddFS(os.DirFS(folder)), archive.Close()))
	must(t, os.WriteFile(f.path(folderFile), zipped.Bytes(), 0o644))
}

// makeIfAsked makes a fixture that is missing, under -generate.
func (f fixture) makeIfAsked(t *testing.T, play func(fixture, *testing.T)) {
	if _, err := os.Stat(string(f)); *generate && errors.Is(err, os.ErrNotExist) {
		draft := t.TempDir()
		play(fixture(draft), t)
		must(t, os.CopyFS(string(f), os.DirFS(draft)))
	}
}

func expectNoRejection(t *testing.T, cluster *kafka.Cluster) {
	if rejected := dumpTopic(t, cluster, cluster.Topics.Rejected); len(rejected) > 0 {
		t.Fatalf("an event was rejected: %s", *rejected[0].Value)
	}
}
