package dispatch

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

var rewrite = flag.Bool("rewrite", false, "write the answers into the transcripts")

// A transcript has comments (#), commands (> and ?), and the answers to the questions:
//
//	> [@TIME] [=ID] [+SOURCE] TYPE DATA   send an event and repair
//	> day [SETTINGS]                      start afresh: manual clock at 06:00, a depot at 0,0, 60 km/h
//	> tick TIME | improve | weigh | wall TIME | own-tick | new
//	? plan | status ORDER... | rejected | parked | changes | now | forecast
//
// A time of day stands for that time on 2 March 2026 in the region's zone. Each transcript is
// played twice, the second time with a new owner after every command.
func TestTranscripts(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatal("no transcripts", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			text, err := os.ReadFile(path)
			must(t, err)
			if *rewrite {
				text = []byte(play(t, string(text), false))
				must(t, os.WriteFile(path, text, 0o600))
			}
			for _, restarts := range []bool{false, true} {
				got, want := strings.Split(play(t, string(text), restarts), "\n"), strings.Split(string(text), "\n")
				for i := range min(len(got), len(want)) {
					if got[i] != want[i] {
						t.Fatalf("%s:%d (restarts: %v)\n got: %s\nwant: %s", path, i+1, restarts, got[i], want[i])
					}
				}
			}
		})
	}
}

func play(t *testing.T, transcript string, restarts bool) string {
	var out strings.Builder
	r := newRig(t)
	for line := range strings.Lines(transcript) {
		if strings.HasPrefix(line, "  ") {
			continue
		}
		out.WriteString(line)
		verb, rest, _ := strings.Cut(strings.TrimSpace(line[1:]), " ")
		switch line[0] {
		case '>':
			if r = command(t, r, verb, rest); restarts {
				r.takeOver(r.tables)
			}
		case '?':
			answer := r.answer(verb, rest)
			if len(answer) == 0 {
				answer = []string{"none"}
			}
			out.WriteString("  " + strings.Join(answer, "\n  ") + "\n")
		}
	}
	return out.String()
}

var shortTime = regexp.MustCompile(`"T(\d\d:\d\d)"`)

func stampOf(text string) string {
	if len(text) == len("07:00") {
		return "2026-03-02T" + text
	}
	return text
}

func command(t *testing.T, r *rig, verb, rest string) *rig {
	var attributes []string
	for strings.Contains("@=+", verb[:1]) {
		switch verb[0] {
		case '@':
			attributes = append(attributes, fmt.Sprintf(`"time":%q`, stampOf(verb[1:])))
		case '+':
			attributes = append(attributes, fmt.Sprintf(`"source":%q`, verb[1:]))
		default:
			attributes = append(attributes, fmt.Sprintf(`"id":%q`, verb[1:]))
		}
		verb, rest, _ = strings.Cut(rest, " ")
	}
	switch verb {
	case "new":
		return newRig(t)
	case "day":
		van := `"count":2,"capacity":{"kg":100},"shift":{"start":"07:00","end":"17:00"},"max_trips":2,"reload_s":600`
		return newDay(t, map[bool]string{true: "," + rest}[rest != ""], van)
	case "tick":
		r.send(event.ClockTicked, fmt.Sprintf(`{"now":%q}`, stampOf(rest)))
	case "improve":
		r.improve(3000)
	case "weigh":
		if round := r.region.NextHold(3000, 1); round != nil {
			r.finish(round)
		}
	case "wall":
		must(t, r.wall.UnmarshalText([]byte(rest)))
	case "own-tick":
		r.writeOwnTick()
		r.settle()
	default:
		r.write(event.Type(verb), strings.Join(attributes, ","), shortTime.ReplaceAllString(rest, `"2026-03-02T$1"`))
		r.settle()
	}
	return r
}

func (r *rig) answer(question, about string) (lines []string) {
	var info model.RegionInfo
	must(r.t, r.tables.Get(state.View, state.Info, &info))
	switch question {
	case "plan":
		return describePlan(r.region.Plan())
	case "now":
		return []string{info.Now.Format(time.RFC3339)}
	case "forecast":
		if f := r.region.problem().Forecast; f != nil {
			return []string{string(state.Encode(f.Arrivals)), string(state.Encode(f.History))}
		}
	case "status":
		for id := range strings.FieldsSeq(about) {
			lines = append(lines, id+": "+describeStatus(r.status(model.ID(id))))
		}
	case "rejected":
		for _, rejection := range r.rejected {
			lines = append(lines, fmt.Sprintf("%s: %s", rejection.ID, rejection.Reason))
		}
		r.rejected = nil
	case "parked":
		for _, p := range info.Parked {
			lines = append(lines, p.Type+" waits for "+p.WaitsFor)
		}
	case "changes":
		for _, c := range r.updates[len(r.updates)-1].Changes {
			lines = append(lines, fmt.Sprintf("%s %s [%s>%s]", c.Order, c.Change, c.From, c.To))
		}
	default:
		r.t.Fatalf("unknown question %q", question)
	}
	return lines
}

func clockOf(t time.Time) string {
	if t.Format(time.DateOnly) == "2026-03-02" {
		return t.Format("15:04")
	}
	return t.Format("01-02T15:04Z07")
}

func describePlan(plan *model.Plan) (lines []string) {
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			line := fmt.Sprintf("%s trip %d %s %s", route.Vehicle, trip.Number, trip.State, clockOf(trip.Depart))
			if trip.Start != nil {
				line += fmt.Sprintf(" from %v", *trip.Start)
			}
			for _, stop := range trip.Stops {
				line += " > " + describeStop(stop)
			}
			lines = append(lines, fmt.Sprintf("%s > %s %s", line, describeEnd(trip.End), trip.Return.Format("15:04")))
			for _, loading := range trip.Compartments {
				lines = append(lines, fmt.Sprintf("  %s holds %s: %v", loading.Compartment, loading.Product, loading.Orders))
			}
		}
	}
	for _, u := range plan.Unassigned {
		lines = append(lines, fmt.Sprintf("unassigned %s (%v): %s", u.Order, u.Quantity, u.Reason))
	}
	for _, v := range plan.Violations {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("violation %s: %s %s", v.Rule, v.Vehicle, v.Order)))
	}
	return lines
}

func describeStop(stop model.Stop) string {
	text := fmt.Sprintf("%s (%v) %s", stop.Order, stop.Quantity, stop.Start.Format("15:04"))
	switch {
	case stop.Action == model.TakeBreak:
		return fmt.Sprintf("%s %s-%s", stop.Break, stop.Start.Format("15:04"), stop.Leave.Format("15:04"))
	case stop.Action != model.Deliver:
		text = string(stop.Action) + " " + text
	}
	if stop.Held != nil {
		text += " held until " + stop.Held.Until.Format("15:04")
	}
	if stop.Late > 0 {
		text += fmt.Sprintf(" late by %v", stop.Late)
	}
	return text
}

func describeEnd(end *model.Terminus) string {
	switch {
	case end == nil:
		return "home"
	case end.Open:
		return "ends"
	default:
		return "ends at " + end.Location.String()
	}
}

func describeStatus(s model.OrderStatus) string {
	if s.State == "" {
		return "unknown"
	}
	line := fmt.Sprintf("%s, delivered %v, open %v, by %v", s.State, s.Delivered, s.Open, s.Vehicles)
	if len(s.Returning) > 0 {
		line += fmt.Sprintf(", returning %v", s.Returning)
	}
	if s.Assumed {
		line += ", assumed"
	}
	if s.Reason != "" {
		line += ", " + s.Reason
	}
	return line
}
