package compat

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func eachFormat(t *testing.T, test func(t *testing.T, f fixture)) {
	t.Parallel()
	for format := 1; format <= presentFormat; format++ {
		t.Run(fmt.Sprint("format ", format), func(t *testing.T) { test(t, fixtureOf(format)) })
	}
}

// contents are what fresh servers are filled with.
type contents struct {
	log, plans, checkpoints []stored
	redis                   []redisKey
}

func (f fixture) contents(t *testing.T) contents {
	return contents{readLines[stored](t, f, logFile), readLines[stored](t, f, plansFile), readLines[stored](t, f, checkpointsFile), readLines[redisKey](t, f, redisFile)}
}

func (c contents) serve(t *testing.T, brokers []string, redisURL string) (*running, *kafka.Cluster) {
	prefix := testbed.Prefix(t)
	cluster := connect(t, brokers, prefix)
	fillTopic(t, cluster, cluster.Topics.Log, c.log)
	fillTopic(t, cluster, cluster.Topics.Plans, c.plans)
	fillTopic(t, cluster, cluster.Topics.Snapshots, c.checkpoints)
	fillRedis(t, redisURL, prefix, c.redis)
	return start(t, server.Config{Brokers: brokers, RedisURL: redisURL, Prefix: prefix}), cluster
}

func TestEveryFormatIsOpenedWhole(t *testing.T) {
	eachFormat(t, func(t *testing.T, f fixture) {
		want, all := f.expected(t), f.contents(t)
		early := all.checkpoints[:want.EarlyCheckpoints]
		// A server that rebuilt its state from this log, and did not resume it, would know no event.
		blank := slices.Clone(all.log)
		for i := range blank {
			blank[i].Value = new("{}")
		}
		for name, c := range map[string]contents{
			"log":                {all.log, all.plans, nil, nil},
			"checkpoint and log": {all.log, all.plans, early, nil},
			"checkpoint":         {blank, all.plans, all.checkpoints, nil},
			"redis":              {blank, all.plans, early, all.redis},
		} {
			t.Run(name, func(t *testing.T) {
				testbed.Each(t, func(t *testing.T, brokers []string, redisURL string) {
					r, cluster := c.serve(t, brokers, redisURL)
					if r.expectWhole(cluster, want); strings.Contains(name, "log") {
						expectReplay(t, cluster, want)
					}
				})
			})
		}
	})
}

func TestEveryDataFolderIsOpenedWhole(t *testing.T) {
	eachFormat(t, func(t *testing.T, f fixture) {
		r := start(t, server.Config{Data: f.dataFolder(t)})
		cluster := connect(t, r.Brokers, kafka.DefaultPrefix)
		r.expectWhole(cluster, f.expected(t))
		expectReplay(t, cluster, f.expected(t))
	})
}

func TestEveryExportIsReplayedAndImported(t *testing.T) {
	eachFormat(t, func(t *testing.T, f fixture) {
		want := f.expected(t)
		delete(want.Regions, "bulk")
		history, err := audit.Open(bytes.NewReader(f.read(t, exportFile)))
		must(t, err)
		cleared, err := audit.Clear(testbed.Context(t), history, nil)
		if must(t, err); cleared.Report.Hash != want.Regions["town"].Hash {
			t.Errorf("the replay ends at the hash %s", cleared.Report.Hash)
		}
		testbed.Each(t, func(t *testing.T, brokers []string, redisURL string) {
			prefix := testbed.Prefix(t)
			cluster := connect(t, brokers, prefix)
			_, err := cleared.Import(testbed.Context(t), cluster)
			must(t, err)
			start(t, server.Config{Brokers: brokers, RedisURL: redisURL, Prefix: prefix}).expectWhole(cluster, want)
			expectReplay(t, cluster, want)
		})
	})
}

func (r *running) show(region string, orders []model.ID) shown {
	r.t.Helper()
	var plan model.Plan
	var info model.RegionInfo
	statuses := make([]model.OrderStatus, len(orders))
	testbed.Eventually(r.t, func() error {
		err := errors.Join(r.get("/v1/regions/"+region+"/plan", &plan), r.get("/v1/regions/"+region, &info))
		for i, order := range orders {
			statuses[i] = model.OrderStatus{}
			err = errors.Join(err, r.get("/v1/regions/"+region+"/orders/"+url.PathEscape(string(order)), &statuses[i]))
			if meta := statuses[i].Meta; len(meta) > 200 {
				statuses[i].Meta = model.Meta(fmt.Sprintf(`"sha256 %x"`, sha256.Sum256([]byte(meta))))
			}
		}
		return errors.Join(err, r.get("/v1/regions/"+region, &info))
	})
	return shown{info.Version, plan.Hash, info.Parked, statuses}
}

