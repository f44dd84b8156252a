package simulate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/schematest"
)

// parse reads events written as "[HH:MM] type data". Times of day, also as @HH:MM within the data,
// are on Monday the 4th.
func parse(t *testing.T, lines ...string) (events []event.Event) {
	t.Helper()
	for i, line := range lines {
		stamp := ""
		if line[2] == ':' {
			stamp, line = `"time": "@`+line[:5]+`", `, line[6:]
		}
		kind, data, _ := strings.Cut(line, " ")
		text := fmt.Sprintf(`{"id": "e-%d", %s"type": %q, "data": %s}`, i, stamp, kind, data)
		events = append(events, must(event.Parse([]byte(strings.ReplaceAll(text, "@", "2026-05-04T")))))
	}
	return events
}

// town has a depot at the origin, and a kilometre takes a minute.
func town(t *testing.T, lines ...string) *Script {
	t.Helper()
	return must(NewScript(parse(t, append([]string{
		`region.configured {"travel": {"speed_kph": 60}, "horizon_s": 43200}`,
		`clock.ticked {"now": "@08:00"}`,
		`depot.upserted {"id": "hub", "location": {"x": 0, "y": 0}}`,
	}, lines...)...), ""))
}

func order(id string, x int, more string) string {
	return fmt.Sprintf(`order.upserted {"id": %q, "location": {"x": %d, "y": 0}, "quantity": {"kg": 10}, "service_s": 600%s}`, id, x, more)
}

func van(more string) string { return `vehicle.upserted {"id": "van", "depot": "hub"` + more + `}` }

func play(t *testing.T, script *Script, options Options) *Summary {
	t.Helper()
	summary, err := Play(t.Context(), script, NewLocal(script.Region(), 300, 1), options)
	if err != nil {
		t.Fatal(err)
	}
	schematest.Validate(t, "simulation", must(json.Marshal(summary)))
	return summary
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
