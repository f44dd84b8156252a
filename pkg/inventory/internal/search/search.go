// Package search plans inventory routing with no outside solver.
//
// It anneals the choices that are not quantities: which places each truck visits on each day and in what
// order, whom each carrier serves, and which tariff steps are paid for. Hires follow from the tours. A move
// edits these, and a linear program, which stays solved from move to move, finds the best quantities for them.
//
// No decision depends on the processor: every product is converted before it is added, so that none is fused.
package search

import (
	"context"
	"math"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Options need Steps, or a context with a deadline.
type Options struct {
	Steps int64 // equal amounts of work, which count once there is a first plan
	Seed  uint64
	From  network.Schedule // may be nil, and may break any rule
	Yield func()
}

type searcher struct {
	*network.Network
	*meter
	sites, retailers network.Span
	timed            bool // driving time matters
	mostSteps        int  // of any tariff
	kmTo             [][]float64
	profiles         []profile     // by place
	plain            [][][]float64 // see plainWorth

	q            *quantities
	days         []day
	tours        []*tour
	fixed, rents float64 // the costs outside the program, and the rentals among them
	edited       []*tour
	changed      bool // the last trial changed the program

	best              network.Schedule
	least             float64             // its cost
	roundings         map[uint64]rounding // by fingerprint
	roaming           bool
	perVisit, perDrop float64 // the typical cost and load of a visit
	random            integer.Random
	mood              mood
	maybeServed       bool // the place that offers are sought for may have visits

	scratch
}

// scratch is memory that moves work in.
type scratch struct {
	stamp           int
	seen, position  []int // by place
	places          []int32
	visits          []visit
	ruined, serving []*tour
	list, options   []offer
	labels          []label
	lacking         []float64 // by day
	spare           [2]course
}

// Solve returns the best schedule that it finds, or nil if none keeps to the limits.
func Solve(ctx context.Context, n *network.Network, o Options) network.Schedule {
	s := newSearcher(n, newMeter(ctx, o, n.Places()*n.Goods()*n.Days), o.Seed)
	if s == nil || !s.try(math.Inf(1)) {
		return standstill(n)
	}
	s.record()
	if o.From != nil {
		if s.adopt(o.From); s.settle(math.Inf(1)) && n.WholeUnits {
			s.pin(o.From)
		}
	}
	s.construct()
	s.anneal(o.From != nil)
	return s.best
}

func newSearcher(n *network.Network, m *meter, seed uint64) *searcher {
	s := &searcher{Network: n, meter: m, random: integer.Random(seed), least: math.Inf(1), timed: n.PerHour > 0, roundings: map[uint64]rounding{}}
	if s.q = newQuantities(n, m.spend); s.q == nil {
		return nil
	}
	s.sites, s.retailers, _ = n.Level(false)
	for _, truck := range n.Trucks {
		s.timed = s.timed || !math.IsInf(truck.Shift, 1)
	}
	for _, carrier := range n.Carriers {
		for _, steps := range carrier.Steps {
			s.mostSteps = max(s.mostSteps, len(steps))
		}
	}
	s.seen, s.position, s.lacking = make([]int, n.Places()), make([]int, n.Places()), make([]float64, n.Days)
	s.addProfiles()
	s.addTours()
	s.q.Start()
	s.gauge()
	return s
}

// settle tries the edits, and records the plan if they are kept.
func (s *searcher) settle(limit float64) bool {
	if !s.try(limit) {
		return false
	}
	if s.changed {
		s.weigh()
	}
	s.record()
	return true
}

// construct serves the retailers that have no visits, some at a time, so that there is a plan at any moment.
func (s *searcher) construct() {
	s.mood = mood{squeeze: math.Inf(1), firm: true, depot: none}
	served := make([]bool, s.Places())
	for _, u := range s.tours {
		for _, v := range u.visits {
			served[v.place] = true
		}
	}
	var waiting []int32
	for place := s.retailers.From; place < s.retailers.To; place++ {
		if !served[place] {
			waiting = append(waiting, int32(place))
		}
	}
	if len(waiting) == s.Retailers {
		for _, u := range s.tours {
			for site := s.sites.From; site < s.sites.To && u.upper(); site++ {
				s.force(u, visit{place: int32(site)})
			}
		}
		s.settle(math.Inf(1))
	}
	s.random.Shuffle(waiting)
	for batch := max(50, len(waiting)/8); len(waiting) > 0 && !s.stopped; {
		s.places, waiting = append(s.places[:0], waiting[:min(batch, len(waiting))]...), waiting[min(batch, len(waiting)):]
		s.refillAll(false)
		s.settle(s.cost())
	}
	s.prune()
	s.record()
}

// gauge measures the typical visit, which gives the scale of heat and of penalties.
func (s *searcher) gauge() {
	cost, load, visits := s.fixed, 0.0, 0.0
	for _, u := range s.tours {
		for _, v := range u.visits {
			cost += float64(v.load / s.profiles[v.place].volume * v.km * s.PerUnitKm)
			load, visits = load+v.load, visits+1
		}
	}
	if s.perVisit, s.perDrop = cost/max(visits, 1), load/max(visits, 1); s.perDrop <= s.q.Tolerance {
		s.perDrop = 1
	}
	if s.perVisit <= 0 {
		s.perVisit = float64(s.q.grain * 1e10 * s.perDrop)
	}
}
