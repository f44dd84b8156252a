package explain

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/sample"
)

// fortnight has vehicles that work some hours of some days, and orders that are due at any time.
func fortnight(seed uint64) *model.Problem {
	draw := rand.New(rand.NewPCG(seed, 1))
	hours := func(most int) model.Duration { return model.Duration(draw.IntN(most)) * model.Hour }
	s := model.Scenario{Now: model.At(sample.Morning), Depots: []model.Depot{{ID: "hub", Location: model.XY(0, 0)}}}
	for i := range 3 {
		shift := model.Hours{Start: model.EveryDay(hours(12)), End: model.EveryDay(12*model.Hour + hours(12))}
		if draw.IntN(2) == 0 {
			shift.Days = []model.Weekday{model.Weekday(1 + draw.IntN(5))}
		}
		s.Vehicles = append(s.Vehicles, model.Vehicle{ID: model.ID(fmt.Sprint("v", i)), Depot: "hub", Capacity: sample.Kg(10 + draw.IntN(20)), Hours: shift})
	}
	for i := range 40 {
		o := model.Order{ID: model.ID(fmt.Sprint("o", i)), Location: model.XY(300*draw.Float64(), 0), Quantity: sample.Kg(1 + draw.IntN(30))}
		from := sample.Morning.Add(hours(14 * 24))
		if draw.IntN(2) == 0 {
			o.ReadyAt = model.At(from)
		}
		if draw.IntN(3) > 0 {
			o.Windows = []model.Window{{Start: model.At(from), End: model.At(from.Add(hours(30)))}}
		}
		s.Orders = append(s.Orders, o)
	}
	return sample.Resolve(s)
}

func TestTheShortCutGivesTheVerdictOfTheWholeInquiry(t *testing.T) {
	taken := 0
	for seed := range uint64(100) {
		p := fortnight(seed)
		fleet := NewFleet(instance.New(p))
		for i := range p.Demands {
			q := fleet.inquire(&p.Demands[i])
			if q.onItsDay().hurdle == later {
				taken++
			}
			reason, detail := fleet.Why(q.Demand)
			if wantReason, want := q.verdict(new(q.closest())); reason != wantReason || detail != want {
				t.Fatalf("seed %d, %s: %q, want %q", seed, q.Order.ID, detail, want)
			}
		}
	}
	if taken < 1000 {
		t.Fatalf("it was taken only %d times", taken)
	}
}
