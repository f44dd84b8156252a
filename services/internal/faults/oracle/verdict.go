package oracle

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

// View is a region as gateways show it.
type View struct {
	Info model.RegionInfo
	Plan model.Plan
	// Statuses need not be of all orders.
	Statuses []model.OrderStatus
	Levels   []Standing
}

// Orders returns the ids of all orders so far, the newest last.
func (s *Script) Orders() []model.ID {
	ids := make([]model.ID, len(s.orders))
	for i, o := range s.orders {
		ids[i] = model.ID(o.id)
	}
	return ids
}

// Verdict says what does not agree yet, once all events of a script, with its Rest, are acknowledged.
func (j *Judge) Verdict(s *Script, view View) error {
	for _, e := range s.sent {
		if j.logged[e.ID] < s.copies[e.ID] {
			return fmt.Errorf("lost: event %s was acknowledged %d times, and is in the log %d times", e.ID, s.copies[e.ID], j.logged[e.ID])
		}
	}
	switch {
	case view.Info.Log.Offset != j.lastLog:
		return fmt.Errorf("the view stands at log offset %d, and the log at %d", view.Info.Log.Offset, j.lastLog)
	case view.Info.ParkedCount > 0:
		return fmt.Errorf("lost: events are still parked: %+v", view.Info.Parked)
	case view.Plan.Version != j.Version() || view.Plan.Hash != j.plan.Hash:
		return fmt.Errorf("the view has version %d, and the plans topic %d", view.Plan.Version, j.Version())
	case len(j.ahead) > 0:
		return fmt.Errorf("the versions %d were shown, but are not on the plans topic", slices.Sorted(maps.Keys(j.ahead)))
	}
	return cmp.Or(j.judgeOrders(s), j.judgeLevels(s, view.Levels), j.judgeRoutes(), j.judgeStatuses(view.Statuses))
}

// share is what the plan has of one order.
type share struct {
	quantity model.Quantity
	vehicle  model.ID // none if it is unassigned
	stop     model.Stop
}

func sharesOf(plan *model.Plan) map[model.ID]share {
	shares := map[model.ID]share{}
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			for _, stop := range trip.Stops {
				shares[stop.Order] = share{shares[stop.Order].quantity.Plus(stop.Quantity), route.Vehicle, stop}
			}
		}
	}
	for _, entry := range plan.Unassigned {
		shares[entry.Order] = share{quantity: shares[entry.Order].quantity.Plus(entry.Quantity)}
	}
	return shares
}

func weighs(q model.Quantity, kg int) bool {
	const thousandths = 1000
	return q.Of("kg") == model.Amount(kg*thousandths)
}

func (j *Judge) judgeOrders(s *Script) error {
	shares := sharesOf(&j.plan)
	for _, o := range s.orders {
		id := model.ID(o.id)
		planned, status := shares[id], j.statuses[id]
		delete(shares, id)
		state, openKg := model.OrderPlanned, o.kg-o.deliveredKg
		switch {
		case o.cancelled:
			state, openKg = model.OrderCancelled, 0
		case openKg == 0:
			state = model.OrderDelivered
		case planned.vehicle == "":
			state = model.OrderUnassigned
		}
		if !weighs(planned.quantity, openKg) {
			return fmt.Errorf("lost or applied twice: order %s has %d kg open, but the plan has [%v]", id, openKg, planned.quantity)
		}
		if status == nil || status.State != state || status.Revision != int64(o.revision) ||
			!weighs(status.Open, openKg) || !weighs(status.Delivered, o.deliveredKg) {
			return fmt.Errorf("order %s is %s at revision %d, with %d kg open and %d delivered, but the orders topic has %s",
				id, state, o.revision, openKg, o.deliveredKg, text(status))
		}
		if state == model.OrderPlanned && (!slices.Contains(status.Vehicles, planned.vehicle) || !status.Expected.Equal(planned.stop.Start)) {
			return fmt.Errorf("order %s is planned on %s at %v, but the orders topic has %s", id, planned.vehicle, planned.stop.Start, text(status))
		}
	}
	statuses := maps.Clone(j.statuses)
	for id := range j.statuses {
		if s.levels != nil && j.ofLevel(id) {
			delete(shares, id)
			delete(statuses, id)
		}
	}
	if len(shares) > 0 || len(statuses) > len(s.orders) {
		return fmt.Errorf("there are orders that nobody sent: %d statuses of %d orders, and in the plan %v", len(statuses), len(s.orders), shares)
	}
	return nil
}

func (j *Judge) judgeRoutes() error {
	first := map[model.ID]string{}
	for _, route := range slices.Backward(j.plan.Routes) {
		first[route.Vehicle] = text(route)
	}
	for _, vehicle := range slices.Concat(slices.Sorted(maps.Keys(first)), slices.Sorted(maps.Keys(j.routes))) {
		told := j.routes[vehicle]
		if told == nil || text(told.Route) != first[vehicle] {
			return fmt.Errorf("the routes topic has for %s\n%s\nbut version %d of epoch %d has\n%s", vehicle, text(told), j.Version(), j.epoch, first[vehicle])
		}
	}
	return nil
}

func (j *Judge) judgeStatuses(shown []model.OrderStatus) error {
	for _, status := range shown {
		told := j.statuses[status.Order]
		if told != nil {
			status.Epoch, status.Version = told.Epoch, told.Version // a new owner may publish it again
		}
		if text(told) != text(status) {
			return fmt.Errorf("the view has the status\n%s\nbut the orders topic has\n%s", text(status), text(told))
		}
	}
	return nil
}

func text(value any) string {
	encoded, err := json.Marshal(value, json.Deterministic(true))
	if err != nil {
		panic(err) // it was read from JSON
	}
	return string(encoded)
}
