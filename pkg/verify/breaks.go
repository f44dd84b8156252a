package verify

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

func restNamed(shift *model.Shift, id model.ID) int {
	return slices.IndexFunc(shift.Rests, func(r model.Rest) bool { return r.ID == id })
}

// checkBreak checks one listed break, which is taken at here.
func (t *trip) checkBreak(stop *model.Stop, here *model.Location) {
	at := restNamed(t.shift, stop.Break)
	if at < 0 {
		t.faultf("", "the shift has no break %q to take", stop.Break)
		return
	}
	rest, start := t.shift.Rests[at], model.TimeOf(stop.Start)
	if stop.Start.Before(stop.Arrive) {
		t.faultf("", "break %s starts before it arrives", rest.ID)
	}
	t.expectTime("", "the leave of break "+string(rest.ID), stop.Leave, start.Add(rest.Duration))
	if stop.Order != "" || !equal(stop.Quantity, nil) || stop.Late != 0 || stop.Meta != "" {
		t.faultf("", "break %s has an order, a quantity, late_s or meta", rest.ID)
	}
	if t.fixed {
		return
	}
	if first, possible := earliestStart(rest, start); !possible || first != start {
		t.faultf("", "break %s starts at %s, outside its windows", rest.ID, t.show(stop.Start))
	}
	if !stop.Location.Equal(*here) {
		t.faultf("", "the location of break %s should be %v", rest.ID, *here)
	}
}

func earliestStart(rest model.Rest, from model.Time) (model.Time, bool) {
	for _, w := range rest.Windows {
		if w.End >= from {
			return max(from, w.Start), true
		}
	}
	return 0, false
}

// listedRests returns the trip on which each rest is listed, from 1, or 0 for one that is not.
func (c *checker) listedRests(shift *model.Shift, trips []model.Trip) []int {
	listed, previous := make([]int, len(shift.Rests)), -1
	for i := range trips {
		for s := range trips[i].Stops {
			stop := &trips[i].Stops[s]
			if at := restNamed(shift, stop.Break); stop.Action == model.TakeBreak && at >= 0 {
				if at <= previous {
					c.fault("vehicle %s: break %s is repeated or out of order", shift.Vehicle, stop.Break)
				}
				listed[at], previous = i+1, at
			}
		}
	}
	return listed
}

// checkRests checks that each break is listed in its turn, or else fits into time off the road.
// Taking each as early as possible leaves the most room for the rest.
func (c *checker) checkRests(shift *model.Shift, trips []model.Trip) {
	if len(shift.Rests) == 0 {
		return
	}
	listed, fixed := c.listedRests(shift, trips), fixedTrips(shift)
	if len(trips) <= fixed {
		return
	}
	// A pause is time off the road. Pause n follows the nth trip, and pause 0 comes before the first.
	pause, from := 0, min(cmp.Or(shift.Spent.Returned, shift.Start), model.TimeOf(trips[0].Depart))
	for i, rest := range shift.Rests {
		if listed[i] > 0 {
			pause, from = listed[i], model.TimeOf(trips[listed[i]-1].Return)
			continue
		}
		lastPause := len(trips)
		if next := slices.IndexFunc(listed[i:], func(trip int) bool { return trip > 0 }); next >= 0 {
			lastPause = listed[i+next] - 1
		}
		if fixed > 0 && (lastPause < fixed || rest.Windows[len(rest.Windows)-1].End < model.TimeOf(trips[fixed-1].Return)) {
			continue // a fixed trip has passed it by
		}
		if n, end, fits := fitRest(rest, trips, shift.Type.Reload, pause, lastPause, from); fits {
			pause, from = n, end
		} else {
			c.fault("vehicle %s: break %s is not listed, and does not fit into time off the road", shift.Vehicle, rest.ID)
		}
	}
}

// fitRest returns the first pause with room for a rest that starts no earlier than from, and when
// the rest ends there.
func fitRest(rest model.Rest, trips []model.Trip, reload model.Duration, first, last int, from model.Time) (int, model.Time, bool) {
	for n := first; n <= last; n++ {
		until := model.Never
		if n < len(trips) {
			until = model.TimeOf(trips[n].Depart)
		}
		if n > 0 {
			from, until = max(from, model.TimeOf(trips[n-1].Return)), until.Add(-reload)
		}
		if start, possible := earliestStart(rest, from); possible && start.Add(rest.Duration) <= until {
			return n, start.Add(rest.Duration), true
		}
	}
	return 0, 0, false
}
