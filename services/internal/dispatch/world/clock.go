package world

import (
	"fmt"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// WallStep is how far a wall clock may lag. Each move retimes every overdue trip, so the clock does
// not follow every record.
const WallStep = 15 * model.Second

const maxJump = 31 * model.Day

func (w *World) manual() bool { return w.head.Settings.Clock == model.ManualClock }

// readWallClock takes the time at which Waybill received a record as one of its own ticks. Waiting
// for a separate tick would plan the first order of a morning by last night's clock.
func (w *World) readWallClock(record event.Record, out *Outcome) {
	received := record.Origin.Received / model.Time(model.Second) * model.Time(model.Second)
	if !w.manual() && (record.Origin.Via == event.ViaWaybill || received >= w.head.Now.Add(WallStep)) {
		w.advance(received, out)
	}
}

func (w *World) momentOf(record event.Record, offset int64) moment {
	clock := w.head.Now
	switch {
	case !w.manual():
		clock = max(clock, record.Origin.Received/model.Time(model.Second)*model.Time(model.Second))
	case !w.head.Ticked && isDescription(record.Event.Data):
		clock = 0 // see rebase
	}
	return moment{record.Event.Time.Or(clock, w.zone), offset, record.Event.Time.IsZero()}
}

func isDescription(data event.Data) bool {
	switch data.(type) {
	case model.Settings, model.Depot, model.Vehicle, model.Order, event.Removal, event.Pin:
		return true
	default:
		return false
	}
}

func (w *World) configure(settings model.Settings, at moment, out *Outcome) bool {
	if !at.supersedes(w.head.Configured) {
		return false
	}
	early := w.head.EarlyTick
	w.head.Settings, w.head.Configured, w.head.EarlyTick, w.zone = settings, &at, model.Stamp{}, settings.Zone()
	if w.manual() && !w.head.Ticked {
		w.head.Ticked = !early.IsZero()
		w.rebase(early.Or(w.head.Now, w.zone))
	}
	w.expire(out) // remember_s may be shorter now
	return true
}

func (w *World) tick(tick event.Tick, record event.Record, out *Outcome) bool {
	now := tick.Now.Or(0, w.zone)
	switch {
	case w.head.Configured == nil:
		// Input topics have no common order, so the settings may be right behind.
		if now > w.head.EarlyTick.Or(-1, w.zone) {
			w.head.EarlyTick = tick.Now
		}
		return false
	case !w.manual():
		out.reject(record, "type", `clock.ticked has no effect on a wall clock; configure the region with "clock": "manual"`)
		return false
	case !w.head.Ticked:
		w.head.Ticked = true
		w.rebase(now)
		return true
	case now.Sub(w.head.Now) > maxJump:
		out.reject(record, "data.now", fmt.Sprintf("is more than 31 days after the region's clock, which shows %s",
			w.head.Now.In(w.zone).Format(time.RFC3339)))
		return false
	default:
		return w.advance(now, out)
	}
}

func (w *World) advance(now model.Time, out *Outcome) bool {
	if now <= w.head.Now {
		return false
	}
	w.head.Now = now
	w.expire(out)
	return true
}

// rebase sets a manual clock that has so far shown the wall's time for want of a tick. Times that
// were taken from it mean nothing on the user's clock: such descriptions now yield to any other,
// and such reports count as made now.
func (w *World) rebase(now model.Time) {
	set := func(m *moment, t model.Time) {
		if m != nil && m.Assumed {
			m.Time = t
		}
	}
	w.head.Now = now
	set(w.head.Configured, 0)
	for _, d := range w.depots {
		set(&d.Upserted, 0)
	}
	for _, f := range w.fleets {
		set(&f.Upserted, 0)
	}
	for _, v := range w.vehicles {
		set(&v.Upserted, 0)
		set(v.Removed, 0)
		set(v.Located, now)
		for i := range v.Marks {
			set(&v.Marks[i].At, now)
		}
		v.Reported = 0
		v.sortMarks()
	}
	for _, o := range w.orders {
		set(&o.Upserted, 0)
		set(o.Pinned, 0)
		for i := range o.Moves {
			set(&o.Moves[i].At, now)
		}
		o.sortMoves()
		o.Settled = nil
	}
	for _, p := range w.parked {
		p.Since = now
		set(&p.At, now)
		if isDescription(p.Record.Event.Data) {
			set(&p.At, 0)
		}
	}
	for _, s := range w.seen {
		s.At = now
	}
	w.reindex()
	w.touchAll()
}

func (w *World) touchAll() {
	touchKeys(w, state.Depots, w.depots)
	touchKeys(w, state.Fleets, w.fleets)
	touchKeys(w, state.Vehicles, w.vehicles)
	touchKeys(w, state.Orders, w.orders)
	touchKeys(w, state.Parked, w.parked)
	touchKeys(w, state.Seen, w.seen)
}

func touchKeys[K ~string, V any](w *World, table state.Table, entries map[K]V) {
	for key := range entries {
		w.touch(table, model.ID(key))
	}
}
