package search

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/search/lp"
)

// cost is what the search lowers: all costs, the revenue that is forgone, and penalties.
func (s *searcher) cost() float64 { return s.fixed + s.q.Value() }

// try keeps the edits if they are allowed and the cost is then at most limit. Otherwise it takes them back.
func (s *searcher) try(limit float64) bool {
	fixed, kept := s.fixed, true
	for _, u := range s.edited {
		kept = kept && s.appraise(u)
		fixed += u.cost - u.former.cost
	}
	rents := s.rents
	if kept && slices.ContainsFunc(s.edited, (*tour).rehired) {
		rents = 0
		for k := range s.Trucks {
			if s.Trucks[k].Rental {
				rents += s.rent(k, none, nil)
			}
		}
		fixed += rents - s.rents
	}
	if kept {
		mark := s.q.Mark()
		s.changed = false
		for _, u := range s.edited {
			s.transcribe(u)
		}
		if s.mood.thrifty {
			kept = s.q.Solve(limit - fixed + s.newlyBooked())
		}
		if kept && s.mood.thrifty {
			fixed -= s.cancelUnused()
		}
		if kept = kept && s.q.Solve(limit-fixed); !kept {
			s.q.Undo(mark)
		}
		s.q.Commit()
	}
	for _, u := range s.edited {
		if u.edited = false; !kept {
			u.course, u.former = u.former, u.course
		}
	}
	if s.edited = s.edited[:0]; kept {
		s.fixed, s.rents = fixed, rents
	}
	return kept
}

func (u *tour) rehired() bool {
	return u.truck != nil && u.truck.Rental && (len(u.visits) == 0) != (len(u.former.visits) == 0)
}

// transcribe brings the program in line with an edited tour. A place that it still serves keeps its columns.
func (s *searcher) transcribe(u *tour) {
	s.stamp++
	for i, v := range u.former.visits {
		if u.depot == u.former.depot || u.upper() {
			s.seen[v.place], s.position[v.place] = s.stamp, i
		}
	}
	km, at := 0.0, u.depot
	for i := range u.visits {
		v := &u.visits[i]
		if s.PerUnitKm > 0 && u.truck != nil {
			km, at = km+s.Km[at][v.place], int(v.place)
		}
		if v.km = km; s.seen[v.place] != s.stamp {
			v.column, s.changed = s.q.addDrops(u, v), true
			continue
		}
		old := &u.former.visits[s.position[v.place]]
		v.column, s.seen[v.place] = old.column, -s.stamp
		for j := v.column; j != none && old.km != km; j = s.q.sibling[j] {
			s.q.Price(j, float64(km*s.PerUnitKm)+s.q.trifle())
			s.changed = true
		}
	}
	for _, v := range u.former.visits {
		for j := v.column; j != none && s.seen[v.place] != -s.stamp; j = s.q.sibling[j] {
			s.q.Drop(j)
			s.changed = true
		}
	}
	for i, paid := range u.steps {
		if paid != u.former.steps[i] {
			s.q.Bound(u.volumes[i], 0, s.q.portable(s.lastOf(u, i, paid).UpTo))
			s.changed = true
		}
	}
	s.spend(20 + 4*len(u.visits))
}

// addDrops adds a column for each good that a visit can bring, and returns the first.
func (q *quantities) addDrops(u *tour, v *visit) int32 {
	first := int32(none)
	_, _, goods := q.n.Level(u.upper())
	for good := goods.To - 1; good >= goods.From; good-- {
		cells := q.ledger[v.place][good]
		if cells == nil {
			continue
		}
		most, entries := cells[u.day].intake, append(make([]lp.Entry, 0, 3), entry(cells[u.day].row, 1))
		if u.truck == nil {
			entries = append(entries, entry(q.held[u.owner][good][u.day].row, -1))
		} else {
			most, entries = min(most, u.truck.Capacity/q.n.Volume[good]), append(entries, entry(u.row, q.n.Volume[good]))
			if !u.truck.Upper {
				entries = append(entries, entry(q.ledger[u.depot][good][u.day].row, -1))
			}
		}
		j := q.column(float64(v.km*q.n.PerUnitKm), 0, q.portable(most), entries...)
		for int(j) >= len(q.sibling) {
			q.sibling, q.goodOf = append(q.sibling, none), append(q.goodOf, 0)
		}
		q.sibling[j], q.goodOf[j], first = first, good, j
	}
	return first
}

// weigh reads the loads of all visits from the program.
func (s *searcher) weigh() {
	for place := range s.position {
		s.position[place] = s.Days // the day of its next visit
	}
	for t, d := range slices.Backward(s.days) {
		for _, tours := range [...][]*tour{d.upper, d.lower} {
			for _, u := range tours {
				u.load, u.firm = 0, 0
				for i := range u.visits {
					v := &u.visits[i]
					v.load = 0
					for j := v.column; j != none; j = s.q.sibling[j] {
						v.load += float64(s.q.X(j) * s.Volume[s.q.goodOf[j]])
					}
					if v.firm = v.load; !u.upper() && s.position[v.place] > t {
						v.firm = min(v.load, s.profiles[v.place].between(t, s.position[v.place]))
					}
					s.position[v.place], u.load, u.firm = t, u.load+v.load, u.firm+v.firm
				}
				s.spend(2 + 4*len(u.visits))
			}
		}
	}
}

// prune gives up the visits that bring nothing and the steps that are not used, unless that costs more.
func (s *searcher) prune() {
	for _, u := range s.tours {
		for i := len(u.visits) - 1; i >= 0; i-- {
			if u.visits[i].load <= s.q.Tolerance {
				s.cut(u, i, i+1)
			}
		}
		for i := range u.steps {
			if paid := s.stepsFor(u, i, s.q.X(u.volumes[i])); paid < u.steps[i] {
				s.edit(u)
				u.steps[i] = paid
			}
		}
	}
	if len(s.edited) > 0 && s.try(s.cost()+s.noise()) {
		s.weigh()
	}
}

// noise is a saving too small to be told from rounding and from the trifles.
func (s *searcher) noise() float64 { return float64(1e-8*math.Abs(s.cost())) + s.q.grain }
