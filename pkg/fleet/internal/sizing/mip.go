package sizing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

// ErrTooLarge is in the error of a method whose model would not be of use.
var ErrTooLarge = errors.New("the problem is too large for it")

const coin = 1e6 // models count in whole currency

// pool returns the vehicles that a model has: no more of a type than there are customers.
func (in *Instance) pool() (vehicles []int32) {
	for _, t := range in.types {
		for n := range min(t.count, int32(len(in.customers))) {
			vehicles = append(vehicles, t.first+n)
		}
	}
	return vehicles
}

func (in *Instance) checkSize() error {
	const most = 100_000
	if choices := len(in.customers) * len(in.pool()) * len(in.patterns); choices > most {
		return fmt.Errorf("%w: customers, vehicles and patterns make %d choices, and the limit is %d; lower the counts, or use search", ErrTooLarge, choices, most)
	}
	return nil
}

// form says which variant of the model to build. Ownership is binary in all.
type form struct {
	fixed      []Place // by customer, or nil; Nowhere leaves one free
	whole      []bool  // the customers whose choice is binary; nil for none
	wholeTours bool
	// tight adds rows that only cut off fractions. Without it the relaxations are the published ones.
	tight bool
	// earlyDays uses that idle weekdays are alike: the n-th whole customer gets only the first n of them.
	earlyDays bool
	covers    bool
	seed      uint64
}

type choice struct {
	c  int32
	at Place
	x  milp.Var
}

// mip is the model of a problem in which every customer is served.
type mip struct {
	milp.Model
	*Instance
	form
	choices []choice
	// implied lists, in an order in which they can be worked out, the other variables: each is 1 if any
	// of its causes is and its exception is not.
	implied []implication
}

type implication struct {
	v      milp.Var
	causes []milp.Var
	unless []milp.Var
}

func newMIP(in *Instance, f form) *mip {
	m := &mip{Instance: in, form: f}
	served := make([]milp.Sum, len(in.customers))
	var previous milp.Var
	for _, v := range in.pool() {
		t, first := in.kind(v), len(m.choices)
		m.addChoices(v)
		mine := m.choices[first:]
		for _, ch := range mine {
			served[ch.c] = served[ch.c].Plus(1, ch.x)
		}
		owned := m.Binary(float64(t.own) / coin)
		m.implied = append(m.implied, implication{v: owned, causes: variables(mine)})
		m.Add(total(mine).Plus(-float64(m.mostCustomers()), owned).AtMost(0))
		if v > t.first { // identical vehicles are bought in order
			m.Add(milp.Sum{}.Plus(1, owned).Plus(-1, previous).AtMost(0))
		}
		previous = owned
		m.addTours(mine)
		m.addLimits(mine, t, owned)
		if f.covers {
			m.addCovers(mine, t)
		}
	}
	for _, sum := range served {
		m.Add(sum.Equals(1))
	}
	return m
}

// mostCustomers bounds those of a vehicle. The thesis takes 21 for its 20.
func (m *mip) mostCustomers() int {
	switch {
	case len(m.customers) <= 21:
		return 21
	case m.terms.Offsets:
		return week * m.terms.MaxStops * (periods - 1)
	default:
		return week * m.terms.MaxStops
	}
}

func (m *mip) addChoices(v int32) {
	t := m.kind(v)
	var days int
	for _, at := range m.fixed {
		if at.Vehicle == v {
			days = max(days, int(at.Day)+1)
		}
	}
	for i, who := range m.customers {
		early := m.earlyDays && m.whole[i]
		if early {
			days++
		}
		for _, at := range m.patterns {
			if at.Vehicle = v; early && int(at.Day) >= days {
				continue
			}
			if m.fixed != nil && m.fixed[i] != Nowhere && m.fixed[i] != at || m.tight && who.lot[at.period()] > t.capacity {
				continue
			}
			cost := float64(m.price(int32(i), t, at.period())) / coin
			m.choices = append(m.choices, choice{int32(i), at, m.variable(m.whole != nil && m.whole[i], cost)})
		}
	}
}

func (m *mip) variable(whole bool, cost float64) milp.Var {
	if whole {
		return m.Binary(cost)
	}
	return m.Continuous(0, 1, cost)
}

