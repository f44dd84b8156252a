package audit

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/state"
)

func withValue(records []Record, i int, value []byte) []Record {
	records = slices.Clone(records)
	records[i].Value = value
	return records
}

func edited(plans []Record, i int, change func(*model.Update)) []Record {
	u := updateIn(plans[i].Value)
	change(u)
	return withValue(plans, i, state.Encode(u))
}

// A tampering changes record i, or returns nil where it does not apply.
type tampering func(records []Record, i int) []Record

func removed(records []Record, i int) []Record { return slices.Delete(slices.Clone(records), i, i+1) }

func swapped(records []Record, i int) []Record {
	if i+1 == len(records) {
		return nil
	}
	return withValue(withValue(records, i, records[i+1].Value), i+1, records[i].Value)
}

// closedUp moves the later records into the gap, as a topic that was written anew would have them.
func closedUp(records []Record, i int) []Record {
	shifted := removed(records, i)
	for j := range shifted {
		shifted[j].Offset = records[j].Offset
	}
	return shifted
}

func added(records []Record, i int, value []byte) []Record {
	return slices.Insert(slices.Clone(records), i, Record{records[i].Offset - 1, value})
}

// busyTown is short enough to be tampered with at every place, and ends with a version.
func busyTown() *studio {
	s := crossedTown()
	s.adopt(s.region.NextRound(500, 7))
	s.say(
		order("crane", 3, 3, `, "skills": ["crane"]`),
		`order.cancelled {"order": "unheard-of"}`,
		`clock.ticked {"now": "@08:10"}`,
		`vehicle.departed {"vehicle": "van-1", "load": [{"order": "SO-1"}, {"order": "SO-3"}]}`,
		`stop.completed {"vehicle": "van-1", "order": "SO-1"}`,
		`order.cancelled {"order": "crane"}`,
		`vehicle.failed {"vehicle": "van-2"}`,
		`clock.ticked {"now": "@08:30"}`,
	)
	return s
}

var logTamperings = map[string]tampering{
	"changed": func(r []Record, i int) []Record {
		return withValue(r, i, bytes.Replace(r[i].Value, []byte("back-office"), []byte("night-shift"), 1))
	},
	"garbled":   func(r []Record, i int) []Record { return withValue(r, i, r[i].Value[:20]) },
	"removed":   removed,
	"closed up": closedUp,
	"added":     func(r []Record, i int) []Record { return added(r, i, r[i].Value) },
	"swapped":   swapped,
}

func TestTamperingWithTheLogIsPlacedBetweenTwoVersions(t *testing.T) {
	t.Parallel()
	check := func(s *studio, name string, i int) {
		log := logTamperings[name](s.log, i)
		if log == nil || len(log) == len(s.log) && bytes.Equal(log[i].Value, s.log[i].Value) {
			return
		}
		if name == "closed up" && i+1 < len(log) && bytes.Equal(log[i].Value, s.log[i].Value) {
			return // of two equal records, it is the second that is missing
		}
		want := Finding{Kind: Digest, Topic: "log", Partition: partition}
		for v := range s.history().versions(t.Context(), readPart, func(Finding) {}, &Skipped{}, nil) {
			if want.LastOffset, want.Version = v.Log.Offset, v.Version; v.Log.Offset >= s.log[i].Offset {
				break
			}
			want.Offset = v.Log.Offset + 1
		}
		report := replayOf(t, FromRecords(region, partition, log, s.plans), Options{})
		if len(report.Findings) > 0 {
			want.Detail = report.Findings[0].Detail
		}
		if !slices.Equal(report.Findings, []Finding{want}) || report.Hashed != report.Versions || report.Verified.Last != want.Version-1 {
			t.Errorf("%s at offset %d: got %v with %+v verified, want %v", name, s.log[i].Offset, report.Err(), report.Verified, want)
		}
	}
	small, large, draw := busyTown(), roughDay().studio, rand.New(rand.NewPCG(1, 2))
	for _, name := range slices.Sorted(maps.Keys(logTamperings)) {
		for i := range small.log {
			check(small, name, i)
		}
		check(large, name, draw.IntN(len(large.log)-5))
	}
}

// inUpdate makes a tampering of a change that reports whether it applies.
func inUpdate(change func(u *model.Update) bool) tampering {
	return func(plans []Record, i int) []Record {
		applies := false
		if plans = edited(plans, i, func(u *model.Update) { applies = u.Kind == model.Dispatch && change(u) }); !applies {
			return nil
		}
		return plans
	}
}

func always(change func(u *model.Update)) tampering {
	return inUpdate(func(u *model.Update) bool { change(u); return true })
}

func shorten[T any](list *[]T) bool {
	had := len(*list) > 0
	*list = (*list)[:max(len(*list)-1, 0)]
	return had
}

func moveOffset(u *model.Update, by int64) {
	u.Log.Offset += by
	u.Recipe.Steps[len(u.Recipe.Steps)-1].Offset += by
}

