package search

import (
	"cmp"
	"slices"
)

// The moves of this file take out many visits, and put them back where they seem cheapest.

// strings lists runs of visits on a day, from the tours nearest to a place.
func (s *searcher) strings(t, seed, wanted int) {
	s.places, s.ruined = s.places[:0], s.ruined[:0]
	tours := s.days[t].level(!s.retailers.Has(seed))
	near := s.profiles[seed].near
	for _, place := range near[:min(len(near), 4*wanted+10)] {
		for _, u := range tours {
			i := u.find(int(place))
			if i == none || slices.Contains(s.ruined, u) && (slices.Contains(s.places, place) || s.random.Percent(70)) {
				continue
			}
			length := 1 + s.below(min(len(u.visits), wanted-len(s.places)))
			from := min(max(i-s.below(length), 0), len(u.visits)-length)
			s.ruined = append(s.ruined, u)
			if s.note(u.visits[from : from+length]); len(s.places) >= wanted {
				return
			}
		}
		s.spend(s.Retailers / 4)
	}
}

// note adds the places of some visits to those that a move works on.
func (s *searcher) note(visits []visit) {
	for _, v := range visits {
		if !slices.Contains(s.places, v.place) {
			s.places = append(s.places, v.place)
		}
	}
}

// order sorts the places by chance, by size, or by their distance from a depot.
func (s *searcher) order() {
	s.random.Shuffle(s.places)
	km := s.Km[s.sites.From+s.below(s.Sites)]
	switch draw := s.below(10); {
	case draw < 3:
		slices.SortStableFunc(s.places, func(a, b int32) int { return cmp.Compare(s.profiles[b].daily, s.profiles[a].daily) })
	case draw < 5:
		slices.SortStableFunc(s.places, func(a, b int32) int { return cmp.Compare(km[b], km[a]) })
	case draw < 6:
		slices.SortStableFunc(s.places, func(a, b int32) int { return cmp.Compare(km[a], km[b]) })
	}
}

// reroute moves some visits within their day.
func (s *searcher) reroute() {
	if u, i := s.anyVisit(); u != nil {
		s.strings(u.day, int(u.visits[i].place), 1+s.below(s.size(15)))
		s.reserve(u.day)
	}
}

// size returns the most places that a move should work on.
func (s *searcher) size(most int) int { return min(most, 2+s.Retailers/3) }

// reserve serves the places anew on a day, with the loads that they had.
func (s *searcher) reserve(t int) {
	s.order()
	s.visits = s.visits[:0]
	for _, place := range s.places {
		s.visits = append(s.visits, s.withdraw(t, int(place)))
	}
	for _, v := range s.visits {
		s.maybeServed = false
		s.serve(t, v)
	}
}

// replan plans all visits of some retailers anew.
func (s *searcher) replan() {
	seed, wanted := s.anyRetailer(), 1+s.below(s.size(12))
	if s.strings(s.below(s.Days), seed, wanted); len(s.places) == 0 || s.random.Percent(30) {
		s.places = append(s.places[:0], s.profiles[seed].near[:min(wanted, s.Retailers)]...)
	}
	if s.random.Percent(20) {
		if other := int32(s.anyRetailer()); !slices.Contains(s.places, other) {
			s.places = append(s.places, other)
		}
	}
	s.forget()
	s.refillAll(false)
}

// forget removes all visits to the places.
func (s *searcher) forget() {
	s.stamp++
	for _, place := range s.places {
		s.seen[place] = s.stamp
	}
	for _, u := range s.tours {
		for i := len(u.visits) - 1; i >= 0; i-- {
			if s.seen[u.visits[i].place] == s.stamp {
				s.cut(u, i, i+1)
			}
		}
		s.spend(len(u.visits))
	}
}

func (s *searcher) refillAll(maybeServed bool) {
	s.order()
	for _, place := range s.places {
		if s.maybeServed = maybeServed; !s.stopped {
			s.refill(int(place))
		}
	}
	s.release()
}

