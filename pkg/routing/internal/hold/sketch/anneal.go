package sketch

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
)

// A step is smaller than one of the real search, which pays where there are only dozens for each job.
const (
	longest int32 = 6  // string
	strings int32 = 3  // at most, beyond the first
	recalls int32 = 10 // jobs without a trip, at most

	crossPercent   int32 = 30 // of steps exchange the ends of two trips
	rekindPercent  int32 = 10 // draw a kind for the first trip
	openingPercent int32 = 3  // give the first job a trip of its own
)

// Advance makes some steps of annealing at a temperature.
func (s *Search) Advance(steps, temperature int64) {
	for ; steps > 0 && len(s.members) > 0; steps-- {
		limit := s.cost + s.random.Exponential(temperature)
		if s.ruin(); s.recreate(limit) {
			s.commit()
		} else {
			s.undo()
		}
	}
}

// Warm reads the legs in sequence. After another search's turn, that brings them into the cache far sooner
// than the steps would.
func (s *Search) Warm() {
	const perLine = 16
	var sum uint16
	for i := 0; i < len(s.Legs); i += perLine {
		sum += s.Legs[i].Cost + s.inbound[i].Cost
	}
	s.warmth = sum
}

// ruin takes strings of jobs off the trips around a random one.
func (s *Search) ruin() {
	seed := s.members[s.random.Below(int32(len(s.members)))]
	most, near := 1+int(s.random.Below(strings))+integer.Count(s.random.Percent(70)), s.near[seed].either
	if s.optional {
		if seed = s.recall(seed); !s.Served(seed) {
			return
		}
	}
	var cut int
	first := s.nodes[seed].trip
	s.stops, cut = s.strike(s.stops[:0], seed)
	kind, cross := s.trips[first].kind, s.random.Percent(crossPercent)
	if other := s.random.Below(int32(len(s.Kinds))); s.random.Percent(rekindPercent) && s.spare[other] > 0 {
		kind = other
	}
	for i := 0; i < len(near) && len(s.savedTrips) < most; i++ {
		t := s.nodes[near[i]].trip
		if t == noTrip || s.trips[t].saved {
			continue
		}
		var at int
		if s.others, at = s.strike(s.others[:0], near[i]); cross {
			mine, theirs := len(s.stops), len(s.others)
			s.stops, s.others = append(s.stops, s.others[at:theirs]...), append(s.others, s.stops[cut:mine]...)
			s.stops, s.others, cross = slices.Delete(s.stops, cut, mine), slices.Delete(s.others, at, theirs), false
		}
		s.lay(t, s.trips[t].kind, s.others)
	}
	s.lay(first, kind, s.stops)
}

// recall loosens some of the jobs around one that have no trip, and returns the nearest that has.
func (s *Search) recall(seed int16) (served int16) {
	most := 1 + int(s.random.Below(recalls))
	served = seed
	visit := func(job int16) {
		if price := s.forfeits[job]; s.Served(job) {
			if !s.Served(served) {
				served = job
			}
		} else if price < barred && len(s.loose) < most && (job == seed || s.random.Percent(70)) {
			s.savedNodes, s.loose, s.cost = append(s.savedNodes, savedNode{s.nodes[job], job}), append(s.loose, job), s.cost-int64(price)
		}
	}
	visit(seed)
	for _, job := range s.near[seed].either {
		visit(job)
	}
	return served
}

// strike saves a job's trip and loosens a string around the job. It lists the stops that are left, and
// returns how many of them come before the string.
func (s *Search) strike(stops []int16, job int16) (left []int16, cut int) {
	t := s.nodes[job].trip
	s.save(t)
	stops = s.appendStops(stops, s.depot(t))
	length := 1 + int(s.random.Below(min(longest, int32(len(stops)))))
	cut = max(min(slices.Index(stops, job)-int(s.random.Below(int32(length))), len(stops)-length), 0)
	for _, job := range stops[cut : cut+length] {
		s.nodes[job].trip, s.loose = noTrip, append(s.loose, job)
	}
	return append(stops[:cut], stops[cut+length:]...), cut
}

// recreate inserts the loose jobs one by one, and gives up once the cost is past a limit.
func (s *Search) recreate(limit int64) bool {
	s.sortLoose()
	for i, job := range s.loose {
		if i == 0 && s.random.Percent(openingPercent) {
			if kind := s.random.Below(int32(len(s.Kinds))); s.spare[kind] > 0 && s.alone[int(job)*len(s.Kinds)+int(kind)] < barred {
				s.open(kind, job)
				continue
			}
		}
		if price := int64(s.forfeits[job]); !s.insert(job, int32(max(min(limit-s.cost+1, price), -barred))) {
			if s.cost += price; price == barred || s.cost > limit {
				return false
			}
		}
	}
	return s.cost <= limit
}

// sortLoose picks one of several orders in which to insert.
func (s *Search) sortLoose() {
	jobs, keys, order := s.loose, s.keys, s.random.Below(10)
	for i, job := range jobs {
		var key int32
		switch j := &s.Jobs[job]; {
		case order < 4:
			key = int32(s.random.Next())
		case order < 6:
			key = -j.Size
		case order < 8:
			key = -int32(s.leg(int32(job), s.Kinds[0].Depot).Cost)
		case order < 9:
			key = j.Close - max(j.Open, j.Ready)
		default:
			key = j.Close
		}
		for ; i > 0 && keys[i-1] > key; i-- {
			keys[i], jobs[i] = keys[i-1], jobs[i-1]
		}
		keys[i], jobs[i] = key, job
	}
}
