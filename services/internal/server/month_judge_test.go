package server_test

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/faults/oracle"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const monthEnd = monthDays - 1 // days from its first to its last

// month is what the topics say of one, by plain bookkeeping that shares nothing with the levels.
type month struct {
	*testing.T
	kind     model.Kind
	versions []oracle.LevelVersion
	routed   map[model.ID]bool
	states   map[model.ID]model.OrderStatus

	today     model.Date
	released  map[model.ID]oracle.Delivery // and not withdrawn
	revised   int                          // how often a released order was changed or withdrawn
	loaded    map[model.ID]model.Amount
	delivered map[model.ID]oracle.Delivery
	demand    map[oracle.Delivery]model.Amount // by customer, product and date; a rate holds from its date on
	accepted  map[int64][]oracle.Owned         // by log offset
	fleet     map[model.ID]int                 // as dispatch was given it
}

// readMonth leaves gaps, hashes and the frozen days of versions to the oracle.
func readMonth(t *testing.T, cluster *kafka.Cluster, kind model.Kind) *month {
	m := &month{
		T: t, kind: kind, routed: map[model.ID]bool{}, states: map[model.ID]model.OrderStatus{},
		released: map[model.ID]oracle.Delivery{}, loaded: map[model.ID]model.Amount{}, delivered: map[model.ID]oracle.Delivery{},
		demand: map[oracle.Delivery]model.Amount{}, accepted: map[int64][]oracle.Owned{}, fleet: map[model.ID]int{},
	}
	judge := oracle.NewJudge(string(kind))
	for _, record := range published(t, cluster) {
		must(t, judge.Publication(record))
		for _, change := range decoded[struct {
			Changes []model.Change `json:"changes"`
		}](t, record).Changes {
			m.routed[change.Order] = m.routed[change.Order] || change.Change == model.Assigned
		}
	}
	if m.versions = judge.Level(kind); judge.Epoch() < 2 || len(m.versions) < monthDays {
		t.Fatalf("the month has %d epochs and %d versions of the level", judge.Epoch(), len(m.versions))
	}
	for _, record := range testbed.Records(t, cluster, cluster.Topics.Orders) {
		status := decoded[model.OrderStatus](t, record.Value)
		m.states[status.Order] = status
	}
	seen := map[model.Cause]bool{}
	for _, record := range testbed.Records(t, cluster, cluster.Topics.Log) {
		e := decoded[event.Record](t, record.Value).Event
		if name := (model.Cause{Source: e.Source, ID: e.ID}); !seen[name] {
			seen[name] = true
			m.note(e, record.Offset)
		}
	}
	for _, record := range testbed.Records(t, cluster, cluster.Topics.Rejected) {
		t.Errorf("rejected: %s", record.Value)
	}
	return m
}

func decoded[T any](t *testing.T, text []byte) (value T) {
	must(t, json.Unmarshal(text, &value))
	return value
}

func (m *month) note(e event.Event, offset int64) {
	switch d := e.Data.(type) {
	case event.Tick:
		m.today = model.DateOf(d.Now.Or(0, monthZone), monthZone)
	case event.Demand:
		m.demand[oracle.Delivery{Customer: d.Customer, Product: d.Product, Date: *d.Date}] = *d.Quantity
	case event.DemandRate:
		m.demand[oracle.Delivery{Customer: d.Customer, Date: m.today}] = *d.PerYear
	case event.Acceptance:
		for _, owned := range d.Vehicles {
			m.accepted[offset] = append(m.accepted[offset], oracle.Owned{Type: owned.Type, Count: *owned.Count})
		}
	case model.Vehicle:
		if m.fleet[d.ID] = len(d.IDs()); m.kind == model.Fleet && m.fleet[d.ID] != countsOf(m.acceptedAt(offset))[d.ID] {
			m.Errorf("on %s dispatch gets %d of %s, but %v is accepted", m.today, m.fleet[d.ID], d.ID, m.acceptedAt(offset))
		}
	case model.Order:
		order := decoded[oracle.Delivery](m.T, []byte(d.Meta))
		order.Order, order.Date, order.Quantity = d.ID, model.DateOf(d.ReadyAt.Or(0, monthZone), monthZone), d.Quantity.Of("units")
		if m.kind == model.Fleet {
			order.Product = ""
		}
		m.change(order)
		m.released[d.ID] = order
	case event.Cancellation:
		m.change(m.released[d.Order])
		delete(m.released, d.Order)
	case event.Departure:
		for _, item := range d.Load {
			m.loaded[item.Order] += item.Quantity.Of("units")
		}
	case event.Completion:
		if _, again := m.delivered[d.Order]; again || !m.routed[d.Order] {
			m.Errorf("%s is delivered again, or without a route", d.Order)
		}
		done := m.released[d.Order]
		done.Date, done.Quantity = dayOf(e), m.loaded[d.Order]
		m.delivered[d.Order] = done
	}
}

