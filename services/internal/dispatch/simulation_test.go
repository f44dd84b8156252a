package dispatch_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/faults/oracle"
	"github.com/waybill-planner/waybill/services/internal/state"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed of the simulation")
	seedCount = flag.Int("seeds", 1000, "how many seeds to simulate; a fiftieth of that with -short")
)

const (
	region        = "north"
	stepsOfChance = 350
)

// A simulation is one region with its servers, its owners and its senders, on one thread. Its seed
// decides who takes the next step, and what goes wrong between any two.
type simulation struct {
	random *rand.Rand
	wall   time.Time
	script *oracle.Script
	judge  *oracle.Judge
	kafka  simulatedKafka
	redis  simulatedRedis
	dumps  []simulatedRedis

	owner    *owner   // the one that the group has chosen
	replaced []*owner // that go on all the same
	owners   int      // so far
	calm     bool     // nothing goes wrong any more

	story []string
	tally tally
}

// A tally counts how often each thing happened, which shows that the seeds reach it.
type tally map[string]int

func (s *simulation) happens(what string) {
	s.tally[what]++
	s.story = append(s.story, what)
}

// A breach unwinds a simulation.
type breach struct{ error }

func insist(err error) {
	if err != nil {
		panic(breach{err})
	}
}

func simulate(seed uint64) (s *simulation, err error) {
	start := time.Date(2026, time.March, 2, 6, 0, 0, 0, time.UTC)
	s = &simulation{
		random: rand.New(rand.NewPCG(seed, 1)), wall: start, tally: tally{},
		script: oracle.NewScript(region, seed, start, seed%4 == 0), judge: oracle.NewJudge(region),
		redis: simulatedRedis{tables: state.Tables{}},
	}
	defer func() {
		cause := recover()
		for _, o := range append(s.replaced, s.owner) {
			o.crash()
		}
		if broken, ok := cause.(breach); ok {
			err = fmt.Errorf("seed %d: %w\n(-seed %[1]d -seeds 1 -v prints its steps)", seed, broken.error)
		} else if cause != nil {
			panic(fmt.Sprintf("seed %d: %v", seed, cause))
		}
	}()
	s.owner = s.newOwner()
	s.send(s.script.Opening()...)
	for range stepsOfChance {
		s.step()
	}
	s.settle()
	s.verdict()
	return s, nil
}

func (s *simulation) oneIn(n int) bool { return !s.calm && s.random.IntN(n) == 0 }

func (s *simulation) step() {
	switch chance := s.random.IntN(1000); {
	case chance < 110:
		s.send(s.script.Next())
	case chance < 116:
		s.happens("ingest reads some input again")
		from := s.random.IntN(len(s.kafka.log))
		for _, record := range s.kafka.log[from:min(from+4, len(s.kafka.log))] {
			s.appendToLog(record.Value)
		}
	case chance < 120:
		s.happens("a record in the log is no event")
		s.kafka.junk = append(s.kafka.junk, s.appendToLog([]byte(`{"id":"junk"}`)))
	case chance < 132:
		s.happens("the owner crashes")
		s.owner.crash()
	case chance < 142:
		s.happens("the owner is replaced, and goes on")
		s.replaced, s.owner = append(s.replaced, s.owner), s.newOwner()
	case chance < 148:
		s.happens("Redis is lost")
		s.redis = simulatedRedis{tables: state.Tables{}}
	case chance < 168:
		s.story, s.dumps = append(s.story, "Redis is dumped"), append(s.dumps, s.redis.dump())
	case chance < 174 && len(s.dumps) > 0:
		s.happens("Redis is rolled back")
		s.redis = s.dumps[max(len(s.dumps)-1-s.random.IntN(3), 0)].dump()
		s.readView()
	case chance < 178:
		s.happens("the sweeper crashes")
		for i := range s.kafka.compacted {
			s.kafka.compacted[i].sweep = nil
		}
	case chance >= 950:
		s.sweep()
	case chance < 200 && len(s.kafka.delayed) > 0:
		s.deliverDelayed()
	case chance < 300 && len(s.replaced) > 0:
		if at := s.random.IntN(len(s.replaced)); !s.replaced[at].step() {
			s.replaced = slices.Delete(s.replaced, at, at+1)
		}
	default:
		s.stepOwner()
	}
}

