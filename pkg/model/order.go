package model

import (
	"cmp"
	"errors"
)

// Order asks for goods to be brought from a depot to a place. An order without a quantity is a
// visit without load.
type Order struct {
	ID       ID       `json:"id"`
	Location Location `json:"location"`
	Revision int64    `json:"revision,omitzero"` // of two versions of an order, the higher wins
	Quantity Quantity `json:"quantity,omitempty"`
	Product  ID       `json:"product,omitzero"`
	Service  Duration `json:"service_s,omitzero"`
	Windows  []Window `json:"windows,omitempty"` // at most one
	ReadyAt  Stamp    `json:"ready_at,omitzero"` // its trip leaves no earlier
	Depots   []ID     `json:"depots,omitempty"`  // that may serve it; all if empty
	Priority int      `json:"priority,omitzero"` // 0 to 100; higher ones are served first
	Skills   []ID     `json:"skills,omitempty"`  // its vehicle needs all of them
	Kind     string   `json:"kind,omitzero"`     // "delivery", which is the default
	Meta     Meta     `json:"meta,omitzero"`
}

// Window bounds the start of service, both ends included. Either end may be absent.
type Window struct {
	Start Stamp `json:"start,omitzero"`
	End   Stamp `json:"end,omitzero"`
}

// Validate refuses a window that ends before it starts.
func (w Window) Validate() error {
	if w.Start.after(w.End) {
		return Within("end", errors.New("must not be before the start"))
	}
	return nil
}

// MaxRevision is the highest revision, and the largest integer that every JSON reader keeps exactly.
const MaxRevision = 1<<53 - 1

// Validate refuses an order that is incomplete, out of range or not supported.
func (o Order) Validate() error {
	return cmp.Or(
		Within("id", o.ID.Validate()),
		Within("location", o.Location.Validate()),
		Within("revision", between(o.Revision, 0, MaxRevision)),
		Within("quantity", o.Quantity.Validate()),
		Within("service_s", between(o.Service, 0, 366*Day)),
		unsupported("windows", len(o.Windows) > 1, "more than one window"),
		validateEach("windows", o.Windows),
		validateEach("depots", o.Depots),
		Within("priority", between(o.Priority, 0, 100)),
		validateEach("skills", o.Skills),
		unsupported("kind", o.Kind == "collection", "collections"),
		Within("kind", oneOf(cmp.Or(o.Kind, "delivery"), "delivery", "collection")),
	)
}
