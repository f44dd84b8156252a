// Package explain says why an order is unassigned.
//
// It tries the order alone on one shift of each sort, through a series of hurdles from the pin to
// the end of the shift. The shift that gets furthest gives the reason, since its hurdle is the one
// that a dispatcher is closest to removing. If one clears them all, the order was not chosen.
package explain

import (
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/timetable"
)

// hurdle is what stops one shift from serving a demand.
type hurdle int

const (
	absent hurdle = iota // there is no shift at all
	depot
	skills
	product
	size
	road
	wave
	window
	limit // of the route: its end, or its span, distance or stops
	// The shift could serve it, but has no trip left, lies beyond the horizon, or is there to use.
	spent
	later
	cleared
)

// candidate stands for all shifts of one sort.
type candidate struct {
	*model.Shift
	route    timetable.Route
	standing hurdle // spent, later or cleared
}

// Fleet holds the shifts of an instance by sort.
type Fleet struct {
	problem    *model.Problem
	candidates []candidate // those that can take a trip come first
	upcoming   map[outset][]candidate
	waves      map[*model.Depot]*timetable.Waves
}

// outset is a candidate, and a time from which its vehicle's shifts are of interest.
type outset struct {
	*model.Shift
	from model.Time
}

// NewFleet sorts the shifts of an instance.
func NewFleet(in *instance.Instance) *Fleet {
	p := in.Problem
	f := &Fleet{problem: p, upcoming: map[outset][]candidate{}, waves: map[*model.Depot]*timetable.Waves{}}
	for c := range in.Classes {
		i := in.Classes[c].Shifts[0]
		f.candidates = append(f.candidates, candidate{&p.Shifts[i], in.Committed[i], cleared})
	}
	for i := range p.Shifts {
		if in.Shifts[i].Class == instance.None {
			f.candidates = append(f.candidates, candidate{&p.Shifts[i], in.Committed[i], spent})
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
			f.candidates = append(f.candidates, f.future(shift))
		}
	}
	return f
}

func (f *Fleet) future(shift *model.Shift) candidate {
	waves, known := f.waves[shift.Depot]
	if !known {
		waves = timetable.WavesOf(f.problem, shift.Depot)
		f.waves[shift.Depot] = waves
	}
	deadline := min(shift.End.Add(shift.Type.Overtime.Max), model.Never)
	return candidate{shift, timetable.NewRoute(f.problem, shift, waves, max(shift.Start, shift.Ready), deadline), later}
}

func alike(a, b *model.Shift) bool {
	return a.Type == b.Type && a.Depot == b.Depot && a.Period == b.Period && a.Ready == b.Ready
}

// trial is the attempt of one candidate.
type trial struct {
	*candidate
	hurdle hurdle
	timetable.Trial
}

// inquiry is the search for one demand's reason.
type inquiry struct {
	*Fleet
	*model.Demand
	instance.Division
	drops  []model.Drop
	window model.Period
	ready  model.Time
}

// Why returns the reason why a demand is not served in full, and a sentence for the dispatcher.
func (f *Fleet) Why(d *model.Demand) (model.Reason, string) {
	q := f.inquire(d)
	best := q.onItsDay()
	if best.hurdle < later {
		best = q.closest()
	}
	reason, detail := q.verdict(&best)
	switch price := d.Order.OutsourceCost; {
	case price == nil || reason == model.BeyondHorizon:
		return reason, detail
	case reason == model.CrowdedOut:
		return model.Outsourced, fmt.Sprintf("give it to a carrier for %v; the fleet has no place for it at less", *price)
	default:
		return model.Outsourced, fmt.Sprintf("give it to a carrier for %v; %s", *price, detail)
	}
}

func (f *Fleet) inquire(d *model.Demand) inquiry {
	p := f.problem
	q := inquiry{Fleet: f, Demand: d, window: p.Window(d.Order), ready: d.Order.ReadyAt.Or(0, p.Zone), drops: []model.Drop{{Order: d.Order}}}
	if d.Order.Pickup != nil {
		q.drops = []model.Drop{{Order: d.Order, PickUp: true}, {Order: d.Order}}
	}
	q.Division = instance.DivisionOf(p, d, slices.ContainsFunc(f.candidates, func(c candidate) bool {
		return instance.Eligible(d, c.Shift) && instance.Load(p, c.Type, d) == instance.UnitsOf(p, d, d.Quantity)
	}))
	return q
}

