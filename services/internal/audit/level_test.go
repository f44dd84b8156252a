package audit

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
	"github.com/waybill-planner/waybill/services/internal/state"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func levelsAgreed(t testing.TB, h History) *Report {
	t.Helper()
	report := agreed(t, h)
	if len(report.Levels) != 2 {
		t.Fatalf("the levels are %v", report.Levels)
	}
	for _, l := range report.Levels {
		all := Span{l.Versions.Last, 1, l.Versions.Last}
		if l.Verified != all || *l.Recomputed != all || l.Chained != all || l.Releases.Agreed == 0 {
			t.Fatalf("got %+v", l)
		}
	}
	return report
}

func requireFinding(t *testing.T, name string, report *Report, kind Kind, level model.Kind, version int64) {
	t.Helper()
	named := func(f Finding) bool { return f.Kind == kind && f.Level == level && f.Version == version }
	if !slices.ContainsFunc(report.Findings, named) || report.FindingCount > 3 {
		t.Errorf("%s: want %s of %s version %d, got %v", name, kind, level, version, report.Err())
	}
}

func TestEveryVersionOfTheLevelsIsRecomputed(t *testing.T) {
	t.Parallel()
	s := busyEstate()
	report := levelsAgreed(t, s.history())
	for _, l := range report.Levels {
		if l.Releases.Agreed != l.Releases.Count || l.Hash != s.region.Level(l.Kind).Hash {
			t.Errorf("got %+v", l)
		}
	}
	requireParts(t, tableOf(report), "fleet, versions 1 to", "as their versions ask", "--expect production:")

	plans := inPieces(s.plans)
	first := placesOf(plans, model.Fleet)[0]
	if got := levelsAgreed(t, FromRecords(region, partition, s.log, slices.Insert(slices.Clone(plans), first+1, plans[first]))); got.Skipped.Repeats != 1 {
		t.Errorf("in parts, with a repeat: %+v", got.Skipped)
	}
	requireFinding(t, "no first part", replayOf(t, FromRecords(region, partition, s.log, removed(plans, first)), Options{}), Sequence, model.Fleet, 1)
}

func rehash(v *levels.Version) {
	canonical := v.Plan.Clone()
	must(0, canonical.Canonicalize())
	v.Hash = fmt.Sprintf("%x", sha256.Sum256(canonical))
}

func TestTamperingWithALevelsVersionIsNamed(t *testing.T) {
	t.Parallel()
	s := busyEstate()
	cheaper := func(v *levels.Version) { v.Plan = bytes.ReplaceAll(v.Plan, []byte(`"total":`), []byte(`"total":1`)) }
	for _, kind := range []model.Kind{model.Fleet, model.Production} {
		i := placesOf(s.plans, kind)[1]
		edit := func(change func(*levels.Version)) []Record { return editedLevel(s.plans, i, change) }
		for name, c := range map[string]struct {
			want  Kind
			plans []Record
		}{
			"plan":           {Hash, edit(cheaper)},
			"plan and hash":  {Invalid, edit(func(v *levels.Version) { cheaper(v); rehash(v) })},
			"previous hash":  {Hash, edit(func(v *levels.Version) { v.PreviousHash = v.Hash })},
			"causes":         {Invalid, edit(func(v *levels.Version) { v.Causes = append(v.Causes, levels.Cause{Cause: model.Cause{ID: "x"}}) })},
			"later offset":   {Position, edit(func(v *levels.Version) { v.Log.Offset += 1e6 })},
			"earlier offset": {Position, edit(func(v *levels.Version) { v.Log.Offset = 0 })},
			"digest":         {Position, edit(func(v *levels.Version) { v.Log.Digest = v.Hash })},
			"epoch":          {Sequence, edit(func(v *levels.Version) { v.Epoch = 7 })},
			"removed":        {Sequence, removed(s.plans, i)},
			"garbled":        {Unreadable, withValue(s.plans, i, s.plans[i].Value[:90])},
			"second content": {Conflict, added(s.plans, i+1, edit(cheaper)[i].Value)},
		} {
			requireFinding(t, name, replayOf(t, FromRecords(region, partition, s.log, c.plans), Options{}), c.want, kind, 2)
		}
		report := replayOf(t, FromRecords(region, partition, s.log, edit(func(v *levels.Version) { v.Recipe.Engine = "old" })), Options{})
		if requireParts(t, tableOf(report), `1 version of engine "old": neither`); report.Err() != nil {
			t.Error(report.Err())
		}
	}
}

