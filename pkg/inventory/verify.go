package inventory

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Verify returns the first rule that a plan breaks, or the first figure that it misstates. It plays the plan
// through day by day, shares nothing with the solvers, and allows for an error of about one part in a
// million. It cannot check the bound.
func Verify(p *Problem, plan *Plan) error {
	x, err := p.index()
	if err != nil {
		return err
	}
	return x.verify(plan)
}

// audit is the state of a plan that is played through.
type audit struct {
	*index
	t       int // the day, from 0
	stock   map[pair]float64
	backlog map[pair]float64
	carried map[pair]float64
	hired   map[model.ID]bool
	served  map[model.ID]string // how each retailer is today: by a carrier's id, or by "" for trucks
	cost    Cost
	revenue float64
	slack   float64 // of a quantity
}

func (x *index) verify(plan *Plan) error {
	if len(plan.Days) != x.Days {
		return fmt.Errorf("the plan has %d days, and the problem %d", len(plan.Days), x.Days)
	}
	a := x.open()
	for t, day := range plan.Days {
		if a.t, a.served = t, map[model.ID]string{}; day.Day != t+1 {
			return fmt.Errorf("day %d is numbered %d", t+1, day.Day)
		}
		for _, step := range [...]func(*Day) error{a.hire, a.produce, a.drive, a.collect, a.carry, a.sell, a.close} {
			if err := step(&day); err != nil {
				return fmt.Errorf("day %d: %w", t+1, err)
			}
		}
	}
	c, stated := a.cost, plan.Cost
	c.Logistics = c.Driving + c.Freight + c.Rentals + c.Carriage + c.CarrierHolding + c.Holding + c.Fines
	c.Total = c.Production + c.Logistics
	same := func(name string, stated, actual float64) error {
		return agree(name, stated, actual, 1e-6*(1+c.Total+a.revenue))
	}
	err := cmp.Or(same("cost.production", stated.Production, c.Production), same("cost.driving", stated.Driving, c.Driving),
		same("cost.freight", stated.Freight, c.Freight), same("cost.rentals", stated.Rentals, c.Rentals),
		same("cost.carriage", stated.Carriage, c.Carriage), same("cost.carrier_holding", stated.CarrierHolding, c.CarrierHolding),
		same("cost.holding", stated.Holding, c.Holding), same("cost.fines", stated.Fines, c.Fines),
		same("cost.logistics", stated.Logistics, c.Logistics), same("cost.total", stated.Total, c.Total))
	switch priced := x.priced(); {
	case err != nil:
		return err
	case priced != (plan.Revenue != nil) || priced != (plan.Profit != nil):
		return errors.New("revenue and profit must be given exactly if the problem has prices")
	case priced:
		return cmp.Or(same("revenue", *plan.Revenue, a.revenue), same("profit", *plan.Profit, a.revenue-c.Total))
	default:
		return nil
	}
}

func (p *Problem) priced() bool {
	return slices.ContainsFunc(p.Demand, func(d Demand) bool { return len(d.Price) > 0 && slices.Max(d.Price) > 0 })
}

func agree(name string, stated, actual, slack float64) error {
	if math.Abs(stated-actual) <= slack {
		return nil
	}
	return fmt.Errorf("%s is given as %v, but is %v", name, stated, actual)
}

func (x *index) open() *audit {
	a := &audit{index: x, stock: map[pair]float64{}, backlog: map[pair]float64{}, carried: map[pair]float64{}, hired: map[model.ID]bool{}}
	largest := 1.0
	for key, s := range x.stocks {
		a.stock[key], largest = s.Opening, max(largest, s.Opening)
	}
	for key, d := range x.demand {
		a.backlog[key], largest = d.Backlog, max(largest, d.Backlog, slices.Max(d.Quantity))
	}
	for key, h := range x.held {
		a.carried[key] = h.Quantity
	}
	for _, v := range x.Vehicles {
		for _, id := range v.names()[:v.Hired] {
			a.hired[id] = true
		}
	}
	a.slack = 1e-5 + 1e-6*largest
	return a
}

func (a *audit) hire(day *Day) error {
	today := map[model.ID]bool{}
	for _, h := range day.Rentals {
		v := a.trucks[h.Vehicle]
		if v == nil || !v.Rental || !v.covers(day.Day) || today[h.Vehicle] {
			return fmt.Errorf("%q cannot be hired", h.Vehicle)
		}
		if h.New == a.hired[h.Vehicle] {
			return fmt.Errorf("the hire of %q is wrongly marked as new or as running", h.Vehicle)
		}
		if today[h.Vehicle], a.cost.Rentals = true, a.cost.Rentals+on(v.DayCost, a.t, 0); h.New {
			a.cost.Rentals += on(v.HireCost, a.t, 0)
		}
	}
	a.hired = today
	return nil
}

