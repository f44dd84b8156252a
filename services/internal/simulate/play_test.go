package simulate

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// brief gives what is not zero of a summary.
func brief(s *Summary) string {
	text := fmt.Sprintf("%d delivered in %d trips, %d km, cost %v, until %s",
		s.Delivered, s.Trips, s.Distance/model.Kilometre, s.Cost.Total, s.Until.Format("Mon 15:04"))
	if s.Failed+s.Cancelled > 0 {
		text += fmt.Sprintf("; %d failed, %d cancelled", s.Failed, s.Cancelled)
	}
	for _, late := range s.Late {
		text += fmt.Sprintf("; %s late by %v", late.Order, late.By)
	}
	for _, u := range s.Unassigned {
		text += fmt.Sprintf("; %s %s", u.Order, u.Reason)
	}
	for _, r := range s.Rejected {
		text += fmt.Sprintf("; %s rejected", r.ID)
	}
	return text
}

// Every place is on one road, and every visit takes ten minutes, so the figures can be checked by hand.
func TestDriversFollowThePlan(t *testing.T) {
	for name, c := range map[string]struct {
		lines []string
		want  string
	}{
		"every rate is charged, and the fixed cost once a shift": {
			[]string{
				van(`, "capacity": {"kg": 10}, "max_trips": 2, "reload_s": 600, "cost": {"fixed": 100, "per_km": 1, "per_driving_hour": 6, "per_hour": 60}`),
				order("a", 10, ""), order("b", 20, ""),
			},
			"2 delivered in 2 trips, 60 km, cost 256, until Mon 09:30",
		},
		"news during a visit does not prolong it": {
			[]string{van(""), order("a", 10, `, "windows": [{"end": "@08:10"}]`), "08:15 " + order("b", 1, `, "skills": ["crane"]`)},
			"1 delivered in 1 trips, 20 km, cost 20, until Mon 08:30; b skills",
		},
		"an order too large for one trip takes several": {
			[]string{van(`, "capacity": {"kg": 4}, "max_trips": 3`), order("a", 5, "")},
			"1 delivered in 3 trips, 30 km, cost 30, until Mon 09:00",
		},
		"the clock runs on to orders beyond the horizon": {
			[]string{
				van(`, "shift": {"start": "08:00", "end": "17:00"}, "cost": {"fixed": 100}`),
				order("a", 10, ""), order("b", 10, `, "ready_at": "2026-05-07T09:00"`),
			},
			"2 delivered in 2 trips, 40 km, cost 200, until Thu 09:30",
		},
		"a pause of months is crossed in steps": {
			[]string{van(""), `clock.ticked {"now": "2026-11-03T08:00"}`, order("a", 10, "")},
			"1 delivered in 1 trips, 20 km, cost 20, until Tue 08:30",
		},
		"an order that lost its turn is not called impossible": {
			[]string{van(`, "capacity": {"kg": 10}`), order("a", 10, `, "priority": 1`), order("b", 5, `, "windows": [{"end": "@08:06"}]`)},
			"1 delivered in 1 trips, 20 km, cost 20, until Mon 08:30; b crowded_out",
		},
		"a cancelled load rides home": {
			[]string{van(""), order("a", 10, `, "windows": [{"end": "@08:10"}]`), order("b", 20, ""), `08:15 order.cancelled {"order": "b"}`},
			"1 delivered in 1 trips, 20 km, cost 20, until Mon 08:30; 0 failed, 1 cancelled",
		},
		"a departure in the file is waited for, and its order left for it": {
			[]string{
				van(`, "count": 2`), order("a", 10, `, "windows": [{"end": "@08:30"}]`),
				`09:00 vehicle.departed {"vehicle": "van-2", "load": [{"order": "a"}]}`,
			},
			"1 delivered in 1 trips, 20 km, cost 20, until Mon 09:30; a late by 40m0s",
		},
		"a stop and a return in the file are waited for": {
			[]string{
				van(""), order("a", 10, ""),
				`09:00 stop.failed {"vehicle": "van", "order": "a", "retry": false}`, `10:00 vehicle.returned {"vehicle": "van"}`,
			},
			"0 delivered in 1 trips, 20 km, cost 20, until Mon 10:00; 1 failed, 0 cancelled",
		},
		"a pair is picked up and then delivered": {
			[]string{van(""), order("a", 10, `, "pickup": {"location": {"x": 25, "y": 0}, "service_s": 300}`)},
			"1 delivered in 1 trips, 50 km, cost 50, until Mon 09:05",
		},
		"a pickup in the file is waited for, and its delivery is not": {
			[]string{van(""), order("a", 10, `, "pickup": {"location": {"x": 25, "y": 0}}`), `09:00 stop.completed {"vehicle": "van", "order": "a"}`},
			"1 delivered in 1 trips, 50 km, cost 50, until Mon 09:35",
		},
		"a collection takes the room that a delivery has left": {
			[]string{van(`, "capacity": {"kg": 10}`), order("a", 20, ""), order("b", 10, `, "kind": "collection"`)},
			"2 delivered in 1 trips, 40 km, cost 40, until Mon 09:00",
		},
		"a break lasts beyond its window": {
			[]string{
				van(`, "shift": {"start": "08:00", "end": "17:00"}, "breaks": [{"duration_s": 1800, "windows": [{"start": "08:10", "end": "08:15"}]}]`),
				order("a", 20, `, "windows": [{"end": "@09:00"}]`), "08:20 " + order("b", 1, `, "skills": ["crane"]`),
			},
			"1 delivered in 1 trips, 40 km, cost 40, until Mon 09:20; b skills",
		},
		"news during the set-up does not prolong it": {
			[]string{van(""), order("a", 10, `, "setup_s": 600`), "08:15 " + order("b", 1, `, "skills": ["crane"]`)},
			"1 delivered in 1 trips, 20 km, cost 20, until Mon 08:40; b skills",
		},
		"three products need two trips with two compartments": {
			[]string{
				van(`, "max_trips": 2, "compartments": [{"id": 1, "capacity": {"kg": 50}}, {"id": 2, "capacity": {"kg": 50}}]`),
				order("a", 10, `, "product": "oats"`), order("b", 10, `, "product": "rye"`), order("c", 10, `, "product": "corn"`),
			},
			"3 delivered in 2 trips, 40 km, cost 40, until Mon 09:10",
		},
		"an order is served in parts by two vehicles": {
			[]string{van(`, "count": 2, "capacity": {"kg": 15}`), order("a", 10, ""), order("b", 10, ""), order("c", 10, `, "split": {}`)},
			"3 delivered in 2 trips, 40 km, cost 40, until Mon 08:40",
		},
		"a slow vehicle drives from its own start to its own end": {
			[]string{van(`, "speed_factor": 0.5, "start": {"x": 5, "y": 0}, "end": {"x": 12, "y": 0}`), order("a", 10, "")},
			"1 delivered in 1 trips, 7 km, cost 7, until Mon 08:24",
		},
		"overtime, lateness and a carrier are paid for": {
			[]string{
				van(`, "shift": {"start": "@08:00", "end": "@08:20"}, "overtime": {"max_s": 3600, "per_hour": 60}`),
				order("a", 10, `, "windows": [{"end": "@08:05"}], "late_cost_per_hour": 12`), order("b", 90, `, "outsource_cost": 100`),
			},
			"1 delivered in 1 trips, 20 km, cost 131, until Mon 08:30; a late by 5m0s; b outsourced",
		},
		"another vehicle takes over after a breakdown": {
			[]string{
				van(`, "count": 2`), order("a", 10, ""), `vehicle.departed {"vehicle": "van-1", "load": [{"order": "a"}]}`,
				`08:04 vehicle.located {"vehicle": "van-1", "location": {"x": 4, "y": 0}}`, `08:05 vehicle.failed {"vehicle": "van-1"}`,
			},
			"1 delivered in 2 trips, 24 km, cost 24, until Mon 08:35",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if got := brief(play(t, town(t, c.lines...), Options{})); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestEventsThatThePlannerSetsAsideAreListed(t *testing.T) {
	events := parse(t, order("a", 1, ""), order("b", 1, ""))
	events[1].ID = events[0].ID
	summary := play(t, must(NewScript(events, "")), Options{})
	if summary.Orders != 1 || len(summary.Rejected) != 1 || summary.Rejected[0].ID != "e-0" {
		t.Errorf("got %+v", summary)
	}
}

// deaf is a planner that hears nothing of departures.
type deaf struct{ Planner }

func (d deaf) Send(ctx context.Context, events []event.Event) (Outcome, error) {
	if len(events) > 0 && events[len(events)-1].Type == event.VehicleDeparted {
		events = nil
	}
	return d.Planner.Send(ctx, events)
}

func TestAPlayEndsIfReportsHaveNoEffect(t *testing.T) {
	script := town(t, van(""), order("a", 10, ""))
	_, err := Play(t.Context(), script, deaf{NewLocal(script.Region(), 0, 1)}, Options{})
	if err == nil || !strings.Contains(err.Error(), `no account of the departure that "van" reported`) {
		t.Errorf("got %v", err)
	}
}

func TestSpeedSetsThePaceAndAnInterruptionKeepsTheSummary(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		script, began := town(t, van(""), order("a", 10, "")), time.Now()
		if summary := play(t, script, Options{Speed: 60}); summary.Delivered != 1 || time.Since(began) != 30*time.Second {
			t.Errorf("half an hour took %v on the fake clock: %s", time.Since(began), brief(summary))
		}

		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		summary := must(Play(ctx, script, NewLocal(script.Region(), 0, 1), Options{Speed: 60}))
		if !summary.Interrupted || summary.Open != 1 || summary.Trips != 1 {
			t.Errorf("got %+v", summary)
		}
	})
}

func TestAGeneratedDayHasABitOfEverythingAndIsRepeatable(t *testing.T) {
	for seed := range uint64(3) {
		var told strings.Builder
		summary := play(t, must(Day("demo", seed)), Options{Commentary: &Commentary{Out: &told}})
		for _, label := range []string{"fleet", "plan", "leaves", "order", "urgent", "cancelled", "failed", "breakdown", "replanned", "repaired", "unassigned"} {
			if !strings.Contains(told.String(), "  "+label+" ") {
				t.Errorf("day %d has no news of the kind %q", seed, label)
			}
		}
		if len(summary.Late)+len(summary.Rejected) > 0 || summary.Cancelled != 1 || summary.Open != len(summary.Unassigned) || summary.Delivered < summary.Orders*9/10 {
			t.Errorf("day %d: %s", seed, brief(summary))
		}
		if again := play(t, must(Day("demo", seed)), Options{}); !reflect.DeepEqual(summary, again) {
			t.Errorf("day %d went differently the second time:\n%s\n%s", seed, brief(summary), brief(again))
		}
	}
}

func TestCommentaryKeepsUsersTextFromTheTerminal(t *testing.T) {
	script := town(t, van(""), order("a", 10, ""), `08:30 stop.failed {"vehicle": "van", "order": "a", "reason": "\u001b[2J\u202e"}`)
	var told strings.Builder
	play(t, script, Options{Commentary: &Commentary{Out: &told}})
	if got := told.String(); strings.ContainsAny(got, "\x1b\u202e") || !strings.Contains(got, `van cannot deliver a: \x1b[2J\u202e`) {
		t.Errorf("told %q", got)
	}
}

func TestThePanelShowsEachVehicleAndErasesJustItself(t *testing.T) {
	script := town(t, van(""), order("a", 10, `, "windows": [{"end": "@08:10"}]`), order("b", 20, ""))
	var screen strings.Builder
	play(t, script, Options{Commentary: &Commentary{Out: &screen, Rows: func() int { return 24 }}})
	frames := strings.Split(screen.String(), "\r\x1b[4A\x1b[J")
	for _, frame := range frames {
		if _, panel, _ := strings.Cut(frame, "\x1b[?7l"); strings.Count(panel, "\n") != 4 || !strings.HasSuffix(panel, "\x1b[?7h") {
			t.Errorf("the panel is not the four lines that are erased: %q", frame)
		}
	}
	got := strings.Join(strings.Fields(screen.String()), " ")
	for _, want := range []string{"van ·· leaves at 08:00", "van ○○ → a at 08:10", "van ●○ → b at 08:30", "van ●● back at 09:00", "2 delivered, 0 to go"} {
		if !strings.Contains(got, want) {
			t.Errorf("no frame shows %q: %q", want, got)
		}
	}
}
