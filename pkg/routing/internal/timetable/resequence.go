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
// if it finds none. The first drop stays first, and its leg begins at start. It leaves breaks out of account.
func (t *tour) lessLate(drops []model.Drop, start model.Time) []model.Drop {
	// With goods to load on the way, another sequence could overload the vehicle.
	if len(drops) < 3 || slices.ContainsFunc(drops, func(d model.Drop) bool { return d.Action() != model.Deliver }) {
		return nil
	}
	s := sequencer{tour: t, start: start, sequence: make([]int, len(drops))}
	for i := range s.sequence {
		s.sequence[i] = i
	}
	given := s.lateness(math.MaxInt64)
	if given == 0 {
		return nil
	}
	s.measure()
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
	tour     *tour
	start    model.Time
	sequence []int         // of positions in the tour
	legs     [][]model.Leg // from each movable position to those and the one after them
	timed    int
}

func (s *sequencer) measure() {
	travel, locations := s.tour.problem.TravelOf(s.tour.Kind), s.tour.places
	places := make([]model.Place, min(len(s.sequence), movableDrops)+1)
	for i := range places {
		if locations[i] != nil {
			places[i] = travel.Place(*locations[i])
		}
	}
	s.legs = make([][]model.Leg, len(places)-1)
	for from := range s.legs {
		s.legs[from] = make([]model.Leg, len(places))
		for to := range places {
			if locations[to] != nil {
				s.legs[from][to] = travel.Leg(&places[from], &places[to])
			}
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
	t, last := s.tour, len(s.sequence)-1
	c, total, here := clock{now: s.start}, model.Duration(0), -1
	for _, next := range s.sequence {
		s.timed++
		call := t.calls[next]
		if next != here+1 {
			if call.Leg, call.Stays = s.legs[here][next], t.places[here].SamePlace(*t.places[next]); call.Leg.Road != model.Open {
				return limit
			}
		}
		if total += c.reach(&t.Terms, &call, call.Leg.Duration, 0); total+c.missed >= limit {
			return limit
		}
		here = next
	}
	if here != last && s.legs[here][last+1].Road != model.Open {
		return limit
	}
	return total + c.missed
}
