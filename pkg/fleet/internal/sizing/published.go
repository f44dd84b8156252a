package sizing

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

// addPublishedRows adds a vehicle's rows as the thesis has them, so that the relaxations are its own.
func (m *mip) addPublishedRows(mine []choice, t *vehicleType, owned milp.Var) {
	m.Add(total(mine).Plus(-float64(m.mostCustomers()), owned).AtMost(0))
	m.addTours(mine)
	for day := range uint8(week) {
		for _, w := range m.layers[daily] {
			tour := m.tour(mine, day, w)
			m.Add(m.load(tour, t.capacity).AtMost(fullLoad), total(tour).AtMost(float64(m.terms.MaxStops)))
			if groups := m.byGroup(tour); len(groups) > 1 {
				var shares milp.Sum
				for _, group := range groups {
					holds := m.Continuous(0, 1, 0)
					shares = shares.Plus(1, holds)
					m.addEach(group, holds)
				}
				m.Add(shares.AtMost(1))
			}
		}
	}
}

// mostCustomers bounds those of a vehicle. The thesis takes 21 for its 20.
func (m *mip) mostCustomers() int {
	switch {
	case len(m.customers) <= 21:
		return 21
	case m.terms.Offsets:
		return week * m.terms.MaxStops * (periods - 1)
	default:
		return week * m.terms.MaxStops
	}
}

// addTours charges a vehicle for each day that it drives.
func (m *mip) addTours(mine []choice) {
	used := make([]milp.Var, len(m.patterns)) // the first is daily
	for p, pattern := range m.patterns {
		var tours int64
		if pattern.shape == daily {
			tours = m.visits[daily]
		}
		on := total(onPattern(mine, pattern))
		used[p] = m.Continuous(0, 1, m.costOfTours(tours))
		m.Add(slices.Clone(on).Plus(-float64(m.terms.MaxStops), used[p]).AtMost(0), on.Plus(-1, used[p]).AtLeast(0))
	}
	for day := range uint8(week) {
		for w := range uint8(cycle) {
			driven := m.Continuous(0, 1, m.costOfTours(m.recurrences(w)))
			for p, pattern := range m.patterns {
				if pattern.shape != daily && pattern.Day == day && visitsIn(pattern.shape, w) {
					m.Add(milp.Sum{}.Plus(1, driven, used[0]).Plus(-1, used[p]).AtLeast(0))
				}
			}
		}
	}
}
