package webhook

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

var topics = kafka.Topics{Plans: "plans", Routes: "routes", Orders: "orders"}

func siftAll(t *testing.T, s *sieve, records []kafka.Record) (sent []message) {
	for _, record := range records {
		news, err := s.sift(record)
		if must(t, err); news != nil {
			sent = append(sent, news.message(record))
		}
	}
	return sent
}

func TestTheSameMessagesComeWhereverALaneResumes(t *testing.T) {
	old, successor, south := author{topics, "north", 1}, author{topics, "north", 2}, author{topics, "so/uth", 1}
	for name, c := range map[string]struct {
		records []kafka.Record
		want    []string
	}{
		"claims, repeats and other kinds": {
			[]kafka.Record{old.claim(), old.update(1), old.update(1), old.onPlans(`{"kind": "fleet", "region": "north", "epoch": 1, "version": "a"}`), old.update(2), old.update(1)},
			[]string{"plan.updated north 1:1 1.1", "plan.updated north 1:2 1.1"},
		},
		"a replaced owner": {
			[]kafka.Record{old.update(1), successor.claim(), old.update(2), old.claim(), old.update(3), south.update(1), successor.update(1), successor.update(2)},
			[]string{"plan.updated north 1:1 1.1", "plan.updated so/uth 1:1 1.1", "plan.updated north 2:2 2.1"},
		},
		"parts with repeats and another region between them": {
			[]kafka.Record{old.part(1, 1, 3), south.update(1), old.part(1, 2, 3), old.part(1, 2, 3), south.update(2), old.part(1, 3, 3), old.part(1, 3, 3)},
			[]string{"plan.updated so/uth 1:1 1.1", "plan.updated so/uth 1:2 1.1", "plan.updated north 1:1 1.1+1.2+1.3"},
		},
		"parts that a new owner cuts short": {
			[]kafka.Record{old.part(1, 1, 2), successor.claim(), old.part(1, 2, 2), successor.part(1, 1, 2), successor.part(1, 2, 2)},
			[]string{"plan.updated north 2:1 2.1+2.2"},
		},
		"routes": {
			[]kafka.Record{old.route("a", 1), old.route("b", 1), successor.route("a", 2), tombstone(old.route("b", 3)), tombstone(south.route("c/1", 4))},
			[]string{"route.updated north 1:1 a", "route.updated north 1:1 b", "route.updated north 2:2 a", "route.removed so/uth 1:4 c/1"},
		},
		"statuses, which change within a version": {
			[]kafka.Record{old.status("A", 1, 5), old.status("A", 1, 6), old.status("A", 1, 5), tombstone(old.status("A", 1, 7)), old.status("B", 2, 7)},
			[]string{"order.updated north 1:1 A", "order.updated north 1:1 A", "order.updated north 1:2 B"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for i := range c.records {
				c.records[i].Offset = int64(i)
			}
			unbroken, ids := siftAll(t, newSieve(topics), c.records), map[string]bool{}
			var got []string
			for _, m := range unbroken {
				got, ids[m.id] = append(got, gist(m.body)), true
			}
			if diff := cmp.Diff(c.want, got); diff != "" || len(ids) != len(got) {
				t.Fatalf("%d ids\n%s", len(ids), diff)
			}
			for stop := range len(c.records) + 1 {
				before, after := newSieve(topics), newSieve(topics)
				sent := siftAll(t, before, c.records[:stop])
				mark := before.bookmark(int64(stop))
				if !after.restore(mark.Note) {
					t.Fatalf("the note %q is refused", mark.Note)
				}
				sent = append(sent, siftAll(t, after, c.records[mark.Next:])...)
				if diff := cmp.Diff(unbroken, sent, cmp.AllowUnexported(message{})); diff != "" {
					t.Errorf("stopped before record %d:\n%s", stop, diff)
				}
			}
		})
	}
}

func TestJoinedPartsKeepUnknownFieldsAndLongNumbers(t *testing.T) {
	const part = `{"kind": "dispatch", "region": "north", "epoch": 1, "version": 1, "part": %d, "parts": 2, "later": {"n": 12345678901234567890}, "none": [], "list": [%[1]d.0]}`
	owner := author{topics: topics}
	last := owner.onPlans(part, 2)
	last.Time = time.Date(2026, 3, 2, 8, 0, 0, 5e6, time.FixedZone("", 3600))
	want := `{"type":"plan.updated","timestamp":"2026-03-02T07:00:00.005Z","data":{"epoch":1,"kind":"dispatch",` +
		`"later":{"n":12345678901234567890},"list":[1.0,2.0],"none":[],"part":1,"parts":1,"region":"north","version":1}}`
	if got := siftAll(t, newSieve(topics), []kafka.Record{owner.onPlans(part, 1), last}); len(got) != 1 || string(got[0].body) != want {
		t.Errorf("got %s", got)
	}
}

func TestForeignRecordsAreNamedAndChangeNothing(t *testing.T) {
	owner, s := author{topics, "north", 1}, newSieve(topics)
	unstamped, unnamed, binary := owner.route("a", 9), owner.route("a", 9), owner.route("a", 9)
	unstamped.Headers, unnamed.Key, binary.Value = nil, []byte("north"), []byte{0, 1}
	for want, record := range map[string]kafka.Record{
		"headers": unstamped, "key": unnamed, "not JSON": binary, "part 3 of 2": owner.part(9, 3, 2), "invalid": owner.onPlans("hello"),
	} {
		if news, err := s.sift(record); news != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v and %v, want an error about %q", news, err, want)
		}
	}
	if sent := siftAll(t, s, []kafka.Record{owner.update(1), owner.route("a", 1)}); len(sent) != 2 {
		t.Errorf("then only %s came", sent)
	}
	for _, note := range []string{"", "null", "reset by hand", `{"north": [1]}`} {
		if s.restore(note) {
			t.Errorf("%q passes for a note", note)
		}
	}
}