// stepOwner takes the region over again after any fault, as the planner does.
func (s *simulation) stepOwner() {
	if !s.owner.step() {
		s.owner = s.newOwner()
	}
}

func (s *simulation) send(events ...oracle.Event) {
	for _, sent := range events {
		e, err := event.Parse(sent.JSON)
		insist(err)
		s.wall = s.wall.Add(time.Second)
		s.appendToLog(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaHTTP, Received: model.TimeOf(s.wall)}}))
	}
}

// settle ends the faults, and lets everyone come to rest.
func (s *simulation) settle() {
	s.happens("calm")
	s.send(s.script.Rest()...)
	s.calm = true
	rest := func() {
		const plenty = 2000
		s.owner.idle = false
		for steps := 0; !s.owner.idle || !s.sweep(); steps++ {
			s.owner.idle = false
			if s.stepOwner(); steps > plenty {
				insist(errors.New("the region does not come to rest"))
			}
		}
	}
	rest()
	// These do most harm last, when no further version covers it up.
	for _, o := range s.replaced {
		for o.step() && !o.idle {
		}
	}
	for len(s.kafka.delayed) > 0 {
		s.deliverDelayed()
	}
	rest()
}

// readView looks at the plan as a gateway would.
func (s *simulation) readView() (plan model.Plan) {
	if text := s.redis.tables.Plan(); text != nil {
		shown, err := client.NewReplica(region).Reset(text)
		insist(err)
		if plan = shown.Plan; plan.Version > s.judge.Version() {
			insist(fmt.Errorf("version %d is shown before Kafka has it", plan.Version))
		}
		insist(s.judge.Shown("the view", plan.Version, plan.Hash))
	}
	return plan
}

func (s *simulation) verdict() {
	view := oracle.View{Plan: s.readView()}
	insist(s.redis.tables.Get(state.View, state.Info, &view.Info))
	for _, id := range s.script.Orders() {
		var status model.OrderStatus
		insist(json.Unmarshal(s.redis.tables[state.Statuses][string(id)], &status))
		view.Statuses = append(view.Statuses, status)
	}
	insist(s.judge.Verdict(s.script, view))
	for _, offset := range s.kafka.junk {
		if !slices.Contains(s.kafka.rejected, offset) {
			insist(fmt.Errorf("lost: the rejection of log offset %d", offset))
		}
	}
	report, err := audit.Replay(context.Background(), audit.FromRecords(region, 0, s.kafka.log, s.kafka.plans), audit.Options{Recompute: true})
	insist(err)
	insist(report.Err())
	if report.Recomputed.Count != view.Plan.Version {
		insist(fmt.Errorf("the replay has recomputed %d of %d versions", report.Recomputed.Count, view.Plan.Version))
	}
	s.tally["a replaced owner's version is dropped"] += s.judge.Dropped
}

func TestSimulation(t *testing.T) {
	count := *seedCount
	if testing.Short() {
		count = max(count/50, 1)
	}
	tallies := make([]tally, count)
	group, ctx := errgroup.WithContext(t.Context())
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < count && ctx.Err() == nil; i++ {
		group.Go(func() error {
			s, err := simulate(*firstSeed + uint64(i))
			if tallies[i] = s.tally; count == 1 {
				t.Log(strings.Join(s.story, "\n"))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	for _, what := range []string{
		"the owner crashes", "the owner is replaced, and goes on", "Redis is lost", "Redis is rolled back",
		"ingest reads some input again", "a record is stored twice", "a delayed record arrives", "an owner resumes from Redis",
		"an owner rebuilds from a checkpoint", "the fence refuses a write", "a replaced owner's version is dropped",
		"a round is published", "a round is published that events have overtaken", "a late record is written over", "the sweeper crashes",
	} {
		times := 0
		for _, tally := range tallies {
			times += tally[what]
		}
		if t.Logf("%6d times: %s", times, what); times == 0 && count >= 200 {
			t.Errorf("in %d seeds it never happens that %s", count, what)
		}
	}
}

func TestASeedRepeatsItsSimulation(t *testing.T) {
	var stories [2]string
	for i := range stories {
		s, err := simulate(*firstSeed)
		if err != nil {
			t.Fatal(err)
		}
		stories[i] = fmt.Sprintf("%q %s", s.story, state.Encode(s.redis.tables))
	}
	if stories[0] != stories[1] {
		t.Error("two runs of one seed differ")
	}
}
