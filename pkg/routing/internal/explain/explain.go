// Package explain says why an order is unassigned.
//
// It tries the order alone on one shift of each sort, through a series of hurdles from the pin to
// the end of the shift. The shift that gets furthest gives the reason, since its hurdle is the one
// that a dispatcher is closest to removing. If one clears them all, the order was not chosen.
package explain

import (
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// hurdle is what stops one shift from serving a demand.
type hurdle int

const (
	absent hurdle = iota // there is no shift at all
	depot
	skills
	size
	road
	window
	shiftEnd
	// The shift could serve it, but has no trip left, lies beyond the horizon, or is there to use.
	spent
	later
	cleared
)

// candidate stands for all shifts of one sort.
type candidate struct {
	*model.Shift
	depot     model.Place
	free, end model.Time
	standing  hurdle // spent, later or cleared
}

// Fleet holds the shifts of an instance by sort.
type Fleet struct {
	problem    *model.Problem
	candidates []candidate // those that can take a trip come first
}

// NewFleet sorts the shifts of an instance.
func NewFleet(in *instance.Instance) *Fleet {
	p := in.Problem
	f := &Fleet{problem: p}
	depots := map[*model.Depot]model.Place{}
	add := func(shift *model.Shift, free, end model.Time, standing hurdle) {
		place, known := depots[shift.Depot]
		if !known {
			place = p.Travel.Place(shift.Depot.Location)
			depots[shift.Depot] = place
		}
		f.candidates = append(f.candidates, candidate{shift, place, free, end, standing})
	}
	for c := range in.Classes {
		class := &in.Classes[c]
		add(&p.Shifts[class.Shifts[0]], model.Time(class.Start), model.Time(class.End), cleared)
	}
	for i := range int32(len(p.Shifts)) {
		if in.Shifts[i].Class == instance.None {
			add(&p.Shifts[i], in.Committed[i].Free, in.LastReturn(i), spent)
		}
	}
	pinned := map[model.ID]bool{}
	for i := range p.Demands {
		if pin := p.Demands[i].Pin; pin != "" {
			pinned[pin] = true
		}
	}
	for i := range p.Later {
		shift := &p.Later[i]
		if i == 0 || pinned[shift.Vehicle] || !alike(shift, &p.Later[i-1]) {
			add(shift, max(shift.Start, shift.Ready), shift.End, later)
		}
	}
	return f
}

func alike(a, b *model.Shift) bool {
	return a.Type == b.Type && a.Depot == b.Depot && a.Period == b.Period && a.Ready == b.Ready
}

// trial is the attempt of one candidate.
type trial struct {
	*candidate
	hurdle       hurdle
	out, back    model.Leg
	arrive, home model.Time
	due          model.Time // the end of the shift that was tried
}

// inquiry is the search for one demand's reason.
type inquiry struct {
	*Fleet
	*model.Demand
	part   model.Quantity
	whole  bool // some eligible vehicle holds part, so that no smaller one counts
	place  model.Place
	window model.Period
	ready  model.Time
}

// Why returns the reason why a demand is not served in full, and a sentence for the dispatcher.
// Part is the smallest piece of it that is left.
func (f *Fleet) Why(d *model.Demand, part model.Quantity) (model.Reason, string) {
	p := f.problem
	q := inquiry{
		Fleet: f, Demand: d, part: part, place: p.Travel.Place(d.Order.Location),
		window: p.Window(d.Order), ready: d.Order.ReadyAt.Or(0, p.Zone),
	}
	for i := 0; i < len(f.candidates) && !q.whole; i++ {
		c := &f.candidates[i]
		q.whole = instance.Eligible(d, c.Shift) && instance.Holds(p, c.Type, part)
	}
	var best trial
	for i := 0; i < len(f.candidates) && best.hurdle < later; i++ {
		if c := &f.candidates[i]; d.Pin == "" || d.Pin == c.Vehicle {
			if t := q.try(c); q.closer(&t, &best) {
				best = t
			}
		}
	}
	return q.verdict(&best)
}

func (q *inquiry) try(c *candidate) trial {
	p, t := q.problem, trial{candidate: c}
	switch {
	case !instance.FromDepot(q.Order, c.Shift):
		t.hurdle = depot
	case !instance.Skilled(q.Order, c.Shift):
		t.hurdle = skills
	case q.whole && !instance.Holds(p, c.Type, q.part), !q.whole && !instance.Divisible(p, c.Type, q.part):
		t.hurdle = size
	default:
		t.out, t.back = p.Travel.Leg(&c.depot, &q.place), p.Travel.Leg(&q.place, &c.depot)
		t.hurdle = road
		if t.out.Road == model.Open && t.back.Road == model.Open {
			q.drive(&t, c.free, c.end)
		}
	}
	if t.hurdle == shiftEnd && c.standing == later {
		q.tryFollowingDays(&t)
	}
	return t
}

func (q *inquiry) drive(t *trial, free, end model.Time) {
	t.arrive, t.due = max(free, q.ready).Add(t.out.Duration), end
	start := max(t.arrive, q.window.Start)
	t.home = start.Add(q.Order.Service + t.back.Duration)
	switch {
	case start > q.window.End:
		t.hurdle = window
	case t.home > end:
		t.hurdle = shiftEnd
	default:
		t.hurdle = t.standing
	}
}

// tryFollowingDays looks past a vehicle's first shift beyond the horizon, for an order that is due
// later still. Shifts repeat, so the first two from then on tell all.
func (q *inquiry) tryFollowingDays(t *trial) {
	tried := 0
	for period := range t.Type.Hours.Periods(max(t.End+1, q.ready, q.window.Start), q.problem.Zone) {
		next := *t
		if q.drive(&next, period.Start, period.End); q.closer(&next, t) {
			*t = next
		}
		if tried++; tried == 2 {
			return
		}
	}
}

// closer reports whether a trial came closer to serving the demand than another.
func (q *inquiry) closer(t, other *trial) bool {
	switch {
	case t.hurdle != other.hurdle:
		return t.hurdle > other.hurdle
	case t.hurdle == skills:
		return len(q.lacking(t)) < len(q.lacking(other))
	case t.hurdle == size:
		return instance.Larger(q.problem, t.Type, other.Type, q.part)
	case t.hurdle == road:
		return t.unmeasured() && !other.unmeasured()
	case t.hurdle == window:
		return t.arrive < other.arrive
	case t.hurdle == shiftEnd:
		return t.home-t.due < other.home-other.due
	default:
		return false
	}
}

// unmeasured reports whether more travel data could open the way.
func (t *trial) unmeasured() bool { return t.out.Road != model.Closed && t.back.Road != model.Closed }
