package search

import (
	"math"
	"slices"
)

// offer is a way to serve a place on a day, as far as it can be judged without the program.
type offer struct {
	tour        *tour
	at, depot   int     // at is none if the tour has the visit already
	fixed, unit float64 // the cost of the visit, and of each unit of volume
	room        float64
}

// mood is how one move judges offers. It is drawn anew for each, since no one way is always right.
type mood struct {
	duals   bool    // goods and room cost what the program says, not what they cost to make and keep
	firm    bool    // what can wait for a later visit counts as room
	squeeze float64 // the cost of a unit for which there is no room; the program may make some
	barred  *tour   // it takes no visits, nor with wholly does its owner on any day
	wholly  bool
	depot   int // that new tours leave from if they can, or none
	// A visit may need a carrier's higher steps, or those of only some products, and gains nothing without.
	// So some moves book more steps than may be needed, and pay only for those that the program uses.
	steps   int
	skipped int // a tariff of which it books none
	thrifty bool
}

func (s *searcher) drawMood() {
	// Duals hold only for the smallest change, and at a limit of stock they are its penalty. They mostly mislead.
	s.mood = mood{duals: s.roaming && s.random.Percent(50), firm: s.random.Percent(50), squeeze: math.Inf(1), depot: none}
	if s.random.Percent(50) {
		s.mood.squeeze = float64(s.perVisit / s.perDrop * s.between(0.1, 3))
	}
	if s.roaming && s.random.Percent(40) {
		s.mood.depot = s.below(s.sites.To)
	}
	if s.mostSteps > 0 && s.random.Percent(40) {
		s.mood.steps, s.mood.skipped, s.mood.thrifty = s.below(s.mostSteps+1), s.below(2*s.Products), true
	}
}

func (m *mood) bars(u *tour) bool {
	return u == m.barred || m.wholly && u.truck == m.barred.truck && u.carrier == m.barred.carrier
}

// offers appends those for about a load at a place. If it is served already, they are the tours that
// could join in, or with present, those that serve it.
func (s *searcher) offers(list []offer, t, place int, load float64, present bool) []offer {
	tours, from := s.days[t].level(!s.retailers.Has(place)), len(list)
	s.serving = s.serving[:0]
	for _, u := range tours {
		if s.maybeServed && u.find(place) != none {
			s.serving = append(s.serving, u)
		}
	}
	if present && len(s.serving) > 0 {
		u := s.serving[0]
		return append(list, s.priced(offer{tour: u, at: none, depot: u.depot}, place))
	}
	for _, u := range tours {
		if !u.admits(place) || s.mood.bars(u) || slices.ContainsFunc(s.serving, func(other *tour) bool { return s.exclusive(u, other) }) {
			continue
		}
		o := s.quote(u, place, load)
		if !math.IsInf(o.fixed, 1) && !slices.ContainsFunc(list[from:], func(other offer) bool { return other.beats(&o) }) {
			list = append(list[:from+len(slices.DeleteFunc(list[from:], func(other offer) bool { return o.beats(&other) }))], o)
		}
	}
	return list
}

func (o *offer) beats(other *offer) bool {
	return o.fixed <= other.fixed && o.unit <= other.unit && o.room >= other.room
}

// quote returns a tour's best offer, whose fixed cost is infinite if there is none.
func (s *searcher) quote(u *tour, place int, load float64) offer {
	s.spend(30 + len(u.visits))
	switch {
	case u.truck == nil:
		return s.priced(offer{tour: u}, place)
	case len(u.visits) > 0 && !s.timed && s.PerUnitKm == 0:
		return s.priced(s.shortest(u, place), place)
	case len(u.visits) > 0:
		return s.priced(s.cheapest(u, u.depot, place, load), place)
	}
	best := offer{tour: u, fixed: math.Inf(1)}
	depots, _, _ := s.Level(u.truck.Upper)
	if depots.Has(s.mood.depot) && u.leaves(s.mood.depot) {
		depots.From, depots.To = s.mood.depot, s.mood.depot+1
	}
	for depot := depots.From; depot < depots.To; depot++ {
		if !u.leaves(depot) {
			continue
		}
		if o := s.priced(s.cheapest(u, depot, place, load), place); o.fixed+float64(o.unit*load) < best.fixed+float64(best.unit*load) {
			best = o
		}
	}
	if u.truck.Rental {
		best.fixed += s.rent(u.owner, u.day, nil) - s.rent(u.owner, none, nil)
	}
	return best
}

// shortest is cheapest for a problem in which only distance counts.
func (s *searcher) shortest(u *tour, place int) offer {
	to, from := s.kmTo[place], s.Km[place]
	best, least, before := 0, math.Inf(1), u.depot
	for i := range u.visits {
		after := int(u.visits[i].place)
		if detour := to[before] + from[after] - s.Km[before][after]; detour < least && !s.blink() {
			best, least = i, detour
		}
		before = after
	}
	if detour := to[before] + from[u.depot] - s.Km[before][u.depot]; detour < least {
		best, least = len(u.visits), detour
	}
	return offer{tour: u, at: best, depot: u.depot, fixed: float64(least * s.PerKm)}
}

