package simulate

import (
	"fmt"
	"maps"
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// drivers do what the plan says, except for what the script is still going to report itself.
type drivers struct {
	intents  map[model.ID]intent
	last     map[model.ID]intent   // carried out since the script last spoke
	scripted map[model.ID][]action // still to come, in order
	reserved map[model.ID]int      // orders, by the number of scripted departures that will load them
	mishaps  mishaps
}

// action is one step of a trip.
type action struct {
	kind  actionKind
	order model.ID // of a visit
}

type actionKind string

const (
	depart   actionKind = "departure"
	visit    actionKind = "stop"
	comeHome actionKind = "return"
)

// intent is what a driver will report next.
type intent struct {
	action
	begins, at model.Time // a visit begins before it is reported
	load       []event.Item
	stopsLeft  int
}

// mishaps strike whichever vehicle the plan has put in their way, which no script could know
// beforehand. Each happens once, at the first chance after its time, and never if that is zero.
type mishaps struct {
	closedDoor, breakdown model.Time
	repair                model.Duration
	broken                model.ID // until mended
	mended                model.Time
}

func newDrivers(script *Script) *drivers {
	d := &drivers{last: map[model.ID]intent{}, scripted: map[model.ID][]action{}, reserved: map[model.ID]int{}, mishaps: script.mishaps}
	for _, c := range script.cues {
		if vehicle, a, ok := actionOf(c.Data); ok {
			d.scripted[vehicle] = append(d.scripted[vehicle], a)
			d.reserve(c.Data, +1)
		}
	}
	return d
}

func actionOf(data event.Data) (vehicle model.ID, a action, ok bool) {
	switch d := data.(type) {
	case event.Departure:
		return d.Vehicle, action{kind: depart}, true
	case event.Completion:
		return d.Vehicle, action{visit, d.Order}, true
	case event.Failure:
		return d.Vehicle, action{visit, d.Order}, true
	case event.Return:
		return d.Vehicle, action{kind: comeHome}, true
	default:
		return "", action{}, false
	}
}

func (d *drivers) reserve(data event.Data, by int) {
	if departure, ok := data.(event.Departure); ok {
		for _, item := range departure.Load {
			d.reserved[item.Order] += by
		}
	}
}

// noteScripted takes note that the script's next event is being sent.
func (d *drivers) noteScripted(data event.Data) {
	clear(d.last)
	if vehicle, _, ok := actionOf(data); ok {
		d.scripted[vehicle] = d.scripted[vehicle][1:]
		d.reserve(data, -1)
		delete(d.intents, vehicle)
	}
}

// read lets each driver look up the next thing to do.
func (d *drivers) read(plan *model.Plan, now model.Time) {
	intents := map[model.ID]intent{}
	for i, route := range plan.Routes {
		if len(route.Trips) == 0 || i > 0 && plan.Routes[i-1].Vehicle == route.Vehicle {
			continue // only a vehicle's earliest shift counts
		}
		next, ok := d.intentOn(route.Trips[0])
		if !ok || d.leftToScript(route.Vehicle, next.action) {
			continue
		}
		// A plan does not know that a visit has begun, and puts it off with every tick.
		if begun := d.intents[route.Vehicle]; next.kind == visit && begun.action == next.action && begun.begins <= now {
			next.begins, next.at = begun.begins, begun.at
		}
		intents[route.Vehicle] = next
	}
	d.intents = intents
}

func (d *drivers) intentOn(trip model.Trip) (next intent, ok bool) {
	switch {
	case trip.State != model.Departed:
		next = intent{action: action{kind: depart}, at: model.TimeOf(trip.Depart)}
		for _, stop := range trip.Stops {
			if d.reserved[stop.Order] == 0 {
				next.load = append(next.load, event.Item{Order: stop.Order, Quantity: stop.Quantity})
			}
		}
		return next, len(next.load) > 0
	case len(trip.Stops) > 0:
		stop := trip.Stops[0]
		begins, ends := model.TimeOf(stop.Start), model.TimeOf(stop.Leave)
		return intent{action: action{visit, stop.Order}, begins: begins, at: ends, stopsLeft: len(trip.Stops)}, true
	default:
		return intent{action: action{kind: comeHome}, at: model.TimeOf(trip.Return)}, true
	}
}

// leftToScript reports whether a driver must wait, so as not to contradict a report to come.
func (d *drivers) leftToScript(vehicle model.ID, a action) bool {
	toCome := d.scripted[vehicle]
	thisTrip := toCome
	if nextTrip := slices.Index(toCome, action{kind: depart}); nextTrip >= 0 {
		thisTrip = toCome[:nextTrip]
	}
	switch a.kind {
	case depart:
		return len(toCome) > 0 && len(thisTrip) == 0
	case visit:
		return slices.Contains(thisTrip, a)
	default:
		return len(thisTrip) > 0
	}
}

func (d *drivers) nextMoment() model.Time {
	next := model.Never
	if d.mishaps.broken != "" {
		next = d.mishaps.mended
	}
	for _, i := range d.intents {
		next = min(next, i.at)
	}
	return next
}

// act returns the reports that are due.
func (d *drivers) act(now model.Time) (reports []event.Data, err error) {
	if m := &d.mishaps; m.broken != "" && m.mended <= now {
		reports, m.broken = append(reports, event.Recovery{Vehicle: m.broken}), ""
	}
	for _, vehicle := range slices.Sorted(maps.Keys(d.intents)) {
		next := d.intents[vehicle]
		if next.at > now {
			continue
		}
		if d.last[vehicle].action == next.action {
			return nil, fmt.Errorf("the plan takes no account of the %s that %q reported; "+
				"does the file hold a later report that overrules it?", next.kind, vehicle)
		}
		d.last[vehicle] = next
		delete(d.intents, vehicle)
		switch next.kind {
		case depart:
			reports = append(reports, event.Departure{Vehicle: vehicle, Load: next.load})
		case visit:
			reports = append(reports, d.mishaps.visit(vehicle, next, now)...)
		case comeHome:
			reports = append(reports, event.Return{Vehicle: vehicle})
		}
	}
	return reports, nil
}

// visit returns the reports of a visit, which as a rule goes well.
func (m *mishaps) visit(vehicle model.ID, stop intent, now model.Time) []event.Data {
	completion := event.Completion{Vehicle: vehicle, Order: stop.order}
	switch {
	case m.closedDoor != 0 && now >= m.closedDoor:
		m.closedDoor = 0
		return []event.Data{event.Failure{Vehicle: vehicle, Order: stop.order, Reason: "the shop is closed"}}
	case m.breakdown != 0 && now >= m.breakdown && stop.stopsLeft > 2:
		m.breakdown, m.broken, m.mended = 0, vehicle, now.Add(m.repair)
		return []event.Data{completion, event.Breakdown{Vehicle: vehicle}}
	default:
		return []event.Data{completion}
	}
}
