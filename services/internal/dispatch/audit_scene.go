package dispatch

import (
	"errors"
	"maps"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// Scene is a region at one moment. Its lists are sorted by id.
type Scene struct {
	model.RegionInfo
	Depots   []model.Depot   `json:"depots"`
	Fleets   []model.Vehicle `json:"fleets"` // the vehicles as they were described
	Vehicles []SceneVehicle  `json:"vehicles"`
	Orders   []SceneOrder    `json:"orders"`        // open ones, and finished ones within remember_s
	Plan     *model.Plan     `json:"plan,omitzero"` // nil before the first
	// Levels has the last version that each made from the log so far. A witness does not know them.
	Levels []*levels.Version `json:"levels,omitempty"`
}

// SceneVehicle is a single vehicle.
type SceneVehicle struct {
	ID       model.ID       `json:"id"`
	Fleet    model.ID       `json:"fleet"`
	State    string         `json:"state"`             // available, on_the_road, failed or removed
	Position model.Location `json:"position,omitzero"` // as last reported
}

// SceneOrder is an order as it was sent, and where it stood.
type SceneOrder struct {
	Order  *model.Order       `json:"order"`
	Status *model.OrderStatus `json:"status"`
	Pin    model.ID           `json:"pin,omitzero"`
}

// The world keeps its entities to itself, so a scene reads them from their stored form.
type (
	storedEntity[T any] struct {
		Spec T        `json:"spec"`
		Pin  model.ID `json:"pin"`
	}
	storedMoment struct {
		Time   model.Time `json:"time"`
		Offset int64      `json:"offset"`
	}
	storedVehicle struct {
		SceneVehicle
		Upserted storedMoment  `json:"upserted"`
		Removed  *storedMoment `json:"removed"`
		Marks    []struct {
			Kind string `json:"kind"`
		} `json:"marks"`
	}
)

func (v *storedVehicle) state() string {
	underway, broken := false, false
	for _, mark := range v.Marks {
		underway = mark.Kind == "departed" || underway && mark.Kind == "recovered"
		broken = mark.Kind == "broke_down" || broken && mark.Kind == "returned"
	}
	switch gone, came := v.Removed, v.Upserted; {
	case underway:
		return "on_the_road"
	case gone != nil && (gone.Time > came.Time || gone.Time == came.Time && gone.Offset > came.Offset):
		return "removed"
	case broken:
		return "failed"
	default:
		return "available"
	}
}

// Scene returns the world and the plan as they are now. The witness must have been made for it.
func (w *Witness) Scene() (*Scene, error) {
	w.drain()
	s := &Scene{RegionInfo: w.Info(), Plan: w.region.Plan()}
	return s, errors.Join(
		each(w.entities, state.Depots, func(d *storedEntity[model.Depot]) { s.Depots = append(s.Depots, d.Spec) }),
		each(w.entities, state.Fleets, func(f *storedEntity[model.Vehicle]) { s.Fleets = append(s.Fleets, f.Spec) }),
		each(w.entities, state.Vehicles, func(v *storedVehicle) {
			v.State = v.state()
			s.Vehicles = append(s.Vehicles, v.SceneVehicle)
		}),
		each(w.entities, state.Orders, func(o *storedEntity[model.Order]) {
			s.Orders = append(s.Orders, SceneOrder{&o.Spec, w.Status(o.Spec.ID), o.Pin})
		}),
	)
}

func each[V any](tables state.Tables, table state.Table, take func(*V)) error {
	entries, err := state.Decode[string, V](tables, table)
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		take(entries[key])
	}
	return err
}
