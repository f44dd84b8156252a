// Package sizing holds the solvers of package fleet. Customers and vehicles are numbers, money is in
// millionths, and amounts come and go in thousandths. The search uses no floating point.
package sizing

import "math/bits"

const (
	week  = 5  // days
	cycle = 12 // weeks after which every pattern repeats
	// loadScale is the parts into which a thousandth is cut, so that every lot is a whole number of them.
	loadScale = 52 * 365
)

// A shape is a pattern without its weekday. The first five have no offset, and are numbered by their period.
var shapes = [...]struct{ every, offset int }{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {2, 1}, {3, 1}, {3, 2}, {4, 1}, {4, 2}, {4, 3}}

const (
	daily   = 0 // as a shape and as a period
	periods = 5
)

// Place is a vehicle and a pattern. A daily one has the day 0.
type Place struct {
	Vehicle    int32
	Day, shape uint8
}

// Nowhere is the place of a customer that is not served.
var Nowhere = Place{Vehicle: -1}

func (p Place) period() int { return shapes[p.shape].every }

// days returns the first weekday, and the one after the last.
func (p Place) days() (from, to int) {
	if p.shape == daily {
		return 0, week
	}
	return int(p.Day), int(p.Day) + 1
}

func (p Place) withShape(shape uint8) Place {
	if p.shape = shape; shape == daily {
		p.Day = 0
	}
	return p
}

// Terms are a problem's rules and rates.
type Terms struct {
	Days365, Offsets        bool
	MaxStops                int
	Holding, Delivery, Tour int64
}

// Options steer a solver.
type Options struct {
	Steps     int64 // 0 for no limit
	Seed      uint64
	From      []Place // by customer, or nil; they need not fit
	Grown     []bool  // the customers whose lots are larger than they were in From, or nil
	Touched   []int32 // the vehicles of From with a customer who has gone, or whose lot has changed
	CoverCuts bool
	Yield     func()
}

// Result is a place for each customer, and what is proved about their cost.
type Result struct {
	Places               []Place
	Bound, Full, Partial *int64
	Optimal              bool
	Notes                []string
}

type vehicleType struct {
	first, count  int32 // its vehicles
	capacity, own int64
	stops         [periods]int64 // what a customer's stops cost a year
}

type customer struct {
	group        int32
	lot, holding [periods]int64
}

// Instance is a problem, with all that can be priced beforehand.
type Instance struct {
	terms     Terms
	types     []vehicleType
	typeOf    []uint8 // by vehicle
	customers []customer
	shapes    uint8   // how many are allowed
	patterns  []Place // all that are allowed, on vehicle 0
	// layers are the weeks in which a shape must fit. Without offsets one stands for all: the week
	// in which every shape meets.
	layers     [len(shapes)][]uint8
	visits     [periods]int64 // a year, in twelfths, like all counts of visits and tours
	deliveries [periods]int64 // what a customer's cost a year
	// tours and tourCost are those of one weekday in a year, by the set of shapes on it.
	tours, tourCost [1 << len(shapes)]int64
	weekend         int64 // tours that a daily customer adds to those of the five weekdays
	weekendCost     int64
}

// NewInstance returns one that still needs its types, and then its customers.
func NewInstance(terms Terms) *Instance {
	in := &Instance{terms: terms, shapes: periods, visits: [periods]int64{260 * 12, 52 * 12, 26 * 12, 52 * 4, 13 * 12}}
	if terms.Days365 {
		in.visits[daily], in.weekend = 365*12, 105*12
	}
	if terms.Offsets {
		in.shapes = uint8(len(shapes))
	}
	in.weekendCost = share(terms.Tour, in.weekend, 12)
	for period, visits := range in.visits {
		in.deliveries[period] = share(terms.Delivery, visits, 12)
	}
	var active [cycle]int // the shapes with a visit in each week
	for shape := range in.shapes {
		for w := range uint8(cycle) {
			if visitsIn(shape, w) {
				active[w] |= 1 << shape
				in.layers[shape] = append(in.layers[shape], w)
			}
		}
		if !terms.Offsets {
			in.layers[shape] = []uint8{0}
		}
		for day := range uint8(week) {
			if shape != daily || day == 0 {
				in.patterns = append(in.patterns, Place{0, day, shape})
			}
		}
	}
	for set := range 1 << in.shapes {
		for w := range uint8(cycle) {
			if set&active[w] != 0 {
				in.tours[set] += in.recurrences(w)
			}
		}
		in.tourCost[set] = share(terms.Tour, in.tours[set], 12)
	}
	return in
}

