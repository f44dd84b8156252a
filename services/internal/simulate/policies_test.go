package simulate_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/simulate"
)

// market is some days on which eight orders come each hour from eight to noon, each with a few hours to spare.
type market struct {
	days                   int
	settings, depot, fleet string
	forecast               float64 // times the true volume; none if zero
}

func (m market) script(t *testing.T) *simulate.Script {
	t.Helper()
	draw, lines := rand.New(rand.NewPCG(1, 1)), []string{}
	say := func(at, kind, data string) {
		lines = append(lines, fmt.Sprintf(`{"id": %d, "time": %q, "type": %q, "data": {%s}}`, len(lines), at, kind, data))
	}
	order := func(day string, hour int) string {
		return fmt.Sprintf(`"location": {"x": %d, "y": %d}, "quantity": {"kg": 1}, "windows": [{"end": "%s%02d:30"}]`,
			draw.IntN(30)-15, draw.IntN(30)-15, day, hour+2+draw.IntN(4))
	}
	const first = "2026-05-04T07:00"
	say(first, "region.configured", m.settings)
	say(first, "depot.upserted", `"id": "hub", "location": {"x": 0, "y": 0}`+m.depot)
	say(first, "vehicle.upserted", `"id": "van", "depot": "hub", "capacity": {"kg": 12}, "shift": {"start": "07:00", "end": "20:00"}, `+m.fleet)
	var arrivals, history []string
	for day := range m.days {
		for hour := 8; hour <= 12; hour++ {
			date := fmt.Sprintf("2026-05-%02dT", 4+day)
			for range 8 {
				say(fmt.Sprintf("%s%02d:00", date, hour), "order.upserted", fmt.Sprintf(`"id": %d, %s`, len(lines), order(date, hour)))
				history = append(history, fmt.Sprintf(`{"ready_at": "%02d:00", %s}`, hour, order("", hour)))
			}
			arrivals = append(arrivals, fmt.Sprintf(`{"ready_at": "%s%02d:00", "count": %v}`, date, hour, 8*m.forecast))
		}
	}
	if m.forecast > 0 {
		say(first, "forecast.published", fmt.Sprintf(`"arrivals": [%s], "history": [%s]`, strings.Join(arrivals, ","), strings.Join(history, ",")))
	}
	events := make([]event.Event, len(lines))
	for i, line := range lines {
		var err error
		if events[i], err = event.Parse([]byte(line)); err != nil {
			t.Fatal(err)
		}
	}
	script, err := simulate.NewScript(events, "")
	if err != nil {
		t.Fatal(err)
	}
	return script
}

func TestHoldingSavesAndLeavesNoOrderBehind(t *testing.T) {
	const waves, ample = `, "waves": ["08:00", "09:00", "10:00", "11:00", "12:00", "13:00"]`, `"count": 20`
	for name, c := range map[string]struct {
		market
		saves bool
	}{
		"a true forecast":  {market{days: 1, depot: waves, fleet: ample, forecast: 1}, true},
		"half the volume":  {market{days: 1, depot: waves, fleet: ample, forecast: 0.5}, true},
		"twice the volume": {market{days: 1, depot: waves, fleet: ample, forecast: 2}, true},
		"a learned one":    {market{days: 3, depot: waves, fleet: ample}, true},
		"no waves":         {market{days: 1, fleet: ample, forecast: 1}, true},
		"a freeze":         {market{days: 1, settings: `"freeze_s": 600`, depot: waves, fleet: ample, forecast: 1}, true},
		"five vans":        {market{days: 1, depot: waves, fleet: `"count": 5`, forecast: 1}, false},
		"two busy vans":    {market{days: 1, depot: waves, fleet: `"count": 2, "max_trips": 4`, forecast: 0.5}, false},
		"three busy vans":  {market{days: 1, fleet: `"count": 3, "max_trips": 4`, forecast: 1}, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, err := simulate.ComparePolicies(t.Context(), c.script(t), 4000, 1, 0)
			if err != nil {
				t.Fatal(err)
			}
			t.Logf("served %d and %d, at %v and %v, with %d held", p.Send.Delivered, p.Hold.Delivered, p.Send.Cost.Total, p.Hold.Cost.Total, p.Hold.Held)
			if len(p.Hold.Late) > 0 || p.Hold.Delivered < p.Send.Delivered || p.Send.Held > 0 {
				t.Errorf("holding makes %d orders late, and serves less", len(p.Hold.Late))
			}
			if c.saves && (p.Hold.Held == 0 || p.Hold.Cost.Total >= p.Send.Cost.Total) {
				t.Error("holding saves nothing")
			}
		})
	}
}
