package sizing

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

// choice is a place for a customer, and its variable. Lists of them keep each customer's together.
type choice struct {
	c  int32
	at Place
	x  milp.Var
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

func onPattern(choices []choice, pattern Place) []choice {
	return filter(choices, func(ch choice) bool { return ch.at.Day == pattern.Day && ch.at.shape == pattern.shape })
}

// tour returns those of a vehicle's choices that meet on a weekday of a layer.
func (m *mip) tour(mine []choice, day, layer uint8) []choice {
	return filter(mine, func(ch choice) bool {
		return (ch.at.shape == daily || ch.at.Day == day) && slices.Contains(m.layers[ch.at.shape], layer)
	})
}

func (m *mip) byGroup(choices []choice) (groups [][]choice) {
	index := map[int32]int{}
	for _, ch := range choices {
		group := m.customers[ch.c].group
		if _, ok := index[group]; !ok {
			index[group], groups = len(groups), append(groups, nil)
		}
		groups[index[group]] = append(groups[index[group]], ch)
	}
	return groups
}

func (m *mip) lot(ch choice) int64 { return m.customers[ch.c].lot[ch.at.period()] }

// fullLoad is what a capacity counts as, so that the solver's tolerance is a tiny overload.
const fullLoad = 1000

func (m *mip) load(choices []choice, capacity int64) (sum milp.Sum) {
	for _, ch := range choices {
		sum = sum.Plus(fullLoad*float64(m.lot(ch))/float64(capacity), ch.x)
	}
	return sum
}

// addEach keeps each customer's share of some choices within a variable.
func (m *mip) addEach(choices []choice, within milp.Var) {
	for len(choices) > 0 {
		n := 1
		for n < len(choices) && choices[n].c == choices[0].c {
			n++
		}
		m.Add(total(choices[:n]).Plus(-1, within).AtMost(0))
		choices = choices[n:]
	}
}

// costOfTours takes them in twelfths.
func (m *mip) costOfTours(tours int64) float64 {
	return float64(m.terms.Tour) / coin * float64(tours) / 12
}
