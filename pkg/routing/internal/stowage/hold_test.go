package stowage

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/model"
)

// labelled tries every product in every compartment.
func labelled(h *Hold, cargo []Cargo, next int) bool {
	if next == len(h.compartments) {
		return !slices.ContainsFunc(cargo, func(c Cargo) bool { return !holds(h, c) })
	}
	for i := range cargo {
		before := cargo[i].Given
		cargo[i].Given |= cargo[i].Allowed & (1 << next)
		fits := labelled(h, cargo, next+1)
		if cargo[i].Given = before; fits {
			return true
		}
	}
	return false
}

func holds(h *Hold, c Cargo) bool {
	return h.Room(c.Given, 0) >= c.Need[0] && h.Room(c.Given, 1) >= c.Need[1]
}

func TestAssignAgreesWithTryingEveryLabelling(t *testing.T) {
	draw, products, fitted := rand.New(rand.NewPCG(1, 1)), []model.ID{"a", "b", "c", "d"}, 0
	const cases = 3000
	for i := range cases {
		compartments := make([]model.Compartment, 1+draw.IntN(6))
		for c := range compartments {
			compartments[c].Capacity = model.QuantityOf(map[string]model.Amount{"kg": model.Amount(2 + draw.IntN(3)), "m3": model.Amount(2 + draw.IntN(2))})
			if draw.IntN(4) == 0 {
				compartments[c].Products = products[draw.IntN(3):][:2]
			}
		}
		h := NewHold(compartments)
		var cargo []Cargo
		for _, product := range products[:1+draw.IntN(4)] {
			cargo = append(cargo, Cargo{Allowed: h.Taking(product), Need: []int64{draw.Int64N(8), draw.Int64N(5)}})
		}
		want, got := labelled(h, cargo, 0), h.Assign(cargo, 1000)
		if got != want {
			t.Fatalf("case %d: %+v in %+v: got %v, want %v", i, cargo, compartments, got, want)
		}
		var taken Set
		for _, c := range cargo {
			if got && (!holds(h, c) || c.Given&taken != 0 || c.Given&^c.Allowed != 0) {
				t.Fatalf("case %d: %+v is no way to stow it in %+v", i, cargo, compartments)
			}
			taken |= c.Given
		}
		fitted += integer.Count(got)
	}
	if fitted < cases/5 || fitted > cases*4/5 {
		t.Errorf("%d of %d cases fitted, which proves little", fitted, cases)
	}
}
