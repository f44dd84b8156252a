package verify

import (
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// checkStop checks one visit. The site's setup is the one that is due there.
func (t *trip) checkStop(stop *model.Stop, drop *model.Drop, site *model.Site) {
	order := drop.Order
	t.checkStart(stop, order, site)
	t.expectTime(order.ID, "leave", stop.Leave, model.TimeOf(stop.Start).Add(site.Service))
	t.checkEligibility(*drop)
	if action := drop.Action(); stop.Action != action {
		t.faultf(order.ID, "its action is %q, but should be %q", stop.Action, action)
	}
	if stop.Break != "" {
		t.faultf(order.ID, "its stop is no break, but names break %s", stop.Break)
	}
	if !stop.Location.Equal(site.Location) {
		t.faultf(order.ID, "its location differs from the order's, which is %v", site.Location)
	}
	if !sameMeta(stop.Meta, order.Meta) {
		t.faultf(order.ID, "its meta differs from the order's")
	}
}

func (t *trip) checkStart(stop *model.Stop, order *model.Order, site *model.Site) {
	windows := []model.Period{{End: model.Never}} // on the stack, for the usual stop
	if len(site.Windows) == 1 {
		windows[0] = model.Period{Start: site.Windows[0].Start.Or(0, t.p.Zone), End: site.Windows[0].End.Or(model.Never, t.p.Zone)}
	} else if len(site.Windows) > 1 {
		windows = t.p.Periods(site.Windows)
	}
	soft := order.LateCost != nil
	start, earliest := model.TimeOf(stop.Start), model.TimeOf(stop.Arrive).Add(site.Setup)
	opened := 0 // the last window to have opened at the start
	for opened+1 < len(windows) && windows[opened+1].Start <= start {
		opened++
	}
	if start < earliest || start != windows[opened].Start { // else it has waited for that window
		due := max(earliest, windows[0].Start)
		if next := slices.IndexFunc(windows, func(w model.Period) bool { return w.End >= due }); !soft && next >= 0 {
			due = max(due, windows[next].Start)
		}
		t.expectTime(order.ID, "start", stop.Start, due)
	}
	late := max(start.Sub(windows[opened].End), 0)
	if !soft {
		if late > 0 && opened == len(windows)-1 {
			t.breaks(model.LateStop, order.ID, "service starts %v after the window closes at %s", exactly(late), t.showTime(windows[opened].End))
		}
		late = 0
	} else if late > 0 {
		t.lateness = t.lateness.Plus(model.Cost{Late: order.LateCost.For(late)})
	}
	if stop.Late != late {
		t.faultf(order.ID, "late_s is %v, but should be %v", exactly(stop.Late), exactly(late))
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