// expectWhole requires that the server knows all that its predecessor did, and goes on from there.
func (r *running) expectWhole(cluster *kafka.Cluster, want expected) {
	t := r.t
	t.Helper()
	r.awaitReady()
	// The first has no effect. The second is rejected only by a planner that remembers the first.
	changed := strings.Replace(string(want.Repeat), "{", `{"time":"2026-03-02T00:00:00Z",`, 1)
	r.send(string(want.Repeat), changed)
	if rejected := testbed.Await(t, cluster, cluster.Topics.Rejected, 1)[0].Value; !bytes.Contains(rejected, []byte("was used before")) {
		t.Errorf("the rejection is %s", rejected)
	}
	for region, was := range want.Regions {
		var orders []model.ID
		for _, status := range was.Statuses {
			orders = append(orders, status.Order)
		}
		// These say who published a status, and when.
		options := cmp.Options{cmpopts.EquateEmpty(), cmpopts.IgnoreFields(model.OrderStatus{}, "Epoch", "Version")}
		got := r.show(region, orders)
		if got.Version > was.Version { // a later engine may have found a better plan at once
			options = append(options, cmpopts.IgnoreFields(shown{}, "Version", "Hash"), cmpopts.IgnoreFields(model.OrderStatus{}, "Vehicles", "Expected", "Detail"))
		}
		if diff := cmp.Diff(was, got, options); diff != "" {
			t.Errorf("%s differs:\n%s", region, diff)
		}
		r.send(fmt.Sprintf(`{"id":"next","region":%q,"type":"order.upserted","data":{"id":"next","location":{"id":"hub","x":0,"y":0}}}`, region))
		expectSuccessor(t, cluster, region, was)
	}
	if log := r.logged(); strings.Contains(log, "damaged") || strings.Contains(log, "level=ERROR") {
		t.Errorf("the server complains:\n%s", log)
	}
}

// expectSuccessor follows all versions as a subscriber does, which checks that each leads to the next.
func expectSuccessor(t *testing.T, cluster *kafka.Cluster, region string, was shown) {
	t.Helper()
	replica, hashes := client.NewReplica(region), map[int64]string{}
	for _, record := range testbed.Records(t, cluster, cluster.Topics.Plans) {
		if string(record.Key) != region {
			continue
		}
		version, err := replica.Apply(record.Value)
		if must(t, err); version != nil {
			hashes[version.Plan.Version] = version.Plan.Hash
		}
	}
	if hashes[was.Version] != was.Hash || hashes[was.Version+1] == "" {
		t.Errorf("%s does not go on from version %d, %s: %v", region, was.Version, was.Hash, hashes)
	}
}

func expectReplay(t *testing.T, cluster *kafka.Cluster, want expected) {
	t.Helper()
	for region, was := range want.Regions {
		history, err := audit.FromKafka(testbed.Context(t), cluster, region)
		must(t, err)
		if report := expectAgreement(t, history); report.Verified.Count <= was.Version {
			t.Errorf("of %s only %d versions were verified", region, report.Verified.Count)
		}
	}
}

func expectAgreement(t *testing.T, history audit.History) *audit.Report {
	t.Helper()
	report, err := audit.Replay(testbed.Context(t), history, audit.Options{})
	must(t, err)
	must(t, report.Err())
	return report
}

// newer raises the first format version in a text, and fails if there is none.
func newer(t *testing.T, text string) string {
	t.Helper()
	var marked struct {
		Format int `json:"format"`
	}
	first, _, _ := strings.Cut(text, "\n")
	if err := json.Unmarshal([]byte(first), &marked); err != nil || marked.Format < 1 {
		t.Fatalf("there is no format version in %.200s (%v)", text, err)
	}
	return strings.Replace(text, fmt.Sprintf(`"format":%d`, marked.Format), `"format":999`, 1)
}

func TestANewerFormatIsRefused(t *testing.T) {
	t.Parallel()
	f := fixtureOf(presentFormat)
	lastOfTown := func(records []stored) *stored {
		return &records[len(records)-1-slices.IndexFunc(reversed(records), func(s stored) bool { return s.Key == "town" })]
	}
	for name, raise := range map[string]func(*contents){
		"log": func(c *contents) {
			c.log = append(c.log, stored{"town", new(newer(t, *lastOfTown(c.log).Value))})
		},
		"checkpoint": func(c *contents) {
			last := lastOfTown(c.checkpoints)
			last.Value = new(newer(t, *last.Value))
		},
		"redis": func(c *contents) {
			view := c.redis[slices.IndexFunc(c.redis, func(k redisKey) bool { return k.Key == "{town}:view" })].Hash
			view["owner"] = newer(t, view["owner"])
		},
	} {
		c := f.contents(t)
		raise(&c)
		t.Run(name, func(t *testing.T) {
			servers := testbed.Embedded(t)
			r, _ := c.serve(t, []string{servers.Kafka}, servers.RedisURL)
			testbed.Eventually(t, func() error {
				if log := r.logged(); !strings.Contains(log, event.ErrNewerFormat.Error()) || !strings.Contains(log, "town") {
					return fmt.Errorf("the server says only: %s", log)
				}
				return nil
			})
		})
	}

	folder := f.dataFolder(t)
	must(t, os.WriteFile(filepath.Join(folder, "format"), []byte("999\n"), 0o600))
	if _, err := server.Start(t.Context(), server.Config{Data: folder}); !errors.Is(err, event.ErrNewerFormat) {
		t.Errorf("a newer data folder gives %v", err)
	}
	export := newer(t, string(unzipped(t, f.read(t, exportFile))))
	if _, err := audit.Open(strings.NewReader(export)); !errors.Is(err, event.ErrNewerFormat) {
		t.Errorf("a newer export gives %v", err)
	}
}

func reversed[T any](list []T) []T {
	list = slices.Clone(list)
	slices.Reverse(list)
	return list
}