// blink makes an insertion overlook a position now and then.
func (s *searcher) blink() bool { return s.random.Percent(1) }

// cheapest finds the position at which a load costs least, with the freight of all that takes the detour.
func (s *searcher) cheapest(u *tour, depot, place int, load float64) offer {
	best, least := offer{tour: u, depot: depot, fixed: math.Inf(1)}, math.Inf(1)
	truck, freight := u.truck, s.PerUnitKm/s.profiles[place].volume
	spare := truck.Shift - max(u.hours, truck.Load) - truck.Unload
	km, aboard, before := 0.0, u.load, depot
	for i := 0; i <= len(u.visits); i++ {
		after, dropped := depot, 0.0
		if i < len(u.visits) {
			after, dropped = int(u.visits[i].place), u.visits[i].load
		}
		detour := s.Km[before][place] + s.Km[place][after] - s.Km[before][after]
		hours := float64((s.Hours[before][place] + s.Hours[place][after] - s.Hours[before][after]) * truck.TimeFactor)
		fixed := float64(detour*(s.PerKm+float64(freight*aboard))) + float64(hours*s.PerHour)
		unit := float64(freight * (km + s.Km[before][place]))
		if cost := fixed + float64(unit*load); cost < least && hours <= spare {
			best.at, best.fixed, best.unit, least = i, fixed, unit, cost
		}
		km, aboard, before = km+s.Km[before][after], aboard-dropped, after
	}
	s.spend(4 * len(u.visits))
	return best
}

// priced adds the room of an offer, and what its goods are worth where they are loaded.
func (s *searcher) priced(o offer, place int) offer {
	u, p := o.tour, &s.profiles[place]
	if u.truck == nil {
		worth := math.Inf(1)
		for site := s.sites.From; site < s.sites.To; site++ {
			worth = min(worth, s.worth(p, site, u.day))
		}
		cost, units := s.booking(u)
		o.fixed, o.unit, o.room = cost, worth, max(float64(units*p.volume)-u.load, 0)
		return o
	}
	if o.room = u.truck.Capacity - u.load; s.mood.firm {
		o.room = u.truck.Capacity - u.firm
	}
	if o.room = max(o.room, 0); !u.truck.Upper {
		o.unit += s.worth(p, o.depot, u.day)
	}
	if s.mood.duals && len(u.visits) > 0 {
		o.unit -= s.q.Dual(u.row)
	}
	return o
}

// worth returns that of a unit of volume of a retailer's products at a site.
func (s *searcher) worth(p *profile, site, t int) (worth float64) {
	for _, part := range p.mix {
		if s.mood.duals {
			worth += float64(part.units * s.q.Dual(s.q.ledger[site][part.good][t].row))
		} else {
			worth += float64(part.units * s.plain[site-s.Plants][part.good][t])
		}
	}
	return worth
}

// take accepts an offer.
func (s *searcher) take(o *offer, v visit) {
	u := o.tour
	if s.edit(u); u.truck == nil {
		s.book(u)
	}
	if o.at == none {
		old := &u.visits[u.find(int(v.place))]
		u.load, u.firm, old.load, old.firm = u.load+v.load-old.load, u.firm+v.firm-old.firm, v.load, v.firm
		return
	}
	u.depot = o.depot
	s.insert(u, o.at, v)
}

// force puts a visit into a tour, if that can take it.
func (s *searcher) force(u *tour, v visit) {
	if place := int(v.place); u.admits(place) {
		s.evict(u, place)
		if o := s.quote(u, place, v.load); !math.IsInf(o.fixed, 1) {
			s.take(&o, v)
		}
	}
}

// serve brings a load to a place by the cheapest tours, several if that is allowed and one has too little room.
func (s *searcher) serve(t int, v visit) {
	split := !s.SingleVisit || !s.retailers.Has(int(v.place))
	for {
		load := v.load
		if s.mood.firm {
			load = v.firm
		}
		s.list = s.offers(s.list[:0], t, int(v.place), load, false)
		lack := min(s.mood.squeeze, s.q.penalty)
		if split {
			lack = min(lack, 2*s.perVisit/s.perDrop)
		}
		best, least := (*offer)(nil), math.Inf(1)
		for i := range s.list {
			o := &s.list[i]
			if cost := o.fixed + float64(o.unit*load) + float64(lack*max(load-o.room, 0)); cost < least && (!split || o.room > s.q.Tolerance) {
				best, least = o, cost
			}
		}
		if best == nil {
			return
		}
		if !split || load <= best.room+s.q.Tolerance {
			s.take(best, v)
			return
		}
		s.take(best, visit{place: v.place, load: best.room, firm: best.room})
		v.load, v.firm, s.maybeServed = v.load-best.room, max(v.firm-best.room, 0), true
	}
}
