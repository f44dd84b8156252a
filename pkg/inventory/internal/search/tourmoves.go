package search

import (
	"math"
	"slices"
)

// The moves of this file are blind too, and work on whole tours.

// assign gives a tour the course of another, as far as it may have it.
func (s *searcher) assign(u *tour, c *course) {
	s.edit(u)
	s.cut(u, 0, len(u.visits))
	if u.truck != nil && u.leaves(c.depot) {
		u.depot = c.depot
	}
	for i := range min(len(u.steps), len(c.steps)) {
		u.steps[i] = min(c.steps[i], len(s.tariff(u, i)))
	}
	for _, v := range c.visits {
		if u.admits(int(v.place)) {
			s.evict(u, int(v.place))
			s.insert(u, len(u.visits), v)
		}
	}
	s.spend(len(c.visits) * s.Retailers / 4)
}

// exchange swaps the courses of two tours.
func (s *searcher) exchange(a, b *tour) {
	if a != nil && b != nil && a != b && (a.truck == nil) == (b.truck == nil) {
		s.spare[0].set(&a.course)
		s.spare[1].set(&b.course)
		s.cut(b, 0, len(b.visits))
		s.assign(a, &s.spare[1])
		s.assign(b, &s.spare[0])
	}
}

// trade lets two trucks swap tours, on one day or on several.
func (s *searcher) trade() {
	u, _ := s.anyVisit()
	if u == nil {
		return
	}
	other := s.peer(u)
	if other != nil && other.day != u.day {
		s.exchange(u, other)
		return
	}
	for t, to := s.span(u.day); t < to && other != nil; t++ {
		s.exchange(s.on(u, t), s.on(other, t))
	}
}

// repeat copies a tour, or all of a level, or a whole day, to other days.
func (s *searcher) repeat() {
	model, _ := s.anyVisit()
	if model == nil {
		return
	}
	d, scope := &s.days[model.day], s.below(4)
	for t, to := s.span(s.nearDay(model.day)); t < to; t++ {
		for _, tours := range [...][]*tour{d.upper, d.lower} {
			for _, u := range tours {
				chosen := u == model || scope == 2 && u.upper() == model.upper() || scope == 3
				if other := s.on(u, t); chosen && other != nil && other != u {
					s.assign(other, &u.course)
				}
			}
		}
	}
}

// swapDays exchanges all tours of two days.
func (s *searcher) swapDays() {
	a := s.below(s.Days)
	b := s.nearDay(a)
	if a == b || s.Retailers > 30 && s.random.Percent(90) {
		return
	}
	both := slices.Concat(s.days[a].upper, s.days[a].lower, s.days[b].upper, s.days[b].lower)
	for _, u := range both {
		s.cut(u, 0, len(u.visits))
	}
	for _, u := range both {
		if other := s.on(u, a+b-u.day); other != nil {
			s.assign(u, &other.former)
		}
	}
}

// rehome starts a tour from another depot, on one day or on several, and may have inputs brought there.
func (s *searcher) rehome() {
	model, _ := s.anyVisit()
	if model == nil || model.truck == nil {
		return
	}
	depots, _, _ := s.Level(model.upper())
	depot, supply := depots.From+s.below(depots.To-depots.From), !model.upper() && s.random.Percent(50)
	for t, to := s.span(model.day); t < to && model.leaves(depot); t++ {
		u := s.on(model, t)
		if u == nil || len(u.visits) == 0 {
			continue
		}
		s.visits = append(s.visits[:0], u.visits...)
		s.cut(u, 0, len(u.visits))
		u.depot = depot
		for _, v := range s.visits {
			if o := s.cheapest(u, depot, int(v.place), v.load); !math.IsInf(o.fixed, 1) {
				s.insert(u, o.at, v)
			}
		}
		if hauler := s.anyOf(s.days[t].upper); supply && hauler != nil {
			s.redirect(hauler, depot)
		}
	}
}

// redirect sends an upper truck to a site, besides its others or instead of them.
func (s *searcher) redirect(u *tour, site int) {
	if s.random.Percent(50) {
		s.cut(u, 0, len(u.visits))
	}
	s.force(u, visit{place: int32(site), load: float64(u.truck.Capacity * s.between(0, 1))})
}

// haul sends an upper truck to a site or leaves it idle, on one day or on several.
func (s *searcher) haul() {
	model := s.anyOf(s.days[s.below(s.Days)].upper)
	if model == nil {
		return
	}
	site, idle := s.sites.From+s.below(s.Sites), s.random.Percent(25)
	for t, to := s.span(model.day); t < to; t++ {
		if u := s.on(model, t); u != nil && idle {
			s.cut(u, 0, len(u.visits))
		} else if u != nil {
			s.redirect(u, site)
		}
	}
}

// rebook changes the steps of a carrier's day, for one tariff or for all, and may shift them to another day.
func (s *searcher) rebook() {
	u := s.anyOf(s.days[s.below(s.Days)].carriers)
	other, change, only := s.on(u, s.nearDay(u.day)), 2*s.below(2)-1, s.below(2*len(u.steps))
	for range 1 + s.below(2) {
		s.edit(u)
		for i := range u.steps {
			if only == i || only >= len(u.steps) {
				u.steps[i] = min(max(u.steps[i]+change, 0), len(s.tariff(u, i)))
			}
		}
		u, change = other, -change
	}
}
