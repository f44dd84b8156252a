package simulate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Script is what happens in one region, apart from what the drivers do.
type Script struct {
	region   string
	zone     *time.Location
	start    model.Time
	lastTick model.Time
	cues     []cue // in the order of their times
	mishaps  mishaps
}

// cue is an event with the moment at which it is sent.
type cue struct {
	event.Event
	at model.Time
}

// Region returns the region in which the script plays.
func (s *Script) Region() string { return s.region }

// NewScript times the events of one region, and moves them to another if region is not empty.
//
// An event is due at its time or, if it has none, along with the event before it; but never before
// a tick that precedes it. The clock starts at the first tick, or else at the earliest time of an
// event, or else at the midnight before the earliest window or shift.
func NewScript(events []event.Event, region string) (*Script, error) {
	if len(events) == 0 {
		return nil, errors.New("there are no events to play")
	}
	var settings model.Settings
	for _, e := range slices.Backward(events) {
		if e.Region != events[0].Region {
			return nil, fmt.Errorf("a simulation plays one region, but the events name %q and %q", events[0].Region, e.Region)
		}
		if given, ok := e.Data.(model.Settings); ok {
			settings = model.Settings{Timezone: given.Timezone}
		}
	}
	zone := settings.Zone()
	s := &Script{region: cmp.Or(region, events[0].Region), zone: zone, start: startOf(events, zone)}

	// Until its settings arrive a region is on the wall clock.
	events = slices.Insert(slices.Clone(events), 0, event.New("", source, "settings", settings))
	ticked, due := s.start, s.start
	for _, e := range events {
		switch data := e.Data.(type) {
		case event.Tick:
			ticked = max(ticked, data.Now.Or(0, zone))
			due = ticked
			continue
		case model.Settings:
			data.Clock = model.ManualClock
			e.Data = data
		}
		e.Region, due = s.region, max(e.Time.Or(due, zone), ticked)
		s.cues = append(s.cues, cue{e, due})
	}
	s.lastTick = ticked
	slices.SortStableFunc(s.cues, func(a, b cue) int { return cmp.Compare(a.at, b.at) })
	return s, nil
}

func startOf(events []event.Event, zone *time.Location) model.Time {
	happens, named := model.Never, model.Never
	for _, e := range events {
		happens = min(happens, e.Time.Or(model.Never, zone))
		switch data := e.Data.(type) {
		case event.Tick:
			return data.Now.Or(0, zone)
		case model.Order:
			named = min(named, data.ReadyAt.Or(model.Never, zone))
			for _, window := range slices.Concat(data.Windows, data.Site(model.PickUp).Windows) {
				named = min(named, window.Start.Or(model.Never, zone), window.End.Or(model.Never, zone))
			}
		case model.Vehicle:
			switch shift := shiftAt(data.Hours, 0, zone); {
			case data.Hours.Daily():
			case data.Hours.Start.IsZero():
				named = min(named, shift.End)
			default:
				named = min(named, shift.Start)
			}
		}
	}
	switch {
	case happens != model.Never:
		return happens
	case named != model.Never:
		return named.Midnight(zone)
	default: // a Monday, since today's date would make a run differ from day to day
		return model.TimeOf(time.Date(2001, time.January, 1, 0, 0, 0, 0, zone))
	}
}

// shiftAt returns the shift that is on at a time, or else the next one.
func shiftAt(hours model.Hours, at model.Time, zone *time.Location) model.Period {
	for period := range hours.Periods(at, zone) {
		return period
	}
	return model.Period{Start: model.Never, End: model.Never}
}
