package world

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// Fact is the latest word on something that a level above dispatch plans by. The fold only keeps
// these: one may name what is not known yet, and the level's plan then says so.
type Fact struct {
	arrival
	Since int64      `json:"since"` // the log offset at which it last changed
	Heard model.Date `json:"heard"` // and the region's day then

	key string
}

// Key names what the fact is about.
func (f *Fact) Key() string { return f.key }

// subject is what an event of the levels is about. A removal has that of what it removes.
type subject struct {
	key     string
	date    *model.Date
	removal bool
}

func subjectOf(data event.Data) (s subject, isFact bool) {
	about := func(noun string, date *model.Date, ids ...model.ID) subject {
		parts := []string{noun}
		for _, id := range ids {
			parts = append(parts, string(id))
		}
		if date != nil {
			parts = append(parts, date.String())
		}
		return subject{key: strings.Join(parts, "\t"), date: date} // no id has a tab
	}
	removal := func(s subject) subject { return subject{key: s.key, removal: true} }
	switch d := data.(type) {
	case event.Customer:
		s = about("customer", nil, d.ID)
	case event.CustomerRemoval:
		s = removal(about("customer", nil, d.Customer))
	case event.FleetSettings:
		s = about("fleet", nil)
	case event.Acceptance:
		s = about("owned", nil)
	case event.VehicleType:
		s = about("type", nil, d.ID)
	case event.DemandRate:
		s = about("rate", nil, d.Customer)
	case event.ProductionSettings:
		s = about(productionKey, nil)
	case event.Product:
		s = about("product", nil, d.ID)
	case event.ProductRemoval:
		s = removal(about("product", nil, d.Product))
	case event.Supply:
		s = about("supply", nil, d.Depot, d.Product)
	case event.Lane:
		s = about("lane", nil, d.Depot, d.Customer, d.Product)
	case event.LaneRemoval:
		s = removal(about("lane", nil, d.Depot, d.Customer, d.Product))
	case event.PlantHours:
		s = about("hours", d.Date)
	case event.Demand:
		s = about("demand", d.Date, d.Customer, d.Product)
	case event.WriteOff:
		s = about("write-off", d.Date, d.Customer, d.Product)
	case event.StockCount:
		s = about("stock", d.Date, d.Product, d.Depot)
	case event.Output:
		s = about("made", d.Date, d.Product)
	case event.InventorySettings:
		s = about(string(model.Inventory), nil)
	case event.Good:
		s = about("good", nil, d.ID)
	case event.GoodRemoval:
		s = removal(about("good", nil, d.Good))
	case event.Store:
		s = about("store", nil, d.Place, d.Good)
	case event.StoreRemoval:
		s = removal(about("store", nil, d.Place, d.Good))
	case event.Line:
		s = about("line", nil, d.Depot, d.Product)
	case event.LineDay:
		s = about("line", d.Date, d.Depot, d.Product)
	case event.Truck:
		s = about("truck", nil, d.ID)
	case event.Rental:
		s = about("truck", nil, d.ID)
		s.date = d.LastDay // so that it is forgotten in time
	case event.TruckRemoval:
		s = removal(about("truck", nil, d.Truck))
	case event.Contract:
		s = about("contract", nil, d.ID)
	case event.ContractRemoval:
		s = removal(about("contract", nil, d.Contract))
	case event.Forecast:
		s = about("forecast", d.Date, d.Customer, d.Product)
	case event.Sales:
		s = about("sales", d.Date, d.Customer, d.Product)
	case event.StockReading:
		s = about("reading", d.Date, d.Place, d.Good)
	case event.Shipment:
		s = about("shipment", d.Date, d.Contract, d.Place, d.Product)
	}
	return s, s.key != ""
}

const productionKey = "production"

