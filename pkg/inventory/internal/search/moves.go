package search

import (
	"slices"
)

// The moves of this file are blind: they change a little, and leave it to the program to judge.

func (s *searcher) add() {
	u := s.anyOf(s.tours)
	if u == nil {
		return
	}
	_, stops, _ := s.Level(u.upper())
	place := int32(stops.From + s.below(stops.To-stops.From))
	if len(u.visits) > 0 && s.random.Percent(60) {
		place = s.nearPlace(u.visits[s.below(len(u.visits))].place)
	}
	s.force(u, visit{place: place, load: float64(s.perDrop * s.between(0, 1))})
}

func (s *searcher) remove() {
	if u, i := s.anyVisit(); u != nil {
		s.cut(u, i, i+1)
		s.release()
	}
}

func (s *searcher) transfer() {
	u, i := s.anyVisit()
	if u == nil {
		return
	}
	if v, other := u.visits[i], s.peer(u); other != nil {
		s.cut(u, i, i+1)
		s.force(other, v)
		s.release()
	}
}

// neighbour returns a visit in another tour of a day to a place near a given one.
func (s *searcher) neighbour(u *tour, t int, place int32) (*tour, int) {
	tours := s.days[t].level(u.upper())
	for range 4 {
		near, first := int(s.nearPlace(place)), s.below(len(tours)+1)
		for k := range tours {
			if other := tours[(first+k)%len(tours)]; other != u {
				if j := other.find(near); j != none {
					return other, j
				}
			}
		}
	}
	return nil, none
}

func (s *searcher) swap() {
	u, i := s.anyVisit()
	if u == nil {
		return
	}
	t, v := u.day, u.visits[i]
	if s.random.Percent(20) {
		t = s.nearDay(t)
	}
	if other, j := s.neighbour(u, t, v.place); other != nil {
		w := other.visits[j]
		s.cut(u, i, i+1)
		s.cut(other, j, j+1)
		s.force(u, w)
		s.force(other, v)
	}
}

// reverse turns a part of a tour round, so that two places that are near each other come together.
func (s *searcher) reverse() {
	u, i := s.anyVisit()
	if u == nil || u.truck == nil {
		return
	}
	j := u.find(int(s.nearPlace(u.visits[i].place)))
	if j == none || s.random.Percent(10) {
		j = s.below(2)*(len(u.visits)+1) - 1
	}
	after := s.below(2)
	if from, to := max(min(i, j)+after, 0), min(max(i, j)+after, len(u.visits)); to-from > 1 {
		s.edit(u)
		slices.Reverse(u.visits[from:to])
		s.retime(u)
	}
}

// cross lets two trucks exchange the ends of their tours.
func (s *searcher) cross() {
	u, i := s.anyVisit()
	if u == nil || u.truck == nil {
		return
	}
	other, j := s.neighbour(u, u.day, u.visits[i].place)
	if other == nil {
		other, j = s.anyOf(s.days[u.day].level(u.upper())), 0
	}
	if other == u || other.truck == nil {
		return
	}
	s.edit(u)
	s.edit(other)
	if len(other.visits) == 0 && other.leaves(u.depot) {
		other.depot = u.depot
	} else if len(other.visits) > 0 && s.random.Percent(50) {
		slices.Reverse(other.visits)
		j = len(other.visits) - 1 - j
	}
	s.visits = append(s.visits[:0], u.visits[i+1:]...)
	s.graft(u, i+1, other.visits[j:])
	s.graft(other, j, s.visits)
}

// graft replaces the end of a tour. Trucks may share a place, so one that it has kept is not added again.
func (s *searcher) graft(u *tour, at int, end []visit) {
	s.cut(u, at, len(u.visits))
	for _, v := range end {
		if s.SingleVisit && !u.upper() || u.find(int(v.place)) == none {
			u.visits, u.load, u.firm = append(u.visits, v), u.load+v.load, u.firm+v.firm
		}
	}
	s.retime(u)
}
