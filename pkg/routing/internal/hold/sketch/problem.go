// Package sketch routes one future of a day roughly, and several times as fast as the real search.
//
// A trip has a vehicle of its own, which is early or late, and knows only windows, release times, loads
// and a limit on its busy time. Each job is charged for being early or for being late, and the charges may
// change while the search runs. Times, costs and loads are in whatever units keep them small.
package sketch

import (
	"math"
	"slices"
)

// Problem is one future, of at most 2,000 jobs. Its places are its jobs, and then its depots.
type Problem struct {
	Jobs   []Job
	Kinds  []Kind
	Places int
	Width  int   // how many jobs are tried before one, and how many after it; at most 64
	Legs   []Leg // a row for each origin
}

// Leg is one drive. One that takes Impassable is closed.
type Leg struct{ Cost, Time uint16 }

// The limits of the units.
const (
	Impassable = math.MaxUint16
	LastTime   = Impassable - 1
	MostCharge = 1 << 18
)

// Job is one stop.
type Job struct {
	Open, Close, Service int32
	Ready                int32 // its trip leaves no earlier
	Size                 int32
	More                 []int32 // its sizes in further dimensions
	Early, Late          bool    // it may be on such a vehicle
	Allowed              []bool  // by Kind.Class; nil if all are
}

// Kind is some interchangeable vehicles.
type Kind struct {
	Class      int32
	Count      int32
	Late       bool
	Depot      int32 // a place
	Start, End int32
	MostBusy   int32 // driving and serving
	Capacity   int32
	More       []int32
	Fixed      int32
	Rate       int32 // what it pays for a leg, in parts of WholeRate
}

// WholeRate is the rate of a vehicle that pays what a leg costs.
const WholeRate = 1 << rateBits

const rateBits = 6

func (p *Problem) leg(from, to int32) Leg { return p.Legs[int(from)*p.Places+int(to)] }

// neighbours are the jobs that could best precede one, and those that could best follow it.
type neighbours struct{ before, after, either []int16 }

func (p *Problem) neighbours(pause func(row int)) []neighbours {
	const jobBits = 11
	n, width := int32(len(p.Jobs)), p.Width
	strains := make([]int32, n*n)
	for from := range n {
		pause(int(from))
		a, row := &p.Jobs[from], p.Legs[int(from)*p.Places:]
		for to := range n {
			b, drive := &p.Jobs[to], int32(row[to].Time)+a.Service
			strain := int32(row[to].Time) + max(b.Open-drive-a.Close, 0)/4
			if together := a.Early && b.Early || a.Late && b.Late; from == to || max(a.Open, a.Ready, b.Ready)+drive > b.Close || !together {
				strain = 1 << 19
			}
			strains[from*n+to] = strain << jobBits
		}
	}
	all, store := make([]neighbours, n), make([]int16, 0, int(n)*5*width)
	best := make([]int32, 0, 3*width+1)
	nearest := func(count int, strain func(other int32) int32) []int16 {
		best = best[:0]
		for other, worst := int32(0), int32(1<<(19+jobBits)); other < n; other++ {
			if ranked := strain(other) | other; ranked < worst {
				at, _ := slices.BinarySearch(best, ranked)
				if best = slices.Insert(best, at, ranked); len(best) > count {
					best, worst = best[:count], best[count-1]
				}
			}
		}
		first := len(store)
		for _, ranked := range best {
			store = append(store, int16(ranked&(1<<jobBits-1)))
		}
		return store[first:]
	}
	for job := range n {
		pause(int(job))
		all[job] = neighbours{
			nearest(width, func(other int32) int32 { return strains[other*n+job] }),
			nearest(width, func(other int32) int32 { return strains[job*n+other] }),
			nearest(3*width, func(other int32) int32 { return min(strains[other*n+job], strains[job*n+other]) }),
		}
	}
	return all
}
