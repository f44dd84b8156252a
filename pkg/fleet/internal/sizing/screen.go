package sizing

import "github.com/waybill-planner/waybill/pkg/internal/integer"

// hopeless reports whether attempt is sure to take the proposed changes back. It takes most back, and for one or
// two customers on single weekdays without offsets that shows without booking anything.
func (s *search) hopeless(allowed int64) bool {
	if len(s.changes) > 2 || s.terms.Offsets {
		return false
	}
	// tour is what the changes do to a weekday of a vehicle.
	type tour struct {
		load        int64
		vehicle     int32
		stops       int32
		day         uint8
		lost, added uint16 // shapes
	}
	var tours [4]tour
	used, cost := 0, int64(0)
	find := func(at Place) *tour {
		for i := range used {
			if t := &tours[i]; t.vehicle == at.Vehicle && t.day == at.Day {
				return t
			}
		}
		tours[used].vehicle, tours[used].day = at.Vehicle, at.Day
		used++
		return &tours[used-1]
	}
	for i := range s.changes {
		m := &s.changes[i]
		if m.from.shape == daily || m.to.shape == daily { // as is Nowhere's
			return false
		}
		lot, from, to := &s.customers[m.c].lot, find(m.from), find(m.to)
		from.load, from.stops = from.load-lot[m.from.shape], from.stops-1
		leaving := 1 + integer.Count(i == 1 && m.from == s.changes[0].from)
		if int(s.vehicles[m.from.Vehicle].slots[m.from.Day].count[m.from.shape]) == leaving {
			from.lost |= 1 << m.from.shape
		}
		to.load, to.stops, to.added = to.load+lot[m.to.shape], to.stops+1, to.added|1<<m.to.shape
		cost += s.price(m.c, s.kind(m.to.Vehicle), int(m.to.shape)) - s.price(m.c, s.kind(m.from.Vehicle), int(m.from.shape))
	}
	var excess int64
	for i := range used {
		t := &tours[i]
		slot := &s.vehicles[t.vehicle].slots[t.day]
		if int(slot.layers[0].stops+t.stops) > s.terms.MaxStops {
			return true
		}
		over := slot.layers[0].load - s.kind(t.vehicle).capacity
		excess += s.overload(over+t.load) - s.overload(over)
		cost += s.tourCost[slot.present&^t.lost|t.added] - s.tourCost[slot.present]
	}
	return cost>>s.costShift+excess*s.weight > allowed
}
