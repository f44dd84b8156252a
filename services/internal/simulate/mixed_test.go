package simulate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// mixedDay returns a day whose vehicles and orders draw on all hard constraints.
func mixedDay(seed uint64) []string {
	draw := rand.New(rand.NewPCG(seed, 0))
	some := func(fields ...string) (text string) {
		for _, field := range fields {
			if draw.IntN(3) == 0 {
				text += ", " + field
			}
		}
		return text
	}
	place := func() string { return fmt.Sprintf(`{"x": %d, "y": %d}`, draw.IntN(41)-20, draw.IntN(41)-20) }
	lines := []string{`region.configured {"travel": {"speed_kph": 60}` + some(`"freeze_s": 1200`) + `}`}
	for i := range 3 {
		lines = append(lines, fmt.Sprintf(`vehicle.upserted {"id": %d, "depot": "hub", "capacity": {"kg": 60}, "max_trips": 3, "reload_s": 600,
			"shift": {"start": "@08:00", "end": "@13:00"}%s}`, i, some(
			`"compartments": [{"id": 1, "capacity": {"kg": 35}}, {"id": 2, "capacity": {"kg": 25}}]`,
			`"breaks": [{"duration_s": 1800, "windows": [{"start": "10:00", "end": "10:40"}]}]`,
			`"max_distance_m": 170000`, `"max_stops": 9`, `"max_duration_s": 14400`, `"overtime": {"max_s": 3600, "per_hour": 9}`,
			`"speed_factor": 0.8`, `"start": `+place(), `"end": `+[]string{`"open"`, place()}[draw.IntN(2)])))
	}
	for i := range 16 {
		hour := 8 + max(i-8, 0)/2
		lines = append(lines, fmt.Sprintf(`%02d:%02d order.upserted {"id": %d, "location": %s, "quantity": {"kg": %d}, "service_s": 300%s}`,
			hour, draw.IntN(2)*draw.IntN(60), i, place(), 5+draw.IntN(40), some(
				`"product": "oil"`, `"split": {"max_parts": 3}`, `"setup_s": 240`,
				fmt.Sprintf(`"windows": [{"end": "@%02d:30"}, {"start": "@%02d:00", "end": "@%02[2]d:40"}]`, hour+1, hour+3),
				[]string{`"kind": "collection"`, `"pickup": {"location": ` + place() + `}`}[draw.IntN(2)])))
	}
	return lines
}

// strict is a planner that fails a test if a departure leads to a violation.
type strict struct {
	Planner
	t *testing.T
}

func (s strict) Send(ctx context.Context, events []event.Event) (Outcome, error) {
	outcome, err := s.Planner.Send(ctx, events)
	for _, e := range events {
		departure, ok := e.Data.(event.Departure)
		if !ok || len(outcome.Versions) == 0 {
			continue
		}
		for _, v := range outcome.Versions[0].Plan.Violations {
			if v.Vehicle == departure.Vehicle {
				s.t.Errorf("version %d: %+v", outcome.Versions[0].Plan.Version, v)
			}
		}
	}
	return outcome, err
}

// The world must read a driver's reports as the plan meant them, or a trip that was planned
// soundly turns out late, overloaded or past a limit.
func TestDriversWhoFollowThePlanBreakNoRule(t *testing.T) {
	for seed := range uint64(50) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			script := town(t, mixedDay(seed)...)
			s := must(Play(t.Context(), script, strict{NewLocal(model.DefaultRegion, 30, seed), t}, Options{}))
			if len(s.Late)+len(s.Rejected) > 0 || s.Delivered == 0 || s.Open != len(s.Unassigned) {
				t.Error(brief(s))
			}
		})
	}
}
