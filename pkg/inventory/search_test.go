package inventory

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/internal/milp/milptest"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/model"
)

// motley makes a problem in which anything may occur, with numbers that are not round.
func motley(seed uint64, retailers, days int) *Problem {
	draw := rand.New(rand.NewPCG(seed, 2))
	upTo := func(most float64) float64 { return most * float64(1+draw.IntN(100)) / 100 }
	oneIn := func(n int) bool { return draw.IntN(n) == 0 }
	maybe := func(n int, most float64) (s Series) {
		for range []int{1, days}[draw.IntN(2)] {
			s = append(s, upTo(most))
		}
		if oneIn(n) {
			return s
		}
		return nil
	}
	places := func(prefix string, count int) (list []Place) {
		for i := range count {
			list = append(list, Place{model.ID(fmt.Sprint(prefix, i)), new(model.XY(upTo(30), upTo(30)))})
		}
		return list
	}
	p := &Problem{
		Days: days, Rules: Rules{new([]float64{0, 0.6, 1, 1}[draw.IntN(4)]), oneIn(6), oneIn(3), oneIn(4), oneIn(4)},
		Driving: Driving{PerKm: upTo(1), PerHour: upTo(20) * float64(draw.IntN(2)), PerUnitKm: upTo(0.05) * float64(draw.IntN(2))},
		Lower:   Workday{600 * model.Second, 900 * model.Second, model.Duration(draw.IntN(3)) * 2 * model.Hour},
		Plants:  places("p", draw.IntN(3)), Sites: places("s", 1+draw.IntN(2)), Retailers: places("r", retailers),
	}
	stock := func(place, good model.ID, room float64) {
		s := Stock{Place: place, Good: good, Opening: upTo(room/2) * float64(draw.IntN(2)), Min: maybe(8, 3), HoldingCost: maybe(2, 1)}
		if !oneIn(4) {
			s.Max = Series{room/2 + upTo(room)}
		}
		p.Stocks = append(p.Stocks, s)
	}
	for i := range p.Plants {
		p.Inputs = append(p.Inputs, Good{model.ID(fmt.Sprint("i", i)), 0.2 + upTo(1)})
		for _, site := range p.Sites {
			stock(site.ID, p.Inputs[i].ID, 80)
		}
	}
	for i := range 1 + draw.IntN(2) {
		good := model.ID(fmt.Sprint("g", i))
		p.Products = append(p.Products, Good{good, 0.5 + upTo(1)})
		for _, input := range p.Inputs {
			p.Recipes = append(p.Recipes, Use{good, input.ID, upTo(1)})
		}
		for _, site := range p.Sites {
			stock(site.ID, good, 80)
			p.Production = append(p.Production, Line{site.ID, good, maybe(6, 10), Series{30 + upTo(20*float64(retailers))}, maybe(1, 5)})
		}
		for _, r := range p.Retailers {
			if stock(r.ID, good, 40); i == 0 || !oneIn(4) {
				p.Demand = append(p.Demand, Demand{r.ID, good, maybe(1, 20), maybe(1, 30), maybe(2, 4), upTo(5) * float64(draw.IntN(2))})
			}
		}
	}
	for i := range 3 + len(p.Plants) {
		v := Vehicle{ID: model.ID(fmt.Sprint("v", i)), Capacity: 15 + upTo(15*float64(retailers)), TimeFactor: 0.5 + upTo(1)}
		if i >= 3 {
			v.Level = Upper
		} else if oneIn(3) {
			v.Home = "s0"
		}
		if v.Rental = oneIn(2); v.Rental {
			v.HireCost, v.DayCost, v.Hired = maybe(1, 60), maybe(1, 20), draw.IntN(2)
		}
		if oneIn(5) {
			v.Term = Term{1 + draw.IntN(2), new(days - draw.IntN(2))}
		}
		if p.Vehicles = append(p.Vehicles, v); oneIn(3) {
			p.Bans = append(p.Bans, Ban{v.ID, p.Retailers[draw.IntN(retailers)].ID})
		}
	}
	for i := range draw.IntN(3) {
		id := model.ID(fmt.Sprint("c", i))
		p.Contracts = append(p.Contracts, Contract{id, Term{FirstDay: draw.IntN(3)}, oneIn(2), upTo(0.5)})
		p.Tariffs = append(p.Tariffs, Step{id, "", upTo(40), upTo(30)}, Step{id, "", 40 + upTo(60), 30 + upTo(60)})
		p.Held = append(p.Held, Held{id, "g0", upTo(20) * float64(draw.IntN(2))})
		for _, r := range p.Retailers {
			if oneIn(2) {
				p.Coverage = append(p.Coverage, Cover{id, r.ID})
			}
		}
	}
	return p
}

// searched returns a verified plan and its profit, or nil and -Inf.
func searched(t *testing.T, p *Problem, o Options) (*Plan, float64) {
	t.Helper()
	plan, err := Solve(t.Context(), p, o)
	if errors.Is(err, ErrNoPlan) {
		return nil, math.Inf(-1)
	} else if err != nil {
		t.Fatalf("seed %d: %v", o.Seed, err)
	}
	return plan, *plan.Profit
}

