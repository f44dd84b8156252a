package dispatch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// scatter sends orders one by one, which leaves a plan that a search can improve.
func (r *rig) scatter(first, count int) {
	draw := rand.New(rand.NewPCG(uint64(first), 1))
	for i := range count {
		r.send(event.OrderUpserted, fmt.Sprintf(`{"id":%d,"location":{"x":%d,"y":%d},"quantity":{"kg":%d}}`,
			first+i, draw.IntN(100)-50, draw.IntN(100)-50, 5+draw.IntN(20)))
	}
}

const manyVans = `"count":20,"capacity":{"kg":100}`

func (r *rig) moves(since int) (moved int) {
	for _, u := range r.updates[since:] {
		for _, c := range u.Changes {
			if c.Change == model.Moved {
				moved++
			}
		}
	}
	return moved
}

func TestANewOrderMovesNoOther(t *testing.T) {
	r := newDay(t, "", manyVans)
	r.scatter(0, 40)
	last := r.updates[len(r.updates)-1]
	if r.moves(0) != 0 || len(last.Routes) != 1 || len(last.Changes) != 1 || len(last.Causes) != 1 {
		t.Errorf("%d orders moved, and the last update is %+v", r.moves(0), last)
	}
}

func TestAnImprovementMustPayForItsMoves(t *testing.T) {
	moved := map[string]int{}
	for _, price := range []string{"0", "10", "100000"} {
		r := newDay(t, `,"move_cost":`+price, manyVans)
		r.scatter(0, 60)
		before, since := r.region.Plan().Cost.Total, len(r.updates)
		r.improve(20_000)
		var each model.Money
		must(t, each.UnmarshalJSON([]byte(price)))
		moved[price] = r.moves(since)
		if saving := before - r.region.Plan().Cost.Total; saving < each*model.Money(moved[price]) {
			t.Errorf("at %s a move, %d moves saved only %v", price, moved[price], saving)
		}
	}
	if moved["0"] == 0 || moved["10"] == 0 || moved["100000"] != 0 {
		t.Errorf("moves by price: %v", moved)
	}
}

func TestTheDefaultMoveCostIsATenthOfAStop(t *testing.T) {
	r := newDay(t, "", manyVans)
	r.send(event.OrderUpserted, `{"id":"A","location":{"x":10,"y":0}}`)
	r.send(event.OrderUpserted, `{"id":"B","location":{"x":30,"y":0}}`)
	if got := r.region.problem().MoveCost; got != 3*model.Coin {
		t.Errorf("two stops cost 60, and a move costs %v", got)
	}
}

func TestARoundKeepsItsGainWhileEventsGoOn(t *testing.T) {
	r := newDay(t, "", manyVans)
	r.scatter(0, 60)
	round, base := r.region.NextRound(20_000, 7), r.region.Plan().Version
	r.scatter(100, 3)
	r.send(event.OrderCancelled, `{"order":"5"}`)
	before := r.region.Plan().Cost.Total
	r.finish(round)

	recipe := r.updates[len(r.updates)-1].Recipe
	if after := r.region.Plan().Cost.Total; after >= before || len(r.region.current.places) != 62 {
		t.Errorf("cost went from %v to %v, with %d orders", before, after, len(r.region.current.places))
	}
	if recipe.Base != base || len(recipe.Steps) != 2 || recipe.Steps[0].Seed != 7 || recipe.Steps[0].Offset >= recipe.Steps[1].Offset {
		t.Errorf("recipe %+v", recipe)
	}
}

func TestARoundThatIsCutShortIsNotAdopted(t *testing.T) {
	r := newDay(t, "", manyVans)
	r.scatter(0, 60)
	ctx, cancel := context.WithCancel(context.Background())
	result, err := r.region.NextRound(1_000_000, 1).Run(ctx, cancel)
	effects, _ := r.region.Adopt(result)
	if !errors.Is(err, context.Canceled) || effects.Update != nil {
		t.Errorf("got %v and the update %+v", err, effects.Update)
	}
}