func TestWhatWasReleasedBetraysTheLossOfALastVersion(t *testing.T) {
	s := estate()
	plans := removed(s.plans, placesOf(s.plans, model.Production)[0])
	requireFinding(t, "removed", replayOf(t, FromRecords(region, partition, s.log, plans), Options{}), Sequence, model.Production, 1)
	// An export that is taken beside a planner may have the releases, and nothing of the plans from there on.
	if report := replayOf(t, FromRecords(region, partition, s.log, s.plans[:placesOf(s.plans, model.Production)[0]]), Options{}); report.Err() != nil {
		t.Error(report.Err())
	}
}

func TestALevelsDigestCoversEventsThatDispatchIgnores(t *testing.T) {
	s := estate()
	s.say(demand(8, 33))
	s.adoptLevel(s.runLevel(model.Production))
	if report := levelsAgreed(t, s.history()); *report.Uncovered != 0 {
		t.Errorf("%d records are not covered", *report.Uncovered)
	}
	altered := func(old string) *Report {
		i := slices.IndexFunc(s.log, func(r Record) bool { return bytes.Contains(r.Value, []byte(old)) })
		log := withValue(s.log, i, bytes.Replace(s.log[i].Value, []byte(old), []byte(old+"0"), 1))
		report := replayOf(t, FromRecords(region, partition, log, s.plans), Options{})
		if f := report.Findings; len(f) != 1 || f[0].Kind != Digest || f[0].Offset > log[i].Offset || f[0].LastOffset < log[i].Offset {
			t.Errorf("at offset %d: %v", log[i].Offset, report.Err())
		}
		return report
	}
	altered(`"demand_per_year":2600`)
	requireParts(t, tableOf(altered(`"quantity":33`)), "production version 2: the region's records do not give the digest")
}

func TestAReleaseMustBeWhatItsVersionAsksFor(t *testing.T) {
	s := estate()
	s.say(demand(5, 30))
	out := s.runLevel(model.Production)
	s.adoptLevel(out)
	forged := out.Releases[0].Data.(model.Order)
	forged.Quantity = model.Quantity{{Dimension: "units", Amount: 3 * model.Unit}}
	out.Releases[0].Data = forged
	s.release(out.Releases)
	requireFinding(t, "forged", replayOf(t, s.history(), Options{}), Released, model.Production, 2)
}

func TestAReplacedOwnersVersionAndReleasesAreNoFinding(t *testing.T) {
	s := estate()
	s.say(demand(5, 30))
	late := s.runLevel(model.Production)
	s.replaceOwner(late.Records, 0)
	s.release(late.Releases[:1])
	s.say(demand(5, 40))
	s.climb()
	late.Releases[0].ID += "0"
	s.release(late.Releases[:1])
	s.climb()
	if report := levelsAgreed(t, s.history()); report.Skipped.Replaced != 1 || report.Levels[1].Releases.Late != 1 {
		t.Errorf("got %+v and %+v", report.Skipped, report.Levels[1])
	}
}

func TestUntilAndExpectKnowTheLevels(t *testing.T) {
	s := busyEstate()
	first := levelIn(s.plans[placesOf(s.plans, model.Fleet)[0]])
	report := replayOf(t, s.history(), Options{
		Until:  must(ParseUntil("2026-05-04T23:00")),
		Expect: []Expectation{must(ParseExpectation("fleet:1:" + first.Hash + ":" + first.Log.Digest))},
	})
	if got := report.Scene.Levels; report.Err() != nil || len(got) != 2 || got[0].Version != 1 || got[1].Version != 2 {
		t.Errorf("%v:\n%s", report.Err(), tableOf(report))
	}
	for text, version := range map[string]int64{"production:1:": 1, "production:99:": 99} {
		report := replayOf(t, s.history(), Options{Expect: []Expectation{must(ParseExpectation(text + first.Hash))}})
		requireFinding(t, text, report, Unexpected, model.Production, version)
	}
	if _, err := ParseExpectation("moon:1:" + first.Hash); err == nil {
		t.Error("an unknown level is accepted")
	}
}

