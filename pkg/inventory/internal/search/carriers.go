package search

import (
	"slices"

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

// booking returns what the first steps of a carrier's day cost, if nothing is booked yet.
func (s *searcher) booking(u *tour) (cost float64) {
	if len(u.visits) > 0 || slices.Max(u.steps) > 0 {
		return 0
	}
	for i := range u.steps {
		if steps := s.tariff(u, i); len(steps) > 0 {
			cost += steps[0].Price
		}
	}
	return cost
}

// booked returns about how many units a carrier can deliver on its day, with at least the first steps.
func (s *searcher) booked(u *tour) (units float64) {
	for i, paid := range u.steps {
		if steps := s.tariff(u, i); len(steps) > 0 {
			units += steps[max(paid, 1)-1].UpTo
		}
	}
	return units + sum(u.carrier.Held)
}

// book sets the steps of all of a carrier's tariffs on its day.
func (s *searcher) book(u *tour, steps int) {
	s.edit(u)
	for i := range u.steps {
		u.steps[i] = min(steps, len(s.tariff(u, i)))
	}
}
