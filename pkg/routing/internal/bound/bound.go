// Package bound proves that no plan can cost less than some amount, without a solver.
//
// It works on a relaxation: each constraint is either kept in a weaker form or dropped, so its bounds hold
// for every problem. None relies on the triangle inequality, which rounding and road tables break. All
// arithmetic is in integers, rounded down.
package bound

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/classic"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Budget says when to stop.
type Budget struct {
	Known  model.Money // the cost of some plan, which guides the steps
	Rounds int         // of the prices' adjustment; no limit if zero
	Stop   func() bool
}

// Lower returns a bound on what it adds to the committed trips to serve some jobs in full, and no others.
// Those with a price may be outsourced instead.
func Lower(in *instance.Instance, jobs []int32, budget Budget) model.Money {
	if len(jobs) == 0 || len(in.Classes) == 0 {
		return 0
	}
	r := relax(in, jobs)
	best := r.byDistance(budget.Stop)
	best = max(best, r.byTree(budget.Stop))
	if routes := r.newRoutes(budget.Stop); routes != nil {
		const hasty, thorough = 4, 20
		if best = max(best, routes.ascend(budget, hasty)); budget.Rounds == 0 {
			best = max(best, routes.ascend(budget, thorough))
		}
	}
	return model.Money(min(best, int64(budget.Known)))
}

// far stands for a closed road. Sums of many cannot overflow.
const far = int64(1) << 52

// relaxed has nodes from 0 on, one for each job.
type relaxed struct {
	in     *instance.Instance
	jobs   []int32
	prices []int64 // of leaving each out; far unless it can be outsourced
	fleets []fleet
	// ready is the soonest that each can be left, and due the latest that it can be reached.
	ready, due []int64
}

// A fleet is some classes, taken to be as cheap and as near as any of them.
type fleet struct {
	classes        []*instance.Class
	depots         []int32
	perKm, perHour model.Money
	perServiceHour model.Money
}

func relax(in *instance.Instance, jobs []int32) *relaxed {
	r := &relaxed{in: in, jobs: jobs}
	for _, job := range jobs {
		j, price := &in.Jobs[job], far
		if cost := in.Problem.Demands[j.Demand].Order.OutsourceCost; cost != nil && j.Action == model.PickUp {
			price = 0
		} else if cost != nil {
			price = int64(*cost)
		}
		r.prices, r.ready, r.due = append(r.prices, price), append(r.ready, j.Open+j.Service), append(r.due, j.Close)
	}
	for i := range in.Classes {
		c := &in.Classes[i]
		rates := c.Kind.Cost
		f := fleet{[]*instance.Class{c}, []int32{c.Depot}, rates.PerKm, rates.PerDrivingHour + rates.PerHour, rates.PerHour}
		if at := slices.IndexFunc(r.fleets, f.like); at >= 0 {
			r.fleets[at].classes = append(r.fleets[at].classes, c)
		} else {
			r.fleets = append(r.fleets, f)
		}
	}
	const mostFleets = 6 // each takes as long as the first
	if len(r.fleets) > mostFleets {
		r.fleets = []fleet{r.merged()}
	}
	return r
}

func (f fleet) like(other fleet) bool {
	return f.depots[0] == other.depots[0] && f.perKm == other.perKm && f.perHour == other.perHour && f.perServiceHour == other.perServiceHour
}

func (r *relaxed) merged() fleet {
	all := r.fleets[0]
	for _, f := range r.fleets[1:] {
		all.classes, all.depots = slices.Concat(all.classes, f.classes), slices.Concat(all.depots, f.depots)
		all.perKm, all.perHour, all.perServiceHour = min(all.perKm, f.perKm), min(all.perHour, f.perHour), min(all.perServiceHour, f.perServiceHour)
	}
	all.depots = slices.Compact(slices.Sorted(slices.Values(all.depots)))
	return all
}

// drive prices a leg. The instance's legs are the least that any vehicle has, and its lengths are distances
// whenever those have a price.
func (f *fleet) drive(leg instance.Leg) int64 {
	if leg.Closed() {
		return far
	}
	cost := classic.Prorate(f.perKm, int64(leg.Length), int64(model.Kilometre))
	if f.perHour > 0 {
		cost += classic.Prorate(f.perHour, int64(leg.Duration), int64(model.Hour))
	}
	return int64(cost)
}

func (r *relaxed) service(f *fleet, node int) int64 {
	return int64(classic.Prorate(f.perServiceHour, r.in.Jobs[r.jobs[node]].Service, int64(model.Hour)))
}

// arc prices the drive between two nodes, without their service. It is far if the second would be late.
func (r *relaxed) arc(f *fleet, from, to int) int64 {
	leg := r.in.Leg(r.jobs[from], r.jobs[to])
	if r.ready[from]+int64(leg.Duration) > r.due[to] {
		return far
	}
	return f.drive(leg)
}

// spoke prices the drive from the depot to a node or, if back is set, the other way.
func (r *relaxed) spoke(f *fleet, node int, back bool) int64 {
	least := far
	for _, depot := range f.depots {
		from, to := depot, r.jobs[node]
		if back {
			from, to = to, from
		}
		least = min(least, f.drive(r.in.Leg(from, to)))
	}
	return least
}

// perTrip returns the share of a class's fixed cost that each of its trips bears at least.
func (r *relaxed) perTrip(c *instance.Class) int64 {
	if c.Running || r.in.Problem.Shifts[c.Shifts[0]].TripsMade > 0 {
		return 0
	}
	return int64(classic.Prorate(c.Kind.Cost.Fixed, 1, int64(c.Trips)))
}

// load returns what a node takes of a trip's room as a whole. Goods that are on board for only a part of
// the trip count for nothing.
func (r *relaxed) load(node, dimension int) int64 {
	if !r.in.Jobs[r.jobs[node]].Aboard {
		return 0
	}
	return r.in.Amounts(r.jobs[node])[dimension]
}

func (r *relaxed) largest(dimension int) (capacity int64) {
	for i := range r.in.Classes {
		capacity = max(capacity, r.in.Classes[i].Capacity[dimension])
	}
	return capacity
}

// tightest returns the dimension that fills most trips, and how many those are.
func (r *relaxed) tightest() (dimension int, trips int64) {
	for d := range r.in.MoreDimensions + 1 {
		var total int64
		for node := range r.jobs {
			total += r.load(node, d)
		}
		if capacity := max(r.largest(d), 1); (total+capacity-1)/capacity > trips {
			dimension, trips = d, (total+capacity-1)/capacity
		}
	}
	return dimension, max(trips, 1)
}
