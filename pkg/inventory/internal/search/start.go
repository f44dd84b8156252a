package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// adopt edits the tours to those of a schedule, less what breaks a rule.
func (s *searcher) adopt(from network.Schedule) {
	for _, u := range s.tours {
		s.cut(u, 0, len(u.visits))
		clear(u.steps)
	}
	for t, d := range from {
		for _, tour := range d.Tours {
			if u := s.days[t].byTruck[tour.Truck]; u != nil {
				s.adoptTour(u, tour)
			}
		}
		for _, u := range s.days[t].carriers {
			s.adoptShipments(u, d.Shipments)
		}
	}
}

func (s *searcher) adoptTour(u *tour, from network.Tour) {
	c := course{depot: from.Depot}
	for _, stop := range from.Stops {
		c.visits = append(c.visits, visit{place: int32(stop.Place)})
	}
	for s.assign(u, &c); !s.appraise(u); {
		s.cut(u, len(u.visits)-1, len(u.visits))
	}
}

func (s *searcher) adoptShipments(u *tour, shipments []network.Shipment) {
	volumes := make([]float64, len(u.steps))
	for _, m := range shipments {
		switch {
		case m.Carrier != u.owner:
		case s.sites.Has(m.Place):
			volumes[min(m.Good-s.Inputs, len(volumes)-1)] += m.Quantity
		case u.admits(m.Place):
			s.evict(u, m.Place)
			s.insert(u, len(u.visits), visit{place: int32(m.Place)})
		}
	}
	for i, volume := range volumes {
		u.steps[i] = s.stepsFor(u, i, volume*(1-1e-7))
	}
}

// pin records the quantities of an adopted schedule, if they still fit. Rounding might not find them again.
func (s *searcher) pin(from network.Schedule) {
	carried := map[int32]float64{}
	fix := func(u *tour, place, good int, units float64) { carried[s.carrying(u, place, good)] = units }
	for t, d := range from {
		for _, tour := range d.Tours {
			for _, stop := range tour.Stops {
				for good, units := range stop.Drop {
					fix(s.days[t].byTruck[tour.Truck], stop.Place, good, units)
				}
			}
		}
		for _, m := range d.Shipments {
			fix(s.days[t].carriers[m.Carrier], m.Place, m.Good, m.Quantity)
		}
	}
	mark := s.q.Mark()
	s.eachCarried(func(j int32) { // what the schedule does not carry is pinned too, or it might come back as a fraction
		_, most := s.q.Bounds(j)
		units := min(max(math.Round(carried[j]), 0), most)
		s.q.Bound(j, units, units)
	})
	if s.q.Solve(math.Inf(1)) {
		s.record()
	}
	s.q.Undo(mark)
}

// carrying returns the column of what a tour, which may be nil, drops or collects at a place, or none.
func (s *searcher) carrying(u *tour, place, good int) int32 {
	if u == nil {
		return none
	}
	if u.truck == nil && s.sites.Has(place) {
		if pickups := s.q.held[u.owner][good][u.day].pickups; pickups != nil {
			return pickups[place-s.sites.From]
		}
	}
	j := int32(none)
	if i := u.find(place); i != none {
		for j = u.visits[i].column; j != none && s.q.goodOf[j] != good; {
			j = s.q.sibling[j]
		}
	}
	return j
}
