package audit

import (
	"slices"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// waitingTown holds an order in the east for those expected there, by a round that a new order overtakes.
func waitingTown() *studio {
	s := town()
	s.say(
		`depot.upserted {"id": "hub", "location": {"x": 0, "y": 0}, "waves": ["08:00", "09:00"]}`,
		`vehicle.upserted {"id": "van", "count": 6, "depot": "hub", "capacity": {"kg": 20}}`,
		`forecast.published {"arrivals": [{"ready_at": "09:00", "count": 1}], "history": [{"location": {"x": 31, "y": 0}, "quantity": {"kg": 10}}]}`,
		order("west", -30, 0, `, "windows": [{"end": "@08:50"}]`), order("east", 30, 0, `, "windows": [{"end": "@09:50"}]`),
	)
	round := s.region.NextHold(2000, 5)
	s.say(order("near", -1, 0, `, "windows": [{"end": "@08:30"}]`))
	s.adopt(round)
	s.say(`forecast.published {"arrivals": [], "history": []}`)
	s.adopt(s.region.NextHold(2000, 6))
	return s
}

func TestHoldsAreRecomputedAndExplained(t *testing.T) {
	s := waitingTown()
	agreed(t, s.history())
	requireParts(t, tableOf(must(Explain(t.Context(), s.history(), "east", nil, nil))),
		"held: it waits from 08:00 until 09:00", "expected to save 60.00; it can wait until 09:00", "in view of the orders that the forecast expects", "no longer held")
}

func TestARecipeThatHidesAHoldDoesNotAgree(t *testing.T) {
	s := waitingTown()
	at := slices.IndexFunc(s.plans, func(r Record) bool { return strings.Contains(string(r.Value), `"kind":"hold"`) })
	forged := edited(s.plans, at, func(u *model.Update) { u.Recipe.Steps[0].Kind = model.Round })
	if replayOf(t, FromRecords(region, partition, s.log, forged), Options{Recompute: true}).Err() == nil {
		t.Error("the replay agrees")
	}
}
