package sketch

import "github.com/waybill-planner/waybill/pkg/internal/integer"

// node is a job or, after those, the depot of a trip. It holds all that a test of the spot after it needs.
type node struct {
	prev, next int16
	place, to  int16 // its own, and that of next
	trip       int16
	leg        Leg   // to next
	end        int32 // when it is left
	busy       int32 // from the departure until then
	lastStart  int32 // the latest departure that is in time so far
	due        int32 // the latest arrival at next
}

type trip struct {
	room   int32
	rate   int32
	side   int32 // 1 if it is late
	kind   int32
	stops  int32
	length int32 // the cost of its legs, at the whole rate
	cost   int32 // with its fixed cost and the charges
	saved  bool
}

// noTrip is that of a job without one. Like every trip without stops it has noRoom, so scans need no test for those.
const (
	noTrip = 0
	noRoom = -1 << 30
)

// routes are the trips of a problem, with what it takes to undo a step.
type routes struct {
	*Problem
	jobs    int16
	charges [][2]int32 // by job and side; barred where it may not go
	nodes   []node
	trips   []trip
	spare   []int32 // by kind
	cost    int64
	loose   []int16 // the jobs that a step has taken off their trips

	savedNodes []savedNode
	savedTrips []savedTrip
	savedCost  int64
}

type savedNode struct {
	node
	at int16
}

type savedTrip struct {
	trip
	at int16
}

const barred = 1 << 22

func newRoutes(p *Problem) routes {
	jobs := len(p.Jobs)
	r := routes{
		Problem: p, jobs: int16(jobs), charges: make([][2]int32, jobs),
		nodes: make([]node, 2*jobs+2), trips: make([]trip, jobs+2), spare: make([]int32, len(p.Kinds)),
	}
	for t := range r.trips {
		r.trips[t].room = noRoom
	}
	for job := range p.Jobs {
		j := &p.Jobs[job]
		r.nodes[job] = node{place: int16(job), prev: int16(job)}
		r.charges[job] = [2]int32{barred * int32(integer.Count(!j.Early)), barred * int32(integer.Count(!j.Late))}
	}
	for kind := range p.Kinds {
		r.spare[kind] = p.Kinds[kind].Count
	}
	return r
}

// depot returns a trip's own node.
func (r *routes) depot(t int16) int16 { return r.jobs + t }

// appendStops adds the jobs that follow a node on its trip to a list.
func (r *routes) appendStops(list []int16, after int16) []int16 {
	for at := r.nodes[after].next; at < r.jobs; at = r.nodes[at].next {
		list = append(list, at)
	}
	return list
}

// save notes a trip as it is before a step changes it.
func (r *routes) save(t int16) {
	tr := &r.trips[t]
	if tr.saved {
		return
	}
	r.savedTrips, tr.saved = append(r.savedTrips, savedTrip{*tr, t}), true
	for at, left := r.depot(t), tr.stops; tr.stops > 0 && left >= 0; at, left = r.nodes[at].next, left-1 {
		r.savedNodes = append(r.savedNodes, savedNode{r.nodes[at], at})
	}
}

func (r *routes) commit() {
	for i := range r.savedTrips {
		r.trips[r.savedTrips[i].at].saved = false
	}
	r.savedNodes, r.savedTrips, r.loose, r.savedCost = r.savedNodes[:0], r.savedTrips[:0], r.loose[:0], r.cost
}

// undo returns to the last commit. Every job that it finds on a trip must have had one then.
func (r *routes) undo() {
	for i := len(r.savedNodes) - 1; i >= 0; i-- {
		r.nodes[r.savedNodes[i].at] = r.savedNodes[i].node
	}
	for i := range r.savedTrips {
		was := &r.savedTrips[i]
		r.count(&r.trips[was.at], 1)
		r.trips[was.at] = was.trip
		r.count(&was.trip, -1)
	}
	r.cost = r.savedCost
	r.commit()
}

func (r *routes) count(tr *trip, sign int32) {
	if tr.stops > 0 {
		r.spare[tr.kind] += sign
	}
}

// unused returns a trip without stops. There always is one.
func (r *routes) unused() int16 {
	t := int16(1)
	for r.trips[t].stops > 0 {
		t++
	}
	return t
}