// addTours charges a vehicle for each day that it drives.
func (m *mip) addTours(mine []choice) {
	perTwelfth := float64(m.terms.Tour) / coin / 12
	used := make([]milp.Var, len(m.patterns)) // the first is daily
	for p, pattern := range m.patterns {
		var cost float64
		if pattern.shape == daily {
			cost = perTwelfth * float64(m.visits[daily])
		}
		on := filter(mine, func(ch choice) bool { return ch.at.Day == pattern.Day && ch.at.shape == pattern.shape })
		used[p] = m.variable(m.wholeTours, cost)
		m.implied = append(m.implied, implication{v: used[p], causes: variables(on)})
		m.Add(total(on).Plus(-float64(m.terms.MaxStops), used[p]).AtMost(0), total(on).Plus(-1, used[p]).AtLeast(0))
		for _, ch := range on {
			if m.tight && m.wholeTours {
				m.Add(milp.Sum{}.Plus(1, ch.x).Plus(-1, used[p]).AtMost(0))
			}
		}
	}
	for day := range uint8(week) {
		for w := range uint8(cycle) {
			driven := implication{v: m.Continuous(0, 1, perTwelfth*float64(m.recurrences(w))), unless: used[:1]}
			for p, pattern := range m.patterns {
				if pattern.shape != daily && pattern.Day == day && visitsIn(pattern.shape, w) {
					driven.causes = append(driven.causes, used[p])
					m.Add(milp.Sum{}.Plus(1, driven.v, used[0]).Plus(-1, used[p]).AtLeast(0))
				}
			}
			m.implied = append(m.implied, driven)
		}
	}
}

// addLimits keeps each of a vehicle's tours to its capacity, its stops and one group.
func (m *mip) addLimits(mine []choice, t *vehicleType, owned milp.Var) {
	atMost := func(sum milp.Sum, most float64) milp.Row {
		if m.tight {
			return sum.Plus(-most, owned).AtMost(0)
		}
		return sum.Plus(0, owned).AtMost(most)
	}
	for day := range uint8(week) {
		for _, w := range m.layers[daily] {
			tour := m.tour(mine, day, w)
			var load milp.Sum
			for _, ch := range tour {
				// In thousands of parts of the capacity, so that the solver's tolerance is a tiny overload.
				load = load.Plus(1000*float64(m.customers[ch.c].lot[ch.at.period()])/float64(t.capacity), ch.x)
			}
			m.Add(atMost(load, 1000), atMost(total(tour), float64(m.terms.MaxStops)))
			m.addGroups(tour)
		}
	}
}

func (m *mip) tour(mine []choice, day, w uint8) []choice {
	return filter(mine, func(ch choice) bool {
		return (ch.at.shape == daily || ch.at.Day == day) && slices.Contains(m.layers[ch.at.shape], w)
	})
}

// addGroups gives a tour to one group. That takes a row for each customer, where the thesis has one for each pair.
func (m *mip) addGroups(tour []choice) {
	if !slices.ContainsFunc(tour, func(ch choice) bool { return m.customers[ch.c].group != m.customers[tour[0].c].group }) {
		return
	}
	var shares milp.Sum
	index := map[int32]int{}
	for len(tour) > 0 {
		n := 1
		for n < len(tour) && tour[n].c == tour[0].c {
			n++
		}
		group := m.customers[tour[0].c].group
		if _, ok := index[group]; !ok {
			index[group] = len(m.implied)
			m.implied = append(m.implied, implication{v: m.Continuous(0, 1, 0)})
			shares = shares.Plus(1, m.implied[index[group]].v)
		}
		holds := &m.implied[index[group]]
		holds.causes = append(holds.causes, variables(tour[:n])...)
		m.Add(total(tour[:n]).Plus(-1, holds.v).AtMost(0))
		tour = tour[n:]
	}
	m.Add(shares.AtMost(1))
}

// values returns those of a plan on the first vehicles of each type.
func (m *mip) values(places []Place) []float64 {
	values := make([]float64, m.Vars())
	for _, ch := range m.choices {
		if places[ch.c] == ch.at {
			values[ch.x] = 1
		}
	}
	set := func(v milp.Var) bool { return values[v] > 0 }
	for _, i := range m.implied {
		if slices.ContainsFunc(i.causes, set) && !slices.ContainsFunc(i.unless, set) {
			values[i.v] = 1
		}
	}
	return values
}

// read returns the plan of the fixed and the whole customers, without any that the solver's tolerance let in.
func (m *mip) read(values []float64) *state {
	s := newState(m.Instance)
	for _, ch := range m.choices {
		decided := m.whole[ch.c] || m.fixed != nil && m.fixed[ch.c] != Nowhere
		if decided && values[ch.x] > 0.5 && s.places[ch.c] == Nowhere && s.fits(ch.c, ch.at) {
			s.put(ch.c, ch.at)
		}
	}
	return s
}

func filter(choices []choice, keep func(choice) bool) (kept []choice) {
	for _, ch := range choices {
		if keep(ch) {
			kept = append(kept, ch)
		}
	}
	return kept
}

func variables(choices []choice) []milp.Var {
	vars := make([]milp.Var, len(choices))
	for i, ch := range choices {
		vars[i] = ch.x
	}
	return vars
}

func total(choices []choice) milp.Sum { return milp.Sum{}.Plus(1, variables(choices)...) }
