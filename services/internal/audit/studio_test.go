package audit

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/simulate"
	"github.com/waybill-planner/waybill/services/internal/state"
)

const (
	region    = "lyon"
	partition = 3
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// studio records histories with the pure core, as a planner would leave them in Kafka. Offsets have
// gaps, as they do where other regions share the partition.
type studio struct {
	log, plans []Record

	draw     *rand.Rand
	rough    bool // owners die, writes are repeated, and updates travel in parts
	region   *dispatch.Region
	epoch    int64
	tables   state.Tables
	shown    int // the plans records that the tables reflect
	round    *dispatch.Round
	received model.Time
	sent     int
	outcome  simulate.Outcome
	states   map[model.ID]model.OrderState
}

func newStudio(seed uint64) *studio {
	s := &studio{
		draw: rand.New(rand.NewPCG(seed, 1)), region: dispatch.NewRegion(region), epoch: 1,
		tables: state.Tables{}, states: map[model.ID]model.OrderState{}, received: at("2031-01-01T12:00:00Z"),
	}
	s.append(&s.plans, dispatch.Claim(region, 1))
	return s
}

func at(text string) model.Time { return model.TimeOf(must(time.Parse(time.RFC3339, text))) }

func (s *studio) history() History { return FromRecords(region, partition, s.log, s.plans) }

func (s *studio) append(to *[]Record, value []byte) int64 {
	offset := int64(2 + s.draw.IntN(3))
	if len(*to) > 0 {
		offset += (*to)[len(*to)-1].Offset
	}
	*to = append(*to, Record{offset, value})
	return offset
}

func (s *studio) write(value []byte) {
	must(0, s.region.Fold(dispatch.Entry{Partition: partition, Offset: s.append(&s.log, value), Value: value}))
}

func (s *studio) fold(e event.Event) {
	s.write(must(json.Marshal(event.Record{Event: e, Origin: event.Origin{Via: event.ViaHTTP, Received: s.received, Token: "back-office", Index: new(len(s.log))}})))
}

// say sends events written as "[ID] TYPE DATA", each with a repair of its own. @ stands for the day.
func (s *studio) say(lines ...string) {
	for _, line := range lines {
		s.sent++
		head, data, _ := strings.Cut(line, " {")
		id, kind, named := strings.Cut(head, " ")
		if !named {
			id, kind = fmt.Sprint("e-", s.sent), head
		}
		text := fmt.Sprintf(`{"id": %q, "source": "erp", "region": %q, "type": %q, "data": {%s}`, id, region, kind, data)
		s.fold(must(event.Parse([]byte(strings.ReplaceAll(text, "@", "2026-05-04T")))))
		s.carryOut(must(s.region.Repair()))
	}
}

func (s *studio) adopt(round *dispatch.Round) {
	if round != nil {
		s.carryOut(must(s.region.Adopt(must(round.Run(context.Background(), nil)))))
	}
}

func (s *studio) sometimes(n int) bool { return s.rough && s.draw.IntN(n) == 0 }

func (s *studio) carryOut(effects dispatch.Effects) {
	s.tables.Apply(effects.Store)
	var records [][]byte
	for _, m := range effects.Publish {
		if m.Stream == dispatch.Plans && s.sometimes(6) {
			records = append(records, halves(m.Value)...)
		} else if m.Stream == dispatch.Plans {
			records = append(records, m.Value)
		}
	}
	if len(records) > 0 && s.sometimes(25) {
		s.replaceOwner(records, s.draw.IntN(len(records)+1))
		return
	}
	if s.sometimes(15) {
		records = slices.Concat(records[:s.draw.IntN(len(records)+1)], records)
	}
	for _, value := range records {
		s.append(&s.plans, value)
	}
	s.tables.Apply(effects.Show)
	s.shown = len(s.plans)
	if effects.Update != nil {
		s.outcome.Versions = append(s.outcome.Versions, &client.Version{Plan: *s.region.Plan(), Update: effects.Update})
	}
	for _, status := range effects.Statuses {
		s.states[status.Order] = status.State
	}
}

// replaceOwner lets the owner stall after some of its records, and write the rest after the next one's claim.
func (s *studio) replaceOwner(records [][]byte, written int) {
	for _, value := range records[:written] {
		s.append(&s.plans, value)
	}
	s.region, s.round = must(dispatch.Restore(region, s.tables.Clone(), s.epoch)), nil
	for _, record := range s.plans[s.shown:] {
		must(0, s.region.Observe(record.Value))
	}
	s.epoch++
	s.append(&s.plans, dispatch.Claim(region, s.epoch))
	for _, value := range records[written:] {
		s.append(&s.plans, value)
	}
	s.region.Own(s.epoch)
	s.carryOut(must(s.region.Repair()))
	s.outcome.Versions = append(s.outcome.Versions, &client.Version{Plan: *s.region.Plan()})
}

// halves cuts an update in two parts.
func halves(value []byte) [][]byte {
	first, second := updateIn(value), updateIn(value)
	first.Parts, second.Part, second.Parts = 2, 2, 2
	cut := len(first.Routes) / 2
	first.Routes, first.Changes, first.Unassigned, first.Resolved = first.Routes[:cut], nil, nil, nil
	second.Routes, second.Causes, second.RemovedRoutes, second.Violations = second.Routes[cut:], nil, nil, nil
	return [][]byte{state.Encode(first), state.Encode(second)}
}

func updateIn(value []byte) *model.Update {
	u := new(model.Update)
	return must(u, json.Unmarshal(value, u))
}

// Send makes a studio a simulate.Planner. Its rounds run while later events are answered.
func (s *studio) Send(_ context.Context, events []event.Event) (simulate.Outcome, error) {
	for i, e := range events {
		if s.fold(e); s.sometimes(20) {
			s.fold(e)
		}
		if i == len(events)-1 || s.sometimes(3) {
			s.carryOut(must(s.region.Repair()))
		}
	}
	if s.round == nil && s.rough {
		s.round = s.region.NextRound(150, s.draw.Uint64())
	}
	if round := s.round; s.sometimes(4) {
		s.round = nil
		s.adopt(round)
	}
	outcome := s.outcome
	s.outcome = simulate.Outcome{}
	return outcome, nil
}

func (s *studio) State(_ context.Context, order model.ID) (model.OrderState, error) {
	return s.states[order], nil
}

// day is a simulated day with its history.
type day struct {
	*studio
	summary *simulate.Summary
}

func playDay(seed uint64, rough bool) day {
	s := newStudio(seed)
	s.rough = rough
	return day{s, must(simulate.Play(context.Background(), must(simulate.Day(region, seed)), s, simulate.Options{}))}
}

// roughDay is shared, and must not be modified.
var roughDay = sync.OnceValue(func() day { return playDay(1, true) })

// town has a manual clock at eight, a depot at the origin and two vans, which cost 1 a kilometre.
func town() *studio {
	s := newStudio(1)
	s.say(
		`region.configured {"clock": "manual", "timezone": "Europe/Paris", "travel": {"speed_kph": 60}, "move_cost": 0}`,
		`clock.ticked {"now": "@08:00"}`,
		`depot.upserted {"id": "hub", "location": {"x": 0, "y": 0}}`,
		`vehicle.upserted {"id": "van", "count": 2, "depot": "hub", "capacity": {"kg": 20}}`,
	)
	return s
}

func order(id string, x, y int, more string) string {
	return fmt.Sprintf(`order.upserted {"id": %q, "location": {"x": %d, "y": %d}, "quantity": {"kg": 10}%s}`, id, x, y, more)
}

func replayOf(t testing.TB, h History, options Options) *Report {
	t.Helper()
	report, err := Replay(t.Context(), h, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// agreed returns the report of a replay in which every version is verified and recomputed.
func agreed(t testing.TB, h History) *Report {
	t.Helper()
	report := replayOf(t, h, Options{Recompute: true})
	if err := report.Err(); err != nil {
		t.Fatal(err)
	}
	if all := (Span{report.Versions.Last, 1, report.Versions.Last}); report.Verified != all || *report.Recomputed != all || report.Chained != all {
		t.Fatalf("of %+v, %+v are chained, %+v verified and %+v recomputed", all, report.Chained, report.Verified, *report.Recomputed)
	}
	return report
}

func tableOf(result interface{ WriteTable(io.Writer) error }) string {
	var text strings.Builder
	must(0, result.WriteTable(&text))
	return text.String()
}

func requireParts(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