// Each of these must give findings at the very record, and at no other.
var updateTamperings = map[string]tampering{
	"cost":          always(func(u *model.Update) { u.Cost.Total += model.Coin }),
	"time":          always(func(u *model.Update) { u.Now = u.Now.Add(time.Second) }),
	"hash":          always(func(u *model.Update) { u.Hash = "0" + u.Hash }),
	"previous hash": always(func(u *model.Update) { u.PreviousHash += "0" }),
	"region":        always(func(u *model.Update) { u.Region = "paris" }),
	"epoch raised":  always(func(u *model.Update) { u.Epoch += 5 }),
	"partition":     always(func(u *model.Update) { u.Log.Partition++ }),
	"offset":        always(func(u *model.Update) { u.Log.Offset += 7 }),
	"stray offset":  always(func(u *model.Update) { moveOffset(u, 1) }),
	"base":          always(func(u *model.Update) { u.Recipe.Base = u.Version + 1 }),
	"no recipe":     always(func(u *model.Update) { u.Recipe.Steps = nil }),
	"part 0":        always(func(u *model.Update) { u.Part = 0 }),
	"added change":  always(func(u *model.Update) { u.Changes = append(u.Changes, model.Change{Order: "X", Change: model.Removed}) }),
	"added cause":   always(func(u *model.Update) { u.Causes = append(u.Causes, model.Cause{Source: "erp", ID: "forged"}) }),
	"idle resolved": always(func(u *model.Update) { u.Resolved = append(u.Resolved, "zzz") }),
	"renumbered":    inUpdate(func(u *model.Update) bool { u.Version += 40; return u.Version > 41 }),
	"lost change":   inUpdate(func(u *model.Update) bool { return shorten(&u.Changes) }),
	"lost cause":    inUpdate(func(u *model.Update) bool { return shorten(&u.Causes) }),
	"lost route":    inUpdate(func(u *model.Update) bool { return shorten(&u.Routes) }),
	"no trips":      inUpdate(func(u *model.Update) bool { return len(u.Routes) > 0 && shorten(&u.Routes[0].Trips) }),
	"other sender": inUpdate(func(u *model.Update) bool {
		for i := range u.Causes {
			u.Causes[i].Source = "someone"
		}
		return len(u.Causes) > 0
	}),
	"unknown field": func(r []Record, i int) []Record {
		if updateIn(r[i].Value).Kind != model.Dispatch {
			return nil
		}
		return withValue(r, i, append([]byte(`{"note": "approved", `), r[i].Value[1:]...))
	},
	"garbled": func(r []Record, i int) []Record {
		if i == 0 {
			return nil // without the claim, the next record is a finding too
		}
		return withValue(r, i, r[i].Value[:30])
	},
}

func TestTamperingWithAnUpdateIsPlacedAtItsRecord(t *testing.T) {
	t.Parallel()
	s := busyTown()
	for name, tamper := range updateTamperings {
		tried := 0
		for i, record := range s.plans {
			plans := tamper(s.plans, i)
			if plans == nil {
				continue
			}
			tried++
			report := replayOf(t, FromRecords(region, partition, s.log, plans), Options{Recompute: true})
			elsewhere := func(f Finding) bool {
				return f.Topic != "plans" || f.Offset != record.Offset || f.LastOffset != record.Offset || f.Version != int64(i)
			}
			if report.FindingCount == 0 || slices.ContainsFunc(report.Findings, elsewhere) {
				t.Errorf("%s at offset %d, version %d: %v", name, record.Offset, i, report.Err())
			}
		}
		if tried == 0 {
			t.Errorf("%s never applied", name)
		}
	}
}

func TestAChangedDigestIsToldFromAChangedLog(t *testing.T) {
	s := busyTown()
	for i := 1; i < len(s.plans)-1; i++ {
		plans := edited(s.plans, i, func(u *model.Update) { u.Log.Digest = link(u.Log.Digest, nil) })
		report := replayOf(t, FromRecords(region, partition, s.log, plans), Options{})
		if f := report.Findings; len(f) != 1 || f[0].Kind != Position || f[0].Offset != plans[i].Offset || report.Verified.Count != report.Versions.Count-1 {
			t.Errorf("version %d: %v, with %+v verified", i, report.Err(), report.Verified)
		}
	}
}

