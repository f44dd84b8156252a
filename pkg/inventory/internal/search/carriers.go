package search

import (
	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

func (q *quantities) addCarrier(carrier *network.Carrier) {
	ledger := make([][]cell, q.n.Goods())
	for good := q.n.Inputs; good < q.n.Goods(); good++ {
		cells := make([]cell, q.n.Days)
		for t := range cells {
			if t == 0 {
				cells[t].row = q.Row(-carrier.Held[good])
			} else {
				cells[t].row = q.Row(0)
			}
		}
		for t := range cells {
			q.Prefer(q.column(carrier.Holding, 0, q.plenty[good], carried(cells, t, 1)...))
		}
		ledger[good] = cells
	}
	q.held = append(q.held, ledger)
}

// addPickups lets a carrier collect on a day. It returns, by tariff, the column of the volume, which is shut.
func (q *quantities) addPickups(c, t int) (volumes []int32) {
	n, carrier := q.n, &q.n.Carriers[c]
	var row int32
	for good := n.Inputs; good < n.Goods(); good++ {
		if good == n.Inputs || !carrier.Pooled {
			row = q.Row(0)
			volumes = append(volumes, q.Add(0, 0, 0, entry(row, -1)))
			q.Prefer(volumes[len(volumes)-1])
		}
		held, steps := &q.held[c][good][t], carrier.Steps[good]
		for site := n.Plants; site < n.Plants+n.Sites && len(steps) > 0 && carrier.Days.Has(t); site++ {
			most := q.portable(min(steps[len(steps)-1].UpTo, q.plenty[good]))
			held.pickups = append(held.pickups, q.column(0, 0, most, entry(q.ledger[site][good][t].row, -1), entry(held.row, 1), entry(row, 1)))
		}
	}
	return volumes
}

// tariff returns the steps that a carrier offers on its day.
func (s *searcher) tariff(u *tour, i int) []network.Step {
	if !u.carrier.Days.Has(u.day) {
		return nil
	}
	return u.carrier.Steps[s.Inputs+i]
}

// stepsFor returns how many steps a volume takes, and all of them for one beyond the last.
func (s *searcher) stepsFor(u *tour, i int, volume float64) (paid int) {
	covered := 0.0
	for _, step := range s.tariff(u, i) {
		if volume > covered+s.q.Tolerance {
			paid, covered = paid+1, step.UpTo
		}
	}
	return paid
}

// lastOf returns the last of so many steps of a tariff, or of all if it has fewer. Of none, it is zero.
func (s *searcher) lastOf(u *tour, i, steps int) network.Step {
	if tariff := s.tariff(u, i); steps > 0 && len(tariff) > 0 {
		return tariff[min(steps, len(tariff))-1]
	}
	return network.Step{}
}

// leastSteps returns how many steps of a tariff a move books when it gives a carrier a visit.
func (s *searcher) leastSteps(u *tour, i int) int {
	if s.mood.thrifty && i != s.mood.skipped {
		return s.mood.steps
	}
	return integer.Count(!s.mood.thrifty && len(u.visits) == 0)
}

// booking returns what those steps add to the cost of a carrier's day, and about how many units it can then deliver.
func (s *searcher) booking(u *tour) (cost, units float64) {
	for i, paid := range u.steps {
		least := s.leastSteps(u, i)
		cost += s.lastOf(u, i, max(paid, least)).Price - s.lastOf(u, i, paid).Price
		units += s.lastOf(u, i, max(paid, least, 1)).UpTo
	}
	return cost, units + sum(u.carrier.Held)
}

// newlyBooked returns what the steps cost that the edits have added.
func (s *searcher) newlyBooked() (cost float64) {
	for _, u := range s.edited {
		for i, paid := range u.steps {
			cost += max(s.lastOf(u, i, paid).Price-s.lastOf(u, i, u.former.steps[i]).Price, 0)
		}
	}
	return cost
}

// cancelUnused gives up the steps of edited tours that the program has no use for, and returns the saving.
func (s *searcher) cancelUnused() (saving float64) {
	for _, u := range s.edited {
		for i, paid := range u.steps {
			if used := s.stepsFor(u, i, s.q.X(u.volumes[i])); used < paid {
				last := s.lastOf(u, i, used)
				less := s.lastOf(u, i, paid).Price - last.Price
				u.steps[i], u.cost, saving = used, u.cost-less, saving+less
				s.q.Bound(u.volumes[i], 0, s.q.portable(last.UpTo))
				s.changed = true
			}
		}
	}
	return saving
}

// book pays for the least steps of an edited tour.
func (s *searcher) book(u *tour) {
	for i, paid := range u.steps {
		least := s.leastSteps(u, i)
		u.steps[i] = max(paid, min(least, len(s.tariff(u, i))))
	}
}
