package inventory

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
	"github.com/waybill-planner/waybill/pkg/model"
)

// miniature makes a problem of a few whole units, with any of the rules unless it is to be lenient.
func miniature(seed uint64, lenient bool) *Problem {
	draw := rand.New(rand.NewPCG(seed, 1))
	upTo := func(most int) float64 { return float64(draw.IntN(most + 1)) }
	rarely := func() bool { return draw.IntN(5) == 0 }
	strictly := func() bool { return rarely() && !lenient }
	daily := func(most int) Series { return Series{upTo(most), upTo(most)} }
	p := &Problem{
		Days: 2, Rules: Rules{BacklogShare: new(upTo(1)), NoShortage: strictly(), SingleVisit: strictly(), WholeUnits: !lenient, LimitOnDelivery: rarely()},
		Driving: Driving{PerKm: upTo(2) / 4, PerHour: upTo(3), PerUnitKm: upTo(2) / 5},
		Lower:   Workday{Load: 600 * model.Second, Unload: 600 * model.Second, Shift: model.Duration(draw.IntN(3)) * 3000 * model.Second},
		Inputs:  []Good{{ID: "i"}}, Plants: []Place{{ID: "p"}}, Contracts: []Contract{{ID: "c", Pooled: draw.IntN(2) == 0, HoldingCost: upTo(2) / 4}},
	}
	sizes := [][3]int{{1, 3, 1}, {2, 2, 1}, {1, 2, 2}}[seed%3]
	for i := range sizes[0] {
		p.Sites = append(p.Sites, Place{ID: model.ID(fmt.Sprint("s", i))})
	}
	for i := range sizes[1] {
		if p.Retailers = append(p.Retailers, Place{ID: model.ID(fmt.Sprint("r", i))}); draw.IntN(2) == 0 {
			p.Coverage = append(p.Coverage, Cover{"c", p.Retailers[i].ID})
		}
	}
	stock := func(place, good model.ID) {
		s := Stock{Place: place, Good: good, Opening: upTo(3) / 3, Max: Series{1 + upTo(1)}, HoldingCost: Series{upTo(3) / 4}}
		if s.Opening = math.Floor(s.Opening); strictly() && rarely() {
			s.Min = Series{0, 1}
		}
		p.Stocks = append(p.Stocks, s)
	}
	for i := range sizes[2] {
		good := model.ID(fmt.Sprint("g", i))
		p.Products, p.Recipes = append(p.Products, Good{ID: good, Volume: float64(1 + i)}), append(p.Recipes, Use{good, "i", 1})
		for _, site := range p.Sites {
			line := Line{Site: site.ID, Product: good, Max: Series{1 + upTo(2)}, UnitCost: daily(3)}
			if stock(site.ID, good); strictly() {
				line.Min = daily(1)
			}
			p.Production = append(p.Production, line)
		}
		for _, r := range p.Retailers {
			stock(r.ID, good)
			p.Demand = append(p.Demand, Demand{r.ID, good, daily(1), Series{6 + upTo(9), 6 + upTo(9)}, daily(3), math.Floor(upTo(4) / 4)})
		}
	}
	places := slices.Concat(p.Plants, p.Sites, p.Retailers)
	for _, from := range places {
		for _, to := range places {
			p.Legs = append(p.Legs, Leg{from.ID, to.ID, 300 * upTo(4), 1000 * upTo(4)})
		}
	}
	for _, site := range p.Sites {
		stock(site.ID, "i")
	}
	p.Tariffs, p.Held = []Step{{"c", "", 1, upTo(2)}, {"c", "", 2, 2 + upTo(3)}}, []Held{{"c", "g0", math.Floor(upTo(3) / 3)}}
	p.Vehicles = []Vehicle{
		{ID: "upper", Level: Upper, Capacity: 2 + upTo(1)},
		{ID: "owned", Capacity: 1 + upTo(1), TimeFactor: 1 + upTo(1)},
		{ID: "rental", Capacity: 2, Rental: true, HireCost: daily(5), DayCost: daily(2), Hired: draw.IntN(2)},
	}
	if rarely() {
		p.Vehicles[1].Home, p.Vehicles[2].FirstDay, p.Contracts[0].LastDay = "s0", 2, new(1)
	}
	if rarely() {
		p.Bans = []Ban{{"owned", "r0"}}
	}
	return p
}

// moment is all that matters for the rest of a miniature's plan.
type moment struct {
	stock, backlog [5][3]int8
	held           [3]int8
	served         [5]int8 // by a truck (1) or the carrier (2)
	collected      int8    // under the tariff that is being filled
	hired          bool
}

// exhaustion tries every decision in turn, and keeps the best profit by which each moment is reached.
type exhaustion struct {
	*network.Network
	best map[moment]float64
	t    int
}

func (e *exhaustion) decide(choices func(m moment, reach func(moment, float64))) {
	next := map[moment]float64{}
	for m, profit := range e.best {
		choices(m, func(m moment, gain float64) {
			if known, seen := next[m]; !seen || profit+gain > known {
				next[m] = profit + gain
			}
		})
	}
	e.best = next
}

