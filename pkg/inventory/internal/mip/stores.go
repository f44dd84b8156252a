package mip

import "github.com/waybill-planner/waybill/pkg/inventory/internal/network"

// eachStore visits the goods at sites, and the products at retailers.
func (m *Model) eachStore(do func(place, good int, store *network.Store, retailer bool)) {
	_, retailers, products := m.n.Level(false)
	for place := m.n.Plants; place < m.n.Places(); place++ {
		for good := range m.n.Goods() {
			if products.Has(good) || !retailers.Has(place) {
				do(place, good, &m.n.Stores[place][good], retailers.Has(place))
			}
		}
	}
}

func (m *Model) open() {
	day := m.newDay(-1)
	m.eachStore(func(place, good int, store *network.Store, retailer bool) {
		if day.stock[place][good] = m.constant(store.Opening); retailer {
			day.backlog[place][good] = m.constant(store.Backlog)
		}
	})
	for k, truck := range m.n.Trucks {
		if truck.Hired {
			day.Hired[k] = m.constant(1)
		}
	}
	for _, carrier := range m.n.Carriers {
		deal := &Deal{held: none(m.n.Goods())}
		for good := m.n.Inputs; good < m.n.Goods(); good++ {
			deal.held[good] = m.constant(carrier.Held[good])
		}
		day.Deals = append(day.Deals, deal)
	}
	m.opening = day
}

// addStores closes a day: it adds production and sales to what has been moved, and balances the stock.
func (m *Model) addStores(day *Day) {
	t, before := day.t, m.before(day)
	m.eachStore(func(place, good int, store *network.Store, retailer bool) {
		day.stock[place][good] = m.Continuous(store.Min[t], store.Max[t], store.Holding[t])
		switch {
		case retailer:
			m.addSales(day, place, good)
		case store.MaxMade[t] > 0:
			made := m.Continuous(store.MinMade[t], store.MaxMade[t], store.UnitCost[t])
			day.made[place][good] = made
			day.gain(place, good, 1, made)
			for input, use := range m.n.Uses[good] {
				day.gain(place, input, -use, made)
			}
		}
	})
	m.eachStore(func(place, good int, _ *network.Store, _ bool) {
		m.Add(day.gains[place][good].Plus(1, before.stock[place][good]).Plus(-1, day.stock[place][good]).Equals(0))
	})
}

func (m *Model) addSales(day *Day, place, good int) {
	t, store, short := day.t, &m.n.Stores[place][good], unlimited
	if m.n.NoShortage {
		short = 0
	}
	sold, backlog := m.Continuous(0, unlimited, -store.Price[t]), m.Continuous(0, short, store.Fine[t])
	day.sold[place][good], day.backlog[place][good] = sold, backlog
	day.gain(place, good, -1, sold)
	m.Add(sum(1, sold, backlog).Plus(-m.n.BacklogShare, m.before(day).backlog[place][good]).Equals(store.Demand[t]))
	if m.n.LimitOnDelivery && store.Max[t] < unlimited {
		m.Add(sum(1, sold, day.stock[place][good]).AtMost(store.Max[t]))
	}
}

// room returns the most of a product that a retailer can take on a day, which may be infinite.
func (m *Model) room(place, good, t int) float64 {
	store := &m.n.Stores[place][good]
	wanted, had := store.Backlog, store.Opening
	for u := range t + 1 {
		if u > 0 && m.n.NoShortage {
			wanted = 0
		}
		wanted = store.Demand[u] + m.n.BacklogShare*wanted
	}
	if m.n.LimitOnDelivery {
		wanted = 0
	}
	if t > 0 {
		had = store.Min[t-1]
	}
	return max(store.Max[t]+wanted-had, 0)
}

// longestNeed bounds the days that one row of addNeeds spans, since longer ones add little.
const longestNeed = 6

// addNeeds says that a retailer lives on its stock, or goes short, until it is served. Without that, a
// relaxation serves it by a small part of a visit. There is a row for each span of days that ends today.
func (m *Model) addNeeds(today *Day) {
	m.eachStore(func(place, good int, store *network.Store, retailer bool) {
		for first := today.t; retailer && first >= max(today.t-longestNeed+1, 0); first-- {
			row, spare := sum(1, m.before(m.Days[first]).stock[place][good]), 0.0
			if first == 0 { // a known stock is better set against the first demands
				row, spare = nil, store.Opening
			}
			needs, total := make([]float64, today.t+1), 0.0
			for t := first; t <= today.t; t++ {
				needs[t], spare = max(store.Demand[t]-spare, 0), max(spare-store.Demand[t], 0)
			}
			for t := today.t; t >= first; t-- {
				total += needs[t]
				row = row.Plus(1, m.Days[t].backlog[place][good]).Plus(total, m.Days[t].services(place)...)
			}
			if total > 0 {
				m.Add(row.AtLeast(total))
			}
		}
	})
}
