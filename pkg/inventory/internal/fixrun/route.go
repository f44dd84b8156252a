package fixrun

import (
	"errors"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
)

// route fixes arcs until none of a day is fractional, on the upper level first. Once a level is whole its
// tours are kept, while its idle trucks stay at hand.
func (r *run) route(day *mip.Day) error {
	for {
		if err := r.solve(); err != nil {
			return err
		}
		split := r.split(day, true)
		if split == nil {
			split = r.split(day, false)
		}
		switch {
		case split == nil:
			return nil
		case r.tours:
			for _, f := range split {
				r.assign(f, mip.Legs(r.round(f)))
			}
		default:
			if err := r.fixArcs(split); err != nil {
				return err
			}
		}
	}
}

// split returns the trucks of a level that have fractional arcs. If there are none it freezes the tours.
func (r *run) split(day *mip.Day, upper bool) (split []*mip.Fleet) {
	level := slices.DeleteFunc(slices.Clone(day.Fleets), func(f *mip.Fleet) bool { return r.truck(f).Upper != upper })
	for _, f := range level {
		if r.fractions(f) != nil {
			split = append(split, f)
		}
	}
	for _, f := range level {
		if split == nil && r.Tour(f, r.values).Stops != nil {
			r.freeze(f)
		}
	}
	return split
}

func (r *run) fractions(f *mip.Fleet) (arcs []int32) {
	for _, arc := range f.Arcs {
		if r.fractional(arc.Driven) {
			arcs = append(arcs, int32(arc.Driven))
		}
	}
	return arcs
}

// fixArcs draws a fractional arc of each truck. If they cannot all be driven, it tries them one by one.
func (r *run) fixArcs(split []*mip.Fleet) error {
	var drawn []milp.Var
	for i, f := range split {
		drawn = append(drawn, milp.Var(r.random.Pick(r.fractions(f))))
		r.fix(drawn[i], true)
	}
	if err := r.solve(); !errors.Is(err, errStuck) {
		return err
	}
	for _, v := range drawn {
		r.limit(v, 0, 1)
	}
	for i, v := range drawn {
		r.fix(v, true)
		err := r.solve()
		if errors.Is(err, errStuck) {
			r.fix(v, false)
			err = r.solve()
		}
		if errors.Is(err, errStuck) { // no tour has all the arcs that were fixed before
			r.assign(split[i], mip.Legs(r.round(split[i])))
			err = r.solve()
		}
		if err != nil {
			return err
		}
	}
	return nil
}
