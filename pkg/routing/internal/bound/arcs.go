package bound

import (
	"cmp"
	"slices"
)

// side is the arcs into each node, or out of it. Only the cheapest are kept one by one.
type side struct {
	spokes []int64
	near   [][]neighbour
	beyond [][mostDistricts]int64 // no other arc with a node of that district costs less
}

type neighbour struct {
	node int32
	cost int64
}

const neighbours, mostDistricts = 16, 32

func (s *side) equal(other *side) bool {
	return slices.Equal(s.spokes, other.spokes) && slices.Equal(s.beyond, other.beyond) && slices.EqualFunc(s.near, other.near, slices.Equal)
}

// divide gives each node the district of its nearest centre. Each centre is the node farthest from the others.
func (r *relaxed) divide() []int32 {
	districts, ways := make([]int32, len(r.jobs)), slices.Repeat([]int64{far}, len(r.jobs))
	for district := range int32(mostDistricts) {
		centre := r.jobs[slices.Index(ways, slices.Max(ways))]
		for node, job := range r.jobs {
			if way := int64(r.in.Leg(centre, job).Length); way < ways[node] {
				districts[node], ways[node] = district, way
			}
		}
	}
	return districts
}

func (b *routes) sideOf(f *fleet, back bool, stop func() bool) (s side) {
	for node := 0; node < len(b.jobs) && !stop(); node++ {
		near := make([]neighbour, 0, neighbours+1)
		var beyond [mostDistricts]int64
		for district := range beyond {
			beyond[district] = far
		}
		for other := range b.jobs {
			from, to := other, node
			if back {
				from, to = to, from
			}
			arc := neighbour{int32(other), b.arc(f, from, to)}
			if other == node || arc.cost >= far {
				continue
			}
			if len(near) < neighbours || arc.cost < near[neighbours-1].cost {
				at, _ := slices.BinarySearchFunc(near, arc.cost, func(n neighbour, cost int64) int { return cmp.Compare(n.cost, cost) })
				if near = slices.Insert(near, at, arc); len(near) <= neighbours {
					continue
				}
				near, arc = near[:neighbours], near[neighbours]
			}
			beyond[b.districts[arc.node]] = min(beyond[b.districts[arc.node]], arc.cost)
		}
		s.spokes, s.near, s.beyond = append(s.spokes, b.spoke(f, node, back)), append(s.near, near), append(s.beyond, beyond)
	}
	return s
}
