package mip

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Deal is what a carrier does on a day.
type Deal struct {
	Tariffs []Tariff // one for each product that it collects, or one for all
	Calls   []Call
	held    []milp.Var // by good
}

// Tariff is a day's pickups under one.
type Tariff struct {
	Steps   []network.Step
	Paid    []milp.Var // by step: what it costs above the one before
	Pickups []Move
}

// Call is a carrier's at a retailer, which shuts out trucks and other carriers.
type Call struct {
	Place      int
	Made       milp.Var
	Deliveries []Move
}

// Move is a quantity that a carrier collects or delivers.
type Move struct {
	Place, Good int
	milp.Var
}

// Total returns the sum of some moves.
func Total(moves []Move) (total milp.Sum) {
	for _, move := range moves {
		total = total.Plus(1, move.Var)
	}
	return total
}

// Below returns the volume at which a step begins.
func (t Tariff) Below(step int) float64 {
	if step == 0 {
		return 0
	}
	return t.Steps[step-1].UpTo
}

func (m *Model) addDeal(day *Day, c int) {
	carrier, deal := &m.n.Carriers[c], &Deal{held: none(m.n.Goods())}
	sites, retailers, products := m.n.Level(false)
	balances := make([]milp.Sum, products.To)
	move := func(place, good int, gain float64) Move {
		v := m.carried()
		day.gain(place, good, gain, v)
		balances[good] = balances[good].Plus(-gain, v)
		return Move{place, good, v}
	}
	for good := products.From; good < products.To && carrier.Days.Has(day.t); good++ {
		if len(carrier.Steps[good]) == 0 {
			continue
		}
		if !carrier.Pooled || deal.Tariffs == nil {
			deal.Tariffs = append(deal.Tariffs, Tariff{Steps: carrier.Steps[good]})
		}
		tariff := &deal.Tariffs[len(deal.Tariffs)-1]
		for site := sites.From; site < sites.To; site++ {
			tariff.Pickups = append(tariff.Pickups, move(site, good, -1))
		}
	}
	for i := range deal.Tariffs {
		m.addSteps(&deal.Tariffs[i])
	}
	for place := retailers.From; place < retailers.To; place++ {
		if !carrier.Covers[place] {
			continue
		}
		call, room := Call{Place: place, Made: m.Binary(0)}, 0.0
		for good := products.From; good < products.To; good++ {
			delivery, most := move(place, good, 1), min(m.room(place, good, day.t), reach(carrier, good, day.t))
			if call.Deliveries, room = append(call.Deliveries, delivery), room+most; m.tight {
				m.Add(sum(1, delivery.Var).Plus(-most, call.Made).AtMost(0))
			}
		}
		if deal.Calls = append(deal.Calls, call); !m.tight {
			m.Add(Total(call.Deliveries).Plus(-room, call.Made).AtMost(0))
		}
	}
	for good := products.From; good < products.To; good++ {
		deal.held[good] = m.Continuous(0, unlimited, carrier.Holding)
		m.Add(balances[good].Plus(1, m.before(day).Deals[c].held[good]).Plus(-1, deal.held[good]).Equals(0))
	}
	day.Deals = append(day.Deals, deal)
}

// reach returns the most of a product that a carrier can have had by a day.
func reach(c *network.Carrier, good, t int) float64 {
	steps := c.Steps[good]
	if len(steps) == 0 {
		return c.Held[good]
	}
	return c.Held[good] + steps[len(steps)-1].UpTo*float64(max(min(c.Days.To, t+1)-c.Days.From, 0))
}

func (m *Model) addSteps(t *Tariff) {
	last, paid, volume := t.Steps[len(t.Steps)-1].UpTo, 0.0, Total(t.Pickups)
	for l, step := range t.Steps {
		v := m.Binary(step.Price - paid)
		t.Paid, paid = append(t.Paid, v), step.Price
		if !m.tight {
			m.Add(Total(t.Pickups).Plus(t.Below(l)-last, v).AtMost(t.Below(l)))
		} else if volume = volume.Plus(t.Below(l)-step.UpTo, v); l > 0 {
			m.Add(sum(1, v).Plus(-1, t.Paid[l-1]).AtMost(0))
		}
	}
	if m.tight { // the convex hull of the tariff
		m.Add(volume.AtMost(0))
	}
}

// calls returns those that carriers may make at a place.
func (d *Day) calls(place int) (calls []milp.Var) {
	for _, deal := range d.Deals {
		if i, found := slices.BinarySearchFunc(deal.Calls, place, func(c Call, place int) int { return c.Place - place }); found {
			calls = append(calls, deal.Calls[i].Made)
		}
	}
	return calls
}

// services returns variables that come to at least 1 if a place is served.
func (d *Day) services(place int) []milp.Var {
	services := d.calls(place)
	for _, v := range d.visits[place] {
		services = append(services, v.Var)
	}
	return services
}

// addExclusions says who may not serve the same retailer on a day.
func (m *Model) addExclusions(day *Day) {
	_, retailers, _ := m.n.Level(false)
	for place := retailers.From; place < retailers.To; place++ {
		calls := day.calls(place)
		switch {
		case m.n.SingleVisit || day.visits[place] == nil:
			m.Add(sum(1, day.services(place)...).AtMost(1))
		case calls != nil:
			for _, v := range day.visits[place] {
				m.Add(sum(v.most, calls...).Plus(1, v.Var).AtMost(v.most))
			}
		}
	}
}
