package instance

import (
	"math/bits"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// MaxParts is the most parts that one demand is cut into.
const MaxParts = 200

// WholeShare is the [Share] of a whole demand.
const WholeShare = 1 << 12

// Share returns how much of a whole a part is, from 1 to WholeShare, in the dimension where it is
// most.
func Share(part, whole model.Quantity) int32 {
	if whole.Empty() {
		return WholeShare
	}
	share := model.Amount(1)
	for _, m := range whole {
		if m.Amount > 0 {
			share = max(share, min(part.Of(m.Dimension), m.Amount)*WholeShare/m.Amount)
		}
	}
	return int32(share)
}

// Holds reports whether a vehicle has room for a quantity on one trip.
func Holds(p *model.Problem, kind *model.Vehicle, quantity model.Quantity) bool {
	for _, dimension := range p.Dimensions {
		if quantity.Of(dimension) > kind.Capacity.Of(dimension) {
			return false
		}
	}
	return true
}

// Larger reports whether a takes more of a quantity on one trip than b.
func Larger(p *model.Problem, a, b *model.Vehicle, quantity model.Quantity) bool {
	return fullLoad(p, b, quantity).less(fullLoad(p, a, quantity))
}

// Divisible reports whether a vehicle can carry a quantity in at most MaxParts trips.
func Divisible(p *model.Problem, kind *model.Vehicle, quantity model.Quantity) bool {
	load := fullLoad(p, kind, quantity)
	return load.part*MaxParts >= load.whole
}

// Cut divides a quantity into full loads of a vehicle and a remainder, each in the proportions of
// the whole. It returns nil if that takes more than MaxParts.
func Cut(p *model.Problem, kind *model.Vehicle, quantity model.Quantity) []model.Quantity {
	if !Divisible(p, kind, quantity) {
		return nil
	}
	load := fullLoad(p, kind, quantity)
	var parts []model.Quantity
	// Rounding the running total, not each part, makes the parts add up and keeps each within the
	// capacity.
	for done := uint64(0); done < load.whole; done += load.part {
		before, after := fraction{done, load.whole}, fraction{min(done+load.part, load.whole), load.whole}
		part := slices.Clone(quantity)
		for i, m := range quantity {
			part[i].Amount = after.of(m.Amount) - before.of(m.Amount)
		}
		parts = append(parts, part)
	}
	return parts
}

// fraction is a number from 0 to 1, kept exactly.
type fraction struct{ part, whole uint64 }

// fullLoad returns how much of a quantity one trip takes.
func fullLoad(p *model.Problem, kind *model.Vehicle, quantity model.Quantity) fraction {
	least := fraction{1, 1}
	for _, dimension := range p.Dimensions {
		f := fraction{uint64(kind.Capacity.Of(dimension)), uint64(quantity.Of(dimension))}
		if f.part < f.whole && f.less(least) {
			least = f
		}
	}
	return least
}

func (f fraction) less(other fraction) bool {
	high, low := bits.Mul64(f.part, other.whole)
	otherHigh, otherLow := bits.Mul64(other.part, f.whole)
	return high < otherHigh || high == otherHigh && low < otherLow
}

func (f fraction) of(amount model.Amount) model.Amount {
	high, low := bits.Mul64(f.part, uint64(amount))
	quotient, _ := bits.Div64(high, low, f.whole)
	return model.Amount(quotient)
}