// visitsIn reports whether a shape has a visit in a week of the cycle, counted from 0.
func visitsIn(shape, w uint8) bool {
	return shape == daily || int(w+1)%shapes[shape].every == shapes[shape].offset
}

// recurrences returns how often a week of the cycle comes in a year, in twelfths.
func (in *Instance) recurrences(w uint8) int64 {
	switch {
	case !in.terms.Days365:
		return 52
	case w < 52%cycle:
		return 5 * 12
	default:
		return 4 * 12
	}
}

// AddType adds some vehicles, which take the next numbers.
func (in *Instance) AddType(count int, capacity, perYear, perStop int64) {
	t := vehicleType{first: int32(len(in.typeOf)), count: int32(count), capacity: capacity * loadScale, own: perYear}
	for period, visits := range in.visits {
		if in.terms.Days365 && period == 3 {
			visits = 18 * 12
		}
		t.stops[period] = share(perStop, visits, 12)
	}
	for range count {
		in.typeOf = append(in.typeOf, uint8(len(in.types)))
	}
	in.types = append(in.types, t)
}

// AddCustomer adds one, unless no vehicle can carry its smallest lot.
func (in *Instance) AddCustomer(demand int64, group int) bool {
	c := customer{group: int32(group)}
	for period, visits := range in.visits {
		c.lot[period] = demand * (loadScale * 12 / visits)
		c.holding[period] = share(in.terms.Holding, c.lot[period], 2*1000*loadScale)
	}
	for _, t := range in.types {
		if c.lot[daily] <= t.capacity {
			in.customers = append(in.customers, c)
			return true
		}
	}
	return false
}

// PlaceOf returns the place with a pattern, or Nowhere if that is not allowed. Daily is every 0 weeks.
func (in *Instance) PlaceOf(vehicle, day, every, offset int) Place {
	for shape := range in.shapes {
		if s := shapes[shape]; s.every == every && (s.offset == offset || !in.terms.Offsets) {
			return Place{int32(vehicle), uint8(day), shape}
		}
	}
	return Nowhere
}

// Visits describes a customer's place. Daily is every 0 weeks.
func (in *Instance) Visits(c int, at Place) (every, offset int, lot int64) {
	return at.period(), shapes[at.shape].offset, share(in.customers[c].lot[at.period()], 1, loadScale)
}

func (in *Instance) kind(vehicle int32) *vehicleType { return &in.types[in.typeOf[vehicle]] }

// price returns what a customer costs a year, tours and ownership aside.
func (in *Instance) price(c int32, t *vehicleType, period int) int64 {
	return t.stops[period] + in.deliveries[period] + in.customers[c].holding[period]
}

// leastPrice returns the least that a customer can cost on any vehicle.
func (in *Instance) leastPrice(c int32) int64 {
	least := int64(1 << 62)
	for i := range in.types {
		for period, lot := range in.customers[c].lot {
			if t := &in.types[i]; lot <= t.capacity {
				least = min(least, in.price(c, t, period))
			}
		}
	}
	return least
}

// share returns a*b/c, rounded. The product may exceed 64 bits.
func share(a, b, c int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	quotient, rest := bits.Div64(high, low, uint64(c))
	return int64(quotient + 2*rest/uint64(c))
}