// sums adds up lots, which must be above zero.
func sums(lots []Lot) (map[pair]float64, error) {
	sum := map[pair]float64{}
	for _, l := range lots {
		if sum[pair{l.Place, l.Good}] += l.Quantity; !(l.Quantity > 0) {
			return nil, fmt.Errorf("%v of %q at %q is no quantity", l.Quantity, l.Good, l.Place)
		}
	}
	return sum, nil
}

// inOrder keeps the first fault the same from run to run.
func inOrder[T any](m map[pair]T) []pair {
	return slices.SortedFunc(maps.Keys(m), func(a, b pair) int { return slices.Compare(a[:], b[:]) })
}

func (a *audit) produce(day *Day) error {
	made, err := sums(day.Production)
	for _, l := range a.Production {
		key := pair{l.Site, l.Product}
		units := made[key]
		if delete(made, key); units < on(l.Min, a.t, 0)-a.slack || units > on(l.Max, a.t, math.Inf(1))+a.slack {
			return cmp.Or(err, fmt.Errorf("%q makes %v of %q, which is outside its limits", l.Site, units, l.Product))
		}
		a.stock[key] += units
		a.cost.Production += units * on(l.UnitCost, a.t, 0)
		for _, use := range a.Recipes {
			if use.Product == l.Product {
				a.stock[pair{l.Site, use.Input}] -= units * use.Quantity
			}
		}
	}
	if rest := inOrder(made); len(rest) > 0 {
		return fmt.Errorf("%q cannot make %q", rest[0][0], rest[0][1])
	}
	return err
}

func (a *audit) sell(day *Day) error {
	sold, err := sums(day.Sales)
	if err != nil {
		return err
	}
	for _, key := range inOrder(a.stocks) {
		if a.LimitOnDelivery && a.places[key[0]] == aRetailer && a.stock[key] > on(a.stocks[key].Max, a.t, math.Inf(1))+a.slack {
			return fmt.Errorf("%q has %v of %q after its deliveries, which is above its limit", key[0], a.stock[key], key[1])
		}
	}
	for _, d := range a.Demand {
		key := pair{d.Retailer, d.Product}
		short := on(d.Quantity, a.t, 0) + a.backlogShare()*a.backlog[key] - sold[key]
		if short < -a.slack || a.NoShortage && short > a.slack {
			return fmt.Errorf("%q sells %v of %q, and the demand is %v", d.Retailer, sold[key], d.Product, short+sold[key])
		}
		a.stock[key], a.backlog[key] = a.stock[key]-sold[key], short
		a.revenue += sold[key] * on(d.Price, a.t, 0)
		a.cost.Fines += short * on(d.Fine, a.t, 0)
		delete(sold, key)
	}
	if rest := inOrder(sold); len(rest) > 0 {
		return fmt.Errorf("%q has no demand for %q", rest[0][0], rest[0][1])
	}
	return nil
}

// close checks and charges what there is at the end of a day.
func (a *audit) close(day *Day) error {
	for _, key := range inOrder(a.stock) {
		s, units := cmp.Or(a.stocks[key], &Stock{}), a.stock[key]
		if units < on(s.Min, a.t, 0)-a.slack || units > on(s.Max, a.t, math.Inf(1))+a.slack {
			return fmt.Errorf("%q ends with %v of %q, which is outside its limits", key[0], units, key[1])
		}
		a.cost.Holding += units * on(s.HoldingCost, a.t, 0)
	}
	var held []Lot
	for _, h := range day.Held {
		held = append(held, Lot{h.Contract, h.Product, h.Quantity})
	}
	for _, key := range inOrder(a.carried) {
		if a.carried[key] < -a.slack {
			return fmt.Errorf("the carrier %q lacks %v of %q", key[0], -a.carried[key], key[1])
		}
		a.cost.CarrierHolding += a.carried[key] * a.contracts[key[0]].HoldingCost
	}
	return cmp.Or(a.listed("stock", day.Stock, a.stock), a.listed("backlog", day.Backlog, a.backlog), a.listed("carrier's stock", held, a.carried))
}

func (a *audit) listed(what string, lots []Lot, actual map[pair]float64) error {
	stated, err := sums(lots)
	for _, key := range slices.Concat(inOrder(stated), inOrder(actual)) {
		if err == nil && math.Abs(stated[key]-actual[key]) > a.slack {
			err = fmt.Errorf("the %s of %q at %q is given as %v, but is %v", what, key[1], key[0], stated[key], actual[key])
		}
	}
	return err
}
