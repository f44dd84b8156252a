package simulate

import (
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
	// served holds the orders that got a delivery, with how late the latest one began.
	served map[model.ID]model.Duration
}

type vehicle struct {
	spec         model.Vehicle
	place        model.Location
	away, broken bool
	stint        *stint // its latest
}

// stint is what one vehicle drove in one shift.
type stint struct {
	rates       model.Rates
	shift       model.Time // its start, or zero if the vehicle has only one
	from, until model.Time
	length      model.Distance
	driving     model.Duration
}

func newLedger() *ledger {
	return &ledger{
		settings: model.Settings{}.WithDefaults(), zone: time.UTC,
		depots: map[model.ID]model.Location{}, vehicles: map[model.ID]*vehicle{}, orders: map[model.ID]model.Order{},
		seen: map[model.Cause]bool{}, served: map[model.ID]model.Duration{},
	}
}

func (l *ledger) note(e event.Event, now model.Time) {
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
		l.noteReport(data, e.Time.Or(now, l.zone))
	}
}

func (l *ledger) noteReport(report event.Data, at model.Time) {
	switch r := report.(type) {
	case event.Departure:
		l.depart(l.vehicle(r.Vehicle), at)
	case event.Position:
		l.drive(l.vehicle(r.Vehicle), r.Location, at)
	case event.Completion:
		order := l.orders[r.Order]
		l.drive(l.vehicle(r.Vehicle), order.Location, at)
		late := l.served[r.Order]
		for _, window := range order.Windows {
			late = max(late, at.Add(-order.Service).Sub(window.End.Or(model.Never, l.zone)))
		}
		l.served[r.Order] = late
	case event.Failure:
		l.drive(l.vehicle(r.Vehicle), l.orders[r.Order].Location, at)
	case event.Reversal:
		delete(l.served, r.Order)
	case event.Return:
		v := l.vehicle(r.Vehicle)
		l.drive(v, l.depots[v.spec.Depot], at)
		v.away = false
	case event.Breakdown:
		v := l.vehicle(r.Vehicle)
		l.drive(v, v.place, at)
		v.away, v.broken = false, true
	case event.Recovery:
		l.vehicle(r.Vehicle).broken = false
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
	var shift model.Time
	if v.spec.Hours.Daily() {
		shift = shiftAt(v.spec.Hours, at, l.zone).Start
	}
	if v.stint == nil || v.stint.shift != shift {
		v.stint = &stint{rates: *v.spec.Cost, shift: shift, from: at, until: at}
		l.stints = append(l.stints, v.stint)
	}
	v.place, v.away, v.broken = depot, true, false
	l.trips++
}

func (l *ledger) drive(v *vehicle, to model.Location, at model.Time) {
	if !v.away || to.Validate() != nil {
		return
	}
	travel := model.NewTravel(l.settings.Travel, l.table)
	leg := travel.Driven(new(travel.Place(v.place)), new(travel.Place(to)))
	s := v.stint
	v.place, s.length, s.driving, s.until = to, s.length+leg.Distance, s.driving+leg.Duration, max(s.until, at)
}

func (l *ledger) spent() (length model.Distance, cost model.Cost) {
	for _, s := range l.stints {
		length, cost = length+s.length, cost.Plus(s.rates.Price(s.length, s.driving, s.until.Sub(s.from)))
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
