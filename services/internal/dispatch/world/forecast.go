package world

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// The keys of a region's two forecasts.
const (
	given   = "given"   // by a user
	learned = "learned" // by Waybill, from the region's past days
)

type forecast struct {
	Spec      *model.Forecast `json:"spec"`
	Published moment          `json:"published"`
	Heard     model.Time      `json:"heard"` // by the region's clock
}

func (w *World) publishForecast(spec model.Forecast, a arrival) bool {
	key := given
	if a.Record.Origin.Via == event.ViaLearned {
		key = learned
	}
	old := w.forecasts[key]
	if old != nil && !a.At.supersedes(&old.Published) {
		return false
	}
	w.forecasts[key] = &forecast{&spec, a.At, w.head.Now}
	w.touch(state.Forecasts, model.ID(key))
	return old == nil || !w.current(old) || !alike(old.Spec, &spec)
}

// Holds reports whether the region may hold orders back.
func (w *World) Holds() bool {
	if hold := w.head.Settings.Hold; hold != nil {
		return *hold
	}
	for _, d := range w.depots {
		if len(d.Spec.Waves) > 0 {
			return true
		}
	}
	return w.forecasts[given] != nil
}

// current reports whether a forecast, which may be nil, speaks of today or later. One without
// arrivals speaks of the day on which it came.
func (w *World) current(f *forecast) bool {
	if f == nil {
		return false
	}
	midnight := w.head.Now.Midnight(w.zone)
	return len(f.Spec.Arrivals) == 0 && f.Heard >= midnight ||
		slices.ContainsFunc(f.Spec.Arrivals, func(a model.Arrival) bool { return a.ReadyAt.Next(midnight, w.zone) < model.Never })
}

// mostOnRoads bounds the history under OSRM, which has to measure every leg between its places.
const mostOnRoads = 400

// forecast returns the one that orders are held for, or nil.
func (w *World) forecast() *model.Forecast {
	if len(w.forecasts) == 0 || !w.Holds() {
		return nil
	}
	for _, key := range [...]string{given, learned} {
		switch f := w.forecasts[key]; {
		case !w.current(f):
		case w.head.Settings.Travel.Source == model.OSRM:
			return &model.Forecast{Arrivals: f.Spec.Arrivals, History: spread(f.Spec.History, mostOnRoads)}
		default:
			return f.Spec
		}
	}
	return nil
}

// spread returns at most so many entries of a list, taken evenly.
func spread[T any](all []T, most int) []T {
	if len(all) <= most {
		return all
	}
	some := make([]T, most)
	for i := range some {
		some[i] = all[i*len(all)/most]
	}
	return some
}
