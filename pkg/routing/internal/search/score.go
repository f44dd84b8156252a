package search

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Score is the objective. Its fields count in the order given, and less is better.
type Score struct {
	// Shortfall has an entry for each priority, highest first: OrderShort for every order that is
	// not served in full, plus the shares that are left.
	Shortfall []int64
	Days      int64 // summed over the stops
	Cost      int64
}

// OrderShort outweighs the shares of any number of orders.
const OrderShort = 1 << 36

// Compare returns a negative number if s is the better score, and zero if neither is.
func (s *Score) Compare(other *Score) int {
	return cmp.Or(s.compareService(other), cmp.Compare(s.Cost, other.Cost))
}

// compareService compares all but the cost.
func (s *Score) compareService(other *Score) int {
	return cmp.Or(slices.Compare(s.Shortfall, other.Shortfall), cmp.Compare(s.Days, other.Days))
}

func (s *Score) set(to *Score) {
	s.Shortfall = append(s.Shortfall[:0], to.Shortfall...)
	s.Days, s.Cost = to.Days, to.Cost
}

// ordersShort returns the number of orders that are not served in full.
func (s *Score) ordersShort() (orders int) {
	for _, shortfall := range s.Shortfall {
		orders += int(shortfall / OrderShort)
	}
	return orders
}

// countMissing notes that a job lost its trip, if change is 1, or got one, if it is -1.
func (s *Solution) countMissing(j *instance.Job, change int32) {
	before := s.missing[j.Demand]
	s.missing[j.Demand] += change
	weight := int64(j.Share)
	if before == 0 || before+change == 0 {
		weight += OrderShort
	}
	s.score.Shortfall[j.Level] += int64(change) * weight
}
