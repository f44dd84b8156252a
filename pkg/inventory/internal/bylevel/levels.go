package bylevel

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// edited returns a copy of a network with other stores.
func edited(n *network.Network, edit func(place, good int, s *network.Store)) *network.Network {
	c := *n
	c.Stores, c.Trucks = slices.Clone(n.Stores), slices.Clone(n.Trucks)
	for place := range c.Stores {
		c.Stores[place] = slices.Clone(c.Stores[place])
		for good := range c.Stores[place] {
			edit(place, good, &c.Stores[place][good])
		}
	}
	return &c
}

// ground takes a level's trucks off the road, and keeps the numbers of the others.
func ground(n *network.Network, upper bool) {
	for k := range n.Trucks {
		if n.Trucks[k].Upper == upper {
			n.Trucks[k].Days = network.Span{}
		}
	}
}

// lowerLevel returns a network in which products take no inputs.
func lowerLevel(n *network.Network) *network.Network {
	lower := edited(n, func(_, good int, s *network.Store) {
		if good < n.Inputs {
			s.Opening = 0
		}
	})
	lower.Uses = slices.Repeat([][]float64{make([]float64, n.Inputs)}, n.Goods())
	ground(lower, true)
	return lower
}

// upperLevel returns a network with one retailer at the door of each site, and a free truck between the two.
func upperLevel(n *network.Network) *network.Network {
	sites, retailers, _ := n.Level(false)
	upper := edited(n, func(int, int, *network.Store) {})
	upper.Retailers, upper.Carriers, upper.Stores = n.Sites, nil, upper.Stores[:sites.To]
	ground(upper, false)
	upper.Km, upper.Hours = padded(n.Km[:sites.To], upper.Places()), padded(n.Hours[:sites.To], upper.Places())
	for k, truck := range upper.Trucks {
		upper.Trucks[k].Banned = append(slices.Clone(truck.Banned[:sites.To]), make([]bool, n.Sites)...)
	}
	attached := make([][]int, sites.To)
	for place := retailers.From; place < retailers.To; place++ {
		nearest := sites.From
		for site := sites.From; site < sites.To; site++ {
			if n.Hours[site][place] < n.Hours[nearest][place] {
				nearest = site
			}
		}
		attached[nearest] = append(attached[nearest], place)
	}
	for site := sites.From; site < sites.To; site++ {
		free := make([]float64, n.Days)
		truck := network.Truck{
			Shift: math.Inf(1), Home: site, Days: network.Span{To: n.Days}, Capacity: 1,
			Banned: slices.Repeat([]bool{true}, upper.Places()), HireCost: free, DayCost: free,
		}
		truck.Banned[site+n.Sites] = false
		stores := make([]network.Store, n.Goods())
		for good := range stores {
			stores[good] = merged(n, attached[site], good)
			truck.Capacity += n.Volume[good] * (stores[good].Backlog + float64(n.Days)*slices.Max(stores[good].Demand))
		}
		upper.Stores, upper.Trucks = append(upper.Stores, stores), append(upper.Trucks, truck)
	}
	upper.LimitOnDelivery = false
	return upper
}

// padded returns the legs among the first places, and free ones for the rest.
func padded(legs [][]float64, places int) [][]float64 {
	table := make([][]float64, places)
	for from := range table {
		if table[from] = make([]float64, places); from < len(legs) {
			copy(table[from], legs[from][:len(legs)])
		}
	}
	return table
}

// merged returns the sum of some retailers' demand, at the mean of their prices and fines. It has room only
// for what is left of their opening stock.
func merged(n *network.Network, retailers []int, good int) network.Store {
	days := func() []float64 { return make([]float64, n.Days) }
	none := days()
	all := network.Store{Min: none, Max: days(), Holding: none, MinMade: none, MaxMade: none, UnitCost: none, Demand: days(), Price: days(), Fine: days()}
	buyers := 0.0
	for _, place := range retailers {
		s := &n.Stores[place][good]
		if s.Backlog == 0 && slices.Max(s.Demand) == 0 {
			continue
		}
		buyers, all.Opening, all.Backlog = buyers+1, all.Opening+s.Opening, all.Backlog+s.Backlog
		for t := range n.Days {
			all.Demand[t] += s.Demand[t]
			all.Price[t] += (s.Price[t] - all.Price[t]) / buyers
			all.Fine[t] += (s.Fine[t] - all.Fine[t]) / buyers
		}
	}
	left := all.Opening
	for t, demand := range all.Demand {
		left = max(left-demand, 0)
		all.Max[t] = left
	}
	return all
}
