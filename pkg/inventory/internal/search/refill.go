package search

import (
	"cmp"
	"math"
	"slices"
)

// label is a way to serve a retailer up to some day.
type label struct {
	brought, cost float64 // brought includes what was lost for good
	load          float64 // of this day
	parent, offer int32
}

const (
	maxLabels = 16 // of a day
	lookAhead = 8  // the most days that one visit is meant to last
)

// refill chooses the days and tours of a retailer's visits, by dynamic programming over what it has been brought.
// Visits that it has are kept.
func (s *searcher) refill(place int) {
	p := &s.profiles[place]
	s.labels, s.options = append(s.labels[:0], label{parent: none}), s.options[:0]
	from := 0
	for t := range s.Days {
		first, to := len(s.options), len(s.labels)
		s.options = s.offers(s.options, t, place, p.daily, true)
		for l := from; l < to; l++ {
			s.branch(p, t, l, first, to)
		}
		s.spend((to - from) * (1 + len(s.options) - first) * (20 + len(s.labels) - to))
		if from = to; len(s.labels) > from+maxLabels {
			s.thin(from, first)
		}
	}
	best := from
	for l := from; l < len(s.labels); l++ {
		if s.labels[l].cost < s.labels[best].cost {
			best = l
		}
	}
	for t, next := s.Days-1, s.Days; t >= 0; t-- {
		l := s.labels[best]
		if best = int(l.parent); l.offer != none {
			s.take(&s.options[l.offer], visit{place: int32(place), load: l.load, firm: min(l.load, p.between(t, next))})
			next = t
		}
		s.lacking[t] = p.need[t] - s.labels[best].brought - l.load
	}
	if !s.SingleVisit {
		s.topUp(place)
	}
}

// topUp sends more trucks where one is not enough.
func (s *searcher) topUp(place int) {
	added := 0.0
	for t, lack := range s.lacking {
		if lack -= added; lack > s.q.Tolerance && s.served(t, place) {
			s.maybeServed = true
			s.serve(t, visit{place: int32(place), load: lack, firm: lack})
			added += float64(lack * s.rollover())
		}
	}
}

func (s *searcher) served(t, place int) bool {
	return slices.ContainsFunc(s.days[t].lower, func(u *tour) bool { return u.find(place) != none })
}

// rollover returns the share of a shortage that can still be made up for.
func (s *searcher) rollover() float64 {
	if s.NoShortage {
		return 0
	}
	return s.BacklogShare
}

// branch extends a label by no visit, and by each offer with enough to last until some day, or all that fits.
func (s *searcher) branch(p *profile, t, l, firstOffer, firstLabel int) {
	base := s.labels[l]
	extend := func(offer int, load, cost float64) {
		next := label{base.brought + load, base.cost + cost, load, int32(l), int32(offer)}
		if over := next.brought - p.need[t]; over >= -s.q.Tolerance {
			next.cost += float64(over * p.holding[t])
		} else {
			next.brought, next.cost = p.need[t]+float64(over*s.rollover()), next.cost-float64(over*p.short[t])
			if p.strict {
				next.cost -= float64(over * s.q.penalty)
			}
		}
		for i := firstLabel; i < len(s.labels); i++ {
			if old := &s.labels[i]; math.Abs(old.brought-next.brought) <= s.q.Tolerance {
				if next.cost < old.cost {
					*old = next
				}
				return
			}
		}
		s.labels = append(s.labels, next)
	}
	extend(none, 0, 0)
	for i := firstOffer; i < len(s.options); i++ {
		o, last := &s.options[i], 0.0
		for until := t; until <= min(s.Days, t+lookAhead); until++ {
			load := p.most[t] - base.brought
			if until < min(s.Days, t+lookAhead) {
				load = min(load, p.need[until]-base.brought)
			}
			if load <= last {
				continue
			}
			if load <= o.room {
				extend(i, load, o.fixed+float64(o.unit*load))
			} else if last < o.room {
				extend(i, o.room, o.fixed+float64(o.unit*o.room))
			}
			if last = load; load > o.room && !math.IsInf(s.mood.squeeze, 1) && (o.tour.truck == nil || load <= o.tour.truck.Capacity) {
				extend(i, load, o.fixed+float64(o.unit*load)+float64(s.mood.squeeze*(load-o.room)))
			}
		}
	}
}

// thin keeps the labels that are cheapest, once what they have brought is credited at the day's price.
func (s *searcher) thin(from, firstOffer int) {
	credit := 0.0
	for _, o := range s.options[firstOffer:] {
		credit = max(credit, o.unit+s.perVisit/(s.perDrop+s.perDrop))
	}
	slices.SortStableFunc(s.labels[from:], func(a, b label) int {
		return cmp.Compare(a.cost-float64(credit*a.brought), b.cost-float64(credit*b.brought))
	})
	s.labels = s.labels[:from+maxLabels]
}
