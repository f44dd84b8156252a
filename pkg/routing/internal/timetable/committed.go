package timetable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Commit times the underway and frozen trips of a problem, and returns a route for each shift.
func Commit(p *model.Problem) []Route {
	routes := make([]Route, len(p.Shifts))
	var back model.Time // and reloaded, from the vehicle's earlier shifts
	waves := map[*model.Depot]*Waves{}
	for i := range p.Shifts {
		shift, route := &p.Shifts[i], &routes[i]
		if i > 0 && shift.Vehicle != p.Shifts[i-1].Vehicle {
			back = 0
		}
		if len(shift.Depot.Waves) > 0 && waves[shift.Depot] == nil {
			waves[shift.Depot] = WavesOf(p, shift.Depot)
		}
		*route = NewRoute(p, shift, waves[shift.Depot], max(shift.Start, shift.Ready, p.Now, back), deadline(p.Shifts[i:]))
		if shift.Underway == nil && len(shift.Frozen) == 0 {
			continue
		}
		if shift.Type.End != nil && shift.FreeTrips > 0 {
			final := *route
			final.commit(true)
			route.Final = &final
		}
		route.commit(route.Final == nil)
		back = max(route.Free, route.Ended().Free)
	}
	return routes
}

// deadline returns when the planned trips of the first of some shifts must be back: by the end of
// its overtime, and in time to reload for the vehicle's next shift. So no shift depends on what
// another is given.
func deadline(shifts []model.Shift) model.Time {
	end := min(shifts[0].End.Add(shifts[0].Type.Overtime.Max), model.Never)
	if len(shifts) == 1 || shifts[1].Vehicle != shifts[0].Vehicle {
		return end
	}
	return min(end, shifts[1].Start.Add(-shifts[1].Type.Reload))
}

func (r *Route) commit(final bool) {
	frozen := slices.DeleteFunc(slices.Clone(r.shift.Frozen), func(drops []model.Drop) bool { return len(drops) == 0 })
	r.fixed = true
	if r.shift.Underway != nil {
		r.underway(final && len(frozen) == 0)
	}
	for i, drops := range frozen {
		final := final && i == len(frozen)-1
		r.add([][]model.Drop{drops}, final)
		var load model.Quantity
		for _, drop := range drops {
			if drop.Action() == model.Deliver && drop.Order.Pickup == nil {
				load = load.Plus(drop.Quantity)
			}
		}
		r.inspect(cmp.Or(r.Trips[len(r.Trips)-1].Start, &r.shift.Depot.Location), drops, load, final)
	}
	r.fixed = false
	for len(r.Rests) > 0 && opening(r.Rests[0].Windows, r.OffRoad) == len(r.Rests[0].Windows) {
		r.Rests = r.Rests[1:] // it is too late for this one
	}
}

func (r *Route) underway(final bool) {
	p, trip := r.problem, r.shift.Underway
	drops, t := trip.Drops, tour{Route: r}
	t.visit(&trip.At, true, drops, final)
	clock := max(trip.Since, p.Now.Add(-t.calls[0].Leg.Duration))
	if better := t.lessLate(drops, clock); better != nil {
		drops, t = better, tour{Route: r}
		t.visit(&trip.At, true, drops, final)
	}
	free := r.Free
	r.Free, r.paidFrom, r.Began = clock, p.Now, cmp.Or(r.Began, trip.Departed)
	t.write([][]model.Drop{drops}, final)
	r.Free, r.Trips[0].State, r.Trips[0].Depart = max(r.Free, free), model.Departed, trip.Departed.In(p.Zone)
	r.inspect(&trip.At, drops, trip.Load, final)
}

// inspect reports what the route's last trip breaks, given where it starts from and with what load.
func (r *Route) inspect(from *model.Location, drops []model.Drop, load model.Quantity, final bool) {
	p, shift, trip := r.problem, r.shift, &r.Trips[len(r.Trips)-1]
	next := 0
	for i := range trip.Stops {
		if stop := &trip.Stops[i]; stop.Action != model.TakeBreak {
			r.inspectStop(drops[next], model.TimeOf(stop.Start))
			next++
		}
	}
	r.inspectLoad(trip.Number, drops, load)
	if end := shift.End.Add(r.Kind.Overtime.Max); r.OffRoad > end {
		r.report(model.PastShiftEnd, "", "trip %d returns at %s; the shift ends at %s", trip.Number, Clock(p, r.OffRoad), Clock(p, end))
	}
	if field := r.OverLimit(r.OffRoad.Sub(r.Began), r.Distance, r.Stops); field != "" {
		r.report(model.OverLimit, "", "with trip %d the shift is past its %s", trip.Number, field)
	}
	if most := *shift.Type.MaxTrips; trip.Number > most {
		r.report(model.TooManyTrips, "", "this is trip %d of the shift; max_trips is %d", trip.Number, most)
	}
	t := tour{Route: r}
	t.visit(from, false, drops, final)
	if at := slices.IndexFunc(t.calls, func(c Call) bool { return c.Leg.Road != model.Open }); at >= 0 {
		r.report(model.UntimedLeg, "", "trip %d has no travel time for the drive to %v, so its times are too early", trip.Number, *t.places[at])
	}
}

func (r *Route) inspectLoad(number int, drops []model.Drop, load model.Quantity) {
	for _, dimension := range r.problem.Dimensions {
		now := load.Of(dimension)
		peak := now
		for _, drop := range drops {
			if drop.Action() == model.Deliver {
				now -= drop.Quantity.Of(dimension)
			} else {
				now += drop.Quantity.Of(dimension)
			}
			peak = max(peak, now)
		}
		if most := r.Kind.Capacity.Of(dimension); peak > most {
			r.report(model.Overload, "", "trip %d carries %v %s; the capacity is %v", number, peak, dimension, most)
			return
		}
	}
}

func (r *Route) inspectStop(drop model.Drop, start model.Time) {
	p, shift, order := r.problem, r.shift, drop.Order
	windows := p.Periods(order.Site(drop.Action()).Windows)
	if closes := windows[len(windows)-1].End; start > closes && order.LateCost == nil {
		r.report(model.LateStop, order.ID, "service starts at %s; the window closes at %s", Clock(p, start), Clock(p, closes))
	}
	if drop.PickUp {
		return // its delivery tells the rest
	}
	for _, skill := range order.Skills {
		if !slices.Contains(shift.Type.Skills, skill) {
			r.report(model.LacksSkills, order.ID, "the order needs the skill %s, which %s lacks", skill, shift.Vehicle)
			break
		}
	}
	if len(order.Depots) > 0 && !slices.Contains(order.Depots, shift.Depot.ID) {
		r.report(model.WrongDepot, order.ID, "the order may not be served from depot %s", shift.Depot.ID)
	}
	if drop.Pin != "" && drop.Pin != shift.Vehicle {
		r.report(model.WrongVehicle, order.ID, "the order is pinned to %s, but its goods are bound to %s", drop.Pin, shift.Vehicle)
	}
}

func (r *Route) report(rule model.Rule, order model.ID, format string, args ...any) {
	r.Violations = append(slices.Clip(r.Violations), model.Violation{
		Rule: rule, Vehicle: r.shift.Vehicle, Order: order, Detail: fmt.Sprintf(format, args...),
	})
}
