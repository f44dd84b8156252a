package verify

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// trip is one trip of the plan while it is being checked.
type trip struct {
	*checker
	*model.Trip
	odometer
	shift       *model.Shift
	travel      *model.Travel
	number      int
	fixed, last bool
}

// odometer sums what a trip or a route has used.
type odometer struct {
	length   model.Distance
	driving  model.Duration
	visits   int
	lateness model.Cost
	lost     bool // a leg could not be driven, so the sums mean nothing
}

func (o *odometer) add(trip odometer) {
	*o = odometer{
		o.length + trip.length, o.driving + trip.driving, o.visits + trip.visits,
		o.lateness.Plus(trip.lateness), o.lost || trip.lost,
	}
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
	next := slices.IndexFunc(t.Stops, isVisit)
	if next >= 0 && len(underway.Drops) > 0 && !serves(&t.Stops[next], underway.Drops[0]) {
		t.faultf("", "it is on its way to order %s, which must stay its next stop", underway.Drops[0].Order.ID)
	}
	drops := t.matchDrops(underway.Drops)
	t.checkCargo(drops, underway)
	t.drive(drops, position{location: &underway.At, left: underway.Since, notBefore: t.p.Now, setUp: true})
}

// checkNotDeparted checks the nth of the route's trips that have not left.
func (t *trip) checkNotDeparted(n int, returns map[model.ID]model.Time) {
	var drops []model.Drop
	if t.fixed {
		drops = t.frozenDrops(t.shift.Frozen[n])
	} else {
		drops = t.freeDrops()
	}
	t.checkDeparture(drops, returns)
	depart, state := model.TimeOf(t.Depart), model.Planned
	if t.p.Freeze > 0 && depart <= t.p.Now.Add(t.p.Freeze) {
		state = model.Frozen
	}
	t.checkLabels(state)
	if !slices.ContainsFunc(t.Stops, isVisit) {
		t.faultf("", "it has no stops")
	}
	t.checkCargo(drops, nil)
	t.drive(drops, position{location: cmp.Or(t.ownStart(), &t.shift.Depot.Location), left: depart})
}

// ownStart returns where the trip leaves from, or nil for the depot.
func (t *trip) ownStart() *model.Location {
	if t.number == 1 {
		return t.shift.Type.Start
	}
	return nil
}

// ownEnd returns where the trip goes to, or nil for the depot.
func (t *trip) ownEnd() *model.Terminus {
	if t.last {
		return t.shift.Type.End
	}
	return nil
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
	if own := t.ownStart(); (own == nil) != (t.Start == nil) || own != nil && !own.Equal(*t.Start) {
		t.faultf("", "its start must be the vehicle's own on trip 1, and otherwise absent")
	}
	if own := t.ownEnd(); (own == nil) != (t.End == nil) || own != nil && (own.Open != t.End.Open || !own.Location.Equal(t.End.Location)) {
		t.faultf("", "its end must be the vehicle's own on the route's last trip, and otherwise absent")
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
	for _, stop := range t.Stops {
		if stop.Held != nil {
			notBefore(stop.Order, model.TimeOf(stop.Held.Until), "its hold ends")
		}
	}
	depart := model.TimeOf(t.Depart)
	switch wave := t.shift.Depot.NextWave(depart, t.p.Zone); {
	case wave == depart, depart < t.shift.Excused:
	case wave == model.Never && t.fixed: // its load is promised, and there is no wave to wait for
	default:
		t.faultf("", "the trip leaves at %s, which is no wave of depot %s", t.show(t.Depart), t.shift.Depot.ID)
	}
}
