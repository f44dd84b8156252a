package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func outline(story *Story) (lines []string) {
	for _, c := range story.Chapters {
		if a, d := c.Event, c.Decision; a != nil {
			lines = append(lines, fmt.Sprint(a.Sent.ID, " ", a.Fate))
		} else {
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprint(d.Change.Change, " ", d.From, " ", d.To, " ", d.Reason)), " "))
		}
	}
	return lines
}

func TestAStoryTellsTheFateOfEachEventAndEachDecision(t *testing.T) {
	s := town()
	s.say(
		`early order.pinned {"order": "A", "vehicle": "van-2"}`,
		`stale order.cancelled {"order": "A", "revision": 0}`,
		"first "+order("A", 5, 0, `, "revision": 2, "skills": ["crane"]`),
		"first "+order("A", 5, 0, `, "revision": 2, "skills": ["crane"]`),
		"first "+order("A", 6, 0, `, "revision": 9`),
		"old "+order("A", 5, 0, `, "revision": 1`),
		order("AA", 7, 0, `, "skills": ["crane"]`),
		`clock.ticked {"now": "@08:05"}`,
		"shut "+order("A", 5, 0, `, "revision": 3, "windows": [{"end": "@08:06"}]`),
		"open "+order("A", 5, 0, `, "revision": 4`),
		`lift order.pinned {"order": "A"}`,
		`bang vehicle.failed {"vehicle": "van-2"}`,
		`go vehicle.departed {"vehicle": "van-1", "load": [{"order": "A"}]}`,
		`odd stop.completed {"vehicle": "van-1", "order": "A", "quantity": {"litres": 3}}`,
		`odd stop.completed {"vehicle": "van-1", "order": "A"}`,
		`ghost stop.reverted {"vehicle": "van-9", "order": "A"}`,
		`clock.ticked {"now": "2026-05-20T08:00"}`,
	)
	story := must(Explain(t.Context(), s.history(), "A", nil, nil))
	want := []string{
		"early parked", "stale parked", "first applied", "early applied", "stale ignored", "unassigned skills",
		"first repeated", "first rejected", "old ignored",
		"shut applied", "unassigned window_unreachable", "open applied", "assigned van-2", "lift applied", "moved van-2 van-1",
		"go applied", "odd rejected", "odd applied", "removed van-1", "ghost parked", "ghost rejected",
	}
	if got := outline(story); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	requireParts(t, tableOf(story),
		"Order A in lyon: delivered (van-1)", // although the region has forgotten it
		`event "first" of "erp", received 2031-01-01 13:00:00 over HTTP with the token "back-office"`,
		"[parked: it waits for order A]", "after vehicle.failed van-2 (erp bang)", "loaded on van-1 as 1 of 1", "did not arrive within remember_s",
	)
}

func TestAStoryTellsWhyGoodsCameOffAVehicle(t *testing.T) {
	s := town()
	s.say(
		"new "+order("A", 5, 0, `, "windows": [{"start": "@08:00", "end": "@12:00"}], "priority": 7`),
		`go vehicle.departed {"vehicle": "van-1", "load": [{"order": "A"}]}`,
		`other vehicle.failed {"vehicle": "van-2"}`,
		`mended vehicle.recovered {"vehicle": "van-2"}`,
		`bang vehicle.failed {"vehicle": "van-1"}`,
		`towed vehicle.returned {"vehicle": "van-1"}`,
		`again vehicle.departed {"vehicle": "van-2", "load": [{"order": "A"}]}`,
		`home vehicle.returned {"vehicle": "van-2"}`,
	)
	story := must(Explain(t.Context(), s.history(), "A", nil, nil))
	want := []string{"new applied", "assigned van-1", "go applied", "bang applied", "moved van-1 van-2", "again applied", "home applied"}
	if got := outline(story); len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	requireParts(t, tableOf(story), "vehicle.failed: van-1, with the order on board", "from 2026-05-04 08:00:00 to 2026-05-04 12:00:00, priority 7")
}

