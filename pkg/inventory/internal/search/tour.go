package search

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// tour is the day of a truck or of a carrier, whose visits have no order.
type tour struct {
	day, owner int // the owner is the number of the truck, or that of the carrier
	truck      *network.Truck
	carrier    *network.Carrier
	row        int32   // of a truck's capacity
	volumes    []int32 // by tariff: the column of what a carrier collects
	course
	former course // while it is edited
	edited bool
}

// course is what the search chooses for a tour.
type course struct {
	depot  int
	visits []visit
	steps  []int // by tariff: how many are paid for

	cost       float64 // of driving, or of the steps
	hours      float64 // of work; kept up to date only under a shift
	load, firm float64 // the sums over the visits
}

type visit struct {
	place      int32
	column     int32   // of its first good, or fresh
	km         float64 // from the depot, as its columns are priced
	load, firm float64 // in volume: what it brings, and how much of that cannot wait for the next visit
}

const fresh = -2

func (c *course) set(from *course) {
	visits, steps := append(c.visits[:0], from.visits...), append(c.steps[:0], from.steps...)
	*c = *from
	c.visits, c.steps = visits, steps
}

func (c *course) find(place int) int {
	for i := range c.visits {
		if int(c.visits[i].place) == place {
			return i
		}
	}
	return none
}

func (u *tour) upper() bool { return u.truck != nil && u.truck.Upper }

func (u *tour) admits(place int) bool {
	if u.truck == nil {
		return u.carrier.Covers[place]
	}
	return !u.truck.Banned[place]
}

func (u *tour) leaves(depot int) bool { return u.truck.Home < 0 || u.truck.Home == depot }

// day holds the tours that can be made on one.
type day struct {
	upper, trucks, carriers []*tour
	lower                   []*tour // the trucks and then the carriers
	byTruck                 []*tour // nil outside of its term
}

func (d *day) level(upper bool) []*tour {
	if upper {
		return d.upper
	}
	return d.lower
}

func (s *searcher) addTours() {
	s.days = make([]day, s.Days)
	for t := range s.days {
		d := &s.days[t]
		d.byTruck = make([]*tour, len(s.Trucks))
		for k := range s.Trucks {
			truck := &s.Trucks[k]
			depots, _, goods := s.Level(truck.Upper)
			if !truck.Days.Has(t) || depots.From == depots.To || goods.From == goods.To {
				continue
			}
			u := &tour{day: t, owner: k, truck: truck, row: s.q.atMost(truck.Capacity, truck.Capacity)}
			if u.depot, d.byTruck[k] = max(truck.Home, depots.From), u; truck.Upper {
				d.upper = append(d.upper, u)
			} else {
				d.trucks = append(d.trucks, u)
			}
		}
		for c := range s.Carriers {
			u := &tour{day: t, owner: c, carrier: &s.Carriers[c], volumes: s.q.addPickups(c, t)}
			u.steps, d.carriers = make([]int, len(u.volumes)), append(d.carriers, u)
		}
		d.lower = slices.Concat(d.trucks, d.carriers)
		s.tours = append(append(s.tours, d.upper...), d.lower...)
	}
}

// edit must come before any change to a tour.
func (s *searcher) edit(u *tour) {
	if !u.edited {
		u.former.set(&u.course)
		u.edited, s.edited = true, append(s.edited, u)
	}
}

func (s *searcher) insert(u *tour, at int, v visit) {
	s.edit(u)
	v.column = fresh
	u.visits, u.load, u.firm = slices.Insert(u.visits, at, v), u.load+v.load, u.firm+v.firm
	s.retime(u)
}

// cut removes the visits from one position up to another.
func (s *searcher) cut(u *tour, from, to int) {
	s.edit(u)
	for _, v := range u.visits[from:to] {
		u.load, u.firm = u.load-v.load, u.firm-v.firm
	}
	u.visits = append(u.visits[:from], u.visits[to:]...)
	s.retime(u)
}

func (s *searcher) retime(u *tour) {
	if u.truck != nil && !math.IsInf(u.truck.Shift, 1) {
		_, u.hours = s.drive(u)
	}
}

// withdraw removes a place from all tours of a day, and returns what they brought.
func (s *searcher) withdraw(t, place int) visit {
	all := visit{place: int32(place)}
	for _, u := range s.days[t].level(!s.retailers.Has(place)) {
		if i := u.find(place); i != none {
			all.load, all.firm = all.load+u.visits[i].load, all.firm+u.visits[i].firm
			s.cut(u, i, i+1)
		}
	}
	s.spend(s.Retailers / 4)
	return all
}

// exclusive reports whether two tours may not both serve a place.
func (s *searcher) exclusive(a, b *tour) bool {
	return a == b || !a.upper() && (s.SingleVisit || a.truck == nil || b.truck == nil)
}

// evict removes a place from the tours that would keep u from serving it.
func (s *searcher) evict(u *tour, place int) {
	for _, other := range s.days[u.day].level(u.upper()) {
		if !s.exclusive(u, other) {
			continue
		}
		if i := other.find(place); i != none {
			s.cut(other, i, i+1)
		}
	}
}

// drive returns the cost of a truck's tour without freight, and its working hours.
func (s *searcher) drive(u *tour) (cost, hours float64) {
	if len(u.visits) == 0 {
		return 0, 0
	}
	km, at := 0.0, u.depot
	for _, v := range u.visits {
		if km += s.Km[at][v.place]; s.timed {
			hours += s.Hours[at][v.place]
		}
		at = int(v.place)
	}
	km, hours = km+s.Km[at][u.depot], float64((hours+s.Hours[at][u.depot])*u.truck.TimeFactor)
	s.spend(len(u.visits))
	return float64(km*s.PerKm) + float64(hours*s.PerHour), u.truck.Load + float64(u.truck.Unload*float64(len(u.visits))) + hours
}

// appraise sets the cost of a tour, and reports whether it keeps to the rules that concern it alone.
func (s *searcher) appraise(u *tour) bool {
	if slices.ContainsFunc(u.visits, func(v visit) bool { return !u.admits(int(v.place)) }) {
		return false
	}
	if u.truck != nil {
		u.cost, u.hours = s.drive(u)
		return u.hours <= u.truck.Shift+1e-9 && u.leaves(u.depot)
	}
	u.cost = 0
	for i, paid := range u.steps {
		u.cost += s.lastOf(u, i, paid).Price
	}
	return true
}
