package mip

import (
	"context"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/milp"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// Fleet is trucks that share their arcs on a day. Only in a pooled model is that more than one.
type Fleet struct {
	Trucks []int
	Arcs   []Arc
	Stops  []Stop
	starts []start
}

// Arc is a leg that a fleet may drive.
type Arc struct {
	From, To int
	Driven   milp.Var
	loads    []milp.Var // of the level's goods; none on the way home
}

// Stop is a place that a fleet may serve.
type Stop struct {
	Place  int
	Visits milp.Var
	Drops  []milp.Var // of the level's goods
}

// start is 1 if a truck leaves from a depot.
type start struct {
	truck, depot int
	milp.Var
}

// visit counts a fleet's visits to a place.
type visit struct {
	milp.Var
	most float64
}

// groups returns the trucks of each fleet of a day.
func (s shape) groups(n *network.Network, t int) (groups [][]int) {
	for k, truck := range n.Trucks {
		if !truck.Days.Has(t) {
			continue
		}
		if g := slices.IndexFunc(groups, func(g []int) bool { return s.pooled && n.Trucks[g[0]].Upper == truck.Upper }); g >= 0 {
			groups[g] = append(groups[g], k)
		} else {
			groups = append(groups, []int{k})
		}
	}
	return groups
}

func (m *Model) addHires(day *Day) {
	for k, truck := range m.n.Trucks {
		if !truck.Rental || !truck.Days.Has(day.t) {
			continue
		}
		day.Hired[k], day.begun[k] = m.Binary(truck.DayCost[day.t]), m.Binary(truck.HireCost[day.t])
		row := sum(1, day.begun[k]).Plus(-1, day.Hired[k])
		if running := m.before(day).Hired[k]; running != None {
			row = row.Plus(1, running)
		}
		m.Add(row.AtLeast(0))
	}
}

func (m *Model) addFleets(ctx context.Context, day *Day) {
	if m.only == nil {
		for _, trucks := range m.groups(m.n, day.t) {
			if ctx.Err() == nil {
				m.addFleet(day, trucks, m.legs(trucks))
			}
		}
		return
	}
	for _, tour := range m.only[day.t].Tours {
		m.addFleet(day, []int{tour.Truck}, Legs(tour))
	}
}

// Legs returns those of a tour, as pairs of places.
func Legs(tour network.Tour) (legs [][2]int) {
	at := tour.Depot
	for _, stop := range tour.Stops {
		legs, at = append(legs, [2]int{at, stop.Place}), stop.Place
	}
	return append(legs, [2]int{at, tour.Depot})
}

// legs returns those between places that some of the trucks may go to.
func (m *Model) legs(trucks []int) (legs [][2]int) {
	depots, stops, _ := m.n.Level(m.n.Trucks[trucks[0]].Upper)
	var places []int
	for place := depots.From; place < stops.To; place++ {
		if slices.ContainsFunc(trucks, func(k int) bool {
			truck := &m.n.Trucks[k]
			return stops.Has(place) && !truck.Banned[place] || depots.Has(place) && (truck.Home < 0 || truck.Home == place)
		}) {
			places = append(places, place)
		}
	}
	for _, from := range places {
		for _, to := range places {
			if from != to && (stops.Has(from) || stops.Has(to)) {
				legs = append(legs, [2]int{from, to})
			}
		}
	}
	return legs
}

// fleetBuilder adds one fleet.
type fleetBuilder struct {
	*Model
	*Fleet
	day           *Day
	best          network.Truck // the largest and the fastest of the fleet in one
	most          float64       // visits to a place
	depots, goods network.Span
	in, out       map[int][]Arc // by place
}

func (m *Model) addFleet(day *Day, trucks []int, legs [][2]int) {
	b := fleetBuilder{Model: m, Fleet: &Fleet{Trucks: trucks}, day: day, best: m.n.Trucks[trucks[0]], most: float64(len(trucks)), in: map[int][]Arc{}, out: map[int][]Arc{}}
	for _, k := range trucks {
		truck := &m.n.Trucks[k]
		b.best.Capacity, b.best.TimeFactor = max(b.best.Capacity, truck.Capacity), min(b.best.TimeFactor, truck.TimeFactor)
		b.best.Load, b.best.Unload, b.best.Shift = min(b.best.Load, truck.Load), min(b.best.Unload, truck.Unload), max(b.best.Shift, truck.Shift)
	}
	if m.n.SingleVisit && !b.best.Upper {
		b.most = 1
	}
	b.depots, _, b.goods = m.n.Level(b.best.Upper)
	for _, leg := range legs {
		b.addArc(leg[0], leg[1])
	}
	for place := range m.n.Places() { // depots come first
		switch {
		case b.out[place] == nil:
		case b.depots.Has(place):
			b.addDepot(place)
		default:
			b.addStop(place)
		}
	}
	b.addWorkday()
	if m.tight {
		b.forbidShuttles()
	}
	day.Fleets = append(day.Fleets, b.Fleet)
}

func (b *fleetBuilder) count(cost float64) milp.Var {
	if b.looseArcs {
		return b.Continuous(0, b.most, cost)
	}
	return b.Integer(0, b.most, cost)
}

func (b *fleetBuilder) addArc(from, to int) {
	n := b.n
	arc := Arc{From: from, To: to, Driven: b.count(n.PerKm*n.Km[from][to] + n.PerHour*b.best.TimeFactor*n.Hours[from][to])}
	if !b.depots.Has(to) {
		for range size(b.goods) {
			arc.loads = append(arc.loads, b.Continuous(0, unlimited, n.PerUnitKm*n.Km[from][to]))
		}
		b.Add(b.volume(arc).Plus(-b.best.Capacity, arc.Driven).AtMost(0))
	}
	b.Arcs, b.out[from], b.in[to] = append(b.Arcs, arc), append(b.out[from], arc), append(b.in[to], arc)
}

func (b *fleetBuilder) volume(arcs ...Arc) (volume milp.Sum) {
	for _, arc := range arcs {
		for g, load := range arc.loads {
			volume = volume.Plus(b.n.Volume[b.goods.From+g], load)
		}
	}
	return volume
}

// pass makes the arcs into a place, and those out of it, as many as some variables come to.
func (b *fleetBuilder) pass(place int, vars ...milp.Var) {
	for _, arcs := range [...][]Arc{b.in[place], b.out[place]} {
		row := sum(-1, vars...)
		for _, arc := range arcs {
			row = row.Plus(1, arc.Driven)
		}
		b.Add(row.Equals(0))
	}
}

func (b *fleetBuilder) addDepot(depot int) {
	var starts []milp.Var
	loaded := b.volume(b.out[depot]...)
	for _, k := range b.Trucks {
		if truck := &b.n.Trucks[k]; truck.Home < 0 || truck.Home == depot {
			v := b.Binary(0)
			b.starts, starts, loaded = append(b.starts, start{k, depot, v}), append(starts, v), loaded.Plus(-truck.Capacity, v)
		}
	}
	b.pass(depot, starts...)
	if b.pooled {
		b.Add(loaded.AtMost(0))
	}
	if b.best.Upper {
		return
	}
	for _, arc := range b.out[depot] {
		for g, load := range arc.loads {
			b.day.gain(depot, b.goods.From+g, -1, load)
		}
	}
}

func (b *fleetBuilder) addStop(place int) {
	stop := Stop{Place: place, Visits: b.count(0)}
	b.pass(place, stop.Visits)
	b.Add(b.tours(-1).Plus(1, stop.Visits).AtMost(0))
	for g := range size(b.goods) {
		good, drop := b.goods.From+g, b.carried()
		row := sum(-1, drop)
		for _, arc := range b.in[place] {
			row = row.Plus(1, arc.loads[g])
		}
		for _, arc := range b.out[place] {
			if arc.loads != nil {
				row = row.Plus(-1, arc.loads[g])
			}
		}
		b.Add(row.Equals(0))
		b.day.gain(place, good, 1, drop)
		if room := b.room(place, good, b.day.t); b.tight && !b.best.Upper && room*b.n.Volume[good] < b.best.Capacity {
			b.Add(sum(1, drop).Plus(-room, stop.Visits).AtMost(0))
		}
		stop.Drops = append(stop.Drops, drop)
	}
	b.Stops, b.day.visits[place] = append(b.Stops, stop), append(b.day.visits[place], visit{stop.Visits, b.most})
}

// tours returns a multiple of how many the fleet drives.
func (b *fleetBuilder) tours(factor float64) (tours milp.Sum) {
	for _, s := range b.starts {
		tours = tours.Plus(factor, s.Var)
	}
	return tours
}

// addWorkday allows each truck one tour, if it is owned or hired, within its shift.
func (b *fleetBuilder) addWorkday() {
	for _, k := range b.Trucks {
		var tours milp.Sum
		for _, s := range b.starts {
			if s.truck == k {
				tours = tours.Plus(1, s.Var)
			}
		}
		if b.n.Trucks[k].Rental {
			b.Add(tours.Plus(-1, b.day.Hired[k]).AtMost(0))
		} else {
			b.Add(tours.AtMost(1))
		}
	}
	if b.best.Shift == unlimited {
		return
	}
	// In minutes, a solver's tolerance is within the verifier's.
	const minutes = 60
	work, shift := b.tours(minutes*b.best.Load), minutes*b.best.Shift
	for _, stop := range b.Stops {
		work = work.Plus(minutes*b.best.Unload, stop.Visits)
	}
	for _, arc := range b.Arcs {
		work = work.Plus(minutes*b.best.TimeFactor*b.n.Hours[arc.From][arc.To], arc.Driven)
	}
	if b.tight {
		work, shift = append(work, b.tours(-shift)...), 0
	}
	b.Add(work.AtMost(shift))
}

// forbidShuttles says that no tour drives both ways between two stops.
func (b *fleetBuilder) forbidShuttles() {
	for _, stop := range b.Stops {
		for i, there := range b.out[stop.Place] {
			if back := b.in[stop.Place][i]; back.From == there.To && !b.depots.Has(there.To) {
				b.Add(sum(1, there.Driven, back.Driven).Plus(-1, stop.Visits).AtMost(0))
			}
		}
	}
}