// onItsDay is a short cut for an order that is due after the horizon. A region may have thousands, each
// repair explains them all, and their sentence needs no more than that some shift could serve them.
func (q *inquiry) onItsDay() trial {
	if due := max(q.ready, q.window.Start); due >= q.problem.Horizon {
		for i := range q.candidates {
			c := &q.candidates[i]
			if c.standing != later || q.Pin != "" && q.Pin != c.Vehicle {
				continue
			}
			t := q.fit(c)
			if t.hurdle == later && c.route.Deadline >= due {
				q.drive(&t, &c.route)
			} else if t.hurdle == later {
				t.hurdle = limit
				q.tryFollowingDays(&t)
			}
			if t.hurdle == later {
				return t
			}
		}
	}
	return trial{}
}

func (q *inquiry) closest() (best trial) {
	for i := 0; i < len(q.candidates) && best.hurdle < later; i++ {
		if c := &q.candidates[i]; q.Pin == "" || q.Pin == c.Vehicle {
			if t := q.try(c); q.closer(&t, &best) {
				best = t
			}
		}
	}
	return best
}

func (q *inquiry) try(c *candidate) trial {
	t := q.fit(c)
	if t.hurdle == c.standing {
		q.drive(&t, &c.route)
	}
	if t.hurdle == limit && c.standing == later {
		q.tryFollowingDays(&t)
	}
	return t
}

// fit takes a candidate over the hurdles that need no timing.
func (q *inquiry) fit(c *candidate) trial {
	t := trial{candidate: c, hurdle: c.standing}
	switch load := instance.Load(q.problem, c.Type, q.Demand); {
	case !instance.FromDepot(q.Order, c.Shift):
		t.hurdle = depot
	case !instance.Skilled(q.Order, c.Shift):
		t.hurdle = skills
	case load == 0 && len(c.Type.Compartments) > 0 && !slices.ContainsFunc(c.Type.Compartments, q.taken):
		t.hurdle = product
	case !q.Suffices(load):
		t.hurdle = size
	}
	return t
}

func (q *inquiry) taken(c model.Compartment) bool { return c.Takes(q.Order.Product) }

func (q *inquiry) drive(t *trial, route *timetable.Route) {
	switch t.Trial = route.Try(q.drops); {
	case t.Road != model.Open:
		t.hurdle = road
	case t.Waveless:
		t.hurdle = wave
	case t.Missed != nil:
		t.hurdle = window
	case t.Return > t.Deadline || t.Limit != "":
		t.hurdle = limit
	default:
		t.hurdle = t.standing
	}
}

// tryFollowingDays looks past a vehicle's first shift beyond the horizon, for an order that is due
// later still. Shifts repeat, so the first two from then on tell all.
func (q *inquiry) tryFollowingDays(t *trial) {
	key := outset{t.Shift, max(t.End+1, q.ready, q.window.Start)}
	days, known := q.upcoming[key]
	if !known {
		for period := range t.Type.Hours.Periods(key.from, q.problem.Zone) {
			shift := *t.Shift
			shift.Period, shift.Rests = period, t.Type.Rests(period, period.Start, q.problem.Zone)
			if days = append(days, q.future(&shift)); len(days) == 2 {
				break
			}
		}
		q.upcoming[key] = days
	}
	for i := 0; i < len(days) && t.hurdle < later; i++ {
		next := *t
		if q.drive(&next, &days[i].route); q.closer(&next, t) {
			*t = next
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
		return instance.Load(q.problem, t.Type, q.Demand) > instance.Load(q.problem, other.Type, q.Demand)
	case t.hurdle == road:
		return t.Road == model.Unknown && other.Road != model.Unknown // more travel data could open the way
	case t.hurdle == window:
		return t.Earliest-t.Closes < other.Earliest-other.Closes
	case t.hurdle == limit:
		return t.Return-t.Deadline < other.Return-other.Deadline
	default:
		return false
	}
}