func TestMissingAddedAndReorderedPlansRecordsArePlaced(t *testing.T) {
	t.Parallel()
	tamperings := map[string]tampering{
		"removed":       removed,
		"swapped":       swapped,
		"epoch lowered": always(func(u *model.Update) { u.Epoch = 0 }),
		"other kind":    always(func(u *model.Update) { u.Kind = "fleet" }),
		"second content": func(r []Record, i int) []Record {
			if i < 2 {
				return nil
			}
			return added(r, i, edited(r, i-1, func(u *model.Update) { u.Cost.Total++ })[i-1].Value)
		},
	}
	whole := busyTown()
	inParts := newStudio(2)
	inParts.log = whole.log
	for _, record := range whole.plans[1:] {
		for _, half := range halves(record.Value) {
			inParts.append(&inParts.plans, half)
		}
	}
	agreed(t, inParts.history())
	for _, s := range []*studio{whole, inParts} {
		for name, tamper := range tamperings {
			// Of the last version's loss, only a kept hash can tell.
			for i, record := range s.plans[:len(s.plans)-2] {
				plans := tamper(s.plans, i)
				if plans == nil {
					continue
				}
				report := replayOf(t, FromRecords(region, partition, s.log, plans), Options{})
				near := func(f Finding) bool {
					return f.Topic == "plans" && f.Offset <= s.plans[i+1].Offset && f.LastOffset >= record.Offset-1 && f.LastOffset <= s.plans[i+2].Offset
				}
				if report.FindingCount == 0 || !near(report.Findings[0]) || report.FindingCount > 3 {
					t.Errorf("%s at offset %d of %d records: %v", name, record.Offset, len(s.plans), report.Err())
				}
			}
		}
	}
}

func TestAForgedClaimCannotHideTheVersionsAfterIt(t *testing.T) {
	s := busyTown()
	forged := dispatch.Claim(region, 9)
	for at, plans := range map[int][]Record{0: withValue(s.plans, 0, forged), 3: added(s.plans, 3, forged)} {
		report := replayOf(t, FromRecords(region, partition, s.log, plans), Options{})
		if !slices.ContainsFunc(report.Findings, func(f Finding) bool { return f.Kind == Sequence && bytes.Equal(recordAt(plans, f.Offset), forged) }) {
			t.Errorf("as record %d: %v", at, report.Err())
		}
	}
}

func recordAt(records []Record, offset int64) []byte {
	return records[slices.IndexFunc(records, func(r Record) bool { return r.Offset >= offset })].Value
}

func TestAChangedUpdateIsFoundAmongTakeoversAndRepeats(t *testing.T) {
	t.Parallel()
	d, draw := roughDay(), rand.New(rand.NewPCG(3, 4))
	var accepted []version
	for v := range d.history().versions(t.Context(), readPart, func(Finding) {}, &Skipped{}, nil) {
		accepted = append(accepted, v)
	}
	for _, name := range []string{"cost", "hash", "added change", "added cause", "stray offset", "epoch raised"} {
		v := accepted[draw.IntN(len(accepted))]
		i := slices.IndexFunc(d.plans, func(r Record) bool { return r.Offset == v.from })
		report := replayOf(t, FromRecords(region, partition, d.log, updateTamperings[name](d.plans, i)), Options{})
		if report.FindingCount == 0 || report.Findings[0].Version != v.Version {
			t.Errorf("%s in version %d: %v", name, v.Version, report.Err())
		}
	}
}

// Whoever makes the hash fit a forged plan still has to get it past the verifier, and then the recipe.
func TestAForgedPlanWithTheRightHashIsFound(t *testing.T) {
	s := town()
	s.say(order("A", 5, 0, ""))
	for want, forge := range map[Kind]func(*model.Plan){
		Invalid: func(p *model.Plan) { p.Routes[0].Trips[0].Distance /= 2 },
		Recipe:  func(p *model.Plan) { p.Routes[0].Vehicle = "van-2" },
	} {
		plans := edited(s.plans, len(s.plans)-1, func(u *model.Update) {
			plan := model.Plan{Region: region, Version: u.Version, Now: u.Now, Cost: u.Cost, Routes: u.Routes}
			forge(&plan)
			u.Hash, u.Changes[0].To = must(plan.ComputeHash()), plan.Routes[0].Vehicle
		})
		report := replayOf(t, FromRecords(region, partition, s.log, plans), Options{Recompute: true})
		if len(report.Findings) != 1 || report.Findings[0].Kind != want {
			t.Errorf("got %v, want one of kind %s", report.Err(), want)
		}
	}
}

func TestSeveralChangesToTheLogAreEachFound(t *testing.T) {
	s := busyTown()
	change := logTamperings["changed"]
	report := replayOf(t, FromRecords(region, partition, change(change(s.log, 4), len(s.log)-1), s.plans), Options{})
	if f := report.Findings; len(f) != 2 || f[0].LastOffset != s.log[4].Offset || f[1].LastOffset != s.log[len(s.log)-1].Offset {
		t.Error(report.Err())
	}
	// The depot and the vans made no version, so the range takes them in.
	requireParts(t, tableOf(report), fmt.Sprintf("log partition 3, offsets %d to %d, version", s.log[1].Offset+1, s.log[4].Offset))
}

func FuzzReplay(f *testing.F) {
	s := busyTown()
	for i, record := range s.plans {
		f.Add(uint8(i), record.Value)
	}
	f.Fuzz(func(t *testing.T, at uint8, value []byte) {
		report := replayOf(t, FromRecords(region, partition, s.log, withValue(s.plans, int(at)%len(s.plans), value)), Options{})
		if report.FindingCount == 0 && report.Verified != report.Versions {
			t.Errorf("no finding, yet only %+v of %+v are verified", report.Verified, report.Versions)
		}
	})
}
