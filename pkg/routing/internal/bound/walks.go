package bound

import "math"

// paths holds, for each weight and node, the two cheapest walks between the depot and the node that reach it
// from different others. One of them can always go on without turning straight back.
type paths struct {
	nodes  int
	labels [][2]label
	// hubs has, for each weight and district, the two nodes with the cheapest walks.
	hubs [][mostDistricts][2]label
}

type label struct {
	cost int64
	node int32 // before this one; depot, or none if there is no such walk
}

const depot, none = -1, -2

var noLabels = [2]label{{far, none}, {far, none}}

func newPaths(nodes, most int) *paths {
	return &paths{nodes, make([][2]label, nodes*(most+1)), make([][mostDistricts][2]label, most+1)}
}

func (p *paths) at(weight int, node int32) *[2]label { return &p.labels[weight*p.nodes+int(node)] }

func offer(best *[2]label, l label) {
	switch {
	case l.cost < best[0].cost && l.node != best[0].node:
		best[0], best[1] = l, best[0]
	case l.cost < best[0].cost:
		best[0] = l
	case l.cost < best[1].cost && l.node != best[0].node:
		best[1] = l
	}
}

// avoiding returns the cheaper of two labels that does not come from a node.
func avoiding(pair *[2]label, node int32) label {
	if pair[0].node == node {
		return pair[1]
	}
	return pair[0]
}

// extend fills in the paths of one side. An arc from beyond a node's neighbours is taken to come from the
// cheapest walk to its district, at the least that such an arc costs.
func (b *routes) extend(p *paths, s *side, service []int64, stop func() bool) bool {
	for weight := range b.most + 1 {
		if stop() {
			return false
		}
		for district := range mostDistricts {
			p.hubs[weight][district] = noLabels
		}
		for node := range int32(p.nodes) {
			best, before := noLabels, weight-b.weights[node]
			own := service[node] - b.duals[node]
			if before == 0 && s.spokes[node] < far {
				best[0] = label{s.spokes[node] + own, depot}
			}
			if before > 0 {
				row := p.labels[before*p.nodes:][:p.nodes]
				for _, n := range s.near[node] {
					if cost := avoiding(&row[n.node], node).cost + n.cost + own; cost < best[1].cost && cost < far/2 {
						offer(&best, label{cost, n.node})
					}
				}
				hubs := &p.hubs[before]
				for district, arc := range &s.beyond[node] {
					if hubs[district][0].cost+arc+own >= best[1].cost {
						continue
					}
					if hub := avoiding(&hubs[district], node); hub.cost+arc+own < far/2 {
						offer(&best, label{hub.cost + arc + own, viaHub(hub.node)})
					}
				}
			}
			*p.at(weight, node) = best
			offer(&p.hubs[weight][b.districts[node]], label{best[0].cost, node})
		}
	}
	return true
}

// viaHub hides a node, so that a label from it is never taken for one that would turn back. It is its own inverse.
func viaHub(node int32) int32 { return none - 1 - node }

// price finds, for each node, the walk through it that nets least by weight.
func (b *routes) price(out, back *paths, stop func() bool) bool {
	clear(b.loads)
	for i := range b.nets {
		net, home := &b.nets[i], back
		if net.mirrored {
			home = out
		}
		if !b.extend(out, &net.out, net.service, stop) || !net.mirrored && !b.extend(back, &net.back, net.service, stop) {
			return false
		}
		for node := range int32(len(b.jobs)) {
			if node%64 == 0 && stop() {
				return false
			}
			b.join(node, net, out, home)
		}
	}
	return true
}

// join tries each walk to a node with each walk home from it.
func (b *routes) join(node int32, net *net, out, back *paths) {
	own, twice := b.weights[node], net.service[node]-b.duals[node]
	var homes [2*mostWeight + 1][2]label
	for weight := own; weight <= b.most; weight++ {
		homes[weight] = *back.at(weight, node)
	}
	var to, from label
	cost, load, outWeight := b.costs[node], b.loads[node], 0
	// Against the best ratio so far, a walk's margin is that of its two halves. So the least margin of the
	// ways home up to each weight rules out most ways there at one look.
	var margins [2*mostWeight + 1]int64
	stale := true
	for first := own; first <= b.most; first++ {
		there, most := out.at(first, node), b.most+own-first
		if there[0].cost >= far {
			continue
		}
		for second, least := own, int64(math.MaxInt64); stale && second <= most; second++ {
			least = min(least, homes[second][0].cost*int64(load)-cost*int64(second))
			margins[second] = least
		}
		if stale = false; load > 0 && (there[0].cost+net.fixed[own]-twice)*int64(load)-cost*int64(first-own) >= -margins[most] {
			continue
		}
		for second := most; second >= own; second-- {
			weight, home := first+second-own, &homes[second]
			x, y, rest := there[0], home[0], net.fixed[weight]-twice
			if total := x.cost + y.cost + rest; total >= far/2 || load > 0 && total*int64(load) >= cost*int64(weight) {
				continue
			}
			if x.node == y.node && x.node >= 0 && there[1].cost+y.cost < x.cost+home[1].cost {
				x = there[1]
			} else if x.node == y.node && x.node >= 0 {
				y = home[1]
			}
			if total := x.cost + y.cost + rest; total < far/2 && (load == 0 || total*int64(load) < cost*int64(weight)) {
				cost, load, outWeight, to, from, stale = total, weight, first, x, y, true
			}
		}
	}
	if outWeight > 0 {
		b.costs[node], b.loads[node] = cost, load
		b.walks[node] = b.trace(b.trace(append(b.walks[node][:0], node), out, node, outWeight, to), back, node, load+own-outWeight, from)
	}
}

// trace appends the nodes that come before a label's.
func (b *routes) trace(walk []int32, p *paths, node int32, weight int, l label) []int32 {
	for l.node != depot {
		weight -= b.weights[node]
		if l.node < none {
			node = viaHub(l.node)
			l = p.at(weight, node)[0]
		} else {
			l, node = avoiding(p.at(weight, l.node), node), l.node
		}
		walk = append(walk, node)
	}
	return walk
}
