package audit

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

// Story is all that a history holds about one order.
type Story struct {
	Region   string    `json:"region"`
	Order    model.ID  `json:"order"`
	Chapters []Chapter `json:"chapters"`
	// Refused are events that never reached the log, since they were not valid.
	Refused []event.Rejection `json:"refused"`
	// Status is the last that is known, even of an order that the region has since forgotten.
	Status *model.OrderStatus `json:"status,omitzero"`
	// Findings are the replay's. With any, the story may not be true.
	Findings []Finding `json:"findings"`
}

// Chapter is an event or a decision.
type Chapter struct {
	Time     time.Time `json:"time"` // on the region's clock
	Event    *Arrival  `json:"event,omitzero"`
	Decision *Decision `json:"decision,omitzero"`
}

// Arrival is an event that names the order or ends a trip with it on board, and what came of it.
type Arrival struct {
	Sent   *event.Event `json:"sent"`
	Origin event.Origin `json:"origin"`
	Offset int64        `json:"log_offset"`
	Fate   Fate         `json:"fate"`
	Detail string       `json:"detail,omitzero"`
	// Uncovered is set if it came after the last version, so that a change to it would not show.
	Uncovered bool `json:"uncovered,omitzero"`
	// Handover is set if a level above dispatch sent it.
	Handover *Handover `json:"handover,omitzero"`
}

// Fate is what came of an event. One that was parked has a second chapter once its wait is over.
type Fate string

// The fates.
const (
	Applied  Fate = "applied"
	Ignored  Fate = "ignored" // something later or of a higher revision stands
	Repeated Fate = "repeated"
	Parked   Fate = "parked"
	Rejected Fate = "rejected"
	Logged   Fate = "logged" // of Recall only: no version names it as a cause
)

// Decision is what a version of the plan did with the order.
type Decision struct {
	Version int64 `json:"version"`
	model.Change
	// Reason and Detail are given while some of the order is unassigned.
	Reason model.Reason `json:"reason,omitzero"`
	Detail string       `json:"detail,omitzero"`
	// Held is given with the change "held", by which the order is made to wait. The change "released" ends that.
	Held *model.Held `json:"held,omitzero"`
	// By is "round" for the search, "hold" for one that decided which orders wait, and "repair" for an answer to the Causes or, without any, to the clock.
	By         model.StepKind `json:"by"`
	Causes     []Trigger      `json:"causes"` // at most namedCauses, the order's own first
	CauseCount int            `json:"cause_count"`
	// The costs are of the whole plan. Saving, which only a round has, is their difference. It is
	// shared with the Others that changed vehicles, and is negative if more orders are served for it.
	CostBefore model.Money  `json:"cost_before"`
	CostAfter  model.Money  `json:"cost_after"`
	Saving     *model.Money `json:"saving,omitzero"`
	Others     int          `json:"other_changes"`
}

const namedCauses = 5

// The changes that only a story tells.
const (
	held     model.ChangeKind = "held"
	released model.ChangeKind = "released"
)

// Trigger is an event that led to a decision.
type Trigger struct {
	model.Cause
	Type    event.Type `json:"type"`
	Subject model.ID   `json:"subject,omitzero"` // the order, vehicle or depot that it is about
	own     bool
}

// ErrNoOrder reports an order that no event names.
var ErrNoOrder = errors.New("no event names the order")

// Explain tells an order's story, and checks the history on the way. The rejected topic, which has
// the events that were not valid, is no part of a history: refusals may be nil.
func Explain(ctx context.Context, h History, order model.ID, refusals Refusals, progress func(version int64)) (*Story, error) {
	t := newTeller(h.Region, order)
	r, err := walk(ctx, h, Options{Progress: progress}, t)
	if err == nil {
		_, err = consult(ctx, h.Plans, order, t.markHandovers())
	}
	if err == nil && refusals != nil {
		err = refusals(ctx, t.refused)
	}
	if err != nil {
		return nil, err
	}
	if t.Findings = r.Findings; len(t.Chapters)+len(t.Refused)+len(t.Findings) == 0 {
		return nil, fmt.Errorf("%w %q in the region %q; ids are exact, with their case and leading zeros", ErrNoOrder, order, h.Region)
	}
	for _, chapter := range t.Chapters {
		if a := chapter.Event; a != nil {
			a.Uncovered = a.Offset > r.coveredTo
		}
	}
	return &t.Story, nil
}