func TestNewsOfAnOrdersVehicleComesFirstAmongManyCauses(t *testing.T) {
	s := town()
	s.say(order("A", 5, 0, ""))
	for i := range namedCauses {
		id := model.ID(fmt.Sprint("shed-", i))
		s.fold(event.New(region, "erp", id, model.Depot{ID: id, Location: model.XY(9, 9)}))
	}
	s.say(`vehicle.failed {"vehicle": "van-1"}`)
	requireParts(t, tableOf(must(Explain(t.Context(), s.history(), "A", nil, nil))), "after vehicle.failed van-1")
}

func TestAMoveByTheSearchComesWithItsSaving(t *testing.T) {
	s := crossedTown()
	s.adopt(s.region.NextRound(500, 7))
	move := updateIn(s.plans[len(s.plans)-1].Value).Changes[0]
	story := must(Explain(t.Context(), s.history(), move.Order, nil, nil))
	// Two vans drove to both sides, 40 and 44 km. Now each drives 22.
	last := story.Chapters[len(story.Chapters)-1].Decision
	if last.Change != move || last.By != model.Round || *last.Saving != 40*model.Coin || last.Others != 1 {
		t.Errorf("got %+v", last)
	}
	requireParts(t, tableOf(story), "by the search, saving 40.00: the plan's cost went from 84.00 to 44.00, with 1 other change")
}

func TestAStoryHasTheEventsThatNeverReachedTheLog(t *testing.T) {
	refusals := func(_ context.Context, take func(event.Rejection)) error {
		for i, original := range []string{
			`{"id": "e", "region": "lyon", "type": "order.upserted", "data": {"id": 7}}`,
			`{"vehicle": "van-1", "load": [{"order": "7", "kilos": 3}]}`,
			`{"id": "7", "region": "lyon", "type": "order.upserted", "data": {"id": "007"}}`,
			`{"id": "e", "region": "nice", "type": "order.upserted", "data": {"id": "7"}}`,
			`{"id": "e", "region": "lyon", "type": "vehicle.upserted", "data": {"id": "7"}}`,
		} {
			rejection := event.Reject([]byte(original), event.Origin{}, fmt.Errorf("fault %d", i))
			take(rejection)
			take(rejection)
		}
		return nil
	}
	story := must(Explain(t.Context(), town().history(), "7", refusals, nil))
	if r := story.Refused; len(r) != 2 || r[0].Reason != "fault 0" || r[1].Reason != "fault 1" {
		t.Errorf("got %+v", r)
	}
	if _, err := Explain(t.Context(), town().history(), "8", refusals, nil); !errors.Is(err, ErrNoOrder) {
		t.Errorf("an unknown order: %v", err)
	}
}

func TestAStoryWarnsOfAChangedHistoryAndPrintsTextAsText(t *testing.T) {
	const id = "ü\"<\u202e1"
	s := town()
	s.say(order(id, 5, 0, ""), `stop.failed {"vehicle": "van-1", "order": "ü\"<\u202e1", "reason": "\u001b[2J"}`)
	text := tableOf(must(Explain(t.Context(), FromRecords(region, partition, logTamperings["changed"](s.log, 4), s.plans), id, nil, nil)))
	requireParts(t, text, "order.upserted", "assigned to van-1", `\x1b[2J`, "does not replay")
	if strings.ContainsAny(text, "\x1b\u202e") {
		t.Errorf("unsafe text: %q", text)
	}
}

func TestAStoryMarksTheEventsThatNoDigestCovers(t *testing.T) {
	s := town()
	s.say(order("A", 5, 0, ""))
	s.fold(event.New(region, "erp", "planted", event.Cancellation{Order: "A"}))
	story := must(Explain(t.Context(), s.history(), "A", nil, nil))
	if c := story.Chapters; len(c) != 3 || c[0].Event.Uncovered || !c[2].Event.Uncovered {
		t.Errorf("got\n%s", tableOf(story))
	}
	requireParts(t, tableOf(story), "no digest vouches for it")
}
