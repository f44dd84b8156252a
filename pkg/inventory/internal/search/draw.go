package search

func (s *searcher) below(n int) int { return int(s.random.Below(int32(n))) }

func (s *searcher) between(least, most float64) float64 {
	return least + float64((most-least)*float64(s.random.Next()>>11)/(1<<53))
}

func (s *searcher) anyRetailer() int { return s.retailers.From + s.below(s.Retailers) }

func (s *searcher) anyOf(tours []*tour) *tour {
	if len(tours) == 0 {
		return nil
	}
	return tours[s.below(len(tours))]
}

// anyVisit returns a tour and a position in it, or nil if few tours have any.
func (s *searcher) anyVisit() (*tour, int) {
	for range 20 {
		if u := s.anyOf(s.tours); u != nil && len(u.visits) > 0 {
			return u, s.below(len(u.visits))
		}
	}
	return nil, none
}

func (s *searcher) nearDay(t int) int {
	if s.random.Percent(30) {
		return s.below(s.Days)
	}
	return min(max(t-1+2*s.below(2), 0), s.Days-1)
}

func (s *searcher) nearPlace(place int32) int32 {
	near := s.profiles[place].near
	return near[min(1+s.below(1+s.below(min(len(near), 20))), len(near)-1)]
}

// peer returns a tour of the same level, mostly on the same day.
func (s *searcher) peer(u *tour) *tour {
	t := u.day
	if s.random.Percent(25) {
		t = s.nearDay(t)
	}
	return s.anyOf(s.days[t].level(u.upper()))
}
