package hold

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/hold/sketch"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// stage turns a problem and its futures into sketches. The first jobs of each are the known ones that are
// weighed. Early vehicles leave in the turn's first departure, and late ones from the next on.
type stage struct {
	// Instance has the orders of all futures after the real ones, which keep their demands. None is held.
	*instance.Instance
	turn    Turn
	known   []int32   // jobs
	futures [][]int32 // the sampled jobs of each
	kinds   []sketch.Kind
	idle    [][]int32 // by class: the shifts that may be given trips
	depots  []int32   // places
	start   []sketch.Trip
	waiting []bool // by known job: the plan holds it beyond the first departure
	joined  bool   // some sampled job can take the first departure

	rates    instance.Rates // by which legs are priced
	costUnit int64
	loadUnit []int64 // by dimension
}

// tick is a sketch's unit of time, which lets it span three days.
const tick = int64(4 * model.Second)

// futureWidth and earlyWidth are how many neighbours a job tries. Most known jobs have no early trip.
const futureWidth, earlyWidth = 16, 30

// mostKnown and mostSampled bound the jobs of a sketch, which has a matrix of them.
const (
	mostKnown   = 500
	mostSampled = 500
)

// weighed splits an assignment into the routes that a turn can change and the others, which belong to a later
// day or have an order in several stops. Beyond mostKnown, routes are taken as the seed has it.
func weighed(in *instance.Instance, a instance.Assignment, seed uint64) (inside, outside instance.Assignment) {
	routes := slices.Collect(a.Routes())
	for i := range routes {
		route := routes[(uint64(i)+seed)%uint64(len(routes))]
		whole := !slices.ContainsFunc(route, func(stop instance.Stop) bool {
			return in.Jobs[stop.Job].Mate != instance.None || stop.Units < in.Jobs[stop.Job].Units
		})
		if whole && in.Classes[in.Shifts[route[0].Shift].Class].DayRank == 0 && len(inside)+len(route) <= mostKnown {
			inside = append(inside, route...)
		} else {
			outside = append(outside, route...)
		}
	}
	return inside, outside
}

// newStage poses the jobs of the routes inside, in that order, to the shifts that are not busy outside.
func newStage(planned *instance.Instance, turn Turn, inside, outside instance.Assignment, futures [][]model.Order) *stage {
	p := *planned.Problem
	ends := []int{len(p.Demands)}
	p.Demands = slices.Clone(p.Demands)
	for _, future := range futures {
		p.Demands = append(p.Demands, demandsOf(future)...)
		ends = append(ends, len(p.Demands))
	}
	s := &stage{Instance: instance.New(&p), turn: turn, futures: make([][]int32, len(futures))}
	jobs := make([]int32, ends[0]) // by demand
	for job := range int32(len(s.Jobs)) {
		j := &s.Jobs[job]
		if future, _ := slices.BinarySearch(ends, int(j.Demand)+1); future == 0 {
			jobs[j.Demand] = job
		} else if j.Mate == instance.None && servable(s.Instance, job) {
			s.futures[future-1] = append(s.futures[future-1], job)
			ready, _ := departure(s.Instance, model.Time(j.Ready))
			s.joined = s.joined || ready < turn.Next
		}
	}
	for _, stop := range inside {
		s.known = append(s.known, jobs[planned.Jobs[stop.Job].Demand])
		s.waiting = append(s.waiting, planned.Jobs[stop.Job].Ready >= int64(turn.Next))
	}
	s.chooseUnits(s.Shifts[inside[0].Shift].Class)
	s.addKinds(outside)
	s.addStart(inside)
	return s
}

// addStart puts each planned trip on a vehicle of its class: a late one if it waits, or if none is early.
func (s *stage) addStart(inside instance.Assignment) {
	first := 0
	for trip := range inside.Trips() {
		late := slices.Contains(s.waiting[first:][:len(trip)], true)
		kind := slices.IndexFunc(s.kinds, func(k sketch.Kind) bool { return k.Class == s.Shifts[trip[0].Shift].Class && (k.Late || !late) })
		jobs := make([]int16, len(trip))
		for i := range jobs {
			jobs[i] = int16(first + i)
		}
		if first += len(trip); kind >= 0 {
			s.start = append(s.start, sketch.Trip{Kind: int32(kind), Jobs: jobs})
		}
	}
}

// chooseUnits makes the longest drive from a class's depot, and the largest capacities, fill a part of their range.
func (s *stage) chooseUnits(class int32) {
	const longest, largest = 1 << 13, 1 << 19
	c := &s.Classes[class]
	s.rates, s.costUnit = c.Rates, 1+c.Fixed/(8*longest)
	for _, job := range slices.Concat(s.known, s.futures[0]) {
		if out := s.Leg(c.Depot, job); !out.Closed() {
			s.costUnit = max(s.costUnit, s.rates.Pass(out)/longest)
		}
	}
	s.loadUnit = make([]int64, len(c.Capacity))
	for i := range s.Classes {
		for d, capacity := range s.Classes[i].Capacity {
			s.loadUnit[d] = max(s.loadUnit[d], capacity/largest+1)
		}
	}
}

// hindsight makes late trips dearer, since those of a future are planned with a knowledge of all its
// orders that dispatch will not have.
const hindsight int64 = 110 * integer.One / 100

