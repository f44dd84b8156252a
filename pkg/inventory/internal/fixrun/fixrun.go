// Package fixrun has the two heuristics of Sadrsadat's dissertation. Both go through the days in order. They
// fix a few variables of the day, and solve the linear relaxation of all days again, so that later days steer
// each choice. One fixes an arc of each truck at a time, and the other whole tours.
package fixrun

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/finish"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Options choose the heuristic.
type Options struct {
	Tours bool // in place of arcs
	Seed  uint64
}

var (
	errLate  = errors.New("the time ran out")
	errStuck = errors.New("the choices made so far left no solution")
)

// Solve runs a heuristic and its improvement phases. Its bound is that of the first relaxation.
func Solve(ctx context.Context, solver milp.Solver, n *network.Network, o Options) (result network.Result, err error) {
	// Rounding relies on a plan in which trucks bring any amount, or nothing.
	if err := cmp.Or(mip.RefuseDuties(n), mip.Refuse(n.SingleVisit, "single_visit"), mip.Refuse(n.WholeUnits, "whole_units")); err != nil {
		return result, err
	}
	most, cancel := mip.Sparing(ctx)
	defer cancel()
	m, err := mip.New(most, n)
	if err != nil {
		return result, err
	}
	quickly := func(why error, s network.Schedule, from int) (network.Schedule, error) {
		result.Notes = []string{fmt.Sprintf("%v, so a quick rule planned from day %d on", why, from+1)}
		return finish.Quickly(ctx, solver, n, s, from)
	}
	if m == nil {
		result.Schedule, err = quickly(errLate, n.Idle(), 0)
		return result, err
	}
	r := &run{ctx: most, solver: solver, n: n, tours: o.Tours, random: new(integer.Random(o.Seed)), Model: m.Clone()}
	if err = r.solve(); err == nil {
		result.Bound = new(r.profit)
		r.dropUnusedSteps()
		err = r.construct(0, math.Inf(-1))
	}
	switch {
	case err == nil:
		i := improver{ctx: ctx, free: m}
		if err = i.improve(r); errors.Is(err, errLate) {
			result.Notes, err = []string{"the time ran out before the improvement phases had ended"}, nil
		}
		result.Schedule = i.schedule
	case errors.Is(err, errLate) || errors.Is(err, errStuck):
		result.Schedule, err = quickly(err, m.Schedule(r.closed, r.days), r.days)
	}
	return result, err
}

// run is a relaxation with the choices made so far as its limits.
type run struct {
	ctx    context.Context
	solver milp.Solver
	n      *network.Network
	tours  bool
	random *integer.Random

	*mip.Model
	warm   milp.Warm
	values []float64 // of the last solution
	profit float64
	stale  bool // the limits have changed in a way that may change the solution

	days   int       // that are final
	closed []float64 // the solution when the last of them was

	rentals map[int]bool // if set, just these are hired on the first day that is planned
}

const epsilon, noise = 1e-6, 1e-10

func (r *run) fractional(v milp.Var) bool { return r.values[v] > epsilon && r.values[v] < 1-epsilon }

func (r *run) limit(v milp.Var, least, most float64) {
	wasLeast, wasMost := r.Limits(v)
	r.stale = r.stale || least < wasLeast || most > wasMost || r.values[v] < least-noise || r.values[v] > most+noise
	r.Limit(v, least, most)
}

func (r *run) fix(v milp.Var, on bool) {
	value := float64(integer.Count(on))
	r.limit(v, value, value)
}

func (r *run) solve() error {
	if r.values != nil && !r.stale {
		return nil
	}
	solved, err := r.solver.Solve(r.ctx, &r.Model.Model, milp.Options{Relax: true, Warm: &r.warm})
	switch {
	case err != nil:
		return err
	case solved.Status == milp.Stopped:
		return errLate
	case solved.Status == milp.Infeasible:
		return errStuck
	}
	r.values, r.profit, r.stale = solved.Values, -solved.Cost, false
	return nil
}

// construct plans the days from one on. It gives up once the relaxation falls to a profit that it is to beat.
func (r *run) construct(from int, beat float64) error {
	for t := from; t < r.n.Days; t++ {
		if err := r.solve(); err != nil {
			return err
		}
		if r.profit <= beat {
			return errStuck
		}
		if err := r.contract(r.Days[t]); err != nil {
			return err
		}
		if err := r.haul(t); err != nil {
			return err
		}
		r.days, r.closed, r.rentals = t+1, r.values, nil
	}
	return nil
}
