package sketch

import "math"

// A price carries the index of its spot in its low bits, so that finding the least takes no branch.
const (
	spotBits = 8
	spotMask = 1<<spotBits - 1
	hopeless = barred / 2 << spotBits
)

// insert puts a loose job beside a neighbour or on a new trip, at its least cost below a ceiling.
func (s *Search) insert(job int16, ceiling int32) bool {
	near, spots := &s.near[job], append(s.spots[:0], s.near[job].before...)
	for _, other := range near.after {
		spots = append(spots, s.nodes[other].prev)
	}
	// The long legs to and from the depot pass jobs that are near neither of their ends.
	for i := 0; i < len(s.savedTrips) && len(spots) < spotMask-1; i++ {
		if t := s.savedTrips[i].at; s.trips[t].stops > 0 {
			spots = append(spots, s.depot(t), s.nodes[s.depot(t)].prev)
		}
	}
	after, cost := s.cheapest(job, spots)
	if kind, alone := s.cheapestAlone(job); alone < min(cost, ceiling) {
		s.open(kind, job)
	} else if cost < ceiling {
		s.link(job, after)
	} else {
		return false
	}
	return true
}

// cheapest returns the best of some spots for a job, and its cost, which is barred if it has none.
func (s *Search) cheapest(job int16, spots []int16) (after int16, cost int32) {
	spots = s.sift(job, spots)
	least, prices := s.price(job, spots), s.prices[:len(spots)]
	for least < hopeless && !s.plain && !s.admits(job, spots[least&spotMask]) {
		prices[least&spotMask], least = math.MaxInt32, math.MaxInt32
		for _, price := range prices {
			least = min(least, price)
		}
	}
	if least >= hopeless {
		return 0, barred
	}
	return spots[least&spotMask], least >> spotBits
}

// sift keeps the spots whose trips have the room, and the time if driving took none.
//
//go:noinline
func (s *Search) sift(job int16, spots []int16) []int16 {
	j, nodes, trips, kept := &s.Jobs[job], s.nodes, s.trips, 0
	closes, ends, ready, size := j.Close, j.Open+j.Service, j.Ready, j.Size
	for _, at := range spots {
		a := &nodes[at]
		spots[kept] = at
		kept += int(uint32(^((closes - a.end) | (a.due - ends) | (a.lastStart - ready) | (trips[a.trip].room - size))) >> 31)
	}
	return spots[:kept]
}

// price notes what a job costs in each spot, and returns the least. Inlined, its minima would feed an
// address, and the compiler would make branches of them.
//
//go:noinline
func (s *Search) price(job int16, spots []int16) int32 {
	j, charges, prices, least := &s.Jobs[job], &s.charges[job], s.prices[:len(spots)], int32(math.MaxInt32)
	in, out := s.inbound[int(job)*s.Places:], s.Legs[int(job)*s.Places:]
	for i, at := range spots {
		a := &s.nodes[at]
		tr, to, from := &s.trips[a.trip], in[a.place], out[a.to]
		begins := max(max(a.end, j.Ready+a.busy)+int32(to.Time), j.Open)
		late := (min(j.Close, a.due-int32(from.Time)-j.Service) - begins) >> 31
		price := (int32(to.Cost)+int32(from.Cost)-int32(a.leg.Cost))*tr.rate>>rateBits + charges[tr.side&1]
		price = (min(price, barred)&^late)<<spotBits | late&hopeless | int32(i)
		prices[i], least = price, min(least, price)
	}
	return least
}

// admits tests what few problems have.
func (s *Search) admits(job, after int16) bool {
	j, a := &s.Jobs[job], &s.nodes[after]
	last := &s.nodes[s.nodes[s.depot(a.trip)].prev]
	detour := int32(s.leg(int32(a.place), int32(job)).Time) + j.Service + int32(s.leg(int32(job), int32(a.to)).Time) - int32(a.leg.Time)
	return last.busy+int32(last.leg.Time)+detour <= s.Kinds[s.trips[a.trip].kind].MostBusy && s.takes(a.trip, j)
}

// cheapestAlone returns the kind that serves a job alone at the least cost, which is barred if none can.
func (s *Search) cheapestAlone(job int16) (kind, cost int32) {
	cost = barred
	for k, alone := range s.alone[int(job)*len(s.Kinds):][:len(s.Kinds)] {
		if alone += s.charges[job][s.sides[k]]; alone < cost && s.spare[k] > 0 {
			kind, cost = int32(k), alone
		}
	}
	return kind, cost
}

// open gives a job a trip of its own.
func (s *Search) open(kind int32, job int16) {
	t := s.unused()
	s.save(t)
	s.lay(t, kind, []int16{job})
}

// priceAlone fills in what each kind takes for a trip to each job.
func (s *Search) priceAlone() {
	s.alone = make([]int32, 0, len(s.Jobs)*len(s.Kinds))
	for job := range s.jobs {
		for kind := range int32(len(s.Kinds)) {
			s.open(kind, job)
			if len(s.loose) > 0 {
				s.alone = append(s.alone, barred)
			} else {
				s.alone = append(s.alone, int32(s.cost))
			}
			s.undo()
			s.nodes[job].trip = noTrip
		}
	}
}