// teller listens to a replay for one order.
type teller struct {
	Story
	needle  []byte                  // is in every record that names the order
	known   map[model.Cause]bool    // its events that the region remembers
	told    map[string]bool         // its rejections
	waiting []Arrival               // its events that are parked
	parked  int                     // all events that were, before this record
	since   map[model.Cause]Trigger // all that took effect since the last version
	reason  model.Reason            // for which it is unassigned
	until   time.Time               // which it is held; zero if it is not
	aboard  []model.ID              // the vehicles that carried it before this record
}

func newTeller(region string, order model.ID) *teller {
	t := &teller{Story: Story{Region: region, Order: order}, known: map[model.Cause]bool{}, told: map[string]bool{}, since: map[model.Cause]Trigger{}}
	// Records are in Waybill's own spelling, in which the plain start of an id stands as it is.
	t.needle = []byte(order)
	if at := bytes.IndexFunc(t.needle, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }); at >= 0 {
		t.needle = t.needle[:at]
	}
	return t
}

func causeOf(e event.Event) model.Cause { return model.Cause{Source: e.Source, ID: e.ID} }

func (t *teller) folded(w *dispatch.Witness, record *Record, outcome dispatch.Outcome) {
	for _, e := range outcome.Applied {
		t.since[causeOf(e)] = Trigger{causeOf(e), e.Type, subjectOf(e.Data), names(e.Data, t.Order) || t.unloads(e.Data)}
	}
	waited, chapters := t.waiting, len(t.Chapters)
	t.waiting = nil
	var r event.Record
	unloaded := len(outcome.Applied) > 0 && t.unloads(outcome.Applied[0].Data)
	if (unloaded || bytes.Contains(record.Value, t.needle)) && r.UnmarshalJSON(record.Value) == nil && (unloaded || names(r.Event.Data, t.Order)) {
		t.arrive(w, Arrival{Sent: &r.Event, Origin: r.Origin, Offset: record.Offset}, outcome)
	}
	for _, a := range waited {
		t.wake(w, a, outcome)
	}
	slices.SortFunc(t.waiting, func(a, b Arrival) int { return cmp.Compare(a.Offset, b.Offset) })
	if t.parked = w.Parked(); len(t.Chapters) > chapters {
		t.look(w)
	}
	if len(t.Chapters) > chapters || len(t.aboard) > 0 {
		t.aboard = w.Carriers(t.Order)
	}
}

// unloads reports whether an event ends the trip of a vehicle that has the order on board.
func (t *teller) unloads(data event.Data) bool {
	switch data.(type) {
	case event.Breakdown, event.Return:
		return slices.Contains(t.aboard, subjectOf(data))
	default:
		return false
	}
}

// settle fills in an event's fate, if an outcome names it.
func (t *teller) settle(a *Arrival, outcome dispatch.Outcome) bool {
	cause := causeOf(*a.Sent)
	a.Fate, a.Detail = "", ""
	for _, rejection := range outcome.Rejections {
		if rejection.Source == cause.Source && rejection.ID == cause.ID && sameOrigin(rejection.Origin, a.Origin) {
			a.Fate, a.Detail, t.told[keyOf(rejection)] = Rejected, rejection.Reason, true
			// A refused event may be sent again under its id, unless that id was the fault.
			t.known[cause] = rejection.Field == "id"
		}
	}
	if slices.ContainsFunc(outcome.Applied, func(e event.Event) bool { return causeOf(e) == cause }) {
		a.Fate, t.known[cause] = Applied, true
	}
	return a.Fate != ""
}

func (t *teller) arrive(w *dispatch.Witness, a Arrival, outcome dispatch.Outcome) {
	cause := causeOf(*a.Sent)
	switch {
	case t.settle(&a, outcome):
	case t.known[cause]:
		a.Fate, a.Detail = Repeated, "its source and id were seen before"
	default:
		t.known[cause], a.Fate, a.Detail = true, Ignored, outranked
		if awaited, listed, complete := awaits(w, cause); listed || !complete && w.Parked() > t.parked {
			a.Fate, a.Detail = Parked, "it waits for "+awaited
			t.waiting = append(t.waiting, a)
		}
	}
	t.Chapters = append(t.Chapters, Chapter{Time: w.Now(), Event: &a})
}

const outranked = "it changes nothing, or a higher revision, a later event or the order's end stands"

// wake tells of a parked event whose wait is over.
func (t *teller) wake(w *dispatch.Witness, a Arrival, outcome dispatch.Outcome) {
	if !t.settle(&a, outcome) {
		if w.Parked() >= t.parked {
			t.waiting = append(t.waiting, a)
			return
		}
		if _, listed, complete := awaits(w, causeOf(*a.Sent)); listed || !complete {
			t.waiting = append(t.waiting, a)
			return
		}
		a.Fate, a.Detail = Ignored, outranked
	}
	if a.Detail == "" {
		a.Detail = "after its wait"
	}
	t.Chapters = append(t.Chapters, Chapter{Time: w.Now(), Event: &a})
}

