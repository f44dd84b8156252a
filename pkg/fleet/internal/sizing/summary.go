package sizing

import "slices"

// Summary is the parts of a plan's cost, and its fleet.
type Summary struct {
	Ownership, Tours, Stops, Deliveries, Holding int64
	Vehicles                                     []Use
}

// Use is what a vehicle does.
type Use struct {
	Index, Type, Customers int
	TourTwelfths, PeakLoad int64
}

// Summarise sums up a solver's places.
func (in *Instance) Summarise(places []Place) Summary {
	s := newState(in)
	s.load(places)
	sum := Summary{Ownership: s.ownership}
	for c, at := range places {
		if at != Nowhere {
			sum.Stops += in.kind(at.Vehicle).stops[at.period()]
			sum.Deliveries += in.deliveries[at.period()]
			sum.Holding += in.customers[c].holding[at.period()]
		}
	}
	for _, v := range s.owned() {
		use := Use{Index: int(v), Type: int(in.typeOf[v]), Customers: s.vehicles[v].customers}
		for _, slot := range s.vehicles[v].slots {
			use.TourTwelfths += in.tours[slot.present]
			for _, l := range slot.layers {
				use.PeakLoad = max(use.PeakLoad, share(l.load, 1, loadScale))
			}
		}
		if s.vehicles[v].slots[0].count[daily] > 0 {
			use.TourTwelfths += in.weekend
		}
		sum.Tours += share(in.terms.Tour, use.TourTwelfths, 12)
		sum.Vehicles = append(sum.Vehicles, use)
	}
	return sum
}

// Renumber returns the same plan on the first vehicles of each type.
func (in *Instance) Renumber(places []Place) []Place {
	places = slices.Clone(places)
	numbers, used := map[int32]int32{}, make([]int32, len(in.types))
	for c, at := range places {
		if at == Nowhere {
			continue
		}
		if _, ok := numbers[at.Vehicle]; !ok {
			t := in.typeOf[at.Vehicle]
			numbers[at.Vehicle] = in.types[t].first + used[t]
			used[t]++
		}
		places[c].Vehicle = numbers[at.Vehicle]
	}
	return places
}
