package vroom

import (
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// itineraries takes the sequences out of a valid plan, in the order of the file's vehicles.
func (f *File) itineraries(plan *model.Plan) (all []itinerary) {
	trips := map[model.ID]*model.Trip{}
	for _, r := range plan.Routes {
		trips[r.Vehicle] = &r.Trips[0]
	}
	ends := map[model.ID]*task{}
	for _, t := range f.tasks {
		ends[t.order] = t // of a shipment, its delivery
	}
	for _, v := range f.vehicles {
		if trip := trips[nameOf(v.id)]; trip != nil {
			all = append(all, v.follow(trip, ends))
		}
	}
	return all
}

// follow also lists the breaks that a plan leaves out: those that fit before the trip, or after it.
func (v *vehicle) follow(trip *model.Trip, ends map[model.ID]*task) itinerary {
	it, rests := itinerary{vehicle: v}, v.breaks
	takeBreak := func() { it.calls, rests = append(it.calls, call{rest: rests[0]}), rests[1:] }
	for free := v.hours.start; len(rests) > 0; takeBreak() {
		listed := slices.ContainsFunc(trip.Stops, func(s model.Stop) bool { return s.Break == nameOf(rests[0].id) })
		if free, _ = rests[0].earliestEnd(free); listed || free > trip.Depart.Unix() {
			break
		}
	}
	for _, stop := range trip.Stops {
		switch stop.Action {
		case model.TakeBreak:
			takeBreak()
		case model.PickUp:
			it.calls = append(it.calls, call{task: ends[stop.Order].mate})
		default:
			it.calls = append(it.calls, call{task: ends[stop.Order]})
		}
	}
	for len(rests) > 0 {
		takeBreak()
	}
	return it
}

// WithDistances returns a valid plan with its trips' true distances, where the search had another
// gauge in their place. They are zero if the file has none.
func (f *File) WithDistances(plan *model.Plan) *model.Plan {
	lengths := map[model.ID]model.Distance{}
	for _, it := range f.itineraries(plan) {
		for _, v := range it.visits() {
			if v.rest == nil {
				lengths[nameOf(it.id)] += model.Distance(v.leg.distance)
			}
		}
	}
	shown := *plan
	shown.Routes = slices.Clone(plan.Routes)
	for i := range shown.Routes {
		r := &shown.Routes[i]
		r.Trips = slices.Clone(r.Trips)
		r.Trips[0].Distance = lengths[r.Vehicle]
	}
	return &shown
}

// Start returns the vehicles' steps as a plan to start a search from, or nil if there are none.
func (f *File) Start() *model.Plan { return sketch(f.steps) }

// sketch returns a plan that has only sequences, which is all that a search starts from.
func sketch(itineraries []itinerary) *model.Plan {
	if len(itineraries) == 0 {
		return nil
	}
	plan := &model.Plan{}
	for _, it := range itineraries {
		trip := model.Trip{Number: 1, State: model.Planned}
		for _, c := range it.calls {
			if c.task != nil && c.task.kind == pickupStep {
				trip.Stops = append(trip.Stops, model.Stop{Order: c.task.order, Action: model.PickUp})
			} else if c.task != nil {
				trip.Stops = append(trip.Stops, model.Stop{Order: c.task.order, Action: model.Deliver})
			}
		}
		key := model.RouteKey{Vehicle: nameOf(it.id), ShiftStart: time.Unix(it.hours.start, 0)}
		plan.Routes = append(plan.Routes, model.Route{RouteKey: key, Trips: []model.Trip{trip}})
	}
	return plan
}

func (f *File) readSteps(r *request) error {
	taken := map[*task]bool{}
	for i, v := range f.vehicles {
		it := itinerary{vehicle: v}
		for j := range r.Vehicles[i].Steps {
			e, path := &r.Vehicles[i].Steps[j], fmt.Sprintf("%s.steps[%d]", v.path, j)
			if err := f.strangers(path, e, e.Unknown); err != nil {
				return err
			}
			if e.ServiceAt != nil || e.ServiceAfter != nil || e.ServiceBefore != nil {
				f.note(v.path+".steps", "has service_at, service_after or service_before, which have no effect on a search, as in VROOM")
			}
			if err := f.extend(&it, e.Type, e.ID, taken); err != nil {
				return model.Within(path, err)
			}
		}
		if it.serves() {
			f.steps = append(f.steps, it)
		}
	}
	return nil
}

// extend adds a step to an itinerary, unless that is its start or end.
func (f *File) extend(it *itinerary, kind string, id *identifier, taken map[*task]bool) error {
	switch {
	case kind == startStep || kind == endStep:
		return nil
	case !slices.Contains([]string{jobStep, pickupStep, deliveryStep, breakStep}, kind):
		return fault("type", "must be start, job, pickup, delivery, break or end, not %.40q", kind)
	case id == nil:
		return fault("id", "is required")
	case kind == breakStep && it.breakNamed(*id) == nil:
		return fmt.Errorf("names break %d, which the vehicle does not have", *id)
	case kind == breakStep:
		it.calls = append(it.calls, call{rest: it.breakNamed(*id)})
		return nil
	}
	name := taskName{kind, *id}
	switch t := f.named[name]; {
	case t == nil:
		return fmt.Errorf("names %v, which the problem does not have", name)
	case taken[t]:
		return fmt.Errorf("names %v a second time", name)
	default:
		it.calls, taken[t] = append(it.calls, call{task: t}), true
		return nil
	}
}

func (it itinerary) serves() bool {
	return slices.ContainsFunc(it.calls, func(c call) bool { return c.task != nil })
}
