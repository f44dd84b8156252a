package client_test

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/go-json-experiment/json"
	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/model"
)

var morning = time.Date(2026, 3, 2, 8, 0, 0, 0, time.FixedZone("", -5*3600))

// names sort differently by bytes, by UTF-16 and by number, and some need escapes.
var names = []model.ID{"007", "10", "7", "a<b>&\"c\"", "\uff5e", "\U0001f69a"}

// history is a region's plans, from version 1, with the updates that lead to them.
type history struct {
	plans   []model.Plan
	updates []model.Update
}

var histories = rapid.Custom(func(t *rapid.T) history {
	var h history
	var before model.Plan
	for range rapid.IntRange(3, 6).Draw(t, "versions") {
		plan := drawPlan(t, before.Version+1)
		h.plans, h.updates = append(h.plans, plan), append(h.updates, difference(before, plan))
		before = plan
	}
	return h
})

func drawPlan(t *rapid.T, version int64) model.Plan {
	plan := model.Plan{Region: "north", Version: version, Now: morning.Add(time.Duration(version) * time.Minute)}
	plan.Cost.Total = model.Money(rapid.Int64Range(0, 1e12).Draw(t, "cost"))
	variant := func() int { return rapid.IntRange(0, 2).Draw(t, "variant") }
	for _, name := range names {
		for day := range 2 {
			if v := variant(); v > 0 {
				stop := model.Stop{
					Order: names[v], Location: model.XY(0.1, 1e-7), Quantity: model.Quantity{{Dimension: "kg", Amount: 1500}},
					Meta: `{"z":12345678901234567890,"a":1.50}`,
				}
				key := model.RouteKey{Vehicle: name, ShiftStart: morning.AddDate(0, 0, day)}
				plan.Routes = append(plan.Routes, model.Route{RouteKey: key, Trips: []model.Trip{{Stops: []model.Stop{stop}}}})
			}
		}
		if v := variant(); v > 0 {
			plan.Unassigned = append(plan.Unassigned, model.Unassigned{Order: name, Reason: model.CrowdedOut, Detail: fmt.Sprint(v)})
		}
		if variant() == 2 {
			plan.Violations = append(plan.Violations, model.Violation{Rule: model.Overload, Vehicle: name})
		}
	}
	plan.Hash = must(plan.ComputeHash())
	return plan
}

func difference(before, after model.Plan) model.Update {
	u := model.Update{
		Kind: model.Dispatch, Region: after.Region, Epoch: 1, Version: after.Version, Part: 1, Parts: 1,
		Hash: after.Hash, PreviousHash: before.Hash, Now: after.Now, Cost: after.Cost, Violations: after.Violations,
	}
	u.Routes, u.RemovedRoutes = changed(before.Routes, after.Routes, func(r model.Route) model.RouteKey { return r.RouteKey })
	u.Unassigned, u.Resolved = changed(before.Unassigned, after.Unassigned, func(u model.Unassigned) model.ID { return u.Order })
	return u
}

func changed[T any, K comparable](before, after []T, key func(T) K) (added []T, removed []K) {
	for _, item := range after {
		if !slices.ContainsFunc(before, func(old T) bool { return reflect.DeepEqual(old, item) }) {
			added = append(added, item)
		}
	}
	for _, old := range before {
		if !slices.ContainsFunc(after, func(item T) bool { return key(item) == key(old) }) {
			removed = append(removed, key(old))
		}
	}
	return added, removed
}

// inParts returns the records of an update.
func inParts(whole model.Update, epoch int64, parts int) [][]byte {
	records := make([][]byte, parts)
	for i := range records {
		u := whole
		u.Epoch, u.Part, u.Parts = epoch, i+1, parts
		u.Routes, u.RemovedRoutes = share(u.Routes, i, parts), share(u.RemovedRoutes, i, parts)
		u.Unassigned, u.Resolved = share(u.Unassigned, i, parts), share(u.Resolved, i, parts)
		u.Violations = share(u.Violations, i, parts)
		records[i] = must(json.Marshal(u))
	}
	return records
}

func share[T any](list []T, i, parts int) []T { return list[i*len(list)/parts : (i+1)*len(list)/parts] }

func text(value any) []byte { return must(json.Marshal(value)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
