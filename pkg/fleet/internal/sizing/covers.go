package sizing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// addCovers adds rows that keep sets of customers off a vehicle that they would overload.
func (m *mip) addCovers(mine []choice, t *vehicleType) {
	bySmallestLot := func(on []choice) {
		if len(on) > 0 {
			smallest := slices.MinFunc(on, func(a, b choice) int { return cmp.Compare(m.lot(a), m.lot(b)) })
			if most := t.capacity / m.lot(smallest); most < int64(m.terms.MaxStops) {
				m.Add(total(on).AtMost(float64(most)))
			}
		}
	}
	for day := range uint8(week) {
		for _, w := range m.layers[daily] {
			bySmallestLot(m.tour(mine, day, w))
		}
	}
	for _, pattern := range m.patterns {
		on := onPattern(mine, pattern)
		bySmallestLot(on)
		seen := map[string]bool{}
		// cover takes customers at a stride until they overload the vehicle. More than a tour's stops need no row.
		cover := func(from []choice, stride int) {
			var set []choice
			var load int64
			for i := 0; i < len(from) && load <= t.capacity && len(set) < m.terms.MaxStops; i += stride {
				set, load = append(set, from[i]), load+m.lot(from[i])
			}
			if key := fmt.Sprint(slices.Sorted(slices.Values(variables(set)))); load > t.capacity && !seen[key] {
				seen[key] = true
				m.Add(total(set).AtMost(float64(len(set) - 1)))
			}
		}
		for start := range on {
			cover(on[start:], 1)
			cover(on[start:], 2)
		}
		const draws = 10
		r := integer.Random(m.seed + uint64(pattern.shape))
		for range draws {
			cover(shuffled(&r, on), 1)
		}
	}
}

// shuffled returns a list's items in a random order.
func shuffled[T any](r *integer.Random, items []T) []T {
	mixed := make([]T, len(items))
	for i, item := range items {
		j := r.Below(int32(i + 1))
		mixed[i] = mixed[j]
		mixed[j] = item
	}
	return mixed
}
