// Package timetable puts times to trips whose stops are known.
//
// It serves twice: before a search, for the trips that have left or are frozen, whose end is where
// the search may begin ([Commit]), and after it, for the trips that it chose ([Route.Extend]).
package timetable

import (
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Call is a stop that has no times yet.
type Call struct {
	Order    *model.Order
	Quantity model.Quantity
	Window   model.Period
	Leg      model.Leg // that leads to it
}

// Tour is a trip that has no times yet.
type Tour struct {
	Calls []Call
	Home  model.Leg
	Ready model.Time // when the last of its orders is ready
}

// Route is the timetable of one shift so far.
type Route struct {
	Trips []model.Trip
	// Free is the earliest departure of a further trip.
	Free model.Time

	problem    *model.Problem
	shift      *model.Shift
	distance   model.Distance
	driving    model.Duration
	began, end model.Time
}

// Cost prices the route's trips.
func (r *Route) Cost() model.Cost {
	return r.shift.Type.Cost.Price(r.distance, r.driving, r.end.Sub(r.began))
}

// End returns the last return, or zero if the route has no trips.
func (r *Route) End() model.Time { return r.end }

// Extend adds trips. Each leaves at the earliest time that gives it the least waiting. The first of
// a route also absorbs the waiting of those after it, since the route's span begins with it.
func (r *Route) Extend(tours []Tour) {
	for i := range tours {
		ahead := tours[i : i+1]
		if len(r.Trips) == 0 {
			ahead = tours
		}
		r.leave(&tours[i], r.departure(ahead))
	}
}

// departure returns when the first of some tours should leave: as much later than it could as
// shortens their waiting, and makes no stop late or later.
func (r *Route) departure(tours []Tour) model.Time {
	earliest := max(r.Free, tours[0].Ready)
	clock, waited, slack := earliest, model.Duration(0), model.Duration(model.Never)
	waitFor := func(t model.Time) {
		if t > clock {
			waited, clock = waited+t.Sub(clock), t
		}
	}
	for i := range tours {
		waitFor(tours[i].Ready)
		for _, call := range tours[i].Calls {
			clock = clock.Add(call.Leg.Duration)
			waitFor(call.Window.Start)
			slack = min(slack, waited+max(call.Window.End.Sub(clock), 0))
			clock = clock.Add(call.Order.Service)
		}
		clock = clock.Add(tours[i].Home.Duration + r.shift.Type.Reload)
	}
	return earliest.Add(min(waited, slack))
}

// leave adds a trip that is still at the depot.
func (r *Route) leave(tour *Tour, depart model.Time) {
	state := model.Planned
	if p := r.problem; p.Freeze > 0 && depart <= p.Now.Add(p.Freeze) {
		state = model.Frozen
	}
	if len(r.Trips) == 0 {
		r.began = depart
	}
	r.drive(tour, state, depart, depart)
}

// drive adds a trip whose first leg begins at clock.
func (r *Route) drive(tour *Tour, state model.TripState, departed, clock model.Time) {
	zone := r.problem.Zone
	trip := model.Trip{
		Number:   r.shift.TripsMade + len(r.Trips) + 1,
		Depot:    r.shift.Depot.ID,
		State:    state,
		Depart:   departed.In(zone),
		Distance: tour.Home.Distance,
		Stops:    make([]model.Stop, len(tour.Calls)),
	}
	for i := range tour.Calls {
		call, stop := &tour.Calls[i], &trip.Stops[i]
		arrive := clock.Add(call.Leg.Duration)
		start := max(arrive, call.Window.Start)
		clock = start.Add(call.Order.Service)
		stop.Order, stop.Action, stop.Quantity = call.Order.ID, model.Deliver, call.Quantity
		stop.Location, stop.Meta = call.Order.Location, call.Order.Meta
		stop.Arrive, stop.Start, stop.Leave = arrive.In(zone), start.In(zone), clock.In(zone)
		trip.Distance += call.Leg.Distance
		r.driving += call.Leg.Duration
	}
	r.end = clock.Add(tour.Home.Duration)
	trip.Return = r.end.In(zone)
	r.distance += trip.Distance
	r.driving += tour.Home.Duration
	r.Free = max(r.Free, r.end.Add(r.shift.Type.Reload))
	r.Trips = append(r.Trips, trip)
}

// Clock writes a time for a dispatcher: with its date unless that is today, and with its seconds
// if it has any, so that a narrow miss does not read as a tie.
func Clock(p *model.Problem, t model.Time) string {
	local, layout := t.In(p.Zone), "15:04"
	if t%model.Time(model.Minute) != 0 {
		layout = "15:04:05.999"
	}
	year, month, day := local.Date()
	if y, m, d := p.Now.In(p.Zone).Date(); y != year || m != month || d != day {
		layout += " on " + time.DateOnly
	}
	return local.Format(layout)
}
