// Package state is the stored form of a region: named tables of readable JSON, one entry an
// entity. The core writes it, Redis holds a table as a hash, and a checkpoint holds all of it.
package state

import (
	"fmt"
	"maps"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Format is the version of the stored form.
const Format = 1

// Table names a group of entries.
type Table string

// The world, and the messages that follow from it, are stored before anything is published.
const (
	Region    Table = "region"    // settings, clock and log position, under Head
	Depots    Table = "depots"    // by id
	Fleets    Table = "fleets"    // vehicles as they were described, by that id
	Vehicles  Table = "vehicles"  // single vehicles and their reports, by id
	Orders    Table = "orders"    // orders and their reports, by id
	Travel    Table = "travel"    // measurements, by log offset
	Parked    Table = "parked"    // by log offset
	Seen      Table = "seen"      // prints of events, in pages by log offset
	Facts     Table = "facts"     // that the levels above dispatch plan by
	Releases  Table = "releases"  // what they have handed down, and what became of it
	Forecasts Table = "forecasts" // of orders: the given one, and the learned one
	Arrivals  Table = "arrivals"  // of the past days' orders, by date
	Outbox    Table = "outbox"    // what is still to be published, under Head
)

// The view is stored once Kafka has acknowledged it. Readers are shown nothing else.
const (
	View       Table = "view"       // under the keys below
	Routes     Table = "routes"     // by RouteKey
	Unassigned Table = "unassigned" // by order
	Statuses   Table = "statuses"   // by order
	Updates    Table = "updates"    // the latest ones, by version
	Levels     Table = "levels"     // the latest version of each level above dispatch, by kind
)

// KeptUpdates is how many versions a subscriber can miss and still resume without a whole plan.
const KeptUpdates = 64

// All lists every table.
func All() []Table {
	return []Table{
		Region, Depots, Fleets, Vehicles, Orders, Travel, Parked, Seen, Facts, Releases, Forecasts, Arrivals, Outbox,
		View, Routes, Unassigned, Statuses, Updates, Levels,
	}
}

// Keys of the tables that hold single values.
const (
	Head      = "head"      // in View, the plan without its routes and unassigned orders
	Info      = "info"      // in View, a model.RegionInfo
	Progress  = "progress"  // in View, a Mark
	Standings = "standings" // in View, how far the levels above dispatch have come
	Owner     = "owner"     // in View, the planner's notes
)

// Mark says how far the view has come.
type Mark struct {
	Offset  int64 `json:"offset"` // the last log record whose outcome is published
	Version int64 `json:"version"`
}

// Tables is the whole state of a region. Values are never modified in place.
type Tables map[Table]map[string]jsontext.Value

// Change sets one entry or, if Value is nil, deletes it.
type Change struct {
	Table Table
	Key   string
	Value jsontext.Value
}

// Put returns the change that sets an entry.
func Put(table Table, key string, value any) Change { return Change{table, key, Encode(value)} }

// Encode returns the JSON of one of Waybill's own values. All text in them was validated on its
// way in, so a failure is a bug and not bad input.
func Encode(value any) jsontext.Value {
	text, err := json.Marshal(value, json.Deterministic(true))
	if err != nil {
		panic(fmt.Sprintf("encoding %T: %v", value, err))
	}
	return text
}

// Apply makes the changes in order.
func (t Tables) Apply(changes []Change) {
	for _, c := range changes {
		switch {
		case c.Value == nil:
			delete(t[c.Table], c.Key)
		case t[c.Table] == nil:
			t[c.Table] = map[string]jsontext.Value{c.Key: c.Value}
		default:
			t[c.Table][c.Key] = c.Value
		}
	}
}

// Clone returns a copy that later changes do not reach.
func (t Tables) Clone() Tables {
	clone := make(Tables, len(t))
	for table, entries := range t {
		clone[table] = maps.Clone(entries)
	}
	return clone
}

// Get decodes one entry, and leaves into as it is if there is none.
func (t Tables) Get(table Table, key string, into any) error {
	value, found := t[table][key]
	if !found {
		return nil
	}
	if err := json.Unmarshal(value, into); err != nil {
		return fmt.Errorf("stored entry %q of %s: %w", key, table, err)
	}
	return nil
}

// Decode reads every entry of a table.
func Decode[K ~string, V any](t Tables, table Table) (map[K]*V, error) {
	decoded := make(map[K]*V, len(t[table]))
	for key := range t[table] {
		value := new(V)
		if err := t.Get(table, key, value); err != nil {
			return nil, err
		}
		decoded[K(key)] = value
	}
	return decoded, nil
}

// PartBytes keeps a record below the megabyte that Kafka clients fetch by default.
const PartBytes = 900_000
