package lots

import (
	"context"
	"errors"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

// charged is a quantity that needs a fixed charge.
type charged struct {
	Flow
	units, paid milp.Var
}

type mip struct {
	milp.Model
	made, shipments, deliveries []charged // the pair of what is made is its product
	stocks                      []stock   // each after the one that it follows
}

// stock is a closing one, and what it equals.
type stock struct {
	units   milp.Var
	opening float64
	balance milp.Sum
}

// values returns those of a plan, or nil if there is none that the model accepts.
func (m *mip) values(r *Result) []float64 {
	if r == nil {
		return nil
	}
	values := make([]float64, m.Vars())
	set := func(c charged, quantity float64) {
		if quantity > 0 {
			values[c.units], values[c.paid] = quantity, 1
		}
	}
	for _, c := range m.made {
		set(c, r.Made[c.Pair][c.Period])
	}
	for n, all := range [][]charged{m.shipments, m.deliveries} {
		quantities := map[Flow]float64{}
		for _, f := range [][]Flow{r.Shipments, r.Deliveries}[n] {
			quantities[Flow{f.Pair, f.Way, f.Period, 0}] = f.Quantity
		}
		for _, c := range all {
			set(c, quantities[c.Flow])
		}
	}
	for _, s := range m.stocks {
		values[s.units] = max(0, s.opening+s.balance.Of(values))
	}
	if m.Check(values) != nil {
		return nil
	}
	return values
}

// closing adds a stock that equals an opening quantity and a balance.
func (m *mip) closing(opening float64, balance milp.Sum, most, holding float64) milp.Var {
	units := m.Continuous(0, most, holding)
	m.stocks = append(m.stocks, stock{units, opening, balance})
	m.Add(balance.Plus(-1, units).Equals(-opening))
	return units
}

// hoursFor returns the plant's hours, with a margin where those to spare are so few that a solver's
// tolerance can round them below none. HiGHS then calls a worse plan optimal, or finds none.
func hoursFor(p *Problem) []float64 {
	hours, wanted := slices.Clone(p.Hours), make([]float64, len(p.Products))
	for t := range hours {
		for _, pair := range p.Pairs {
			wanted[pair.Product] += pair.Demand[t]
		}
		spare := sum(hours[:t+1])
		for i, product := range p.Products {
			spare -= float64(product.Hours * max(0, wanted[i]-product.Stock))
		}
		if spare > 1e-9 && spare < 1e-5 {
			for r := range t + 1 {
				hours[r] = p.Hours[r] * (1 + 5e-7)
			}
		}
	}
	return hours
}

// Exact solves the mixed-integer model, which alone may split a demand between depots. It begins with a
// plan, unless that is nil. The result has nothing Made if no plan is known in time.
func Exact(ctx context.Context, p *Problem, program milp.Solver, start *Result) (Result, error) {
	m := newMIP(p)
	solved, err := program.Solve(ctx, &m.Model, milp.Options{Start: m.values(start)})
	if err != nil {
		return Result{}, err
	}
	if solved.Status == milp.Infeasible {
		return Result{}, errors.New(program.Name() + " found no solution where there is one; the numbers may differ too much in size")
	}
	r := Result{Bound: solved.Bound}
	if solved.Values == nil {
		return r, nil
	}
	flows := func(all []charged) (used []Flow) {
		for _, c := range all {
			if c.Quantity = solved.Values[c.units]; c.Quantity > 1e-7 && solved.Values[c.paid] > 0.5 {
				used = append(used, c.Flow)
			}
		}
		return used
	}
	r.Made, r.Shipments, r.Deliveries = matrix[float64](len(p.Products), len(p.Hours)), flows(m.shipments), flows(m.deliveries)
	for _, lot := range flows(m.made) {
		r.Made[lot.Pair][lot.Period] = lot.Quantity
	}
	return r, nil
}

func (m *mip) charge(list *[]charged, at Flow, most, fixed, unit float64) milp.Var {
	c := charged{at, m.Continuous(0, most, unit), m.Binary(fixed)}
	m.Add(milp.Sum{}.Plus(1, c.units).Plus(-most, c.paid).AtMost(0))
	*list = append(*list, c)
	return c.units
}

func newMIP(p *Problem) *mip {
	m, periods := &mip{}, len(p.Hours)
	balance, wanted := matrix[milp.Sum](len(p.Products), periods), matrix[float64](len(p.Products), periods)
	for k, pair := range p.Pairs {
		m.distribute(k, pair, balance[pair.Product])
		for t := range periods {
			wanted[pair.Product][t] += sum(pair.Demand[t:])
		}
	}
	hours, available := make([]milp.Sum, periods), hoursFor(p)
	for i, product := range p.Products {
		opening, before := product.Stock, milp.Sum{}
		for t := range periods {
			most := min(available[t]/product.Hours, wanted[i][t])
			made := m.charge(&m.made, Flow{Pair: i, Period: t}, most, product.Setup[t], product.Unit[t])
			closing := m.closing(opening, append(balance[i][t], before...).Plus(1, made), inf, product.Holding[t])
			opening, before, hours[t] = 0, milp.Sum{}.Plus(1, closing), hours[t].Plus(product.Hours, made)
		}
	}
	for t, used := range hours {
		m.Add(used.AtMost(available[t]))
	}
	return m
}

// distribute adds a pair, and takes its shipments from the plant's balance.
func (m *mip) distribute(k int, pair Pair, plant []milp.Sum) {
	delivered := make([]milp.Sum, len(pair.Demand))
	for w, way := range pair.Ways {
		var balance milp.Sum
		for t, demand := range pair.Demand {
			at := Flow{Pair: k, Way: w, Period: t}
			shipped := m.charge(&m.shipments, at, sum(pair.Demand[t:]), way.ShipFixed[t], way.ShipUnit[t])
			out := m.charge(&m.deliveries, at, demand, way.DeliverFixed[t], way.DeliverUnit[t])
			closing := m.closing(0, balance.Plus(1, shipped).Plus(-1, out), sum(pair.Demand[t+1:]), way.Holding[t])
			balance = milp.Sum{}.Plus(1, closing)
			plant[t], delivered[t] = plant[t].Plus(-1, shipped), delivered[t].Plus(1, out)
		}
	}
	for t, demand := range pair.Demand {
		m.Add(delivered[t].Equals(demand))
	}
}
