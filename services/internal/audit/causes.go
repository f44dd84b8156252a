package audit

import (
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

// causes holds an update's causes against the events that took effect since the version before.
//
// An update names the events of the repair that made it. Earlier repairs that changed nothing are
// not recorded, so the causes are the last of those events, and the rest must have left the plan
// before it valid.
type causes struct {
	stated   []model.Cause
	listed   map[model.Cause]bool
	latest   []model.Cause // at least the last len(stated) that took effect
	unlisted model.Cause   // the last that is not among the stated
	// excuse is the problem after that event.
	excuse *model.Problem
	due    bool // it is yet to be posed, and the world is still as that event left it
}

func newCauses(stated []model.Cause) *causes {
	c := &causes{stated: stated, listed: make(map[model.Cause]bool, len(stated))}
	for _, cause := range stated {
		c.listed[cause] = true
	}
	return c
}

// canWait reports whether the excuse may stay due past a record, which is likely to replace it.
// Vehicles that stand still send long runs of positions, and a problem for each would take most of
// a replay's time.
func (c *causes) canWait(next *Record) bool {
	var r event.Record
	return next != nil && r.UnmarshalJSON(next.Value) == nil && r.Event.Type == event.VehicleLocated && !c.listed[causeOf(r.Event)]
}

// note takes what came of a record.
func (c *causes) note(outcome dispatch.Outcome) {
	// A clock that moves takes with it the world in which the excuse was due.
	c.due = c.due && !outcome.ClockMoved
	for _, e := range outcome.Applied {
		cause := causeOf(e)
		if c.latest = append(c.latest, cause); !c.listed[cause] {
			c.unlisted, c.excuse, c.due = cause, nil, true
		}
	}
	c.latest = c.latest[max(len(c.latest)-len(c.stated), 0):]
}

// fault says what is wrong with the stated causes, if anything.
func (c *causes) fault() string {
	if len(c.latest) < len(c.stated) {
		return fmt.Sprintf("it names %d causes, but %d events took effect since the version before", len(c.stated), len(c.latest))
	}
	for i, cause := range slices.Backward(c.stated) {
		if cause != c.latest[i] {
			return fmt.Sprintf("it names %s as a cause, where the log has %s", nameOf(cause), nameOf(c.latest[i]))
		}
	}
	return ""
}

func nameOf(cause model.Cause) string {
	if cause.Source == "" {
		return fmt.Sprintf("event %q", cause.ID)
	}
	return fmt.Sprintf("event %q of %q", cause.ID, cause.Source)
}