// release gives up the steps of a carrier's day that has lost all its visits. Now and then they stay, for later days.
func (s *searcher) release() {
	for _, u := range s.edited {
		if u.truck == nil && len(u.visits) == 0 && len(u.former.visits) > 0 && s.random.Percent(90) {
			clear(u.steps)
		}
	}
}

// span returns a day alone, or a run of days around it, since a hire or a habit pays only over several.
func (s *searcher) span(t int) (from, to int) {
	switch s.below(4) {
	case 0:
		return 0, s.Days
	case 1:
		return s.below(t + 1), t + 1 + s.below(s.Days-t)
	default:
		return t, t + 1
	}
}

// on returns the tour of the same owner on another day, or nil.
func (s *searcher) on(u *tour, t int) *tour {
	if u.truck == nil {
		return s.days[t].carriers[u.owner]
	}
	return s.days[t].byTruck[u.owner]
}

// shut empties a tour, or all of its owner, and finds other ways to serve their places.
func (s *searcher) shut() {
	u, _ := s.anyVisit()
	if u == nil {
		return
	}
	s.mood.barred, s.mood.wholly = u, s.random.Percent(30)
	daily := u.upper() || s.random.Percent(30)
	s.places = s.places[:0]
	for t := range s.Days {
		if other := s.on(u, t); other != nil && s.mood.bars(other) {
			if s.note(other.visits); daily {
				s.reserve(t)
				s.places = s.places[:0]
			}
			if other.truck == nil {
				s.edit(other)
				clear(other.steps)
			}
		}
	}
	if !daily {
		s.forget()
		s.refillAll(false)
	}
}

// open makes an owner serve a retailer on some days whatever it costs, and lets the neighbours join it.
func (s *searcher) open() {
	t, seed := s.below(s.Days), s.anyRetailer()
	u := s.anyOf(s.days[t].lower)
	if u == nil {
		return
	}
	s.places = s.places[:0]
	wanted := 1 + s.below(s.size(12))
	for _, place := range s.profiles[seed].near {
		if u.admits(int(place)) && len(s.places) < wanted {
			s.places = append(s.places, place)
		}
	}
	if len(s.places) == 0 {
		return
	}
	forced := s.places[:1]
	if u.truck == nil && s.random.Percent(50) {
		forced = s.places
	}
	if other, _ := s.anyVisit(); other != nil && other != u && !other.upper() && len(other.visits) <= 12 && s.random.Percent(40) {
		s.note(other.visits)
		s.mood.barred, s.mood.wholly = other, s.on(other, t) != u && s.random.Percent(50)
	}
	s.forget()
	supply := s.random.Percent(40)
	for t, to := s.span(t); t < to; t++ {
		if other := s.on(u, t); other != nil {
			for _, place := range forced {
				s.force(other, visit{place: place})
			}
			if supply {
				s.feed(other)
			}
		}
	}
	s.refillAll(true)
}

// feed has inputs brought to the site that a tour loads at, if none are. Neither level gains without the other.
func (s *searcher) feed(u *tour) {
	site, haulers := u.depot, s.days[u.day].upper
	if u.truck == nil {
		site = s.sites.From + s.below(s.Sites)
	}
	if len(haulers) > 0 && !slices.ContainsFunc(haulers, func(h *tour) bool { return h.find(site) != none }) {
		s.redirect(s.anyOf(haulers), site)
	}
}

// postpone moves a run of visits to another day, earlier or later, and plans their other visits anew.
func (s *searcher) postpone() {
	u, i := s.anyVisit()
	if u == nil || u.upper() {
		return
	}
	target := s.anyOf(s.days[s.nearDay(u.day)].lower)
	if target == nil {
		return
	}
	from, to := 0, len(u.visits)
	if s.random.Percent(70) {
		from, to = i, min(to, i+1+s.below(20))
	}
	s.places = s.places[:0]
	s.note(u.visits[from:to])
	s.forget()
	for _, place := range s.places {
		s.force(target, visit{place: place})
	}
	s.refillAll(true)
}
