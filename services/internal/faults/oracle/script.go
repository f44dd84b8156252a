// Package oracle knows what a region must look like after any faults, without planning it.
//
// A [Script] makes up a region's events and keeps their outcome by plain bookkeeping. A [Judge] is
// shown all that Waybill publishes, and holds it against the script. The fault suite and the
// simulation of the core share both.
package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// An Event is one to send.
type Event struct {
	ID   string
	JSON []byte
	// Thread names events whose first copies must reach the log in the order given. Those without
	// one have the same outcome in any order.
	Thread    string
	OfVehicle bool
}

const (
	vans     = 4
	mostOpen = 9
	// standingOrders stay open, and are corrected again and again under one revision. Only the log's
	// order tells which correction stands, so a repeat that took effect would undo the later ones.
	standingOrders = 2
	beat           = 2 * time.Second // between a trip's reports
)

type order struct {
	id                 string
	x, y               int
	revision           int
	kg, deliveredKg    int
	cancelled, touched bool
}

// A Script writes one region's events. It is not safe for concurrent use.
type Script struct {
	Region string

	random      *rand.Rand
	wallClock   bool
	now         time.Time
	orders      []*order // the standing ones first
	open        []*order // but for those
	corrections [standingOrders][]Event
	written     int
	waiting     []Event
	sent        []Event
	copies      map[string]int // by id, how often each event was handed out
	levels      *levelBooks    // nil if it runs none
}

// NewScript returns the script of a region whose clock shows start, and is manual or the wall's.
func NewScript(region string, seed uint64, start time.Time, wallClock bool) *Script {
	return &Script{
		Region: region, random: rand.New(rand.NewPCG(seed, 0)), wallClock: wallClock,
		now: start.UTC().Truncate(time.Second), copies: map[string]int{},
	}
}

// Opening returns the events that must be in the log, in their order, before all others.
func (s *Script) Opening() []Event {
	if s.wallClock {
		s.write("region.configured", "", `{"clock":"wall"}`)
	} else {
		s.write("region.configured", "", `{"clock":"manual"}`)
		s.tick()
	}
	s.write("depot.upserted", "", `{"id":"hub","location":{"x":0,"y":0}}`)
	s.write("vehicle.upserted", "", fmt.Sprintf(`{"id":"van","count":%d,"depot":"hub","capacity":{"kg":90},"max_trips":2}`, vans))
	for i := range standingOrders {
		s.newOrder()
		s.correct(i)
	}
	if s.levels != nil {
		s.openLevels()
	}
	return s.handOut(len(s.waiting))
}

// Next returns the next event. Those that belong together are often far apart, and out of order.
func (s *Script) Next() Event {
	for len(s.waiting) < 4 {
		s.invent()
	}
	if at := s.random.IntN(len(s.waiting)); s.waiting[at].Thread == "" {
		picked := s.waiting[at]
		s.waiting = slices.Insert(slices.Delete(s.waiting, at, at+1), 0, picked)
	}
	return s.handOut(1)[0]
}

// Rest returns the events without which the outcome is not certain. It ends with repeats that
// would undo the latest corrections.
func (s *Script) Rest() []Event {
	for i := range standingOrders {
		s.repeatCorrection(i)
	}
	return s.handOut(len(s.waiting))
}

func (s *Script) handOut(count int) []Event {
	events := slices.Clone(s.waiting[:count])
	s.waiting, s.sent = s.waiting[count:], append(s.sent, events...)
	for _, e := range events {
		s.copies[e.ID]++
	}
	return events
}

func (s *Script) invent() {
	if s.levels != nil && s.random.IntN(3) == 0 {
		s.inventForLevels()
		return
	}
	switch choice := s.random.IntN(12); {
	case len(s.open) >= mostOpen || choice == 0 && len(s.open) > 0:
		s.cancel()
	case choice == 1 && len(s.open) > 0:
		s.revise(s.open[s.random.IntN(len(s.open))])
	case choice == 2:
		s.correct(s.random.IntN(standingOrders))
	case choice == 3:
		s.repeatCorrection(s.random.IntN(standingOrders))
	case choice == 4:
		s.waiting = append(s.waiting, s.sent[s.random.IntN(len(s.sent))])
	case choice == 5:
		s.drive()
	default:
		o := s.newOrder()
		s.open = append(s.open, o)
		s.upsert(o)
	}
}

