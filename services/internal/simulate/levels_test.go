package simulate

import (
	"bytes"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
)

func levelExample(t *testing.T, name string, more ...string) *Script {
	var events []event.Event
	for line := range bytes.Lines(must(os.ReadFile("../../../examples/levels/" + name + ".ndjson"))) {
		events = append(events, must(event.Parse(line)))
	}
	for _, e := range parse(t, more...) {
		e.Region = events[0].Region
		events = append(events, e)
	}
	return must(NewScript(events, ""))
}

func TestDriversServeWhatALevelReleases(t *testing.T) {
	if testing.Short() {
		t.Skip("-short plays no week")
	}
	for _, name := range []string{"fleet", "production", "inventory"} {
		var told strings.Builder
		s := play(t, levelExample(t, name), Options{Commentary: &Commentary{Out: &told}})
		if s.Orders == 0 || s.Delivered != s.Orders || s.Distance == 0 || len(s.Late)+len(s.Unassigned)+len(s.Rejected) > 0 {
			t.Errorf("%s: %+v", name, s)
		}
		if days := strings.Count(told.String(), "00:00  day "); days != leastDays-1 {
			t.Errorf("%s: the clock stops at %d midnights:\n%s", name, days, &told)
		}
		if again := play(t, levelExample(t, name), Options{}); !reflect.DeepEqual(s, again) {
			t.Errorf("%s: two runs differ:\n%+v\n%+v", name, s, again)
		}
	}
}

func TestWhenARunWithALevelEnds(t *testing.T) {
	demand := func(quantity string) string {
		return `demand.upserted {"customer": "hotel", "product": "cheese", "date": "2026-03-20", "quantity": ` + quantity + `}`
	}
	for _, c := range []struct {
		more string
		days int
		want string
	}{
		{demand("0"), 0, "03-09 00:00"},
		{demand("5"), 0, "03-21 00:00"},
		{demand("5"), 2, "03-04 00:00"},
		{`clock.ticked {"now": "2026-03-31T12:00:00"}`, 0, "04-01 00:00"}, // in summer time
	} {
		script := levelExample(t, "production", c.more)
		if got := script.end(c.days).In(script.zone).Format("01-02 15:04"); got != c.want {
			t.Errorf("with %s and %d days it ends at %s, want %s", c.more, c.days, got, c.want)
		}
	}
}

// The first day is frozen and the third is released, but only the second has deliveries to count.
func TestOrdersForAfterTheEndAreNotCounted(t *testing.T) {
	if s := play(t, levelExample(t, "production"), Options{Days: 2}); s.Orders != 6 || s.Delivered != 6 {
		t.Errorf("%+v", s)
	}
}

func TestDaysEndAnyScript(t *testing.T) {
	tomorrow := order("b", 5, `, "windows": [{"start": "2026-05-05T09:00"}]`)
	if s := play(t, town(t, van(`, "shift": {"start": "08:00", "end": "17:00"}`), order("a", 5, ""), tomorrow), Options{Days: 1}); s.Delivered != 1 || s.Open != 1 {
		t.Errorf("%+v", s)
	}
}
