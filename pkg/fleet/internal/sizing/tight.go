package sizing

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

// weekKind is the weeks of the cycle in which the same shapes have a visit.
type weekKind struct {
	shapes int   // as a set
	tours  int64 // of one weekday in a year
	layer  int   // in which these shapes must fit, or -1 if a fuller week sees to that
}

func (in *Instance) weekKinds() (kinds []weekKind) {
	for w := range uint8(cycle) {
		kind := weekKind{layer: -1}
		for shape := range in.shapes {
			if visitsIn(shape, w) {
				kind.shapes |= 1 << shape
			}
		}
		if in.terms.Offsets {
			kind.layer = int(w)
		} else if w == cycle-1 {
			kind.layer = 0
		}
		i := slices.IndexFunc(kinds, func(other weekKind) bool { return other.shapes == kind.shapes })
		if i < 0 {
			i, kinds = len(kinds), append(kinds, kind)
		}
		kinds[i].tours += in.recurrences(w)
	}
	return kinds
}

// addTightRows has a variable for each weekday and kind of week, which says that the vehicle drives. Load
// and stops are bounded by it, so that a fraction of a tour, or of a vehicle, carries only that fraction.
func (m *mip) addTightRows(mine []choice, v int32, owned milp.Var) {
	if m.weekend > 0 {
		dailies := onPattern(mine, Place{})
		m.addEach(dailies, m.anyOf(dailies, false, m.costOfTours(m.weekend)))
	}
	kinds := m.weekKinds()
	for day := range uint8(week) {
		for _, kind := range kinds {
			tour := filter(mine, func(ch choice) bool {
				return (ch.at.shape == daily || ch.at.Day == day) && kind.shapes&(1<<ch.at.shape) != 0
			})
			driven := m.anyOf(tour, m.wholeTours, m.costOfTours(kind.tours))
			m.Add(milp.Sum{}.Plus(1, driven).Plus(-1, owned).AtMost(0))
			if kind.layer < 0 {
				m.addLimits(tour, v, driven)
				continue
			}
			groups := m.byGroup(tour)
			if len(groups) == 1 {
				m.addLimits(tour, v, driven)
				m.addRoundings(tour, v, driven)
				continue
			}
			var shares milp.Sum
			for _, group := range groups {
				holds := m.anyOf(group, m.wholeTours, 0)
				shares = shares.Plus(1, holds)
				m.addLimits(group, v, holds)
				m.addEach(filter(group, m.isFractional), holds)
				m.addRoundings(group, v, holds)
			}
			m.Add(shares.Plus(-1, driven).AtMost(0))
		}
	}
}

func (m *mip) isFractional(ch choice) bool { return !m.whole[ch.c] && m.base.places[ch.c] == Nowhere }

func (m *mip) addLimits(tour []choice, v int32, driven milp.Var) {
	m.Add(m.load(tour, m.kind(v).capacity).Plus(-fullLoad, driven).AtMost(0), total(tour).Plus(-float64(m.terms.MaxStops), driven).AtMost(0))
	m.addEach(filter(tour, func(ch choice) bool { return !m.isFractional(ch) }), driven)
}

// addRoundings keeps fractions from using room that whole lots must waste. If the room that the fixed
// customers leave is cut into k+1 parts, the other lots can exceed at most k of them.
func (m *mip) addRoundings(tour []choice, v int32, driven milp.Var) {
	room, stops := m.kind(v).capacity, m.terms.MaxStops
	tour = filter(tour, func(ch choice) bool {
		if m.base.places[ch.c] == Nowhere {
			return true
		}
		room, stops = room-m.lot(ch), stops-1
		return false
	})
	const finest = 6
	for k := int64(1); k <= int64(min(stops, finest)); k++ {
		var parts milp.Sum
		var cuts bool
		for _, ch := range tour {
			if n := ((k+1)*m.lot(ch) - 1) / room; n > 0 {
				parts, cuts = parts.Plus(float64(n), ch.x), cuts || n*room > k*m.lot(ch)
			}
		}
		if cuts {
			m.Add(parts.Plus(-float64(k), driven).AtMost(0))
		}
	}
}