// write queues an event, and returns it for the moment, to be marked.
func (s *Script) write(kind, attributes, data string) *Event {
	s.written++
	id := fmt.Sprintf("e-%d", s.written)
	text := fmt.Appendf(nil, `{"id":%q,"source":"script","region":%q,"type":%q,%s"data":%s}`, id, s.Region, kind, attributes, data)
	s.waiting = append(s.waiting, Event{ID: id, JSON: text})
	return &s.waiting[len(s.waiting)-1]
}

func (s *Script) tick() {
	s.write("clock.ticked", "", fmt.Sprintf(`{"now":%q}`, s.now.Format(time.RFC3339)))
}

func (s *Script) newOrder() *order {
	o := &order{id: fmt.Sprintf("SO-%d", len(s.orders)+1), x: s.random.IntN(41) - 20, y: s.random.IntN(41) - 20, kg: 10 + s.random.IntN(30)}
	s.orders = append(s.orders, o)
	return o
}

func (s *Script) upsert(o *order) *Event {
	return s.write("order.upserted", "",
		fmt.Sprintf(`{"id":%q,"revision":%d,"location":{"x":%d,"y":%d},"quantity":{"kg":%d}}`, o.id, o.revision, o.x, o.y, o.kg))
}

func (s *Script) correct(standing int) {
	o := s.orders[standing]
	o.kg = 10 + len(s.corrections[standing])%30
	e := s.upsert(o)
	e.Thread = s.Region + "/" + o.id
	s.corrections[standing] = append(s.corrections[standing], *e)
}

func (s *Script) repeatCorrection(standing int) {
	if len(s.corrections[standing]) == 1 {
		s.correct(standing)
	}
	earlier := s.corrections[standing]
	s.waiting = append(s.waiting, earlier[s.random.IntN(len(earlier)-1)])
}

func (s *Script) revise(o *order) {
	if o.deliveredKg == 0 {
		o.revision, o.kg, o.touched = o.revision+1, 10+s.random.IntN(30), true
		s.upsert(o)
	}
}

func (s *Script) cancel() {
	o := s.open[0]
	s.open, o.cancelled = s.open[1:], true
	s.write("order.cancelled", "", fmt.Sprintf(`{"order":%q,"revision":%d}`, o.id, o.revision))
}

// drive reports a trip with one order, which is delivered in full or in part. Its reports have
// times, by which Waybill puts them in order.
func (s *Script) drive() {
	at := slices.IndexFunc(s.open, func(o *order) bool { return !o.touched })
	if at < 0 {
		return
	}
	o, van := s.open[at], 1+s.random.IntN(vans)
	if o.touched, o.deliveredKg = true, o.kg/2; s.random.IntN(4) > 0 {
		o.deliveredKg, s.open = o.kg, slices.Delete(s.open, at, at+1)
	}
	report := func(kind, format string, args ...any) {
		s.now = s.now.Add(beat)
		data := fmt.Sprintf(`{"vehicle":"van-%d"%s}`, van, fmt.Sprintf(format, args...))
		s.write(kind, fmt.Sprintf(`"time":%q,`, s.now.Format(time.RFC3339)), data).OfVehicle = true
	}
	report("vehicle.departed", `,"load":[{"order":%q,"quantity":{"kg":%d}}]`, o.id, o.kg)
	report("vehicle.located", `,"location":{"x":%d,"y":%d}`, o.x/2, o.y/2)
	report("stop.completed", `,"order":%q,"quantity":{"kg":%d}`, o.id, o.deliveredKg)
	report("vehicle.returned", "")
	if !s.wallClock {
		s.tick()
	}
}
