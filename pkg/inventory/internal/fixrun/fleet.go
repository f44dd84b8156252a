package fixrun

import (
	"cmp"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/finish"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

func (r *run) truck(f *mip.Fleet) *network.Truck { return &r.n.Trucks[f.Trucks[0]] }

// haul routes a day's owned trucks, and adds rentals while retailers go short.
func (r *run) haul(t int) error {
	day, spare := r.Days[t], map[bool][]*mip.Fleet{} // by whether they are of the upper level
	for _, f := range day.Fleets {
		if truck := r.truck(f); truck.Rental && !r.rentals[f.Trucks[0]] {
			r.assign(f, nil)
			spare[truck.Upper] = append(spare[truck.Upper], f)
		}
	}
	for _, fleets := range spare {
		slices.SortStableFunc(fleets, func(a, b *mip.Fleet) int { return cmp.Compare(finish.Fee(r.truck(a), t), finish.Fee(r.truck(b), t)) })
	}
	for before := math.Inf(1); ; {
		if err := r.route(day); err != nil {
			return err
		}
		short, stock := r.Shortage(day, r.values)
		if short < negligible || r.rentals != nil {
			break
		}
		upper, lower := r.growth(spare, short, stock, math.Abs(short-before) < negligible)
		if before = short; upper+lower == 0 {
			break
		}
		for _, f := range slices.Concat(spare[true][:upper], spare[false][:lower]) {
			r.release(f)
		}
		spare[true], spare[false] = spare[true][upper:], spare[false][lower:]
	}
	for _, f := range day.Fleets {
		r.freeze(f)
	}
	return r.solve()
}

const negligible = 1e-4 // units

// growth returns how many rentals to add on each level. Where the sites have the goods, only carriage lacks.
func (r *run) growth(spare map[bool][]*mip.Fleet, short, stock float64, inVain bool) (upper, lower int) {
	switch {
	case r.tours:
		return min(r.loads(short-stock, true), len(spare[true])), min(r.loads(short, false), len(spare[false]))
	case inVain || stock >= short || len(spare[true]) == 0:
		return 0, min(1, len(spare[false]))
	default:
		return 1, 0
	}
}

// loads returns how many of a level's mean trucks some units fill.
func (r *run) loads(units float64, upper bool) int {
	var trucks, capacity float64
	for _, truck := range r.n.Trucks {
		if truck.Upper == upper {
			trucks, capacity = trucks+1, capacity+truck.Capacity
		}
	}
	if units <= 0 || trucks == 0 {
		return 0
	}
	return int(min(math.Ceil(units*trucks/capacity), trucks))
}

// assign lets a truck drive just some legs.
func (r *run) assign(f *mip.Fleet, legs [][2]int) {
	for _, arc := range f.Arcs {
		r.fix(arc.Driven, slices.Contains(legs, [2]int{arc.From, arc.To}))
	}
}

func (r *run) release(f *mip.Fleet) {
	for _, arc := range f.Arcs {
		r.limit(arc.Driven, 0, 1)
	}
}

// freeze keeps a truck's tour, without any cycle that misses the depot.
func (r *run) freeze(f *mip.Fleet) {
	r.assign(f, mip.Legs(r.Tour(f, r.values)))
}
