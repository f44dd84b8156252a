// Package network is an inventory problem, and a plan for it, in the numbers that the solvers work with.
//
// Days count from 0. Places are numbered plants first, then sites, then retailers, and goods inputs first,
// then products. Every series has a value for each day, and a missing limit is infinite.
package network

// Network is a problem. Solvers only read it.
type Network struct {
	Days                     int
	Plants, Sites, Retailers int
	Inputs, Products         int

	BacklogShare                                         float64
	NoShortage, SingleVisit, WholeUnits, LimitOnDelivery bool
	PerKm, PerHour, PerUnitKm                            float64

	Volume    []float64   // by good
	Uses      [][]float64 // by good, and then by input
	Km, Hours [][]float64 // from place to place, where a truck could drive
	Stores    [][]Store   // by place and good
	Trucks    []Truck
	Carriers  []Carrier
}

// Span is the numbers from From up to, but without, To.
type Span struct{ From, To int }

// Has reports whether a number is in the span.
func (s Span) Has(n int) bool { return n >= s.From && n < s.To }

// Places returns how many there are.
func (n *Network) Places() int { return n.Plants + n.Sites + n.Retailers }

// Goods returns how many there are.
func (n *Network) Goods() int { return n.Inputs + n.Products }

// Level returns where the trucks of a level leave from, where they stop, and what they carry.
func (n *Network) Level(upper bool) (depots, stops, goods Span) {
	sites := Span{n.Plants, n.Plants + n.Sites}
	if upper {
		return Span{0, n.Plants}, sites, Span{0, n.Inputs}
	}
	return sites, Span{sites.To, n.Places()}, Span{n.Inputs, n.Goods()}
}

// Store is all about one good at one place. What does not apply there is zero.
type Store struct {
	Opening           float64
	Min, Max, Holding []float64 // of the closing stock

	MinMade, MaxMade, UnitCost []float64 // of a product at a site

	Demand, Price, Fine []float64 // of a product at a retailer
	Backlog             float64   // before the first day, of which the BacklogShare is still wanted
}

// Truck is a single vehicle.
type Truck struct {
	Upper               bool
	Capacity            float64
	TimeFactor          float64
	Load, Unload, Shift float64 // hours
	Home                int     // a place, or -1 for any
	Banned              []bool  // by place
	Days                Span    // on which it can drive or be hired

	Rental, Hired     bool // Hired is of the day before the first
	HireCost, DayCost []float64
}

// Carrier is a contract.
type Carrier struct {
	Days    Span   // on which it collects; it delivers on any
	Covers  []bool // by place
	Pooled  bool
	Steps   [][]Step // by good, and alike if it is pooled; none for one that it does not collect
	Holding float64
	Held    []float64 // by good
}

// Step is one of a tariff. Its Price is the whole price, and grows with UpTo.
type Step struct{ UpTo, Price float64 }

// Schedule is the decisions of a plan, by day. Stock, backlog and cost follow from them.
type Schedule []Day

// Day holds the decisions of one.
type Day struct {
	Tours      []Tour
	Hired      []bool      // by truck
	Made, Sold [][]float64 // by place and good
	Shipments  []Shipment
}

// Tour is what a truck drives on a day.
type Tour struct {
	Truck, Depot int
	Stops        []Stop
}

// Stop is a visit, which may bring nothing.
type Stop struct {
	Place int
	Drop  []float64 // by good
}

// Shipment is goods that a carrier collects, if Place is a site, or else delivers.
type Shipment struct {
	Carrier, Place, Good int
	Quantity             float64
}

// Dust is a quantity that counts as none.
const Dust = 1e-7

// Table returns zeros by place and good.
func (n *Network) Table() [][]float64 {
	cells, table := make([]float64, n.Places()*n.Goods()), make([][]float64, n.Places())
	for place := range table {
		table[place], cells = cells[:n.Goods():n.Goods()], cells[n.Goods():]
	}
	return table
}

// Idle returns a schedule in which nothing happens.
func (n *Network) Idle() Schedule {
	s := make(Schedule, n.Days)
	for t := range s {
		s[t] = Day{Hired: make([]bool, len(n.Trucks)), Made: n.Table(), Sold: n.Table()}
	}
	return s
}

// Result is what a method has found.
type Result struct {
	Schedule Schedule // nil if it has found none
	Bound    *float64 // on the profit, which is below zero without prices
	Optimal  bool
	Notes    []string
}
