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
	// published takes the thesis's rows. The others allow the same plans, and fewer fractions.
	published  bool
	fixed      []Place // by customer, or nil; Nowhere leaves one free
	whole      []bool  // the customers whose choice is binary; nil for none
	wholeTours bool
	// known is a plan that keeps the fixed places, or nil. Vehicles that cost too much to beat it are left out.
	known  *state
	covers bool
	seed   uint64
}

// mip is the model of a problem in which every customer is served.
type mip struct {
	milp.Model
	*Instance
	form
	base    *state // the fixed customers
	choices []choice
	implied []implication
}

// implication is a variable that is 1 if any of some choices is.
type implication struct {
	v      milp.Var
	causes []choice
}

func newMIP(in *Instance, f form) *mip {
	m := &mip{Instance: in, form: f, base: newState(in)}
	m.base.load(f.fixed)
	served := make([]milp.Sum, len(in.customers))
	var previous milp.Var
	for _, v := range m.affordable() {
		t, first := in.kind(v), len(m.choices)
		m.addChoices(v)
		mine := m.choices[first:]
		for _, ch := range mine {
			served[ch.c] = served[ch.c].Plus(1, ch.x)
		}
		owned := m.anyOf(mine, true, float64(t.own)/coin)
		if v > t.first { // identical vehicles are bought in order
			m.Add(milp.Sum{}.Plus(1, owned).Plus(-1, previous).AtMost(0))
		}
		previous = owned
		if f.published {
			m.addPublishedRows(mine, t, owned)
		} else {
			m.addTightRows(mine, v, owned)
		}
		if f.covers {
			m.addCovers(mine, t)
		}
	}
	for _, sum := range served {
		m.Add(sum.Equals(1))
	}
	return m
}

// affordable returns the vehicles of the pool that a plan no dearer than the known one can own.
func (m *mip) affordable() []int32 {
	if m.known == nil {
		return m.pool()
	}
	budget := m.known.score().cost - m.floor() - m.base.ownership
	return slices.DeleteFunc(m.pool(), func(v int32) bool {
		var cost int64
		for u := m.kind(v).first; u <= v; u++ {
			if m.base.vehicles[u].customers == 0 {
				cost += m.kind(v).own
			}
		}
		return cost > budget
	})
}

// addChoices uses that idle weekdays are alike: the n-th whole customer gets only the first n of them.
func (m *mip) addChoices(v int32) {
	days := m.base.firstIdleDay(v)
	for i := range int32(len(m.customers)) {
		whole := m.whole != nil && m.whole[i]
		if whole {
			days++
		}
		for _, at := range m.patterns {
			at.Vehicle = v
			switch {
			case m.base.places[i] != Nowhere:
				if m.base.places[i] != at {
					continue
				}
			case whole && int(at.Day) >= days, !m.published && !m.base.fits(i, at):
				continue
			}
			cost := float64(m.price(i, m.kind(v), at.period())) / coin
			m.choices = append(m.choices, choice{i, at, m.variable(whole, cost)})
		}
	}
}

// firstIdleDay returns the weekday from which a vehicle has none but daily customers.
func (s *state) firstIdleDay(v int32) int {
	day := week
	for day > 0 && s.vehicles[v].slots[day-1].present&^(1<<daily) == 0 {
		day--
	}
	return day
}

func (m *mip) variable(whole bool, cost float64) milp.Var {
	if whole {
		return m.Binary(cost)
	}
	return m.Continuous(0, 1, cost)
}

// anyOf adds a variable that a plan sets if it makes any of some choices. Its rows are left to the caller.
func (m *mip) anyOf(causes []choice, whole bool, cost float64) milp.Var {
	v := m.variable(whole, cost)
	m.implied = append(m.implied, implication{v, causes})
	return v
}

// start returns the values of the known plan, which must be on the first vehicles of each type, or nil.
// Its weekdays are renamed to suit addChoices.
func (m *mip) start() []float64 {
	if m.known == nil {
		return nil
	}
	places, taken := slices.Clone(m.known.places), map[int32][]uint8{}
	for _, whole := range []bool{true, false} {
		for c, at := range places {
			if first := m.base.firstIdleDay(at.Vehicle); m.whole[c] == whole && at.shape != daily && int(at.Day) >= first {
				if !slices.Contains(taken[at.Vehicle], at.Day) {
					taken[at.Vehicle] = append(taken[at.Vehicle], at.Day)
				}
				places[c].Day = uint8(first + slices.Index(taken[at.Vehicle], at.Day))
			}
		}
	}
	values := make([]float64, m.Vars())
	chosen := func(ch choice) bool { return places[ch.c] == ch.at }
	for _, ch := range filter(m.choices, chosen) {
		values[ch.x] = 1
	}
	for _, i := range m.implied {
		if slices.ContainsFunc(i.causes, chosen) {
			values[i.v] = 1
		}
	}
	return values
}

// read returns the plan of the fixed and the whole customers, without any that the solver's tolerance let in.
func (m *mip) read(values []float64) *state {
	s := newState(m.Instance)
	for _, ch := range m.choices {
		decided := m.whole[ch.c] || m.base.places[ch.c] != Nowhere
		if decided && values[ch.x] > 0.5 && s.places[ch.c] == Nowhere && s.fits(ch.c, ch.at) {
			s.put(ch.c, ch.at)
		}
	}
	return s
}