func TestAnOrderThatEndsAndIsForgottenAtOnceHasItsLastStatusPublished(t *testing.T) {
	for name, finish := range map[string]func(r *rig, before state.Tables){
		"no fault": func(r *rig, _ state.Tables) { r.settle() },
		"a crash after storing": func(r *rig, _ state.Tables) {
			r.tables.Apply(r.fold().Store)
			r.takeOver(r.tables)
		},
		"only the update published, and Redis lost": func(r *rig, before state.Tables) {
			r.publish(r.fold().Publish[:1])
			r.takeOver(before)
		},
	} {
		r := newDay(t, "", manyVans)
		r.scatter(0, 2)
		r.write(event.OrderCancelled, "", `{"order":"1"}`)
		r.write(event.ClockTicked, "", fmt.Sprintf(`{"now":%q}`, r.region.Plan().Now.AddDate(0, 0, 9).Format(time.RFC3339)))
		finish(r, r.tables.Clone())
		if last := r.latest[Orders][testRegion+"/1"]; r.region.status("1") != nil || !bytes.Contains(last, []byte(`"state":"cancelled"`)) {
			t.Errorf("%s: the topic ends with %s", name, last)
		}
	}
}

func TestAnEventWithoutEffectIsShownAsProcessedWithoutAVersion(t *testing.T) {
	r := newDay(t, "", manyVans)
	version := r.region.Plan().Version
	r.send(event.VehicleReturned, `{"vehicle":"ghost"}`)
	var mark state.Mark
	must(t, r.tables.Get(state.View, state.Progress, &mark))
	if want := (state.Mark{Offset: r.log[len(r.log)-1].Offset, Version: version}); mark != want {
		t.Errorf("got %+v, want %+v", mark, want)
	}
}

func TestALargeUpdateTravelsInPartsAndAnUnfinishedOneIsPublishedAnew(t *testing.T) {
	r := newDay(t, "", `"count":300,"capacity":{"kg":1}`)
	for i := range 300 {
		r.write(event.OrderUpserted, "", fmt.Sprintf(`{"id":%d,"location":{"x":%d,"y":1},"quantity":{"kg":1},"meta":%q}`, i, i, strings.Repeat("m", 8000)))
	}
	effects, checkpoint := r.fold(), r.tables.Clone()
	parts := slices.DeleteFunc(effects.Publish, func(m Message) bool { return m.Stream != Plans })
	if len(parts) < 3 || slices.ContainsFunc(parts, func(m Message) bool { return len(m.Value) > state.PartBytes }) {
		t.Fatalf("%d parts, the first of %d bytes", len(parts), len(parts[0].Value))
	}
	r.tables.Apply(effects.Store)
	r.publish(parts[:2])
	r.takeOver(r.tables)
	r.takeOver(checkpoint) // which has to join the parts
	if last := r.updates[len(r.updates)-1]; last.Hash != effects.Update.Hash || last.Epoch != 2 || len(last.Causes) != 300 {
		t.Errorf("version %d has epoch %d and %d causes", last.Version, last.Epoch, len(last.Causes))
	}
}

func TestAReplacedOwnersUpdateIsDropped(t *testing.T) {
	r := newDay(t, "", manyVans)
	replaced, checkpoint := r.region, r.tables.Clone()
	r.takeOver(r.tables)
	r.write(event.OrderUpserted, "", `{"id":"A","location":{"x":1,"y":1}}`)
	must(t, replaced.Fold(r.log[len(r.log)-1]))
	stale, err := replaced.Repair()
	must(t, err)
	r.publish(stale.Publish[:1])
	r.send(event.OrderUpserted, `{"id":"B","location":{"x":2,"y":2}}`)
	want := r.region.Plan().Hash
	if r.takeOver(checkpoint); r.region.Plan().Hash != want || stale.Update.Version != r.region.Plan().Version {
		t.Errorf("the rebuilt plan is not the new owner's")
	}
}

