package timetable

import (
	"cmp"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Trial is what becomes of one more trip, as the last of its route.
type Trial struct {
	// Road is that of the first leg that cannot be driven, which leads From one place To another.
	// Unless it is Open, nothing else is known.
	Road     model.Road
	From, To *model.Location
	// Waveless is set if the depot has no wave left for it. Nothing else is known then either.
	Waveless bool
	// Missed is the first stop that cannot be served in time: it can begin no sooner than Earliest,
	// and its last window Opens and Closes as given.
	Missed                  *model.Drop
	Earliest, Opens, Closes model.Time

	Return, Deadline model.Time
	Limit            string // the field of the vehicle that it cannot keep to, if there is one
}

// Try times one more trip, whatever rules it breaks. It leaves its load out of account.
func (r Route) Try(drops []model.Drop) Trial {
	r.fixed = true
	t, travel := r.tourOf([][]model.Drop{drops}, true), r.problem.TravelOf(r.Kind)
	trial, distance := Trial{Deadline: r.Deadline}, r.Distance
	for i := 1; i < len(t.places) && t.places[i] != nil; i++ {
		leg := travel.Leg(new(travel.Place(*t.places[i-1])), new(travel.Place(*t.places[i])))
		if distance += leg.Distance; leg.Road == model.Closed || leg.Road == model.Unknown && trial.Road == model.Open {
			trial.Road, trial.From, trial.To = leg.Road, t.places[i-1], t.places[i]
		}
	}
	if trial.Road != model.Open {
		return trial
	}
	if trial.Waveless = r.Departure(max(r.Free, t.calls[0].Ready)) == model.Never; trial.Waveless {
		return trial
	}
	t.Schedule, _ = r.Schedule(t.calls, false)
	c := clock{now: r.OffRoad, patient: t.patient}
	t.replay(&r.Terms, &c, 0, 1, nil, nil)
	for i := range drops {
		call := &t.calls[i+1]
		t.replay(&r.Terms, &c, i+1, i+2, nil, nil)
		if start, last := c.now.Add(-call.Service), call.Windows[len(call.Windows)-1]; start > last.End && call.LateCost == nil {
			trial.Missed, trial.Earliest, trial.Opens, trial.Closes = &drops[i], start, last.Start, last.End
			return trial
		}
	}
	trial.Return, trial.Limit = t.now, r.OverLimit(t.now.Sub(cmp.Or(r.Began, t.depart)), distance, r.Stops+len(drops))
	if trial.Limit == "" && t.missed > 0 {
		trial.Limit = "breaks"
	}
	return trial
}
