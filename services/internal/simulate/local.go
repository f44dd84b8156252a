package simulate

import (
	"context"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

type local struct {
	region *dispatch.Region
	steps  int64
	seed   uint64 // of the next round
	states map[model.ID]model.OrderState
	lapsed bool // the holds have, since the last round
}

// NewLocal returns a planner in this process, which needs no server and does the same on every run.
// After all events it repairs the plan and runs the levels. After those that are news, it searches
// for so many steps.
func NewLocal(region string, steps int64, seed uint64) LevelPlanner {
	return &local{region: dispatch.NewRegion(region), steps: steps, seed: seed, states: map[model.ID]model.OrderState{}}
}

func (l *local) Send(ctx context.Context, events []event.Event) (outcome Outcome, err error) {
	if len(events) == 0 {
		return outcome, nil
	}
	if err := l.answer(events, event.ViaHTTP, &outcome); err != nil {
		return outcome, err
	}
	if forecast := l.region.Learn(); len(forecast) > 0 {
		if err := l.answer(forecast, event.ViaLearned, &outcome); err != nil {
			return outcome, err
		}
	}
	var update *model.Update
	if len(outcome.Versions) > 0 {
		update = outcome.Versions[0].Update
	}
	if err := l.runLevels(ctx, &outcome); err != nil {
		return outcome, err
	}

	lapsed := l.lapsed
	if l.lapsed = false; l.steps == 0 || len(outcome.Released) == 0 && !isNews(events, update) && !lapsed {
		return outcome, nil
	}
	round := l.region.NextHold(l.steps, l.seed)
	if l.seed++; round == nil {
		return outcome, nil
	}
	result, err := round.Run(ctx, nil)
	if err != nil {
		return outcome, err
	}
	effects, err := l.region.Adopt(result)
	if err == nil {
		l.gather(effects, &outcome)
	}
	return outcome, err
}

// answer folds events and repairs the plan.
func (l *local) answer(events []event.Event, via event.Via, into *Outcome) error {
	for _, e := range events {
		record, err := json.Marshal(event.Record{Event: e, Origin: event.Origin{Via: via}})
		if err == nil {
			err = l.region.Fold(dispatch.Entry{Offset: l.region.Offset() + 1, Value: record})
		}
		if err != nil {
			return fmt.Errorf("event %q: %w", e.ID, err)
		}
	}
	effects, err := l.region.Repair()
	l.lapsed = l.lapsed || effects.Lapsed
	if err == nil && effects.Fault != nil {
		err = fmt.Errorf("the plan could not be mended, which is a bug in Waybill: %w", effects.Fault)
	}
	if err == nil {
		l.gather(effects, into)
	}
	return err
}

// isNews reports whether anything has happened but that the fleet went on as planned.
func isNews(events []event.Event, update *model.Update) bool {
	routine := []event.Type{event.ClockTicked, event.VehicleDeparted, event.VehicleLocated, event.StopCompleted, event.BreakTaken}
	return slices.ContainsFunc(events, func(e event.Event) bool { return !slices.Contains(routine, e.Type) }) ||
		update != nil && slices.ContainsFunc(update.Changes, func(c model.Change) bool { return c.Change != model.Removed })
}

func (l *local) gather(effects dispatch.Effects, into *Outcome) {
	if effects.Update != nil {
		into.Versions = append(into.Versions, &client.Version{Plan: *l.region.Plan(), Update: effects.Update})
	}
	into.Rejections = append(into.Rejections, effects.Rejections...)
	for _, status := range effects.Statuses {
		l.states[status.Order] = status.State
	}
}

func (l *local) State(_ context.Context, order model.ID) (model.OrderState, error) {
	return l.states[order], nil
}
