package search

import "github.com/waybill-planner/waybill/pkg/routing/internal/instance"

// segment sums up a stretch of a route. Begun at time t, which must not be after latest, it ends at
// t plus busy, but not before end.
type segment struct {
	busy   int64 // driving, service and reloading
	end    int64
	latest int64
}

// unbounded is later than any route can end, however many stops of a year it has.
const unbounded = 1 << 60

func serving(j *instance.Job) segment { return segment{j.Service, j.Open + j.Service, j.Close} }

// opening is what comes before the first departure of a shift.
func opening(c *instance.Class) segment {
	if c.Running {
		return segment{0, c.Start, c.Since}
	}
	return segment{0, c.Start, unbounded}
}

// closing is what comes after the last return of a shift.
func closing(c *instance.Class) segment { return segment{0, 0, c.End} }

// then returns the segment followed by a drive and another.
func (a segment) then(drive int64, b segment) segment {
	return segment{a.busy + drive + b.busy, max(a.end+drive+b.busy, b.end), min(a.latest, b.latest-drive-a.busy)}
}

// meets reports whether b can follow in time.
func (a segment) meets(drive int64, b segment) bool { return a.end+drive <= b.latest }

// until returns the segment followed by a wait for a time.
func (a segment) until(t int64) segment { return segment{a.busy, max(a.end, t), a.latest} }

// span returns the least time from beginning to end.
func (a segment) span() int64 { return max(a.busy, a.end-a.latest) }

// The head of a node runs from its trip's departure until it is left, and its end counts all that
// comes before the trip. The tail of a job runs from arriving there to the end of the route. That
// of a depot node begins with the trip's return.

// retime brings the times and the cost of a route up to date, and reports whether it is feasible.
func (s *Solution) retime(shift int32) bool {
	if s.head == nil {
		return true
	}
	r := &s.routes[shift]
	if r.trips == 0 {
		s.score.Cost, r.extra = s.score.Cost-r.extra, 0
		return true
	}
	c := s.trips[r.first].class
	before, last := opening(c), r.first
	for t := r.first; t != noTrip; t = s.trips[t].next {
		tr := &s.trips[t]
		tr.before, tr.ready = before, c.Start
		if s.in.Released {
			tr.ready = max(tr.ready, s.readyAt(t))
		}
		s.head[s.depot(t)] = segment{0, max(before.end, tr.ready), unbounded}
		s.forward(s.depot(t))
		before, last = s.returned(t), t
		before.busy, before.end = before.busy+c.Reload, before.end+c.Reload
	}
	after, onTime := closing(c), true
	for t := last; t != noTrip; t = s.trips[t].prev {
		s.tail[s.depot(t)] = after
		onTime = s.backward(s.depot(t)) && onTime
		after = s.resumed(t)
	}
	return s.priceRoute(shift, last) && onTime
}

// retimeAround is retime after one feasible link.
func (s *Solution) retimeAround(visit int32) {
	if s.head == nil {
		return
	}
	n := &s.nodes[visit]
	tr := &s.trips[n.trip]
	if tr.size == 1 || tr.prev != noTrip || tr.next != noTrip || s.job(visit).Ready > tr.ready {
		s.retime(tr.shift)
		return
	}
	s.forward(n.prev)
	s.backward(n.next)
	s.priceRoute(tr.shift, n.trip)
}

func (s *Solution) readyAt(t int32) (ready int64) {
	for visit := s.nodes[s.depot(t)].next; visit < s.visits; visit = s.nodes[visit].next {
		ready = max(ready, s.job(visit).Ready)
	}
	return ready
}

// forward sets the heads of the jobs after a node.
func (s *Solution) forward(from int32) {
	nodes, jobs, heads := s.nodes, s.in.Jobs, s.head
	head := heads[from]
	for n := &nodes[from]; uint(n.to) < uint(len(jobs)); n = &nodes[n.next] {
		head = head.then(int64(n.leg.Duration), serving(&jobs[n.to]))
		heads[n.next] = head
	}
}

