package simulate

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestTheClockStartsAtTheBestHintThatTheEventsGive(t *testing.T) {
	windowed := order("a", 1, `, "windows": [{"end": "@09:00"}]`)
	for want, lines := range map[string][]string{
		"2026-05-04 08:00": {"06:00 " + windowed, `clock.ticked {"now": "@08:00"}`, `clock.ticked {"now": "@07:00"}`},
		"2026-05-04 06:00": {"07:00 " + windowed, "06:00 " + van("")},
		"2026-05-04 00:00": {windowed, van(`, "shift": {"start": "07:00", "end": "17:00"}`)},
		"2026-05-03 22:00": {`region.configured {"timezone": "Europe/Paris"}`, van(`, "shift": {"end": "@17:00"}`)},
		"2001-01-01 00:00": {order("a", 1, ""), van("")},
	} {
		if got := must(NewScript(parse(t, lines...), "")).start.In(time.UTC).Format("2006-01-02 15:04"); got != want {
			t.Errorf("%q starts at %s, want %s", lines, got, want)
		}
	}
}

func TestEventsAreDueAtTheirTimeOrWithTheOneBefore(t *testing.T) {
	script := must(NewScript(parse(t,
		van(""),
		`clock.ticked {"now": "@08:00"}`,
		"11:00 "+order("a", 1, ""),
		order("b", 1, ""),
		"09:00 "+order("c", 1, ""),
		`clock.ticked {"now": "@12:00"}`,
		"10:00 "+order("reported late", 1, ""),
	), "elsewhere"))
	var got []string
	for _, c := range script.cues {
		got = append(got, fmt.Sprint(c.ID, " ", c.at.In(time.UTC).Format("15:04")))
		if c.Region != "elsewhere" {
			t.Errorf("%s is in region %q", c.ID, c.Region)
		}
	}
	if want := "settings 08:00, e-0 08:00, e-4 09:00, e-2 11:00, e-3 11:00, e-6 12:00"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAScriptNeedsEventsOfOneRegion(t *testing.T) {
	events := parse(t, van(""), van(""))
	events[1].Region = "south"
	if _, err := NewScript(events, "merged"); err == nil || !strings.Contains(err.Error(), `"default" and "south"`) {
		t.Errorf("got %v for two regions", err)
	}
	if _, err := NewScript(nil, ""); err == nil {
		t.Error("a script without events was made")
	}
}