// learn keeps a fact, and reports whether the event was one. Dispatch has nothing to do about it.
func (w *World) learn(a arrival, out *Outcome) bool {
	s, isFact := subjectOf(a.Record.Event.Data)
	if !isFact {
		return false
	}
	switch old := w.facts[s.key]; {
	case old == nil && len(w.facts) >= model.MaxRegionFacts:
		w.refuse(out, a.Record, "data", fmt.Sprintf("does not fit: a region may have %d facts for its levels; use several regions", len(w.facts)))
		return true
	case old != nil && !a.At.supersedes(&old.At):
		return true
	case old != nil && old.Record.Event.Type == a.Record.Event.Type && bytes.Equal(state.Encode(old.Record.Event.Data), state.Encode(a.Record.Event.Data)):
		old.At = a.At
	default:
		w.facts[s.key] = &Fact{a, a.At.Offset, w.today, s.key}
		w.news++
	}
	w.touch(state.Facts, model.ID(s.key))
	return true
}

// turnDay forgets, once a day, what no level looks back to any more.
func (w *World) turnDay() {
	today := model.DateOf(w.head.Now, w.zone)
	if today == w.today {
		return
	}
	w.today = today
	w.forgetArrivals()
	w.news++
	limit := today - w.lookBack()
	for key, f := range w.facts {
		if s, _ := subjectOf(f.Record.Event.Data); s.removal && f.Heard < limit || s.date != nil && *s.date < limit {
			delete(w.facts, key)
			w.touch(state.Facts, model.ID(key))
			w.forgetRate(f)
		}
	}
	for key, r := range w.releases {
		if r.Depot == "" && r.Date < limit {
			delete(w.releases, key)
			w.touch(state.Releases, model.ID(key))
		}
	}
}

// forgetRate lets a customer's rate go with its removal. Left alone, it would seem to wait for that customer.
func (w *World) forgetRate(f *Fact) {
	if removal, ok := f.Record.Event.Data.(event.CustomerRemoval); ok {
		if s, _ := subjectOf(event.DemandRate{Customer: removal.Customer}); w.facts[s.key] != nil && w.facts[s.key].Since < f.Since {
			delete(w.facts, s.key)
			w.touch(state.Facts, model.ID(s.key))
		}
	}
}

func (w *World) lookBack() model.Date {
	const days, periods = 35, 4
	if f := w.facts[productionKey]; f != nil {
		return model.Date(max(days, periods**f.Record.Event.Data.(event.ProductionSettings).PeriodDays))
	}
	return days
}

// Today returns the day of the region's clock.
func (w *World) Today() model.Date { return w.today }

// Tomorrow returns when that day ends.
func (w *World) Tomorrow() model.Time { return (w.today + 1).Start(w.zone) }

// News grows whenever something happens that a level may have to answer. It starts anew with a restore.
func (w *World) News() int64 { return w.news }

// Configures reports whether the region has the settings of a level, and a clock to plan it by.
func (w *World) Configures(level model.Kind) bool {
	return w.facts[string(level)] != nil && (w.head.Ticked || !w.manual())
}

// Outlook is all that a level plans by, at one offset of the log. Later records do not reach it.
type Outlook struct {
	Region   string
	Log      model.LogPosition
	Now      time.Time
	Zone     *time.Location
	Today    model.Date
	Travel   model.TravelSettings
	Depots   map[model.ID]model.Location
	Facts    []*Fact    // in no fixed order
	Releases []*Release // likewise
}

// Outlook copies only pointers, since dispatch waits for it.
func (w *World) Outlook() *Outlook {
	o := &Outlook{
		Region: w.name, Log: w.head.Log, Now: w.head.Now.In(w.zone), Zone: w.zone, Today: w.today,
		Depots: make(map[model.ID]model.Location, len(w.depots)), Facts: make([]*Fact, 0, len(w.facts)), Releases: make([]*Release, 0, len(w.releases)),
		Travel: w.head.Settings.Travel,
	}
	for id, d := range w.depots {
		o.Depots[id] = d.Spec.Location
	}
	for _, f := range w.facts {
		o.Facts = append(o.Facts, f)
	}
	for _, r := range w.releases {
		o.Releases = append(o.Releases, r)
	}
	return o
}