func TestSearchFindsTheBestOfAllPlansOfAMiniature(t *testing.T) {
	for seed := range uint64(4) {
		p := miniature(seed, false)
		want := exhaust(translated(t, p).Network)
		if _, got := searched(t, p, Options{Steps: 3000, Seed: seed}); got != want && !(math.Abs(got-want) < 1e-3) {
			t.Errorf("seed %d: the profit is %v, want %v", seed, got, want)
		}
	}
}

func TestSearchAgreesWithExactOnTinyProblems(t *testing.T) {
	milptest.Each(t, func(t *testing.T, solver milp.Solver) {
		for _, seed := range []uint64{0, 1, 110} { // the last needs a carrier's second step, for one product of two
			p := motley(seed, 2, 2)
			p.WholeUnits = false
			tr := translated(t, p)
			result, err := mip.Exact(t.Context(), solver, tr.Network, nil)
			want := tr.verified(t, result, err)
			if _, got := searched(t, p, Options{Steps: 4000, Seed: seed}); got != want && !(math.Abs(got-want) < 0.01) {
				t.Errorf("seed %d: the profit is %v, want %v", seed, got, want)
			}
		}
	})
}

func TestSearchKeepsEveryRuleAndLosesNothingFromAStart(t *testing.T) {
	var other *Plan
	planned := 0
	for seed := range uint64(40) {
		p := motley(seed, 3+int(seed%7), 2+int(seed%4))
		plan, profit := searched(t, p, Options{Steps: 250, Seed: seed})
		// The plan of another problem has the same names, and breaks all sorts of rules.
		searched(t, p, Options{Steps: 50, Seed: seed, From: other})
		if plan == nil {
			continue
		}
		if _, again := searched(t, p, Options{Steps: 1, Seed: seed, From: plan}); again < profit-1e-3 {
			t.Errorf("seed %d: from a plan with a profit of %v comes one with %v", seed, profit, again)
		}
		other, planned = plan, planned+1
	}
	if planned < 30 {
		t.Errorf("only %d problems have a plan", planned)
	}
}

// Tours of 20 km can serve one retailer, and of 22 km both. Each needs 10 a day, and has room for 20.
func TestSearchFillsUpToSaveATourUnderTheClassicRules(t *testing.T) {
	p := &Problem{
		Days: 4, Rules: Rules{NoShortage: true, SingleVisit: true, WholeUnits: true, LimitOnDelivery: true}, Driving: Driving{PerKm: 1},
		Products: []Good{{ID: "g"}}, Sites: []Place{{ID: "s"}}, Retailers: []Place{{ID: "a"}, {ID: "b"}},
		Stocks:     []Stock{{Place: "a", Good: "g", Max: Series{20}}, {Place: "b", Good: "g", Max: Series{20}}},
		Production: []Line{{Site: "s", Product: "g"}}, Vehicles: []Vehicle{{ID: "v", Capacity: 40}},
		Demand: []Demand{{Retailer: "a", Product: "g", Quantity: Series{10}}, {Retailer: "b", Product: "g", Quantity: Series{10}}},
	}
	for _, l := range []Leg{{"s", "a", 0, 10_000}, {"s", "b", 0, 10_000}, {"a", "b", 0, 2000}} {
		p.Legs = append(p.Legs, l, Leg{l.To, l.From, 0, l.Distance})
	}
	if plan, err := Solve(t.Context(), p, Options{Steps: 2000}); err != nil || plan.Cost.Total != 44 {
		t.Errorf("want two tours to both: %+v, %v", plan, err)
	}
	p.Vehicles[0].Capacity = 19
	if _, err := Solve(t.Context(), p, Options{Steps: 200}); !errors.Is(err, ErrNoPlan) {
		t.Errorf("a truck that is too small gives %v", err)
	}
}

func TestStepsAndSeedDecideThePlan(t *testing.T) {
	p, yields := motley(1, 12, 4), 0
	first, _ := searched(t, p, Options{Steps: 2000, Seed: 1})
	second, _ := searched(t, p, Options{Steps: 2000, Seed: 1, Yield: func() { yields++ }})
	if first == nil || !reflect.DeepEqual(first, second) || yields == 0 {
		t.Errorf("the plans differ or are missing, after %d yields", yields)
	}
}

func TestSearchStopsWithAPlanWheneverItIsTold(t *testing.T) {
	for _, after := range []int{0, 25, 40} {
		ctx, cancel := context.WithCancel(t.Context())
		yields := 0
		if after == 0 {
			cancel()
		}
		plan, err := Solve(ctx, motley(1, 30, 5), Options{Steps: math.MaxInt64, Yield: func() {
			if yields++; yields == after {
				cancel()
			}
		}})
		if cancel(); err != nil || !slices.ContainsFunc(plan.Days, func(d Day) bool { return len(d.Routes) > 0 }) {
			t.Errorf("after %d yields: %v", after, err)
		}
	}
}