// lay gives a saved trip a kind and new stops. Those that do not fit come loose.
func (r *routes) lay(t int16, kind int32, stops []int16) {
	k, tr, depot := &r.Kinds[kind], &r.trips[t], r.depot(t)
	r.count(tr, 1)
	r.cost -= int64(tr.cost)
	*tr = trip{room: k.Capacity, rate: k.Rate, side: int32(integer.Count(k.Late)), kind: kind, saved: true}
	start := k.Start
	for _, job := range stops {
		if r.charges[job][tr.side] < barred {
			start = max(start, r.Jobs[job].Ready)
		}
	}
	last, at := &r.nodes[depot], depot
	*last = node{place: int16(k.Depot), trip: t, end: start, lastStart: LastTime}
	for _, job := range stops {
		j, n, leg := &r.Jobs[job], &r.nodes[job], r.leg(int32(last.place), int32(job))
		drive, home := int32(leg.Time), int32(r.leg(int32(job), k.Depot).Time)
		begins, busy := max(last.end+drive, j.Open), last.busy+drive+j.Service
		last.next = depot
		if begins > j.Close || begins+j.Service+home > k.End || busy+home > k.MostBusy || j.Size > tr.room ||
			r.charges[job][tr.side] >= barred || (j.Allowed != nil || j.More != nil) && !r.takes(t, j) {
			n.trip, r.loose = noTrip, append(r.loose, job)
			continue
		}
		last.next, last.to, last.leg = job, job, leg
		n.prev, n.trip, n.end, n.busy, n.lastStart = at, t, begins+j.Service, busy, min(last.lastStart, j.Close-last.busy-drive)
		tr.room, tr.stops, tr.length, tr.cost = tr.room-j.Size, tr.stops+1, tr.length+int32(leg.Cost), tr.cost+r.charges[job][tr.side]
		last, at = n, job
	}
	last.next, last.to, last.leg, last.due = depot, int16(k.Depot), r.leg(int32(last.place), k.Depot), k.End
	r.nodes[depot].prev = at
	if tr.stops > 0 {
		tr.length += int32(last.leg.Cost)
		tr.cost += k.Fixed + tr.paid()
		r.backward(at)
	} else {
		tr.room = noRoom
	}
	r.count(tr, -1)
	r.cost += int64(tr.cost)
}

func (tr *trip) paid() int32 { return int32(int64(tr.length) * int64(tr.rate) >> rateBits) }

// takes reports whether a trip may serve a job, and has room for it in the further dimensions.
func (r *routes) takes(t int16, j *Job) bool {
	k := &r.Kinds[r.trips[t].kind]
	if j.Allowed != nil && !j.Allowed[k.Class] {
		return false
	}
	for d, load := range j.More {
		for at := r.nodes[r.depot(t)].next; at < r.jobs; at = r.nodes[at].next {
			load += r.Jobs[at].More[d]
		}
		if load > k.More[d] {
			return false
		}
	}
	return true
}

// backward sets what is due at the nodes before one.
func (r *routes) backward(at int16) {
	nodes, jobs := r.nodes, r.Jobs
	for n := &nodes[at]; at < r.jobs; {
		due := min(jobs[at].Close, n.due-int32(n.leg.Time)-jobs[at].Service)
		at = n.prev
		n = &nodes[at]
		n.due = due
	}
}

// link puts a loose job after a node, where it fits.
func (r *routes) link(job, after int16) {
	nodes, j := r.nodes, &r.Jobs[job]
	a, n := &nodes[after], &nodes[job]
	t := a.trip
	r.save(t)
	tr, direct := &r.trips[t], a.leg
	n.prev, n.next, n.to, n.trip, n.due, n.leg = after, a.next, a.to, t, a.due, r.leg(int32(job), int32(a.to))
	nodes[a.next].prev, a.next, a.to, a.leg = job, job, job, r.leg(int32(a.place), int32(job))
	added := r.charges[job][tr.side] - tr.paid()
	tr.room, tr.stops, tr.length = tr.room-j.Size, tr.stops+1, tr.length+int32(a.leg.Cost)+int32(n.leg.Cost)-int32(direct.Cost)
	added += tr.paid()
	tr.cost, r.cost = tr.cost+added, r.cost+int64(added)
	if depot := &nodes[r.depot(t)]; j.Ready > depot.end {
		depot.end, a = j.Ready, depot
	}
	for end, busy, lastStart := a.end, a.busy, a.lastStart; a.next < r.jobs; {
		next, drive := &r.Jobs[a.next], int32(a.leg.Time)
		end, busy, lastStart = max(end+drive, next.Open)+next.Service, busy+drive+next.Service, min(lastStart, next.Close-busy-drive)
		a = &nodes[a.next]
		a.end, a.busy, a.lastStart = end, busy, lastStart
	}
	r.backward(job)
}
