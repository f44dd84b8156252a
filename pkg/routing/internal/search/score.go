package search

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Score is the objective. Its fields count in the order given, and less is better.
type Score struct {
	// Shortfall has an entry for each priority, highest first: OrderShort for every order that is
	// not served in full, plus the shares that are left.
	Shortfall []int64
	Days      int64 // summed over the orders, each by its last part
	Cost      int64
}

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
		orders += int(shortfall / instance.OrderShort)
	}
	return orders
}

// standing is how far a job is served.
type standing struct {
	units, day int64
	parts      int32
	home       bool // some part is on its published vehicle
}

func (s *Solution) standing(job int32) (st standing) {
	j, first := &s.in.Jobs[job], s.anyVisit(job)
	for visit := first; visit != none && (visit != first || st.parts == 0); visit = s.nodes[visit].twin {
		st = st.with(j, &s.trips[s.nodes[visit].trip], s.goods[visit].units)
	}
	return st
}

func (st standing) with(j *instance.Job, tr *trip, units int64) standing {
	return standing{st.units + units, max(st.day, tr.class.Day), st.parts + 1, st.home || j.Home == tr.vehicle}
}

// complete reports whether all that is due of a job is served.
func (s *Solution) complete(job int32) bool {
	if j := &s.in.Jobs[job]; j.Divided {
		return s.standing(job).units == j.Due
	}
	return s.served(job)
}

// book adds what a job counts for to the score, or takes it off if sign is -1.
func (s *Solution) book(j *instance.Job, st standing, sign int64) {
	if j.Action == model.PickUp {
		return // its delivery speaks for both
	}
	if owed := j.Due - st.units; owed > 0 {
		st.day, s.score.Cost = max(st.day, j.Day), s.score.Cost+sign*j.Price
		if j.Weight > 0 {
			s.score.Shortfall[j.Level] += sign * (j.Weight + instance.Share(owed, j.Units))
		}
	}
	if s.score.Days += sign * st.day; st.parts > 0 && j.Home != none && !st.home {
		s.score.Cost += sign * s.in.MoveCost
	}
}