// addKinds gives each class an early kind, with a vehicle for each of its shifts, and a late one, with a
// vehicle for each of their trips.
func (s *stage) addKinds(outside instance.Assignment) {
	busy := make([]bool, len(s.Shifts))
	for _, stop := range outside {
		busy[stop.Shift] = true
	}
	s.idle = make([][]int32, len(s.Classes))
	for class := range int32(len(s.Classes)) {
		c := &s.Classes[class]
		s.idle[class] = slices.DeleteFunc(slices.Clone(c.Shifts), func(shift int32) bool { return busy[shift] })
		if c.DayRank > 0 || len(s.idle[class]) == 0 {
			continue
		}
		k := s.kindOf(class)
		if start := leaves(c, s.turn.First); start < s.turn.Next {
			k.Start = s.time(int64(start))
			s.kinds = append(s.kinds, k)
		}
		if start := leaves(c, s.turn.Next); start < model.Never {
			k.Start, k.Late, k.Count = s.time(int64(start)), true, k.Count*c.Trips
			k.Rate, k.Fixed = int32(integer.Times(int64(k.Rate), hindsight)), int32(integer.Times(int64(k.Fixed), hindsight))
			s.kinds = append(s.kinds, k)
		}
	}
}

func (s *stage) kindOf(class int32) sketch.Kind {
	c := &s.Classes[class]
	if !slices.Contains(s.depots, c.Depot) {
		s.depots = append(s.depots, c.Depot)
	}
	usual := instance.Leg{Length: 1, Duration: 1}
	if out := s.Leg(c.Depot, s.known[0]); !out.Closed() && out.Length > 0 {
		usual = out
	}
	const dearest = 16 * sketch.WholeRate
	k := sketch.Kind{
		Class: class, Count: int32(len(s.idle[class])), Depot: int32(slices.Index(s.depots, c.Depot)), End: s.time(c.End), MostBusy: sketch.LastTime,
		Fixed: int32(min(c.Fixed/int64(c.Trips)/s.costUnit, sketch.MostCharge)), Rate: dearest,
	}
	if own, base := c.Pass(usual), max(s.rates.Pass(usual), 1); own/base < dearest/sketch.WholeRate {
		k.Rate = int32(max(integer.Share(sketch.WholeRate, own, base), 1))
	}
	if c.Limited {
		k.MostBusy = int32(min(c.MaxSpan/tick, sketch.LastTime))
	}
	k.Capacity, k.More = s.loads(c.Capacity)
	return k
}

// time rounds down, as do all conversions, so that what fits in fact fits in a sketch.
func (s *stage) time(t int64) int32 {
	return int32(min(max(t-int64(s.Problem.Now), 0)/tick, sketch.LastTime))
}

func (s *stage) loads(amounts []int64) (first int32, more []int32) {
	for d, amount := range amounts[1:] {
		more = append(more, int32(min(amount/s.loadUnit[d+1], 1<<20)))
	}
	return int32(min(amounts[0]/s.loadUnit[0], 1<<20)), more
}

func (s *stage) job(job int32) sketch.Job {
	j := &s.Jobs[job]
	ready, _ := departure(s.Instance, model.Time(j.Ready))
	rough := sketch.Job{
		Open: s.time(j.Open), Close: s.time(j.Close), Service: int32(min(j.Service/tick, sketch.LastTime)), Ready: s.time(int64(ready)),
		Early: ready < s.turn.Next, Late: ready >= s.turn.Next || CanWait(s.Instance, job, s.turn.Next), Allowed: j.Allowed,
	}
	// To hold an order is no reason to make it late, whatever that costs.
	if order := s.Problem.Demands[j.Demand].Order; order.LateCost != nil {
		out := int64(s.Leg(s.depots[0], job).Duration)
		rough.Close = s.time(max(int64(s.Problem.Window(order).End), int64(max(ready, s.turn.First))+out))
	}
	rough.Size, rough.More = s.loads(s.Amounts(job))
	return rough
}

// sketch returns the problem of one future. It takes what it can from that of another, which may be nil.
func (s *stage) sketch(future int, other *sketch.Problem, pause func() bool) *sketch.Problem {
	jobs := slices.Concat(s.known, s.futures[future])
	places, shared := slices.Concat(jobs, s.depots), 0
	p := &sketch.Problem{Kinds: slices.Clone(s.kinds), Places: len(places), Width: futureWidth, Legs: make([]sketch.Leg, len(places)*len(places))}
	for i := range p.Kinds {
		p.Kinds[i].Depot += int32(len(jobs))
	}
	if other != nil {
		shared = len(s.known)
		p.Jobs = slices.Clone(other.Jobs[:shared])
	}
	for _, job := range jobs[shared:] {
		p.Jobs = append(p.Jobs, s.job(job))
	}
	for a, from := range places {
		row, first := p.Legs[a*len(places):][:len(places)], 0
		if a%16 == 0 {
			pause()
		}
		if a < shared {
			first = copy(row, other.Legs[a*other.Places:][:shared])
		}
		for b := first; b < len(places); b++ {
			if row[b].Time = sketch.Impassable; max(a, b) < len(jobs) && max(p.Jobs[a].Open, p.Jobs[a].Ready) > p.Jobs[b].Close {
				continue
			}
			if leg := s.Leg(from, places[b]); !leg.Closed() {
				row[b] = sketch.Leg{Cost: uint16(min(s.rates.Pass(leg)/s.costUnit, sketch.Impassable)), Time: uint16(min(int64(leg.Duration)/tick, sketch.Impassable))}
			}
		}
	}
	return p
}
