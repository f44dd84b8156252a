package dispatch

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// edition is one version of the plan, with what makes the next one cheap to compare and to hash.
type edition struct {
	plan       *model.Plan
	log        model.LogPosition
	routes     []encoded // in step with plan.Routes
	unassigned []encoded // in step with plan.Unassigned
	places     map[model.ID]place
	stops      int // breaks aside
}

// encoded is an entry of the plan as it is sent, and as it is hashed. The two differ in the order
// of fields and in long numbers within meta.
type encoded struct{ sent, canonical jsontext.Value }

func encode(entry any) encoded {
	e := encoded{sent: state.Encode(entry)}
	e.canonical = e.sent.Clone()
	if err := e.canonical.Canonicalize(); err != nil {
		panic(fmt.Sprintf("canonical form of %T: %v", entry, err)) // it was just encoded
	}
	return e
}

// place is where an order is in a plan.
type place struct {
	vehicle    model.ID   // of its first stop
	others     []model.ID // of its other stops, if they differ
	planned    model.ID   // of its first part that is still free or, failing that, frozen
	parts      int32      // on trips that have not left
	free       bool       // one of which is not frozen
	last       *model.Stop
	unassigned *model.Unassigned
}

func (p place) vehicles() []model.ID {
	if p.vehicle == "" {
		return nil
	}
	return append([]model.ID{p.vehicle}, p.others...)
}

func firstEdition() *edition {
	return &edition{plan: &model.Plan{}, log: model.LogPosition{Offset: -1}}
}

// succeed numbers and hashes the plan that follows e, and returns it with the update that leads
// there, which lacks only epoch, causes and recipe. It reports whether the plan differs at all.
func (e *edition) succeed(plan *model.Plan, log model.LogPosition) (*edition, *model.Update, bool) {
	old := e.plan
	plan.Version = old.Version + 1
	next := &edition{plan: plan, log: log}
	u := &model.Update{
		Kind: model.Dispatch, Region: plan.Region, Version: plan.Version, Part: 1, Parts: 1,
		PreviousHash: old.Hash, Log: log, Now: plan.Now, Cost: plan.Cost, Violations: plan.Violations,
	}
	var gone []model.Route
	next.routes, u.Routes, gone = diff(old.Routes, plan.Routes, e.routes, compareRoutes, sameRoute)
	for _, route := range gone {
		u.RemovedRoutes = append(u.RemovedRoutes, route.RouteKey)
	}
	var resolved []model.Unassigned
	next.unassigned, u.Unassigned, resolved = diff(old.Unassigned, plan.Unassigned, e.unassigned, compareUnassigned, sameUnassigned)
	for _, entry := range resolved {
		u.Resolved = append(u.Resolved, entry.Order)
	}
	if len(u.Routes)+len(gone)+len(u.Unassigned)+len(resolved) == 0 &&
		sameTime(old.Now, plan.Now) && old.Cost == plan.Cost && slices.Equal(old.Violations, plan.Violations) {
		return nil, nil, false
	}
	next.index()
	plan.Hash = next.hash()
	u.Hash, u.Changes = plan.Hash, changes(e, next, u)
	return next, u, true
}

// hash equals plan.ComputeHash, but encodes nothing that an earlier edition has encoded.
func (e *edition) hash() string {
	sum := sha256.New()
	write := func(text string) { sum.Write([]byte(text)) }
	list := func(entries []encoded) {
		for i, entry := range entries {
			if i > 0 {
				write(",")
			}
			sum.Write(entry.canonical)
		}
	}
	text := func(value any) string { return string(encode(value).canonical) }
	write(`{"cost":` + text(e.plan.Cost) + `,"now":` + text(e.plan.Now) + `,"region":` + text(e.plan.Region) + `,"routes":[`)
	list(e.routes)
	write(`],"unassigned":[`)
	list(e.unassigned)
	write(`],"version":` + text(e.plan.Version) + `,"violations":` + text(e.plan.Violations) + `}`)
	return hex.EncodeToString(sum.Sum(nil))
}

func (e *edition) index() {
	for _, route := range e.plan.Routes {
		for _, trip := range route.Trips {
			e.stops += len(trip.Stops)
		}
	}
	e.places = make(map[model.ID]place, e.stops+len(e.plan.Unassigned))
	for _, route := range e.plan.Routes {
		for _, trip := range route.Trips {
			for i := range trip.Stops {
				stop := &trip.Stops[i]
				if stop.Action == model.TakeBreak {
					e.stops--
					continue
				}
				p := e.places[stop.Order]
				if p.vehicle = cmp.Or(p.vehicle, route.Vehicle); p.vehicle != route.Vehicle && !slices.Contains(p.others, route.Vehicle) {
					p.others = append(p.others, route.Vehicle)
				}
				if trip.State != model.Departed && stop.Action != model.PickUp {
					if p.parts++; p.parts == 1 || !p.free && trip.State == model.Planned {
						p.planned, p.free = route.Vehicle, trip.State == model.Planned
					}
				}
				if p.last == nil || stop.Start.After(p.last.Start) {
					p.last = stop
				}
				e.places[stop.Order] = p
			}
		}
	}
	for i, entry := range e.plan.Unassigned {
		p := e.places[entry.Order]
		p.unassigned = &e.plan.Unassigned[i]
		e.places[entry.Order] = p
	}
}

// first returns the index of a vehicle's first route, or of where it would be.
func (e *edition) first(vehicle model.ID) int {
	return sort.Search(len(e.plan.Routes), func(i int) bool { return e.plan.Routes[i].Vehicle >= vehicle })
}

func (e *edition) routesOf(vehicle model.ID) []model.Route {
	routes := e.plan.Routes[e.first(vehicle):]
	n := 0
	for n < len(routes) && routes[n].Vehicle == vehicle {
		n++
	}
	return routes[:n]
}

// route returns the index of the route with a key.
func (e *edition) route(key model.RouteKey) (int, bool) {
	return slices.BinarySearchFunc(e.plan.Routes, model.Route{RouteKey: key}, compareRoutes)
}

// planHead is a plan without its two long lists.
type planHead struct {
	Region     string            `json:"region"`
	Version    int64             `json:"version"`
	Hash       string            `json:"hash"`
	Now        time.Time         `json:"now"`
	Cost       model.Cost        `json:"cost"`
	Violations []model.Violation `json:"violations"`
}

func (e *edition) head() planHead {
	p := e.plan
	return planHead{p.Region, p.Version, p.Hash, p.Now, p.Cost, p.Violations}
}
