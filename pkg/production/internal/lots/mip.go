package lots

import (
	"context"
	"errors"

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
}

// Exact solves the mixed-integer model, which alone may split a demand between shipments. The result has
// nothing Made if no plan was found in time.
func Exact(ctx context.Context, p *Problem, program milp.Solver) (Result, error) {
	m := newMIP(p)
	solved, err := program.Solve(ctx, &m.Model, milp.Options{})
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
	hours := make([]milp.Sum, periods)
	for i, product := range p.Products {
		stock := m.Continuous(product.Stock, product.Stock, 0)
		for t := range periods {
			most := min(p.Hours[t]/product.Hours, wanted[i][t])
			made := m.charge(&m.made, Flow{Pair: i, Period: t}, most, product.Setup[t], product.Unit[t])
			closing := m.Continuous(0, inf, product.Holding[t])
			m.Add(balance[i][t].Plus(1, stock, made).Plus(-1, closing).Equals(0))
			stock, hours[t] = closing, hours[t].Plus(product.Hours, made)
		}
	}
	for t, used := range hours {
		m.Add(used.AtMost(p.Hours[t]))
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
			closing := m.Continuous(0, sum(pair.Demand[t+1:]), way.Holding[t])
			m.Add(balance.Plus(1, shipped).Plus(-1, out, closing).Equals(0))
			balance = milp.Sum{}.Plus(1, closing)
			plant[t], delivered[t] = plant[t].Plus(-1, shipped), delivered[t].Plus(1, out)
		}
	}
	for t, demand := range pair.Demand {
		m.Add(delivered[t].Equals(demand))
	}
}
