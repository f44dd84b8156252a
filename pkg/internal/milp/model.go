// Package milp builds mixed-integer linear models, and minimises them with HiGHS or CBC.
//
// The solvers run as child processes, which keeps Waybill free of cgo and lets a solve be ended at once.
// Nothing that they say is taken on trust: values are checked against the model, and the cost is worked
// out from them.
package milp

import (
	"fmt"
	"math"
	"slices"
)

// Var is a variable's index, in its model and in any values.
type Var int32

// Term is a multiple of a variable.
type Term struct {
	Var    Var
	Factor float64
}

// Sum is some terms. A variable may occur in several.
type Sum []Term

// Plus appends a multiple of each of some variables. Like append, it may reuse the sum's memory.
func (s Sum) Plus(factor float64, vars ...Var) Sum {
	for _, v := range vars {
		s = append(s, Term{v, factor})
	}
	return s
}

// Of returns the sum's value.
func (s Sum) Of(values []float64) (total float64) {
	for _, t := range s {
		total += t.Factor * values[t.Var]
	}
	return total
}

// Row keeps a sum between two limits, either of which may be infinite.
type Row struct {
	Sum         Sum
	Least, Most float64
}

// AtMost, AtLeast and Equals make a row of a sum.
func (s Sum) AtMost(limit float64) Row  { return Row{s, math.Inf(-1), limit} }
func (s Sum) AtLeast(limit float64) Row { return Row{s, limit, math.Inf(1)} }
func (s Sum) Equals(value float64) Row  { return Row{s, value, value} }

// Excess returns by how much some values break the row, or 0.
func (r Row) Excess(values []float64) float64 {
	total := r.Sum.Of(values)
	return max(r.Least-total, total-r.Most, 0)
}

type variable struct {
	least, most, cost float64
	integer           bool
}

// Model is a problem of minimising. The zero value is empty.
type Model struct {
	vars []variable
	rows []Row
}

func (m *Model) add(v variable) Var {
	m.vars = append(m.vars, v)
	return Var(len(m.vars) - 1)
}

// Binary, Integer and Continuous add a variable with a cost for each unit. Limits may be infinite.
func (m *Model) Binary(cost float64) Var { return m.Integer(0, 1, cost) }
func (m *Model) Integer(least, most, cost float64) Var {
	return m.add(variable{least, most, cost, true})
}
func (m *Model) Continuous(least, most, cost float64) Var {
	return m.add(variable{least, most, cost, false})
}

// Limits returns those of a variable.
func (m *Model) Limits(v Var) (least, most float64) { return m.vars[v].least, m.vars[v].most }

// Limit replaces those of a variable.
func (m *Model) Limit(v Var, least, most float64) { m.vars[v].least, m.vars[v].most = least, most }

// Fix leaves a variable one value.
func (m *Model) Fix(v Var, value float64) { m.Limit(v, value, value) }

// Add adds rows, and keeps their sums.
func (m *Model) Add(rows ...Row) { m.rows = append(m.rows, rows...) }

// Minimise replaces all costs by a sum's factors.
func (m *Model) Minimise(s Sum) {
	for i := range m.vars {
		m.vars[i].cost = 0
	}
	for _, t := range s {
		m.vars[t.Var].cost += t.Factor
	}
}

// Clone returns a model that can be changed without this one.
func (m *Model) Clone() *Model { return &Model{slices.Clone(m.vars), slices.Clone(m.rows)} }

// Vars returns how many there are, which is the length of any values.
func (m *Model) Vars() int { return len(m.vars) }

// Cost returns that of some values.
func (m *Model) Cost(values []float64) (cost float64) {
	for i, v := range m.vars {
		cost += v.cost * values[i]
	}
	return cost
}

// Excess returns the most by which some values break a limit or a row, in the model's own units.
func (m *Model) Excess(values []float64) (excess float64) {
	for i, v := range m.vars {
		excess = max(excess, v.least-values[i], values[i]-v.most)
	}
	for _, r := range m.rows {
		excess = max(excess, r.Excess(values))
	}
	return excess
}

// tolerance is relative to a row's largest factor or term. Solvers allow a millionth, in rows that they
// have scaled, and rounding an integer adds as much again.
const tolerance = 1e-5

// Check returns why some values are no solution, or nil.
func (m *Model) Check(values []float64) error { return m.check(values, false) }

func (m *Model) check(values []float64, relaxed bool) error {
	if len(values) != len(m.vars) {
		return fmt.Errorf("there are %d values for %d variables", len(values), len(m.vars))
	}
	for i, v := range m.vars {
		x := values[i]
		if slack := tolerance * max(1, math.Abs(x)); !(x >= v.least-slack && x <= v.most+slack) {
			return fmt.Errorf("variable %d is %v, outside %v to %v", i, x, v.least, v.most)
		}
		if v.integer && !relaxed && math.Abs(x-math.Round(x)) > tolerance {
			return fmt.Errorf("variable %d is %v, which is no integer", i, x)
		}
	}
	for i, r := range m.rows {
		scale := 1.0
		for _, t := range r.Sum {
			scale = max(scale, math.Abs(t.Factor)*max(1, math.Abs(values[t.Var])))
		}
		if excess := r.Excess(values); excess > tolerance*scale {
			return fmt.Errorf("row %d is off by %v", i, excess)
		}
	}
	return nil
}