// backward sets the tails of the visits before a node, and reports whether those are on time.
func (s *Solution) backward(from int32) bool {
	nodes, jobs, tails := s.nodes, s.in.Jobs, s.tail
	tail, at, slack := tails[from], nodes[from].prev, int64(0)
	for n := &nodes[at]; uint(n.place) < uint(len(jobs)); n = &nodes[at] {
		stop, drive := serving(&jobs[n.place]), int64(n.leg.Duration)
		slack = min(slack, tail.latest-drive-stop.end)
		tail = stop.then(drive, tail)
		tails[at], at = tail, n.prev
	}
	return slack == 0 && s.head[at].meets(int64(nodes[at].leg.Duration), tail)
}

// returned gives the segment from the beginning of a route to the return of a trip.
func (s *Solution) returned(t int32) segment {
	last := s.nodes[s.depot(t)].prev
	return s.trips[t].before.then(0, s.head[last]).then(int64(s.nodes[last].leg.Duration), segment{latest: unbounded})
}

// remaining gives the segment from the moment at which a trip could leave to the end of its route.
func (s *Solution) remaining(t int32) segment {
	depot := &s.nodes[s.depot(t)]
	return segment{0, s.trips[t].ready, unbounded}.then(int64(depot.leg.Duration), s.tail[depot.next])
}

// resumed is remaining, begun with the reload before the trip.
func (s *Solution) resumed(t int32) segment {
	if s.trips[t].prev == noTrip {
		return segment{}
	}
	return segment{latest: unbounded}.then(s.trips[t].class.Reload, s.remaining(t))
}

// priceRoute books the extra cost of a route, given its last trip, and reports whether it keeps to
// its limits.
func (s *Solution) priceRoute(shift, last int32) (ok bool) {
	c, r := s.trips[last].class, &s.routes[shift]
	extra, ok := int64(0), true
	if c.PerSpan > 0 || c.Limited {
		whole := s.returned(last)
		extra, ok = c.PerSpan*whole.span(), !c.Limited || whole.span() <= c.MaxSpan
		// A detour is free as far as it fills time that the route now spends waiting.
		floor := dayCost(c.DayRank) - c.PerSpan*(whole.span()-whole.busy)
		for t := r.first; t != noTrip; t = s.trips[t].next {
			s.trips[t].floor = floor
		}
	}
	if ok && (c.Odd || r.odd > 0) {
		extra, ok = s.walk(shift, nil)
	}
	s.score.Cost, r.extra = s.score.Cost+extra-r.extra, extra
	return ok
}

// timeDetour tests a job between a node and the next, and returns what it adds to the cost of the span.
func (s *Solution) timeDetour(j *instance.Job, after int32, to, from int64) (cost int64, onTime bool) {
	a := &s.nodes[after]
	tr, head, tail, stop := &s.trips[a.trip], s.head[after], s.tail[a.next], serving(j)
	if j.Ready > tr.ready {
		if j.Ready > head.latest {
			return 0, false
		}
		head = head.until(j.Ready + head.busy)
	}
	if !head.meets(to, stop) {
		return 0, false
	}
	if head = head.then(to, stop); !head.meets(from, tail) {
		return 0, false
	}
	if tr.perSpan == 0 && !tr.class.Limited {
		return 0, true
	}
	return s.priceSpan(tr.class, tr.shift, tr.before.then(0, head).then(from, tail))
}

// priceSpan returns what a route would add to the cost with another span, if it may have that.
func (s *Solution) priceSpan(c *instance.Class, shift int32, whole segment) (cost int64, ok bool) {
	return c.PerSpan*whole.span() - s.routes[shift].extra, !c.Limited || whole.span() <= c.MaxSpan
}

// timeTrip tests a new trip for one job, after a trip of a shift or first in it, and returns what
// it adds to the cost of the span.
func (s *Solution) timeTrip(j *instance.Job, shift, after int32, out, back int64) (cost int64, onTime bool) {
	c, r, stop := s.classOf(shift), &s.routes[shift], serving(j)
	head, next := opening(c), r.first
	if after != noTrip {
		head, next = s.returned(after).then(c.Reload, segment{latest: unbounded}), s.trips[after].next
	}
	tail := closing(c)
	if next != noTrip {
		tail, back = s.remaining(next), back+c.Reload
	}
	if head = head.until(j.Ready); !head.meets(out, stop) {
		return 0, false
	}
	if head = head.then(out, stop); !head.meets(back, tail) {
		return 0, false
	}
	return s.priceSpan(c, shift, head.then(back, tail))
}