// exhaust returns the greatest profit of a miniature in whole units, or -Inf if it has no plan.
func exhaust(n *network.Network) float64 {
	first := moment{hired: n.Trucks[2].Hired}
	for place, stores := range n.Stores {
		for good, s := range stores {
			first.stock[place][good], first.backlog[place][good], first.held[good] = int8(s.Opening), int8(s.Backlog), int8(n.Carriers[0].Held[good])
		}
	}
	e := &exhaustion{Network: n, best: map[moment]float64{first: 0}}
	sites, retailers, _ := n.Level(false)
	for e.t = range n.Days {
		e.drive(&n.Trucks[0])
		e.make(sites)
		e.drive(&n.Trucks[1])
		e.drive(&n.Trucks[2])
		e.collect(sites)
		for place := sites.From; place < retailers.To; place++ {
			e.close(place)
		}
		e.decide(func(m moment, reach func(moment, float64)) {
			reach(m, -n.Carriers[0].Holding*float64(m.held[1]+m.held[2]))
		})
	}
	best := math.Inf(-1)
	for _, profit := range e.best {
		best = max(best, profit)
	}
	return best
}

func (e *exhaustion) drive(truck *network.Truck) {
	depots, stops, goods := e.Level(truck.Upper)
	e.decide(func(m moment, reach func(moment, float64)) {
		fee := 0.0
		if truck.Rental {
			if fee = truck.DayCost[e.t]; !m.hired {
				fee += truck.HireCost[e.t]
			}
			m.hired = false
			reach(m, 0)
			if m.hired = true; !truck.Days.Has(e.t) {
				return
			}
		}
		reach(m, -fee)
		var onward func(m moment, path []int, good int, room, km, hours, freight float64)
		onward = func(m moment, path []int, good int, room, km, hours, freight float64) {
			depot, at := path[0], path[len(path)-1]
			if good < goods.To {
				for ; room >= 0 && (truck.Upper || m.stock[depot][good] >= 0); room, freight = room-e.Volume[good], freight+km*e.PerUnitKm {
					onward(m, path, good+1, room, km, hours, freight)
					if m.stock[at][good]++; !truck.Upper {
						m.stock[depot][good]--
					}
				}
				return
			}
			if driving := (hours + e.Hours[at][depot]) * truck.TimeFactor; truck.Load+truck.Unload*float64(len(path)-1)+driving <= truck.Shift+1e-9 {
				reach(m, -fee-freight-driving*e.PerHour-(km+e.Km[at][depot])*e.PerKm)
			}
			for to := stops.From; to < stops.To; to++ {
				if next := m; !slices.Contains(path, to) && !truck.Banned[to] && (!e.SingleVisit || m.served[to] == 0) {
					next.served[to] = 1
					onward(next, append(path, to), goods.From, room, km+e.Km[at][to], hours+e.Hours[at][to], freight)
				}
			}
		}
		for depot := depots.From; depot < depots.To; depot++ {
			if truck.Home < 0 || truck.Home == depot {
				onward(m, []int{depot}, goods.To, truck.Capacity, 0, 0, 0)
			}
		}
	})
}

func (e *exhaustion) make(sites network.Span) {
	for site := sites.From; site < sites.To; site++ {
		for good := 1; good < e.Goods(); good++ {
			e.decide(func(m moment, reach func(moment, float64)) {
				m.served[site] = 0
				for s, units := &e.Stores[site][good], 0.0; m.stock[site][0] >= 0 && units <= s.MaxMade[e.t]; units++ {
					if units >= s.MinMade[e.t] {
						reach(m, -units*s.UnitCost[e.t])
					}
					m.stock[site][0], m.stock[site][good] = m.stock[site][0]-1, m.stock[site][good]+1
				}
			})
		}
	}
}

func (e *exhaustion) collect(sites network.Span) {
	carrier := &e.Carriers[0]
	for good := 1; good < e.Goods() && carrier.Days.Has(e.t); good++ {
		for site := sites.From; site < sites.To; site++ {
			e.decide(func(m moment, reach func(moment, float64)) {
				for ; m.stock[site][good] >= 0 && m.collected <= 2; m.collected++ {
					reach(m, 0)
					m.stock[site][good], m.held[good] = m.stock[site][good]-1, m.held[good]+1
				}
			})
		}
		if !carrier.Pooled || good == e.Goods()-1 {
			e.decide(func(m moment, reach func(moment, float64)) {
				price := [...]float64{0, carrier.Steps[good][0].Price, carrier.Steps[good][1].Price}[m.collected]
				m.collected = 0
				reach(m, -price)
			})
		}
	}
}

// close lets the carrier deliver to a place, sells there, and charges for what is left.
func (e *exhaustion) close(place int) {
	for good, s := range e.Stores[place] {
		e.decide(func(m moment, reach func(moment, float64)) {
			for ; m.held[good] >= 0; m.held[good], m.stock[place][good], m.served[place] = m.held[good]-1, m.stock[place][good]+1, 2 {
				has, wanted := float64(m.stock[place][good]), s.Demand[e.t]+e.BacklogShare*float64(m.backlog[place][good])
				overfilled := e.LimitOnDelivery && place >= e.Plants+e.Sites && has > s.Max[e.t]
				for sold := 0.0; sold <= wanted && !overfilled; sold++ {
					if next, left := m, has-sold; left >= s.Min[e.t] && left <= s.Max[e.t] && (!e.NoShortage || sold == wanted) {
						if next.stock[place][good], next.backlog[place][good] = int8(left), int8(wanted-sold); good == e.Goods()-1 {
							next.served[place] = 0
						}
						reach(next, sold*s.Price[e.t]-left*s.Holding[e.t]-(wanted-sold)*s.Fine[e.t])
					}
				}
				if !e.Carriers[0].Covers[place] || m.served[place] == 1 {
					return
				}
			}
		})
	}
}
