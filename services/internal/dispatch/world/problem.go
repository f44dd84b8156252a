package world

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Problem returns what there is to plan, as far as facts decide it. What earlier plans have
// promised, such as frozen trips, is for the caller to add.
func (w *World) Problem() *model.Problem {
	p := model.NewProblem(w.name, w.head.Settings, w.head.Now, w.travel.table)
	p.Shifts = make([]model.Shift, 0, len(w.vehicles))
	for _, v := range w.inOrder() {
		w.addShifts(p, v)
	}
	p.Demands = make([]model.Demand, 0, len(w.active))
	for _, o := range w.active {
		if o.goods.waits {
			p.Demands = append(p.Demands, model.Demand{Order: o.Spec, Quantity: o.goods.waiting, Pin: o.Pin})
		}
	}
	return p
}

// LoadedSince reports whether the load of a vehicle's present trip was reported after a log offset.
func (w *World) LoadedSince(id model.ID, offset int64) bool {
	departure := w.vehicles[id].underway()
	return departure != nil && departure.At.Offset > offset
}

func (w *World) addShifts(p *model.Problem, v *vehicle) {
	kind := w.fleets[v.Fleet].Spec
	depot := w.depots[kind.Depot].Spec
	departure := v.underway()
	first := len(p.Shifts)
	switch {
	case !v.retired() && !v.broken():
		p.AddVehicle(v.ID, kind, depot)
	case !v.retired() || departure != nil:
		p.AddDimensions(kind.Capacity)
	}
	if len(v.Marks) == 0 {
		return
	}
	if departure != nil {
		// The trip needs its shift, even one that is over or lies beyond the horizon.
		period := w.shiftOf(kind.Hours, departure.At.Time)
		later := slices.DeleteFunc(p.Shifts[first:], func(s model.Shift) bool { return s.Start < period.Start })
		p.Shifts = p.Shifts[:first+len(later)]
		if len(later) == 0 || later[0].Start != period.Start {
			shift := model.Shift{Vehicle: v.ID, Type: kind, Depot: depot, Period: period, Day: p.DayOf(period.Start)}
			p.Shifts = slices.Insert(p.Shifts, first, shift)
		}
		p.Shifts[first].Underway = w.underway(p.Travel, v, departure, depot)
		p.Shifts[first].FreeTrips--
	}
	trips, ready := w.finishedTrips(v), v.ready(kind.Reload)
	for i := first; i < len(p.Shifts); i++ {
		s := &p.Shifts[i]
		s.Ready, s.TripsMade = ready, w.tripsIn(s, trips)
		s.FreeTrips = max(s.FreeTrips-s.TripsMade, 0)
	}
}

// earliest is how long before a dated shift a trip may leave and still belong to it. One that left
// sooner is of a shift that has since been replaced, as by tomorrow's roster.
const earliest = 4 * model.Hour

// shiftOf returns the shift of a trip that left at some time: the one that holds it, or else the
// nearest, since drivers leave early and late.
func (w *World) shiftOf(hours model.Hours, left model.Time) model.Period {
	if !hours.Daily() {
		for _, from := range [...]model.Time{w.head.Now, left, 0} {
			for only := range hours.Periods(from, w.zone) {
				if !hours.Start.IsZero() && only.Start.Sub(left) > earliest {
					return model.Period{Start: left, End: only.Start}
				}
				return only
			}
		}
		return model.Period{Start: left, End: left} // its end is before its start in this zone
	}
	var previous model.Period
	for shift := range hours.Periods(left.Add(-8*model.Day), w.zone) {
		if shift.Start > left {
			if left.Sub(previous.End) > shift.Start.Sub(left) {
				return shift
			}
			break
		}
		previous = shift
	}
	return previous
}

func (w *World) tripsIn(s *model.Shift, trips []model.Period) int {
	made := 0
	for _, trip := range trips {
		early := trip.Start < s.Start && trip.End > s.Start && w.shiftOf(s.Type.Hours, trip.Start).Start == s.Start
		if early || trip.Start >= s.Start && trip.Start < s.End {
			made++
		}
	}
	// A vehicle without a shift is always available, so it starts afresh after its last trip.
	if s.Type.Hours.IsZero() {
		return made % *s.Type.MaxTrips
	}
	return made
}

func (w *World) underway(travel *model.Travel, v *vehicle, departure *mark, depot *model.Depot) *model.Underway {
	trip := &model.Underway{Departed: departure.At.Time, At: departure.From}
	known := departure.At
	for _, id := range departure.Load {
		o := w.orders[id]
		for _, c := range o.goods.aboard {
			if c.vehicle != v.ID {
				continue
			}
			trip.Load = trip.Load.Plus(c.quantity)
			if c.stops {
				trip.Drops = append(trip.Drops, model.Drop{Order: o.Spec, Quantity: c.due, Pin: o.Pin})
			}
			if c.visited != nil && c.visited.supersedes(&known) {
				trip.At, known = o.Spec.Location, *c.visited
			}
		}
	}
	if v.Located != nil && v.Located.supersedes(&known) && canTime(travel, v.Position, trip.Drops, depot) {
		trip.At, known = v.Position, *v.Located
	}
	trip.Since = known.Time
	return trip
}

// canTime reports whether a position helps to time a trip. Bare coordinates do not, if the stops
// are known only by their ids in a travel table.
func canTime(travel *model.Travel, position model.Location, drops []model.Drop, depot *model.Depot) bool {
	from := travel.Place(position)
	leadsTo := func(l model.Location) bool { return travel.Driven(&from, new(travel.Place(l))).Road == model.Open }
	if len(drops) == 0 {
		return leadsTo(depot.Location)
	}
	return !slices.ContainsFunc(drops, func(d model.Drop) bool { return !leadsTo(d.Order.Location) })
}
