package audit

import (
	"bytes"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/simulate"
)

// cue is something that the planner learnt, and when by the region's clock.
type cue struct {
	data   event.Data
	at     model.Time
	source string // which tells the orders that a listing is about
}

var viaLearned = []byte(`"via":"` + event.ViaLearned + `"`)

// tape listens to a replay for all that does not depend on the fleet's drivers. It keeps only what
// took effect, in the order in which it did, so repeats and overtaken events are settled.
type tape struct {
	reckoner   *simulate.Reckoner
	cues       []cue
	ends       map[model.ID]model.OrderState // of orders that the region has forgotten
	released   map[model.ID]bool             // the orders that came from a level
	now        model.Time
	set        bool // a user's tick has set the clock
	early      bool // one has come that will set it once it is manual
	configured bool
	driven     bool // a vehicle has left
}

func (t *tape) folded(w *dispatch.Witness, record *Record, outcome dispatch.Outcome) {
	t.readClock(w, record)
	for _, last := range outcome.Forgotten {
		t.ends[last.Order.ID] = last.End
	}
	for _, e := range outcome.Applied {
		t.reckoner.Event(e, w.Now())
		if order, ok := e.Data.(model.Order); ok && bytes.Contains(record.Value, viaLevel) {
			t.released[order.ID] = true
		}
		switch e.Data.(type) {
		case event.Tick:
			t.set = true
		case event.Departure:
			t.driven = true
		case model.Forecast:
			if !bytes.Contains(record.Value, viaLearned) { // the simulated planner learns its own
				t.cues = append(t.cues, cue{e.Data, t.now, e.Source})
			}
		case model.Settings, model.Measurement, model.Depot, model.Vehicle, event.Removal, model.Order, event.Cancellation, event.Pin, event.Listing:
			t.cues, t.configured = append(t.cues, cue{e.Data, t.now, e.Source}), t.configured || e.Type == event.RegionConfigured
		}
	}
}

// readClock follows the region's clock. Until a manual one is set it shows the wall's time, which
// means nothing on the user's, so the cues up to then move along with it.
func (t *tape) readClock(w *dispatch.Witness, record *Record) {
	before := t.now
	switch t.now = model.TimeOf(w.Now()); {
	case t.set:
	case w.Settings().Clock == model.ManualClock:
		for i := 0; i < len(t.cues) && t.now != before; i++ {
			if !t.driven || t.cues[i].at > t.now {
				t.cues[i].at = t.now
			}
		}
		t.set = t.early
	case !t.configured && bytes.Contains(record.Value, []byte(event.ClockTicked)):
		var r event.Record
		t.early = t.early || r.UnmarshalJSON(record.Value) == nil && r.Event.Type == event.ClockTicked && r.Origin.Via != event.ViaWaybill
	}
}

func (t *tape) published(w *dispatch.Witness, u *model.Update, _ *model.Plan) {
	t.reckoner.Version(w.Plan(), u)
}
