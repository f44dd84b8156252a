package format

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/waybill-planner/waybill/pkg/model"
)

// tripsOf yields a plan's trips as people would sort them, with van-2 before van-10.
func tripsOf(plan *model.Plan) iter.Seq2[model.RouteKey, *model.Trip] {
	stem := func(id model.ID) string { return strings.TrimRightFunc(string(id), unicode.IsDigit) }
	routes := slices.SortedStableFunc(slices.Values(plan.Routes), func(a, b model.Route) int {
		return cmp.Or(cmp.Compare(stem(a.Vehicle), stem(b.Vehicle)), len(a.Vehicle)-len(b.Vehicle))
	})
	return func(yield func(model.RouteKey, *model.Trip) bool) {
		for _, route := range routes {
			for i := range route.Trips {
				if !yield(route.RouteKey, &route.Trips[i]) {
					return
				}
			}
		}
	}
}

// part places a stop among those that share an order. It is zero for an order that is served whole.
type part struct{ number, of int }

// partsOf numbers the parts of split orders by the start of their service. What stays unassigned
// counts as the last part. A pickup has the number of its delivery.
func partsOf(plan *model.Plan) map[*model.Stop]part {
	type share struct{ pickup, stop *model.Stop }
	shares, left := map[model.ID][]share{}, map[model.ID]int{}
	for _, trip := range tripsOf(plan) {
		pickups := map[model.ID]*model.Stop{}
		for i := range trip.Stops {
			switch stop := &trip.Stops[i]; stop.Action {
			case model.PickUp:
				pickups[stop.Order] = stop
			case model.Deliver, model.Collect:
				shares[stop.Order] = append(shares[stop.Order], share{pickups[stop.Order], stop})
			}
		}
	}
	for _, u := range plan.Unassigned {
		left[u.Order] = 1
	}
	parts := map[*model.Stop]part{}
	for order, list := range shares {
		count := len(list) + left[order]
		if count == 1 {
			continue
		}
		slices.SortStableFunc(list, func(a, b share) int { return a.stop.Start.Compare(b.stop.Start) })
		for i, s := range list {
			if parts[s.stop] = (part{i + 1, count}); s.pickup != nil {
				parts[s.pickup] = parts[s.stop]
			}
		}
	}
	return parts
}

// compartmentsOf lists where a trip has an order's goods.
func compartmentsOf(trip *model.Trip, order model.ID) []string {
	var ids []string
	for _, loading := range trip.Compartments {
		if slices.ContainsFunc(loading.Orders, func(lot model.Lot) bool { return lot.Order == order }) {
			ids = append(ids, string(loading.Compartment))
		}
	}
	return ids
}

// order returns an order of the problem, or an empty one.
func (f *File) order(id model.ID) *model.Order {
	if i, known := demandOf(f.Problem, id); known {
		return f.Problem.Demands[i].Order
	}
	return &model.Order{}
}
