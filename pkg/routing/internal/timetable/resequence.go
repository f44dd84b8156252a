package timetable

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Resequencing runs on every repair, for every late vehicle, so it is bounded twice.
const (
	movableDrops = 40      // only the next so many may change places
	timedStops   = 100_000 // for one trip, over all sequences tried
)

// lessLate returns the drops of a trip on the road in a sequence with less total lateness, or nil
// if it finds none. The first drop stays first, and its leg begins at clock.
func lessLate(p *model.Problem, tour *Tour, drops []model.Drop, clock model.Time, depot *model.Depot) []model.Drop {
	if len(drops) < 3 {
		return nil
	}
	s := sequencer{tour: tour, start: clock, sequence: make([]int, len(drops))}
	for i := range s.sequence {
		s.sequence[i] = i
	}
	given := s.lateness(math.MaxInt64)
	if given == 0 {
		return nil
	}
	s.measure(p, depot)
	if s.descend(given) == given {
		return nil
	}
	better := make([]model.Drop, len(drops))
	for i, from := range s.sequence {
		better[i] = drops[from]
	}
	return better
}

type sequencer struct {
	tour     *Tour
	start    model.Time
	sequence []int         // of positions in the tour
	legs     [][]model.Leg // from each movable position to those and the one after them
	timed    int
}

func (s *sequencer) measure(p *model.Problem, depot *model.Depot) {
	calls := s.tour.Calls
	places := make([]model.Place, min(len(calls), movableDrops)+1)
	for i := range places {
		location := depot.Location
		if i < len(calls) {
			location = calls[i].Order.Location
		}
		places[i] = p.Travel.Place(location)
	}
	s.legs = make([][]model.Leg, len(places)-1)
	for from := range s.legs {
		s.legs[from] = make([]model.Leg, len(places))
		for to := range places {
			s.legs[from][to] = p.Travel.Leg(&places[from], &places[to])
		}
	}
}

// descend moves one stop at a time for as long as that helps, and returns the lateness left.
func (s *sequencer) descend(least model.Duration) model.Duration {
	for improved := true; improved; {
		improved = false
		for from := 1; from < len(s.legs); from++ {
			for to := 1; to < len(s.legs) && least > 0 && s.timed < timedStops; to++ {
				s.move(from, to)
				if late := s.lateness(least); late < least {
					least, improved = late, true
				} else {
					s.move(to, from)
				}
			}
		}
	}
	return least
}

func (s *sequencer) move(from, to int) {
	moved := s.sequence[from]
	s.sequence = slices.Insert(slices.Delete(s.sequence, from, from+1), to, moved)
}

// lateness returns the total of the present sequence. It returns limit if the total is no less, or
// if the sequence needs a new leg that cannot be driven.
func (s *sequencer) lateness(limit model.Duration) model.Duration {
	calls := s.tour.Calls
	clock, total, here := s.start, model.Duration(0), -1
	for _, next := range s.sequence {
		s.timed++
		call := &calls[next]
		leg := call.Leg
		if next != here+1 {
			if leg = s.legs[here][next]; leg.Road != model.Open {
				return limit
			}
		}
		clock = max(clock.Add(leg.Duration), call.Window.Start)
		if total += max(clock.Sub(call.Window.End), 0); total >= limit {
			return limit
		}
		clock, here = clock.Add(call.Order.Service), next
	}
	if here != len(calls)-1 && s.legs[here][len(calls)].Road != model.Open {
		return limit
	}
	return total
}
