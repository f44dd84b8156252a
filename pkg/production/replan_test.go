package production

import (
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

// alike has so many ties that a cold solve may pick any of many plans.
func alike() *Problem {
	p := &Problem{Periods: 5, Hours: Series{500}}
	p.Depots = []Depot{{ID: "d", FixedCost: Series{30}, HoldingCost: Series{1}}, {ID: "e", FixedCost: Series{30}, HoldingCost: Series{1}}}
	p.Products = []Product{{ID: "a", HoursPerUnit: 3, SetupCost: Series{90}, HoldingCost: Series{1}}}
	for k := range 6 {
		id := model.ID(fmt.Sprint("c", k))
		p.Lanes = append(p.Lanes, Lane{Depot: "d", Customer: id}, Lane{Depot: "e", Customer: id})
		p.Demand = append(p.Demand, Demand{id, "a", Series{10}})
	}
	return p
}

func TestAReplanLeavesAloneWhatItDoesNotImprove(t *testing.T) {
	p := alike()
	from := solved(t, p, Options{Steps: 100})
	for _, period := range from.Periods { // the other depot is as good
		for _, moves := range [][]Move{period.Shipments, period.Deliveries} {
			for n := range moves {
				moves[n].Depot = "e"
			}
		}
	}
	if again := solved(t, p, Options{Steps: 30, Seed: 1, From: from}); !reflect.DeepEqual(again.Periods, from.Periods) {
		t.Errorf("without a change, %+v became %+v", from.Periods, again.Periods)
	}
	p.Demand[0].Quantity = Series{10, 10, 10, 10, 80}
	for _, period := range solved(t, p, Options{Steps: 30, Seed: 1, From: from}).Periods {
		for _, m := range period.Deliveries {
			if m.Customer != "c0" && m.Depot != "e" {
				t.Errorf("period %d: %+v has changed its depot", period.Period, m)
			}
		}
	}
}

func TestAStartSurvivesAnEndedContext(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(6) {
		p := random(seed, 4)
		from := solved(t, p, Options{Steps: 30})
		if again, err := Solve(ended, p, Options{From: from}); err != nil || again.Cost.Total > from.Cost.Total*(1+1e-9) {
			t.Errorf("seed %d: %+v, %v from a plan of %v", seed, again, err, from.Cost.Total)
		}
	}
}

// The hash changes with the search, but must be the same on every processor. See also "make portable".
func TestStepsGiveTheSameBytesEverywhere(t *testing.T) {
	hash := sha256.New()
	add := func(p *Problem, options Options) *Plan {
		plan := solved(t, p, options)
		if err := json.MarshalWrite(hash, plan); err != nil {
			t.Fatal(err)
		}
		return plan
	}
	for seed := range uint64(6) {
		p := random(seed, 4)
		from := add(p, Options{Steps: 50, Seed: seed})
		p.Demand[0].Quantity[0] /= 3
		add(p, Options{Steps: 10, Seed: seed, From: from})
	}
	add(random(9, 3), Options{Steps: 1200}) // which branches
	if got, want := fmt.Sprintf("%.8x", hash.Sum(nil)), "a0ca328a6d6cfb99"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
