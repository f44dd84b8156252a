package search

import (
	"cmp"
	"slices"
)

// profile is a place's goods taken as one, in volume. It only guides the choice of visits.
type profile struct {
	volume float64 // of a unit
	mix    []part
	daily  float64
	near   []int32 // places of its level, from itself on

	need, most     []float64 // by day: the least and the most to have brought in all by then
	holding, short []float64 // the cost of being above need, and below it
	strict         bool      // being below is a breach
}

// part is the units of a good in a unit of volume.
type part struct {
	good  int
	units float64
}

// between returns what is needed from one day up to another.
func (p *profile) between(from, to int) float64 {
	if from == 0 {
		return p.need[to-1]
	}
	return p.need[to-1] - p.need[from-1]
}

func (s *searcher) addProfiles() {
	s.profiles, s.kmTo = make([]profile, s.Places()), make([][]float64, s.Places())
	for place := s.Plants; place < s.Places(); place++ {
		p, peers := &s.profiles[place], s.retailers
		for from := range s.Km {
			s.kmTo[place] = append(s.kmTo[place], s.Km[from][place])
		}
		if s.sites.Has(place) {
			p.volume, peers = s.Volume[0], s.sites
			s.plain = append(s.plain, s.plainWorth(place))
		} else {
			s.describe(p, place)
		}
		for other := peers.From; other < peers.To; other++ {
			if other != place {
				p.near = append(p.near, int32(other))
			}
		}
		km := s.Km[place]
		slices.SortFunc(p.near, func(a, b int32) int { return cmp.Or(cmp.Compare(km[a], km[b]), int(a-b)) })
		p.near = slices.Insert(p.near, 0, int32(place))
		s.spend(50*s.Places() + 20*s.Days*s.Goods())
	}
}

func (s *searcher) describe(p *profile, place int) {
	series := func() []float64 { return make([]float64, s.Days) }
	p.need, p.most, p.holding, p.short, p.strict = series(), series(), series(), series(), s.NoShortage
	var units, volume float64
	for good := s.Inputs; good < s.Goods(); good++ {
		store, wanted, need := &s.Stores[place][good], 0.0, 0.0
		for t := range s.Days {
			wanted += orders(s.Network, store, t)
			need = max(need, wanted+store.Min[t]-store.Opening)
			p.need[t] += float64(need * s.Volume[good])
			p.most[t] += float64(max(need, wanted+min(ceiling(s.Network, store, t), s.q.plenty[good])-store.Opening) * s.Volume[good])
			p.strict = p.strict || store.Min[t] > 0
		}
		if weight := max(need, wanted); weight > 0 {
			p.mix, units, volume = append(p.mix, part{good, weight}), units+weight, volume+float64(weight*s.Volume[good])
		}
	}
	if p.volume, p.daily = 1, volume/float64(s.Days); units > 0 {
		p.volume = volume / units
	}
	for i := range p.mix {
		part := &p.mix[i]
		part.units /= volume
		for t, store := 0, &s.Stores[place][part.good]; t < s.Days; t++ {
			p.holding[t] += float64(part.units * store.Holding[t])
			p.short[t] += float64(part.units * shortfall(s.Network, store, t))
		}
	}
	for t := s.Days - 2; t >= 0; t-- {
		p.most[t] = min(p.most[t], p.most[t+1])
	}
}

// plainWorth returns, by good and day, what it costs to make a unit at a site or, if there is no choice in
// that, what it saves to take one away.
func (s *searcher) plainWorth(site int) [][]float64 {
	worth := make([][]float64, s.Goods())
	for good := s.Inputs; good < s.Goods(); good++ {
		store, saved := &s.Stores[site][good], 0.0
		worth[good] = make([]float64, s.Days)
		for t := s.Days - 1; t >= 0; t-- {
			saved -= store.Holding[t]
			switch worth[good][t] = saved; {
			case store.MaxMade[t] > store.MinMade[t]:
				worth[good][t] = store.UnitCost[t]
			case store.Opening+slices.Max(store.MaxMade) == 0:
				worth[good][t] = s.q.penalty // it never has any
			}
		}
	}
	return worth
}
