package client

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// fragment is a JSON value in two spellings. The canonical one is hashed; the other is shown,
// because RFC 8785 rounds the long numbers that an order's meta may hold.
type fragment struct{ compact, canonical jsontext.Value }

func (f *fragment) UnmarshalJSON(text []byte) error {
	f.compact, f.canonical = slices.Clone(text), slices.Clone(text)
	return cmp.Or(f.compact.Compact(), f.canonical.Canonicalize())
}

// entry is an element of one of the plan's long lists. It is read and made canonical once, however
// many versions it is part of.
type entry[T any] struct {
	fragment
	value T
}

func (e *entry[T]) UnmarshalJSON(text []byte) error {
	return cmp.Or(e.fragment.UnmarshalJSON(text), json.Unmarshal(text, &e.value))
}

// document is a plan as the JSON that was received. It is immutable.
type document struct {
	version    int64
	hash       string
	routes     []*entry[model.Route]
	unassigned []*entry[model.Unassigned]
	members    map[string]fragment // all but the hash and the two lists
}

func readDocument(text []byte) (*document, error) {
	var plan struct {
		Hash       string                    `json:"hash"`
		Routes     []entry[model.Route]      `json:"routes"`
		Unassigned []entry[model.Unassigned] `json:"unassigned"`
		Members    map[string]fragment       `json:",embed"`
	}
	if err := json.Unmarshal(text, &plan); err != nil {
		return nil, err
	}
	d := &document{hash: plan.Hash, members: plan.Members}
	d.routes = merge(nil, nil, plan.Routes, routeKey, model.RouteKey.Compare)
	d.unassigned = merge(nil, nil, plan.Unassigned, orderKey, cmp.Compare)
	if err := json.Unmarshal(d.members["version"].compact, &d.version); err != nil {
		return nil, fmt.Errorf("it has no version: %w", err)
	}
	return d, nil
}

// delta is an update or a part of one, with what it contributes to the plan as it was received.
type delta struct {
	model.Update
	received struct {
		Region     fragment                  `json:"region"`
		Version    fragment                  `json:"version"`
		Now        fragment                  `json:"now"`
		Cost       fragment                  `json:"cost"`
		Violations []fragment                `json:"violations"`
		Routes     []entry[model.Route]      `json:"routes"`
		Unassigned []entry[model.Unassigned] `json:"unassigned"`
	}
}

func readDelta(text []byte) (*delta, error) {
	var d delta
	if err := cmp.Or(json.Unmarshal(text, &d.Update), json.Unmarshal(text, &d.received)); err != nil {
		return nil, err
	}
	if d.Part < 1 || d.Part > d.Parts {
		return nil, fmt.Errorf("version %d calls itself part %d of %d", d.Version, d.Part, d.Parts)
	}
	return &d, nil
}

// join appends the next part.
func (d *delta) join(next *delta) {
	d.Parts = 1
	d.Violations = append(d.Violations, next.Violations...)
	d.Routes = append(d.Routes, next.Routes...)
	d.RemovedRoutes = append(d.RemovedRoutes, next.RemovedRoutes...)
	d.Unassigned = append(d.Unassigned, next.Unassigned...)
	d.Resolved = append(d.Resolved, next.Resolved...)
	d.Changes = append(d.Changes, next.Changes...)
	d.Causes = append(d.Causes, next.Causes...)
	d.received.Violations = append(d.received.Violations, next.received.Violations...)
	d.received.Routes = append(d.received.Routes, next.received.Routes...)
	d.received.Unassigned = append(d.received.Unassigned, next.received.Unassigned...)
}

// with returns the plan that an update leads to.
func (d *document) with(update *delta) *document {
	got := update.received
	members := map[string]fragment{}
	maps.Copy(members, d.members)
	members["region"], members["version"], members["now"], members["cost"] = got.Region, got.Version, got.Now, got.Cost
	members["violations"] = fragment{appendList(nil, got.Violations, fragment.shown), appendList(nil, got.Violations, fragment.hashed)}
	return &document{
		version:    update.Version,
		hash:       update.Hash,
		routes:     merge(d.routes, update.RemovedRoutes, got.Routes, routeKey, model.RouteKey.Compare),
		unassigned: merge(d.unassigned, update.Resolved, got.Unassigned, orderKey, cmp.Compare),
		members:    members,
	}
}

func routeKey(r model.Route) model.RouteKey { return r.RouteKey }

func orderKey(u model.Unassigned) model.ID { return u.Order }

// merge returns a copy of a sorted list, less the removed entries and with the new or replaced ones.
func merge[T, K any](list []*entry[T], removed []K, added []entry[T], key func(T) K, compare func(K, K) int) []*entry[T] {
	gone := slices.Clone(removed)
	for _, e := range added {
		gone = append(gone, key(e.value))
	}
	slices.SortFunc(gone, compare)
	list = slices.DeleteFunc(slices.Clone(list), func(e *entry[T]) bool {
		_, found := slices.BinarySearchFunc(gone, key(e.value), compare)
		return found
	})
	for _, e := range added {
		list = append(list, &e)
	}
	slices.SortFunc(list, func(a, b *entry[T]) int { return compare(key(a.value), key(b.value)) })
	return list
}

func (f fragment) shown() []byte { return f.compact }

func (f fragment) hashed() []byte { return f.canonical }

func appendList[T any](to []byte, items []T, spell func(T) []byte) []byte {
	to = append(to, '[')
	for i, item := range items {
		if i > 0 {
			to = append(to, ',')
		}
		to = append(to, spell(item)...)
	}
	return append(to, ']')
}

// object writes members sorted by name. Names are ASCII, so that this is the order of RFC 8785.
func object(members map[string][]byte) []byte {
	text := []byte{'{'}
	for i, name := range slices.Sorted(maps.Keys(members)) {
		if i > 0 {
			text = append(text, ',')
		}
		text, _ = jsontext.AppendQuote(text, name) // it was read from valid JSON
		text = append(append(text, ':'), members[name]...)
	}
	return append(text, '}')
}

// scalars returns the members other than the hash and the two lists.
func (d *document) scalars(spell func(fragment) []byte) map[string][]byte {
	members := make(map[string][]byte, len(d.members)+3)
	for name, value := range d.members {
		members[name] = spell(value)
	}
	return members
}

func (d *document) computeHash() string {
	members := d.scalars(fragment.hashed)
	members["routes"] = appendList(nil, d.routes, (*entry[model.Route]).hashed)
	members["unassigned"] = appendList(nil, d.unassigned, (*entry[model.Unassigned]).hashed)
	sum := sha256.Sum256(object(members))
	return hex.EncodeToString(sum[:])
}

func (d *document) text() []byte {
	members := d.scalars(fragment.shown)
	members["hash"] = []byte(`"` + d.hash + `"`) // known to be hex, since it was checked
	members["routes"] = appendList(nil, d.routes, (*entry[model.Route]).shown)
	members["unassigned"] = appendList(nil, d.unassigned, (*entry[model.Unassigned]).shown)
	return object(members)
}

func (d *document) decode() (model.Plan, error) {
	plan := model.Plan{Hash: d.hash, Routes: values(d.routes), Unassigned: values(d.unassigned)}
	err := json.Unmarshal(object(d.scalars(fragment.shown)), &plan)
	return plan, err
}

func values[T any](entries []*entry[T]) []T {
	list := make([]T, len(entries))
	for i, e := range entries {
		list[i] = e.value
	}
	return list
}