// awaits looks for an event on the list of parked ones, which holds only the oldest if they are many.
func awaits(w *dispatch.Witness, cause model.Cause) (what string, listed, complete bool) {
	info := w.Info()
	for _, p := range info.Parked {
		if p.Source == cause.Source && p.ID == cause.ID {
			return p.WaitsFor, true, true
		}
	}
	return "something that it names", false, len(info.Parked) == info.ParkedCount
}

func (t *teller) look(w *dispatch.Witness) {
	if status := w.Status(t.Order); status != nil {
		t.Status = status
	}
}

func (t *teller) published(w *dispatch.Witness, u *model.Update, before *model.Plan) {
	t.look(w)
	t.decided(u, before.Cost.Total)
}

// decided tells what a version did with the order, if anything.
func (t *teller) decided(u *model.Update, costBefore model.Money) {
	defer clear(t.since)
	var changes []model.Change
	for _, change := range u.Changes {
		if change.Order == t.Order {
			changes = append(changes, change)
		}
	}
	d := Decision{Version: u.Version, Others: len(u.Changes) - len(changes), CostBefore: costBefore, CostAfter: u.Cost.Total}
	if slices.Contains(u.Resolved, t.Order) {
		t.reason = ""
	}
	if at := slices.IndexFunc(u.Unassigned, func(e model.Unassigned) bool { return e.Order == t.Order }); at >= 0 {
		d.Reason, d.Detail = u.Unassigned[at].Reason, u.Unassigned[at].Detail
		// The detail has times in it, and changes with every tick. Only a new reason is news.
		if d.Reason != t.reason && !slices.ContainsFunc(changes, func(c model.Change) bool { return c.Change == model.Dropped }) {
			changes = append(changes, model.Change{Order: t.Order, Change: model.Dropped})
		}
		t.reason = d.Reason
	}
	hold, change := t.holdIn(u)
	if change != "" {
		changes = append(changes, model.Change{Order: t.Order, Change: change})
	}
	if len(changes) == 0 {
		return
	}
	if d.By, d.CauseCount = model.Repair, len(u.Causes); len(u.Recipe.Steps) > 0 {
		d.By = u.Recipe.Steps[0].Kind
	}
	if d.By == model.Round {
		d.Saving = new(d.CostBefore - d.CostAfter)
	}
	for _, d.Change = range changes {
		if d.Change.Change == held {
			d.Held = hold
		}
		d.Causes = t.triggers(u.Causes, d.Change)
		t.Chapters = append(t.Chapters, Chapter{Time: u.Now, Decision: new(d)})
	}
}

// holdIn returns the order's hold in an update, and the change if that is news.
func (t *teller) holdIn(u *model.Update) (hold *model.Held, change model.ChangeKind) {
	for _, route := range u.Routes {
		for _, trip := range route.Trips {
			at := slices.IndexFunc(trip.Stops, func(stop model.Stop) bool { return stop.Order == t.Order })
			if at < 0 {
				continue
			}
			was := t.until
			if hold, t.until = trip.Stops[at].Held, (time.Time{}); hold != nil {
				t.until = hold.Until
			}
			switch {
			case t.until.After(u.Now) && !t.until.Equal(was):
				return hold, held
			case t.until.Before(was) && was.After(u.Now) && trip.State != model.Departed:
				return nil, released
			default:
				return nil, ""
			}
		}
	}
	return nil, ""
}

// triggers picks the causes that say most: the order's own, then news of the vehicles that it left
// and went to, and last of all ticks and positions.
func (t *teller) triggers(causes []model.Cause, change model.Change) []Trigger {
	all := make([]Trigger, len(causes))
	for i, cause := range causes {
		all[i] = t.since[cause]
		all[i].Cause = cause
	}
	rank := func(t Trigger) int {
		switch {
		case t.own:
			return 0
		case t.Type == event.ClockTicked || t.Type == event.VehicleLocated:
			return 4
		case t.Type == event.OrderUpserted || t.Type == event.StopCompleted:
			return 3
		case t.Subject != "" && (t.Subject == change.From || t.Subject == change.To):
			return 1
		default:
			return 2
		}
	}
	slices.SortStableFunc(all, func(a, b Trigger) int { return rank(a) - rank(b) })
	return slices.Clone(all[:min(len(all), namedCauses)])
}
