package routing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// validate refuses a problem that was put together by hand and lacks what the engine relies on. It
// does not repeat the checks of orders and vehicles that [model.Scenario.Problem] makes.
func validate(p *model.Problem) error {
	if p == nil || p.Zone == nil || p.Travel == nil {
		return errors.New("the problem needs a zone and travel; build it with model.Scenario.Problem")
	}
	for _, shifts := range [][]model.Shift{p.Shifts, p.Later} {
		for i := range shifts {
			if s := &shifts[i]; s.Depot == nil || s.Type == nil || s.Type.Cost == nil || s.Type.MaxTrips == nil {
				return fmt.Errorf("vehicle %s needs a depot, and a type with its defaults filled in", s.Vehicle)
			}
		}
	}
	if f := p.Forecast; f != nil && (len(f.History) == 0 && len(f.Arrivals) > 0 || slices.ContainsFunc(f.Arrivals, func(a model.Arrival) bool { return a.Count == nil })) {
		return errors.New("the forecast needs a history, and a count for each arrival")
	}
	for i := range p.Demands {
		switch order := p.Demands[i].Order; {
		case order == nil:
			return fmt.Errorf("demand %d has no order", i)
		case order.Priority < 0 || order.Priority > instance.MaxPriority:
			return fmt.Errorf("order %s has priority %d, which is not between 0 and %d", order.ID, order.Priority, instance.MaxPriority)
		case i > 0 && p.Demands[i-1].Order.ID >= order.ID:
			return fmt.Errorf("order %s is repeated or out of place; demands must be sorted by order id", order.ID)
		}
	}
	return nil
}
