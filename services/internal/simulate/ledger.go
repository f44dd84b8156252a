package simulate

import (
	"cmp"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// ledger reckons from the events what the fleet has driven, and how punctual it was.
type ledger struct {
	settings model.Settings
	zone     *time.Location
	table    model.Table
	depots   map[model.ID]model.Location
	vehicles map[model.ID]*vehicle
	orders   map[model.ID]model.Order
	seen     map[model.Cause]bool

	stints []*stint
	trips  int
	// served holds the orders that got a delivery or a collection, with how late their latest stop began.
	served   map[model.ID]model.Duration
	lateness map[model.ID]model.Money // past soft windows
}

type vehicle struct {
	spec         model.Vehicle
	place        model.Location
	away, broken bool
	stint        *stint                      // its latest
	pickedUp     map[model.ID]model.Duration // on this trip, with how late
}

// stint is what one vehicle drove in one shift.
type stint struct {
	spec        model.Vehicle
	shift       model.Period
	trips       int
	from, until model.Time
	length      model.Distance
	driving     model.Duration
}

func newLedger() *ledger {
	return &ledger{
		settings: model.Settings{}.WithDefaults(), zone: time.UTC,
		depots: map[model.ID]model.Location{}, vehicles: map[model.ID]*vehicle{}, orders: map[model.ID]model.Order{},
		seen: map[model.Cause]bool{}, served: map[model.ID]model.Duration{}, lateness: map[model.ID]model.Money{},
	}
}

func (l *ledger) note(e event.Event, plan *model.Plan, now model.Time) {
	if e.Source != source {
		name := model.Cause{Source: e.Source, ID: e.ID}
		if l.seen[name] {
			return
		}
		l.seen[name] = true
	}
	switch data := e.Data.(type) {
	case model.Settings:
		l.settings, l.zone = data.WithDefaults(), data.Zone()
	case model.Measurement:
		l.table = l.table.With(data)
	case model.Depot:
		l.depots[data.ID] = data.Location
	case model.Vehicle:
		for _, id := range data.IDs() {
			if l.vehicles[id] == nil {
				l.vehicles[id] = &vehicle{}
			}
			l.vehicles[id].spec = data.WithDefaults()
		}
	case model.Order:
		if data.Revision >= l.orders[data.ID].Revision {
			l.orders[data.ID] = data
		}
	default:
		l.noteReport(data, plan, e.Time.Or(now, l.zone))
	}
}

func (l *ledger) noteReport(report event.Data, plan *model.Plan, at model.Time) {
	switch r := report.(type) {
	case event.Departure:
		l.depart(l.vehicle(r.Vehicle), at)
	case event.Position:
		l.drive(l.vehicle(r.Vehicle), r.Location, at)
	case event.Completion:
		l.complete(l.vehicle(r.Vehicle), r, at)
	case event.Failure:
		l.visit(l.vehicle(r.Vehicle), l.orders[r.Order], r.Action, at)
	case event.Reversal:
		delete(l.served, r.Order)
		delete(l.lateness, r.Order)
	case event.Return:
		v := l.vehicle(r.Vehicle)
		l.drive(v, l.endOf(v, tripsOf(plan, r.Vehicle)), at)
		v.away = false
	case event.Breakdown:
		v := l.vehicle(r.Vehicle)
		l.drive(v, v.place, at)
		v.away, v.broken = false, true
	case event.Recovery:
		l.vehicle(r.Vehicle).broken = false
	}
}

// visit drives to a stop, and returns which one of the order's that is.
func (l *ledger) visit(v *vehicle, order model.Order, action model.Action, at model.Time) model.Action {
	if _, pickedUp := v.pickedUp[order.ID]; action == "" && order.Pickup != nil && !pickedUp {
		action = model.PickUp
	}
	l.drive(v, order.Site(action).Location, at)
	return action
}

func (l *ledger) complete(v *vehicle, r event.Completion, at model.Time) {
	order := l.orders[r.Order]
	action := l.visit(v, order, r.Action, at)
	site := order.Site(action)
	start := at.Add(-site.Service)
	// Service that starts between two windows is late for the one before.
	var late model.Duration
	for _, window := range (&model.Problem{Zone: l.zone}).Periods(site.Windows) {
		if window.Start <= start {
			late = max(start.Sub(window.End), 0)
		}
	}
	if order.LateCost != nil {
		l.lateness[order.ID] += order.LateCost.For(late)
	}
	if action != model.PickUp {
		l.served[order.ID] = max(l.served[order.ID], late, v.pickedUp[order.ID])
	} else if v.pickedUp != nil {
		v.pickedUp[order.ID] = late
	}
}

// endOf returns where the plan has a vehicle's present trip end.
func (l *ledger) endOf(v *vehicle, planned []model.Trip) model.Location {
	switch at := slices.IndexFunc(planned, func(t model.Trip) bool { return t.State == model.Departed && t.End != nil }); {
	case at < 0:
		return l.depots[v.spec.Depot]
	case planned[at].End.Open:
		return v.place
	default:
		return planned[at].End.Location
	}
}

// vehicle returns a throwaway for an unknown id, whose reports the planner parks.
func (l *ledger) vehicle(id model.ID) *vehicle {
	if v := l.vehicles[id]; v != nil {
		return v
	}
	return &vehicle{}
}

func (l *ledger) depart(v *vehicle, at model.Time) {
	if v.spec.ID == "" {
		return
	}
	depot := l.depots[v.spec.Depot]
	l.drive(v, depot, at) // if its return went unreported
	shift := shiftAt(v.spec.Hours, at.Add(-v.spec.Overtime.Max), l.zone)
	switch last := v.stint; {
	case last == nil || v.spec.Hours.Daily() && last.shift.Start != shift.Start,
		v.spec.Hours.IsZero() && last.trips >= *v.spec.MaxTrips: // without a shift it starts afresh
		v.stint, v.place = &stint{spec: v.spec, shift: shift, from: at, until: at}, *cmp.Or(v.spec.Start, &depot)
		l.stints = append(l.stints, v.stint)
	case v.spec.End != nil && !v.broken:
		v.away = true
		l.drive(v, depot, at) // from where its last trip ended
	default:
		v.place = depot
	}
	v.away, v.broken, v.pickedUp = true, false, map[model.ID]model.Duration{}
	v.stint.trips++
	l.trips++
}

func (l *ledger) drive(v *vehicle, to model.Location, at model.Time) {
	if !v.away || to.Validate() != nil {
		return
	}
	travel := (&model.Problem{Travel: model.NewTravel(l.settings.Travel, l.table)}).TravelOf(&v.spec)
	leg := travel.Driven(new(travel.Place(v.place)), new(travel.Place(to)))
	s := v.stint
	v.place, s.length, s.driving, s.until = to, s.length+leg.Distance, s.driving+leg.Duration, max(s.until, at)
}

func (l *ledger) spent() (length model.Distance, cost model.Cost) {
	for _, s := range l.stints {
		span, over := s.until.Sub(s.from), s.until.Sub(s.shift.End)
		if s.spec.MaxDuration != nil {
			over = max(over, span-*s.spec.MaxDuration)
		}
		overtime := model.Cost{Overtime: s.spec.Overtime.PerHour.For(over)}
		length, cost = length+s.length, cost.Plus(s.spec.Cost.Price(s.length, s.driving, span)).Plus(overtime)
	}
	for _, late := range l.lateness {
		cost = cost.Plus(model.Cost{Late: late})
	}
	return length, cost
}

func (l *ledger) worksDaily() bool {
	for _, v := range l.vehicles {
		if v.spec.Hours.Daily() && !v.broken {
			return true
		}
	}
	return false
}
