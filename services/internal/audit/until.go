package audit

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

// Until is a moment of a history: a version, or a time on the region's clock. Its zero is the end.
type Until struct {
	Version int64
	Time    model.Stamp
}

// IsZero reports whether no moment is named.
func (u Until) IsZero() bool { return u == Until{} }

// ParseUntil reads a version or a time.
func ParseUntil(text string) (u Until, err error) {
	if u.Version, err = strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && u.Version > 0 {
		return u, nil
	}
	if u.Version = 0; u.Time.UnmarshalText([]byte(text)) != nil {
		return u, fmt.Errorf("must be a version from 1 up, or a time such as 2026-03-02T08:00, not %.80q", text)
	}
	return u, nil
}

// ErrNoMoment reports an Until that lies outside a history.
var ErrNoMoment = errors.New("the history does not reach that moment")

// stop is where a replay takes its scene.
type stop struct {
	Until
	version int64 // that was in force
}

// locate finds the version that was in force at a time. That takes a pass over all versions, since
// a manual clock shows the wall's time until its first tick, and may then go back.
func (u Until) locate(ctx context.Context, h History) (*stop, error) {
	if u.IsZero() {
		return nil, nil
	}
	s := &stop{u, u.Version}
	if u.Time.IsZero() {
		return s, nil
	}
	var earliest time.Time
	for v, err := range h.skim(ctx) {
		if err != nil {
			return nil, err
		}
		if model.TimeOf(v.Now) <= u.Time.Or(0, v.Now.Location()) {
			s.version = v.Version
		}
		if earliest.IsZero() || v.Now.Before(earliest) {
			earliest = v.Now
		}
	}
	if s.version == 0 && !earliest.IsZero() {
		return nil, fmt.Errorf("%w: its earliest plan is of %s", ErrNoMoment, earliest.Format(time.RFC3339))
	}
	return s, nil
}

// reached reports whether the replay may end after a version. For a time it takes one more, whose
// digest vouches for the records between the two.
func (s *stop) reached(version int64) bool {
	return s != nil && (version > s.version || version == s.version && s.Time.IsZero())
}

// before reports whether the moment ends before a record, given the offset of the next version.
func (s *stop) before(w *dispatch.Witness, record *Record, next int64) bool {
	if s == nil || w.Plan().Version < s.version {
		return false
	}
	var r event.Record
	if record.Offset == next || r.UnmarshalJSON(record.Value) != nil {
		return record.Offset == next
	}
	settings := w.Settings()
	happens := r.Origin.Received
	if settings.Clock == model.ManualClock {
		tick, _ := r.Event.Data.(event.Tick)
		happens = tick.Now.Or(0, settings.Zone())
	}
	return happens > s.Time.Or(0, settings.Zone())
}

// takeScene keeps the world and the plan as they are, if that is wanted and not yet done.
func (r *replay) takeScene() (err error) {
	if r.stop == nil || r.Scene != nil || r.LogRecords+r.Versions.Count == 0 {
		return nil
	}
	if held := r.witness.Plan().Version; r.stop.Time.IsZero() && held != r.stop.version {
		if r.findings() > 0 {
			return nil // which say where it went
		}
		return fmt.Errorf("%w: its last version is %d", ErrNoMoment, held)
	}
	r.Scene, err = r.witness.Scene()
	return err
}
