package audit

import (
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// brewery has released Tuesday's order on a rented cart.
func brewery() *studio {
	s := town()
	s.say(
		`customer.upserted {"id": "inn", "location": {"x": -3, "y": 4}}`,
		`good.upserted {"id": "ale"}`,
		`line.upserted {"depot": "hub", "product": "ale", "max": 50}`,
		`store.upserted {"place": "inn", "good": "ale", "price": 50, "fine": 9, "holding_cost": 5, "safety_stock": 1, "usual_demand": [4]}`,
		`stock.measured {"place": "inn", "good": "ale", "date": "2026-05-04", "quantity": 7}`,
		`rental.offered {"id": "cart", "depot": "hub", "capacity": 10, "day_cost": 1}`,
		`inventory.configured {"days": 2, "tail_days": 1}`,
	)
	s.climb()
	return s
}

func TestTheInventoryLevelIsRecomputedAndExplained(t *testing.T) {
	t.Parallel()
	s := brewery()
	for _, news := range []string{
		`sales.reported {"customer": "inn", "product": "ale", "date": "2026-05-04", "quantity": 6}`,
		`clock.ticked {"now": "2026-05-05T05:00"}`,
		`clock.ticked {"now": "2026-05-06T05:00"}`,
	} {
		s.say(news)
		s.climb()
	}
	if l := agreed(t, s.history()).Levels[0]; l.Kind != model.Inventory || *l.Recomputed != (Span{4, 1, 4}) || l.Releases.Agreed != l.Releases.Count {
		t.Errorf("got %+v", l)
	}
	requireParts(t, tableOf(must(Explain(t.Context(), s.history(), "inventory:inn:ale:2026-05-05", nil, nil))),
		"released under inventory version 1", "inn is expected to begin 2026-05-05 with 3 of ale; its safety stock is 1", "on cart-1 (hired)",
		"changed under inventory version 2, which took in sales.reported", "4 comes from hub", "cancelled under inventory version 4", "its day ended")
}

func TestAnInventoryReleaseMustBeWhatItsVersionAsksFor(t *testing.T) {
	s := brewery()
	s.say(`rental.offered {"id": "cart", "depot": "hub", "capacity": 11, "day_cost": 1}`)
	out := s.runLevel(model.Inventory)
	s.adoptLevel(out)
	forged := out.Releases[0].Data.(model.Vehicle)
	forged.Count = new(2)
	out.Releases[0].Data = forged
	s.release(out.Releases)
	requireFinding(t, "forged", replayOf(t, s.history(), Options{}), Released, model.Inventory, 2)
}
