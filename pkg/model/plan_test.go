package model_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/gowebpki/jcs"
	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/model"
)

func drawPlan(t *rapid.T) model.Plan {
	at := model.Time(rapid.Int64Range(0, 7e12).Draw(t, "time")).In(berlin)
	id := model.ID(rapid.StringMatching(`[a-z<>&"\\é€😀\x{2028}]{1,6}`).Draw(t, "id"))
	quantity := model.QuantityOf(map[string]model.Amount{
		// These two sort one way in UTF-8, and the other in the UTF-16 of RFC 8785.
		"😀": model.Amount(rapid.Int64Range(0, 1e13).Draw(t, "amount")), "\ufb33": 1,
	})
	meta := read[model.Meta](t, fmt.Sprintf(`{"z": %s, "n": [12345678901234567890, 1.0, -0, 1E2], "a": %s}`,
		write(t, rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64).Draw(t, "number")), write(t, rapid.String().Draw(t, "text"))))
	stop := model.Stop{
		Order: id, Action: model.Deliver, Quantity: quantity, Arrive: at, Start: at, Leave: at, Meta: meta,
		Location: model.LatLon(rapid.Float64Range(-90, 90).Draw(t, "lat"), 1e-7),
	}
	return model.Plan{
		Region: string(id), Version: 3, Now: at,
		Cost: model.Cost{}.Plus(model.Cost{Time: model.Money(rapid.Int64Range(0, 2e18).Draw(t, "cost"))}),
		Routes: []model.Route{{
			RouteKey: model.RouteKey{Vehicle: id, ShiftStart: at},
			Trips:    []model.Trip{{Number: 1, Depot: id, State: model.Planned, Depart: at, Return: at, Stops: []model.Stop{stop}}},
		}},
	}
}

func hashOf(t tester, plan model.Plan) string {
	t.Helper()
	hash, err := plan.ComputeHash()
	if err != nil {
		t.Fatalf("%v", err)
	}
	return hash
}

// A subscriber in any language must arrive at the same hash from the JSON alone.
func TestHashAgreesWithAnotherRFC8785(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plan := drawPlan(t)
		canonical, err := jcs.Transform([]byte(write(t, plan)))
		if err != nil {
			t.Fatal(err)
		}
		plan.Hash = hashOf(t, plan)
		expect(t, "hash", plan.Hash, fmt.Sprintf("%x", sha256.Sum256(canonical)))
		expect(t, "hash once stored", hashOf(t, read[model.Plan](t, write(t, plan))), plan.Hash)
		plan.Routes[0].Trips[0].Distance++
		expect(t, "a change shows", hashOf(t, plan) != plan.Hash, true)
	})
}

func TestEmptyListsAreWritten(t *testing.T) {
	expect(t, "plan", write(t, model.Plan{Region: "north", Now: model.Time(0).In(berlin)}),
		`{"region":"north","version":0,"now":"1970-01-01T01:00:00+01:00","cost":{"total":0,"fixed":0,"distance":0},"routes":[],"unassigned":[],"violations":[]}`)
}

func TestRoutesSortByBytesThenTime(t *testing.T) {
	key := func(vehicle model.ID, start model.Time, zone *time.Location) model.RouteKey {
		return model.RouteKey{Vehicle: vehicle, ShiftStart: start.In(zone)}
	}
	expect(t, "vehicle", key("van-10", 9, berlin).Compare(key("van-2", 1, berlin)), -1)
	expect(t, "time", key("van", 9, time.UTC).Compare(key("van", 1, berlin)), 1)
	expect(t, "zone", key("van", 1, time.UTC).Compare(key("van", 1, berlin)), 0)
}