func TestMetaComesBackWithAllItsDigits(t *testing.T) {
	const meta = `{"z":12345678901234567890,"a":"<\u2028>"}`
	r := newDay(t, "", manyVans)
	r.send(event.OrderUpserted, `{"id":"A/1","location":{"x":1,"y":1},"meta":`+meta+`}`)
	for name, text := range map[string][]byte{"plan": r.tables.Plan(), "status": r.latest[Orders]["north/A/1"]} {
		if !bytes.Contains(text, []byte(`{"z":12345678901234567890,`)) {
			t.Errorf("the %s is %s", name, text)
		}
	}
}

func TestASlashInARegionDoesNotConfuseKeys(t *testing.T) {
	if a, b := NewRegion("a/b").key("c"), NewRegion("a").key("b/c"); a == b || b != "a/b/c" {
		t.Errorf("keys %q and %q", a, b)
	}
}

func TestJunkInTheLogIsSetAsideButANewerFormatStopsTheFold(t *testing.T) {
	r := newDay(t, "", manyVans)
	r.append([]byte("\xff junk"))
	r.append([]byte(`{"id":1,"type":"vehicle.returned","data":{"vehicle":"van-1"}}`))
	if r.settle(); len(r.rejected) != 2 || !bytes.Equal(r.rejected[0].OriginalBase64, []byte("\xff junk")) {
		t.Errorf("rejected %+v", r.rejected)
	}
	before := r.region.Offset()
	err := r.region.Fold(Entry{Offset: before + 1, Value: []byte(`{"format":2}`)})
	if !errors.Is(err, event.ErrNewerFormat) || r.region.Offset() != before {
		t.Errorf("got %v at offset %d", err, r.region.Offset())
	}
}

func TestDamagedTablesAreRefused(t *testing.T) {
	r := newDay(t, "", manyVans)
	r.scatter(0, 3)
	for _, table := range []state.Table{state.Routes, state.Depots, state.Fleets} {
		damaged := r.tables.Clone()
		delete(damaged, table)
		if _, err := Restore(testRegion, damaged, 1); err == nil {
			t.Errorf("restored without %s", table)
		}
	}
}

func TestStoredStateLevelsOff(t *testing.T) {
	r := newDay(t, `,"remember_s":86400`, `"count":1,"shift":{"start":"07:00","end":"17:00"}`)
	var sizes []int
	for day := 10; day < 22; day++ {
		r.send(event.ClockTicked, fmt.Sprintf(`{"now":"2026-03-%dT07:00:00Z"}`, day))
		r.send(event.TravelMeasured, `{"from":["a"],"to":["b"],"duration_s":[[1]]}`)
		r.send(event.VehicleUpserted, fmt.Sprintf(`{"id":"hired-%d","depot":"hub"}`, day))
		r.send(event.VehicleRemoved, fmt.Sprintf(`{"vehicle":"hired-%d"}`, day))
		r.send(event.OrderUpserted, fmt.Sprintf(`{"id":%d,"location":{"x":1,"y":1}}`, day))
		r.send(event.VehicleDeparted, fmt.Sprintf(`{"vehicle":"van-1","load":[{"order":%d}]}`, day))
		r.send(event.StopCompleted, fmt.Sprintf(`{"vehicle":"van-1","order":%d}`, day))
		r.send(event.VehicleReturned, `{"vehicle":"van-1"}`)
		size := len(r.tables[state.Vehicles]["van-1"]) / 100
		for table, entries := range r.tables {
			if table != state.Updates {
				size += len(entries)
			}
		}
		sizes = append(sizes, size)
	}
	if sizes[len(sizes)-1] > sizes[5]+1 {
		t.Errorf("entries by day: %v", sizes)
	}
}
