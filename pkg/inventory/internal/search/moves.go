package search

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// The moves of this file are blind: they change a little, and leave it to the program to judge.

// move edits tours. It may break the rules that appraise checks, but no others.
type move struct {
	make   func(*searcher)
	weight int
}

// repertoire lists the moves that a problem has a use for, each as often as it should be drawn.
func (s *searcher) repertoire() (list []func(*searcher)) {
	depots, carriers := integer.Count(s.Sites > 1 || s.Plants > 1), integer.Count(len(s.Carriers) > 0)
	days, upper := integer.Count(s.Days > 1), integer.Count(s.Plants > 0)
	loose := 1 + 3*integer.Count(!s.SingleVisit)
	for _, m := range []move{
		{(*searcher).reroute, 10}, {(*searcher).replan, 20}, {(*searcher).shut, 1}, {(*searcher).open, 3}, {(*searcher).postpone, 2 * days},
		{(*searcher).add, 2 * loose}, {(*searcher).remove, loose}, {(*searcher).transfer, 2 * loose}, {(*searcher).swap, 2 * loose},
		{(*searcher).reverse, 4}, {(*searcher).cross, 4}, {(*searcher).trade, loose}, {(*searcher).repeat, loose * days},
		{(*searcher).swapDays, days}, {(*searcher).rehome, 5 * depots}, {(*searcher).haul, 6 * upper}, {(*searcher).rebook, 4 * carriers},
	} {
		for range m.weight {
			list = append(list, m.make)
		}
	}
	return list
}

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
	u.visits = append(u.visits[:i+1], other.visits[j:]...)
	other.visits = append(other.visits[:j], s.visits...)
}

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