func (m *month) change(order oracle.Delivery) {
	if _, known := m.released[order.Order]; known {
		m.revised++
	}
	if order.Date <= m.today {
		m.Errorf("on %s the level changes an order that is frozen or unknown: %+v", m.today, order)
	}
}

func (m *month) acceptedAt(offset int64) (owned []oracle.Owned) {
	for _, at := range slices.Sorted(maps.Keys(m.accepted)) {
		if at <= offset {
			owned = m.accepted[at]
		}
	}
	return owned
}

func countsOf(fleet []oracle.Owned) map[model.ID]int {
	counts := map[model.ID]int{}
	for _, owned := range fleet {
		counts[owned.Type] = owned.Count
	}
	return counts
}

func (m *month) judge() {
	frozen := map[model.ID]oracle.Delivery{}
	for _, v := range m.versions {
		for _, d := range v.Plan.Deliveries(v.Plan.Today, v.Plan.Today) {
			frozen[d.Order] = d
		}
	}
	due := maps.Clone(m.released)
	maps.DeleteFunc(due, func(_ model.ID, d oracle.Delivery) bool { return d.Date > monthStart+monthEnd })
	if !maps.Equal(frozen, due) || !maps.Equal(due, m.delivered) {
		m.Errorf("these differ:\nfrozen    %v\nreleased  %v\ndelivered %v", frozen, due, m.delivered)
	}
	for id, status := range m.states {
		if d, was := m.delivered[id]; was != (status.State == model.OrderDelivered) || status.Delivered.Of("units") != d.Quantity {
			m.Errorf("the log has the delivery %+v, and the orders topic %+v", d, status)
		}
	}
	if m.revised == 0 || len(m.delivered) < monthDays/2 {
		m.Errorf("the month proves little, with %d deliveries and %d changes to released orders", len(m.delivered), m.revised)
	}
	if m.kind == model.Fleet {
		m.judgeUse()
		m.judgeFleet()
	} else {
		m.judgeDemand()
	}
}

func (m *month) judgeDemand() {
	owed := map[[2]model.ID]model.Amount{}
	for d, quantity := range m.demand {
		owed[[2]model.ID{d.Customer, d.Product}] += quantity
	}
	for _, d := range m.delivered {
		owed[[2]model.ID{d.Customer, d.Product}] -= d.Quantity
	}
	for pair, amount := range owed {
		if amount != 0 {
			m.Errorf("the deliveries of %s differ from the demand by %v", pair, -amount)
		}
	}
}

// judgeUse requires that a customer got what it uses from its first visit until the first after the month.
func (m *month) judgeUse() {
	for _, shop := range shops {
		first, next := model.Date(math.MaxInt32), model.Date(math.MaxInt32)
		var got, used, rate model.Amount
		for _, d := range m.released {
			if d.Customer == model.ID(shop) && d.Date > monthStart+monthEnd {
				next = min(next, d.Date)
			} else if d.Customer == model.ID(shop) {
				first, got = min(first, d.Date), got+m.delivered[d.Order].Quantity
			}
		}
		if next == math.MaxInt32 {
			m.Fatalf("%s has no visit after the month", shop)
		}
		for day := monthStart; day < next; day++ {
			if changed, found := m.demand[oracle.Delivery{Customer: model.ID(shop), Date: day}]; found {
				rate = changed
			}
			if weekday := day.Start(time.UTC).In(time.UTC).Weekday(); day >= first && weekday != time.Saturday && weekday != time.Sunday {
				used += rate / 260
			}
		}
		if got != used {
			m.Errorf("%s has got %v from %s on, and uses %v until %s", shop, got, first, used, next)
		}
	}
}

func (m *month) judgeFleet() {
	recommended := map[model.Date]bool{}
	for _, v := range m.versions {
		if accepted := m.acceptedAt(v.Log.Offset); !maps.Equal(countsOf(v.Plan.Vehicles), countsOf(accepted)) {
			m.Errorf("version %d plans with %v, but %v is accepted", v.Version, v.Plan.Vehicles, accepted)
		}
		recommended[v.Plan.Today] = v.Plan.Recommendation != nil
	}
	if !recommended[monthStart+8] || !recommended[monthStart+9] || !maps.Equal(m.fleet, map[model.ID]int{"van": 0, "truck": 1}) {
		m.Errorf("dispatch ends with %v, and another fleet was recommended on these days: %v", m.fleet, recommended)
	}
}