func TestAStoryTellsWhyALevelReleasedAnOrder(t *testing.T) {
	t.Parallel()
	for id, parts := range map[model.ID][]string{
		"fleet:mill:goods:2026-05-05": {
			"released under fleet version 1, which took in", "fleet.configured (erp e-10)", "mill is visited every week on mon, tue", "10 is the pattern's lot",
			"changed under fleet version 1", "only the customer's details", "cancelled under fleet version 3", "its day ended before it was delivered",
		},
		"fleet:mill:goods:2026-05-07": {"20 is more than the lot of 10", "shortfall: on 2026-05-05, 0 of 10 was delivered"},
		"production:inn:milk:2026-05-05": {
			"20 of inn's demand for milk is due", "5 comes from the stock at hub", "15 comes from the plant",
			"changed under production version 2, which took in demand.upserted", "15 is put off to a later period, since the plant lacks 1.5 hours",
		},
		"production:inn:milk:2026-05-06": {"15 was put off from earlier periods"},
		"production:inn:milk:2026-05-07": {"85 was still owed after the frozen periods"},
	} {
		requireParts(t, tableOf(must(Explain(t.Context(), busyEstate().history(), id, nil, nil))), parts...)
	}
}

func TestAWhatIfSaysThatTheLevelsDoNotPlanAgain(t *testing.T) {
	t.Parallel()
	c := must(WhatIf(t.Context(), estate().history(), Scenario{Steps: 10}, nil))
	if requireParts(t, tableOf(c), "do not plan again: their 4 orders"); c.Baseline.Delivered != 4 || len(c.Baseline.Rejected) > 0 {
		t.Errorf("got %+v", c.Baseline)
	}
}

func TestTheLevelsGoOnFromAnImport(t *testing.T) {
	t.Parallel()
	source, servers := busyEstate(), testbed.Embedded(t)
	want, s := levelsAgreed(t, source.history()), newSite(t, []string{servers.Kafka})
	var file bytes.Buffer
	must(Export(s.ctx, source.history(), &file))
	for range 2 { // the second finds that all is there
		must(s.receive(must(Open(bytes.NewReader(file.Bytes())))))
	}

	// The routes that read only the end of the topics pass over the levels' versions, or find them.
	const id = "production:inn:milk:2026-05-05"
	if past := must(Past(s.ctx, s.Cluster, source.region.Plan(), 4)); past.Version != 4 {
		t.Errorf("got version %d", past.Version)
	}
	recalled := must(Recall(s.ctx, s.Cluster, region, id, 0, source.region.Plan().Now))
	if got, want := handoversOf(recalled), handoversOf(must(Explain(s.ctx, source.history(), id, nil, nil))); got != want {
		t.Errorf("recalled %s, want %s", got, want)
	}

	s.serve(servers.RedisURL)
	s.send("more", event.Demand{Customer: "inn", Product: "milk", Date: new(model.DateOf(at("2026-05-08T12:00:00Z"), time.UTC)), Quantity: new(17 * model.Unit)})
	testbed.Eventually(t, func() error {
		report := replayOf(t, s.history(), Options{})
		if must(0, report.Err()); report.Levels[1].Releases.Count == want.Levels[1].Releases.Count {
			return fmt.Errorf("the level is at %+v", report.Levels[1])
		}
		return nil
	})
	got := levelsAgreed(t, s.history())
	if fleet, was := got.Levels[0], want.Levels[0]; fleet.Releases != was.Releases || fleet.Versions != was.Versions {
		t.Errorf("the fleet level has gone from %+v to %+v", was, fleet)
	}
	if now, was := got.Levels[1], want.Levels[1]; now.Releases.Count != was.Releases.Count+1 || now.Versions.Count != was.Versions.Count+1 {
		t.Errorf("the production level has gone from %+v to %+v", was, now)
	}
}

func handoversOf(story *Story) string {
	var all strings.Builder
	for _, chapter := range story.Chapters {
		if chapter.Event != nil {
			all.Write(state.Encode(chapter.Event.Handover))
		}
	}
	return all.String()
}
