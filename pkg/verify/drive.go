package verify

import (
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// position is where a leg begins.
type position struct {
	location  *model.Location // nil after a stop that the problem does not know
	place     model.Place
	left      model.Time
	notBefore model.Time // the leg begins later if it would otherwise end before this
	setUp     bool       // a next stop at the same place needs no setup
}

// drive follows the trip from a position. Each time is derived from the one that the plan states
// before it, so that one wrong time does not make all the later ones faults.
func (t *trip) drive(drops []model.Drop, from position) {
	from.place = t.travel.Place(*from.location)
	onLeg := 0 // the first stop after the last visit, so a break if it is not the next visit
	for i := range t.Stops {
		stop := &t.Stops[i]
		if stop.Action == model.TakeBreak {
			continue
		}
		breaks, drop := t.Stops[onLeg:i], &drops[i]
		onLeg, t.visits = i+1, t.visits+1
		if drop.Order == nil { // already reported
			from.location, t.lost = nil, true
			continue
		}
		to := position{location: &drop.Order.Location, left: model.TimeOf(stop.Leave), setUp: true}
		if drop.PickUp && drop.Order.Pickup != nil {
			to.location = &drop.Order.Pickup.Location
		}
		to.place = t.travel.Place(*to.location)
		site := drop.Order.Site(drop.Action())
		if from.location != nil {
			t.reach(&from, &to, breaks, stop.Order, "arrive", stop.Arrive)
			if site.Setup > 0 && from.setUp && from.location.SamePlace(site.Location) {
				site.Setup = 0
			}
		}
		t.checkStop(stop, drop, &site)
		from = to
	}
	if from.location != nil {
		t.goHome(&from, t.Stops[onLeg:])
	}
	if !t.lost && t.Distance != t.length {
		t.faultf("", "distance_m is %d, but its legs come to %d", t.Distance, t.length)
	}
}

func (t *trip) goHome(from *position, breaks []model.Stop) {
	to := position{location: &t.shift.Depot.Location}
	if end := t.ownEnd(); end != nil && end.Open {
		t.expectTime("", "return", t.Return, t.arrival(from, from, 0, breaks))
		return
	} else if end != nil {
		to.location = &end.Location
	}
	to.place = t.travel.Place(*to.location)
	t.reach(from, &to, breaks, "", "return", t.Return)
}

// reach adds one leg to the odometer, and checks the arrival if it follows from that.
func (t *trip) reach(from, to *position, breaks []model.Stop, order model.ID, field string, stated time.Time) {
	leg := t.travel.Leg(&from.place, &to.place)
	if leg.Road != model.Open && t.fixed {
		leg = t.travel.Driven(&from.place, &to.place)
	}
	if leg.Road != model.Open {
		t.breaks(model.UntimedLeg, "", "the road to %v is closed or unknown", *to.location)
		if !t.fixed {
			t.lost = true
			return
		}
	}
	t.length, t.driving = t.length+leg.Distance, t.driving+leg.Duration
	t.expectTime(order, field, stated, t.arrival(from, to, leg.Duration, breaks))
}

// arrival checks the breaks on a leg, and returns when the leg ends.
func (t *trip) arrival(from, to *position, drive model.Duration, breaks []model.Stop) model.Time {
	now, remaining := max(from.left, from.notBefore.Add(-drive)), drive
	for i := range breaks {
		stop := &breaks[i]
		driven := model.TimeOf(stop.Arrive).Sub(now)
		if driven < 0 || driven > remaining {
			t.faultf("", "break %s arrives at %s, but its leg is driven from %s to %s",
				stop.Break, t.show(stop.Arrive), t.showTime(now), t.showTime(now.Add(remaining)))
		}
		now, remaining = model.TimeOf(stop.Leave), remaining-min(max(driven, 0), remaining)
		here := from.location
		if remaining == 0 && (drive > 0 || !stop.Location.Equal(*here)) { // a leg of no length has either end
			here = to.location
		}
		t.checkBreak(stop, here)
	}
	return now.Add(remaining)
}
