package simulate

import (
	"context"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Reckoner sums up what real drivers have reported, by the same rules as a simulation.
type Reckoner struct{ player }

// NewReckoner returns one that has seen nothing.
func NewReckoner() *Reckoner { return &Reckoner{player{ledger: newLedger(), plan: &model.Plan{}}} }

// Event takes an event that took effect at a time of the region's clock.
func (r *Reckoner) Event(e event.Event, now model.Time) {
	// Simulated drivers go straight from stop to stop. A trail of positions would make real ones
	// look worse for no other reason than that it is finer.
	if e.Type != event.VehicleLocated {
		e.Source = source // the planner has dropped the repeats
		r.ledger.note(e, r.plan, now)
	}
	if e.Type != event.ClockTicked {
		r.busy = now
	}
}

// Version takes the next version of the plan.
func (r *Reckoner) Version(plan *model.Plan, update *model.Update) {
	r.plan = plan
	r.tally.add(Outcome{Versions: []*client.Version{{Plan: *plan, Update: update}}})
}

// Summary sums up from a start on. It asks state where each order is, which is nothing if it is forgotten.
func (r *Reckoner) Summary(ctx context.Context, region string, start model.Time, state func(model.ID) model.OrderState) (*Summary, error) {
	r.script = &Script{region: region, start: start}
	return r.summarise(ctx, func(_ context.Context, order model.ID) (model.OrderState, error) { return state(order), nil })
}
