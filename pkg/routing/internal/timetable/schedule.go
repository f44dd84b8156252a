package timetable

import (
	"cmp"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Schedule is the choices that fix all times of a route.
type Schedule struct {
	// Cost is that of the time: paid hours, overtime and lateness.
	Cost model.Money

	clock
	earliest model.Time // for the first departure
	rests    int        // that are taken before the last return
	excess   model.Duration
}

// Schedule times some trips, and reports whether they keep to all windows, breaks and hours. It
// allocates nothing. Unless punctual is set, it looks for a later departure only if that can pay.
//
// With one hard window a stop and no breaks, it finds the least cost. Otherwise it tries the few
// departures that mostly do.
func (t *Terms) Schedule(calls []Call, punctual bool) (s Schedule, ok bool) {
	s, ok = t.choose(calls, false, punctual)
	for i := range calls {
		if call := &calls[i]; call.Kind == Stop && call.LateCost != nil && len(call.Windows) > 1 {
			if other, feasible := t.choose(calls, true, punctual); feasible && (!ok || other.beats(&s)) {
				s, ok = other, true
			}
			break
		}
	}
	return s, ok && (t.fixed || s.excess == 0)
}

func (s *Schedule) beats(other *Schedule) bool {
	return cmp.Or(cmp.Compare(s.missed, other.missed), cmp.Compare(s.excess, other.excess), cmp.Compare(s.Cost, other.Cost)) < 0
}

// choose picks the first departure: as much later as shortens the waiting and costs nothing.
func (t *Terms) choose(calls []Call, patient, punctual bool) (best Schedule, ok bool) {
	best, ok = t.forward(calls, t.Free, patient)
	matters := t.Kind.Cost.PerHour > 0 || t.Kind.MaxDuration != nil && t.Began == 0
	if !ok || t.Running || calls[0].Kind != Leave || !matters && !punctual {
		return best, ok
	}
	if t.Waves != nil {
		return t.chooseWave(calls, best, matters), true
	}
	const jumps = 3
	for tried, jump := best, 0; ; jump++ {
		if delay := min(tried.waited, tried.slack); delay > 0 {
			if later, ok := t.forward(calls, tried.depart.Add(delay), patient); ok && !tried.beats(&later) {
				tried = later
			}
		}
		if jump == 0 || tried.beats(&best) {
			best = tried
		}
		if tried.waited == 0 || !matters || jump == jumps {
			return best, true
		}
		// The waiting that is left can go only by way of other windows, or of lateness.
		if tried, ok = t.forward(calls, tried.depart.Add(tried.waited), patient); !ok {
			return best, true
		}
	}
}

// forward does everything as early as it can. It finds the places of the breaks by keeping, from
// call to call, the best clock for each number of them that is behind it.
func (t *Terms) forward(calls []Call, earliest model.Time, patient bool) (s Schedule, ok bool) {
	start := clock{now: t.OffRoad, slack: boundless, patient: patient}
	if calls[0].Kind != Leave { // it is on the road
		start.now, start.depart, start.left = earliest, earliest, true
	}
	if len(t.Rests) == 0 {
		for i := range calls {
			if start.reach(t, &calls[i], calls[i].Leg.Duration, earliest); start.missed > 0 && !t.fixed {
				return s, false
			}
		}
		return t.finish(&start, 0, earliest)
	}
	clocks, live := [model.MaxBreaks + 1]clock{start}, [model.MaxBreaks + 1]bool{true}
	for i := range calls {
		for behind := len(t.Rests); behind >= 0; behind-- { // downwards, since each writes only upwards
			c, drive, was := clocks[behind], calls[i].Leg.Duration, live[behind]
			live[behind] = false
			for rests := behind; was; rests++ {
				next := c
				next.reach(t, &calls[i], drive, earliest)
				if (t.fixed || next.missed == 0) && (!live[rests] || next.ahead(&clocks[rests])) {
					clocks[rests], live[rests] = next, true
				}
				if was = rests < len(t.Rests); was {
					c.rest(&t.Rests[rests], &drive)
					c.taken[rests] = int32(i)
				}
			}
		}
	}
	for rests := range len(t.Rests) + 1 {
		if !live[rests] {
			continue
		}
		if ended, feasible := t.finish(&clocks[rests], rests, earliest); feasible && (!ok || ended.beats(&s)) {
			s, ok = ended, true
		}
	}
	return s, ok
}

// finish prices a route that has ended, after which the other breaks must still fit.
func (t *Terms) finish(c *clock, rests int, earliest model.Time) (Schedule, bool) {
	s := Schedule{clock: *c, earliest: earliest, rests: rests}
	if rests < len(t.Rests) {
		after := *c
		for i := rests; i < len(t.Rests); i++ {
			after.rest(&t.Rests[i], new(model.Duration))
		}
		s.missed, s.slack = after.missed, after.slack
	}
	if !t.fixed && (s.missed > 0 || c.now > t.Deadline) {
		return s, false
	}
	kind, paidFrom := t.Kind, c.depart
	over := t.Overtime(cmp.Or(t.Began, c.depart), c.now)
	if s.excess = max(over-kind.Overtime.Max, 0); t.Running {
		paidFrom, over = t.OffRoad, over-t.Overtime(t.Began, t.OffRoad)
	}
	s.Cost = c.late
	if kind.Cost.PerHour > 0 || over > 0 {
		s.Cost += kind.Cost.PerHour.For(c.now.Sub(paidFrom)) + kind.Overtime.PerHour.For(min(over, kind.Overtime.Max))
	}
	return s, true
}
