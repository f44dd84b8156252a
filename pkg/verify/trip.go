package verify

import (
	"fmt"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// trip is one trip of the plan while it is being checked.
type trip struct {
	*checker
	*model.Trip
	odometer
	shift  *model.Shift
	number int
	fixed  bool
}

type odometer struct {
	length  model.Distance
	driving model.Duration
	lost    bool // a leg could not be driven, so the sums mean nothing
}

func (t *trip) where(order model.ID) string {
	if order == "" {
		return fmt.Sprintf("vehicle %s, trip %d", t.shift.Vehicle, t.number)
	}
	return fmt.Sprintf("vehicle %s, trip %d, order %s", t.shift.Vehicle, t.number, order)
}

func (t *trip) faultf(order model.ID, format string, args ...any) {
	t.fault("%s: %s", t.where(order), fmt.Sprintf(format, args...))
}

func (t *trip) expectTime(order model.ID, field string, stated time.Time, actual model.Time) {
	if !same(stated, actual) {
		t.faultf(order, "%s is %s, but should be %s", field, t.show(stated), t.showTime(actual))
	}
}

func (t *trip) checkUnderway() {
	underway := t.shift.Underway
	t.checkLabels(model.Departed)
	t.expectTime("", "depart", t.Depart, underway.Departed)
	if len(t.Stops) > 0 && len(underway.Drops) > 0 && t.Stops[0].Order != underway.Drops[0].Order.ID {
		t.faultf("", "it is on its way to order %s, which must stay its next stop", underway.Drops[0].Order.ID)
	}
	t.checkLoad(underway.Load)
	t.drive(t.matchDrops(underway.Drops), underway.At, underway.Since, t.p.Now)
}

func (t *trip) checkFromDepot(drops []model.Drop) {
	depart, state := model.TimeOf(t.Depart), model.Planned
	if t.p.Freeze > 0 && depart <= t.p.Now.Add(t.p.Freeze) {
		state = model.Frozen
	}
	t.checkLabels(state)
	if len(t.Stops) == 0 {
		t.faultf("", "it has no stops")
	}
	load := make(model.Quantity, len(t.p.Dimensions))
	for i, dimension := range t.p.Dimensions {
		load[i].Dimension = dimension
		for s := range t.Stops {
			load[i].Amount += t.Stops[s].Quantity.Of(dimension)
		}
	}
	t.checkLoad(load)
	t.drive(drops, t.shift.Depot.Location, depart, depart)
}

func (t *trip) checkLabels(state model.TripState) {
	if t.Number != t.number {
		t.faultf("", "its number is given as %d", t.Number)
	}
	if t.Depot != t.shift.Depot.ID {
		t.faultf("", "its depot is %s, but the vehicle's is %s", t.Depot, t.shift.Depot.ID)
	}
	if t.State != state {
		t.faultf("", "its state is %q, but should be %q", t.State, state)
	}
	// FreeTrips is what limits the others.
	if most := *t.shift.Type.MaxTrips; t.fixed && t.number > most {
		t.breaks(model.TooManyTrips, "", "max_trips is %d", most)
	}
}

func (t *trip) checkDeparture(drops []model.Drop, returns map[model.ID]model.Time) {
	notBefore := func(order model.ID, earliest model.Time, what string) {
		if model.TimeOf(t.Depart) < earliest {
			t.faultf(order, "the trip leaves at %s, before %s at %s", t.show(t.Depart), what, t.showTime(earliest))
		}
	}
	notBefore("", t.shift.Start, "the shift starts")
	notBefore("", t.shift.Ready, "the vehicle is ready")
	notBefore("", t.p.Now, "the plan is made")
	if back, left := returns[t.shift.Vehicle]; left {
		notBefore("", back.Add(t.shift.Type.Reload), "the vehicle is back and reloaded")
	}
	for _, drop := range drops {
		if drop.Order != nil {
			notBefore(drop.Order.ID, drop.Order.ReadyAt.Or(0, t.p.Zone), "the order is ready")
		}
	}
}

// drive follows the trip from a place that it left at some time. Its next arrival is no earlier
// than firstArrival. Each time is derived from the one that the plan states before it, so that one
// wrong time does not make all the later ones faults.
func (t *trip) drive(drops []model.Drop, from model.Location, left, firstArrival model.Time) {
	here, known := t.p.Travel.Place(from), true
	reach := func(order model.ID, field string, to *model.Location, stated time.Time) {
		there := t.p.Travel.Place(*to)
		if known {
			if leg, timed := t.leg(&here, &there, to); timed {
				t.expectTime(order, field, stated, max(left.Add(leg.Duration), firstArrival))
			}
		}
		here, known, firstArrival = there, true, 0
	}
	for i := range t.Stops {
		stop := &t.Stops[i]
		if drops[i].Order == nil { // already reported
			known, t.lost = false, true
			continue
		}
		reach(stop.Order, "arrive", &drops[i].Order.Location, stop.Arrive)
		t.checkStop(stop, drops[i])
		left = model.TimeOf(stop.Leave)
	}
	reach("", "return", &t.shift.Depot.Location, t.Return)
	if !t.lost && t.Distance != t.length {
		t.faultf("", "distance_m is %d, but its legs come to %d", t.Distance, t.length)
	}
	if over := model.TimeOf(t.Return).Sub(t.shift.End); over > 0 && t.shift.End != model.Never {
		t.breaks(model.PastShiftEnd, "", "it returns %v after the shift ends at %s", exactly(over), t.showTime(t.shift.End))
	}
}

// leg adds one drive to the odometer, and reports whether the arrival follows from it.
func (t *trip) leg(from, to *model.Place, destination *model.Location) (model.Leg, bool) {
	leg := t.p.Travel.Leg(from, to)
	if leg.Road != model.Open && t.fixed {
		leg = t.p.Travel.Driven(from, to)
	}
	if leg.Road != model.Open {
		t.breaks(model.UntimedLeg, "", "the road to %v is closed or unknown", *destination)
		t.lost = t.lost || !t.fixed
	}
	t.length, t.driving = t.length+leg.Distance, t.driving+leg.Duration
	return leg, leg.Road == model.Open || t.fixed
}

func (t *trip) checkStop(stop *model.Stop, drop model.Drop) {
	order, window := drop.Order, t.p.Window(drop.Order)
	start := model.TimeOf(stop.Start)
	t.expectTime(order.ID, "start", stop.Start, max(model.TimeOf(stop.Arrive), window.Start))
	t.expectTime(order.ID, "leave", stop.Leave, start.Add(order.Service))
	if start > window.End {
		t.breaks(model.LateStop, order.ID, "service starts %v after the window closes at %s",
			exactly(start.Sub(window.End)), t.showTime(window.End))
	}
	t.checkEligibility(drop)
	if stop.Action != model.Deliver {
		t.faultf(order.ID, "its action is %q, but should be %q", stop.Action, model.Deliver)
	}
	if !stop.Location.Equal(order.Location) {
		t.faultf(order.ID, "its location differs from the order's, which is %v", order.Location)
	}
	if !sameMeta(stop.Meta, order.Meta) {
		t.faultf(order.ID, "its meta differs from the order's")
	}
}

// sameMeta allows for a plan that was saved again by a tool that sorts or respells JSON.
func sameMeta(a, b model.Meta) bool {
	if a == b {
		return true
	}
	first, second := jsontext.Value(a), jsontext.Value(b)
	return first.Canonicalize() == nil && second.Canonicalize() == nil && string(first) == string(second)
}
