package server_test

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/simulate"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// Most of a month's time goes in the levels' waits for a lull, so all play side by side, however few
// tests may run in parallel.
func TestAMonthOfEachLevel(t *testing.T) {
	if testing.Short() {
		t.Skip("-short plays no month")
	}
	t.Parallel()
	var playing sync.WaitGroup
	defer playing.Wait()
	for kind, lines := range map[model.Kind][]string{model.Fleet: fleetMonth(), model.Production: productionMonth()} {
		for _, variant := range []string{"kept", "emptied"} {
			playing.Go(func() {
				t.Run(string(kind)+"-Redis-"+variant, func(t *testing.T) { playMonth(t, kind, lines, variant == "emptied") })
			})
		}
	}
}

// serveMonth starts a server, which will restart in mid-month.
func serveMonth(t *testing.T, region string, emptied bool) (*interrupted, server.Config) {
	config := server.Config{Brokers: testbed.Kafka(t), RedisURL: testbed.Redis(t), Listen: closedPort(t), Prefix: testbed.Prefix(t), Partitions: 1}
	running, stop := start(t, config)
	waybill, err := client.New(client.Config{Server: running.URL, RetryFor: testbed.Patience})
	must(t, err)
	remote, err := simulate.NewRemote(t.Context(), waybill, region)
	must(t, err)
	return &interrupted{remote, func(news []event.Event) {
		// The server stops as a rule before the level has answered. The news is then sent again.
		_, err := waybill.SendAndWait(t.Context(), news...)
		must(t, err)
		if stop(); emptied {
			emptyRedis(t, config)
		}
		start(t, config)
	}}, config
}

func playMonth(t *testing.T, kind model.Kind, lines []string, emptied bool) {
	script, err := simulate.NewScript(parse(t, lines), "")
	must(t, err)
	planner, config := serveMonth(t, script.Region(), emptied)
	summary, err := simulate.Play(t.Context(), script, planner, simulate.Options{Days: monthDays})
	must(t, err)
	if planner.restart != nil {
		t.Error("there was no restart")
	}

	cluster := connect(t, config.Brokers, config.Prefix)
	m := readMonth(t, cluster, kind)
	m.judge()
	if summary.Delivered != len(m.delivered) || summary.Open+summary.Failed+len(summary.Late) > 0 {
		t.Errorf("%d orders were delivered, but the summary is %+v", len(m.delivered), summary)
	}
	report := replayMonth(t, cluster, script.Region(), len(m.versions))
	t.Logf("%d orders delivered and %d withdrawn, under %d versions of the level and %d of dispatch",
		summary.Delivered, summary.Cancelled, len(m.versions), report.Recomputed.Count)
}

func replayMonth(t *testing.T, cluster *kafka.Cluster, region string, versions int) *audit.Report {
	history, err := audit.FromKafka(t.Context(), cluster, region)
	must(t, err)
	report, err := audit.Replay(t.Context(), history, audit.Options{Recompute: true})
	must(t, err)
	must(t, report.Err())
	if len(report.Levels) != 1 || report.Levels[0].Recomputed.Count != int64(versions) {
		t.Errorf("the replay has not recomputed all %d versions of the level: %+v", versions, report.Levels)
	}
	return report
}

// interrupted is a planner that restarts at the first change of demand, or report of sales, from restartDay on.
type interrupted struct {
	simulate.LevelPlanner
	restart func(news []event.Event) // nil once it has
}

func (p *interrupted) Send(ctx context.Context, events []event.Event) (simulate.Outcome, error) {
	if p.restart != nil && slices.ContainsFunc(events, func(e event.Event) bool {
		if sales, ok := e.Data.(event.Sales); ok {
			return *sales.Date >= monthStart+restartDay
		}
		return strings.HasPrefix(string(e.Type), "demand.") && dayOf(e) >= monthStart+restartDay
	}) {
		p.restart(events)
		p.restart = nil
	}
	return p.LevelPlanner.Send(ctx, events)
}

func dayOf(e event.Event) model.Date { return model.DateOf(e.Time.Or(0, monthZone), monthZone) }

// emptyRedis spares the keys of other tests.
func emptyRedis(t *testing.T, config server.Config) {
	options, err := redis.ParseURL(config.RedisURL)
	must(t, err)
	store := redis.NewClient(options)
	defer store.Close()
	keys, err := store.Keys(t.Context(), strings.TrimSuffix(config.Prefix, ".")+":*").Result()
	must(t, err)
	must(t, store.Del(t.Context(), keys...).Err()) // which fails if there are none
}
