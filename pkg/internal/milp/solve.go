package milp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Status says how a solve ended.
type Status int

// The statuses.
const (
	Stopped    Status = iota // by the context, with or without values
	Optimal                  // within the gap
	Infeasible               // there are no values at all
)

// Options steer one solve. Its time limit is the context's deadline.
type Options struct {
	// Start is a solution to begin with, or nil. It must satisfy the model, and any cut that may be made.
	Start []float64
	Gap   float64 // by how much a solution may be above the bound and still count as optimal
	// Relax drops the demand for integers.
	Relax bool
	// Warm, if set, starts a relaxation where the last one with it ended.
	Warm *Warm
	// Cuts returns rows that some values break, or none if it accepts them. They are added to the model,
	// which is then solved again.
	Cuts func(values []float64) []Row
}

// Result is what is known when a solve has ended.
type Result struct {
	Status Status
	Values []float64 // the best that satisfy the model and are accepted by Cuts; nil if none are known
	Cost   float64   // of those
	Bound  float64   // no solution costs less; -Inf if nothing is proved
}

// Solve minimises a model, and returns by the end of ctx, which is no error. It is safe for concurrent use
// on different models.
func (s Solver) Solve(ctx context.Context, m *Model, options Options) (Result, error) {
	best := Result{Cost: math.Inf(1), Bound: math.Inf(-1)}
	if options.Start != nil {
		best.Values, best.Cost = options.Start, m.Cost(options.Start)
	}
	for ctx.Err() == nil {
		if best.Values != nil {
			if err := m.check(best.Values, options.Relax); err != nil {
				return best, fmt.Errorf("a known solution does not satisfy the model: %w", err)
			}
		}
		round, err := s.round(ctx, m, options, best.Values)
		if err != nil {
			return best, err
		}
		// A solver that denies a known solution is wrong, as CBC's presolve sometimes is.
		if round.Bound > best.Cost+options.Gap+tolerance*max(1, math.Abs(best.Cost))/10 {
			return best, fmt.Errorf("%s denies a solution that is known, at %v", s.Name(), best.Cost)
		}
		best.Bound = max(best.Bound, min(round.Bound, best.Cost))
		var cuts []Row
		if round.Values != nil && options.Cuts != nil {
			cuts = options.Cuts(round.Values)
		}
		if round.Values != nil && len(cuts) == 0 && round.Cost < best.Cost {
			best.Values, best.Cost = round.Values, round.Cost
		}
		switch m.Add(cuts...); {
		case round.Status == Infeasible:
			return Result{Infeasible, nil, math.Inf(1), math.Inf(1)}, nil
		case round.Status == Optimal && len(cuts) == 0, best.Cost-best.Bound <= options.Gap:
			best.Status = Optimal
			return best, nil
		case round.Status == Stopped:
			return best, nil
		case !slices.ContainsFunc(cuts, func(r Row) bool { return r.Excess(round.Values) > tolerance }):
			return best, errors.New("no cut is broken by the values that it was made for")
		}
	}
	return best, nil
}

// round solves a model once, and checks the answer.
func (s Solver) round(ctx context.Context, m *Model, options Options, start []float64) (Result, error) {
	if len(m.vars) == 0 { // neither solver reads such a file
		if m.Check([]float64{}) != nil {
			return Result{Status: Infeasible, Bound: math.Inf(1)}, nil
		}
		return Result{Status: Optimal, Values: []float64{}}, nil
	}
	options.Start, options.Relax = start, options.Relax || !slices.ContainsFunc(m.vars, func(v variable) bool { return v.integer })
	r, err := s.run(ctx, m, options)
	switch {
	case err != nil:
		return r, fmt.Errorf("%s: %w", s.Name(), err)
	case r.Status == Infeasible:
		return Result{Status: Infeasible, Bound: math.Inf(1)}, nil
	case r.Values == nil && r.Status == Optimal:
		return r, fmt.Errorf("%s calls the model solved, but gives no values", s.Name())
	case r.Values == nil:
		return r, nil
	}
	fault := m.check(r.Values, options.Relax)
	for i, v := range m.vars {
		if r.Values[i] = min(max(r.Values[i], v.least), v.most); v.integer && !options.Relax {
			r.Values[i] = math.Round(r.Values[i])
		}
	}
	switch r.Cost = m.Cost(r.Values); {
	case fault != nil && r.Status == Optimal:
		return r, fmt.Errorf("%s gave a wrong answer: %w", s.Name(), fault)
	case fault != nil: // a solver that is stopped may leave the values of a relaxation
		r.Values = nil
	case r.Status == Optimal && options.Relax:
		r.Bound = r.Cost
	case r.Status == Optimal:
		r.Bound = min(max(r.Bound, r.Cost-options.Gap), r.Cost)
	}
	return r, nil
}
