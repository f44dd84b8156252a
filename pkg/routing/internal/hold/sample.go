package hold

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/model"
)

// sampledID is the id of every sampled order. No user's order can have it.
const sampledID model.ID = "\x00"

// sampler draws the orders of futures.
type sampler struct {
	problem  *model.Problem
	arrivals []arrival // of the rest of the day, earliest first
	random   integer.Random
}

type arrival struct {
	at    model.Time
	count model.Amount
	like  []int32 // in the history
}

// newSampler takes the arrivals from now until the end of some time's day.
func newSampler(p *model.Problem, day model.Time, seed uint64) *sampler {
	s := &sampler{problem: p, random: integer.Random(seed)}
	for _, a := range p.Forecast.Arrivals {
		at := a.ReadyAt.Next(p.Now+1, p.Zone)
		if at.Add(notice(p)) < p.Horizon && p.DayOf(at) <= p.DayOf(day) && *a.Count > 0 {
			s.arrivals = append(s.arrivals, arrival{at: at, count: *a.Count})
		}
	}
	slices.SortStableFunc(s.arrivals, func(a, b arrival) int { return cmp.Compare(a.at, b.at) })
	s.match()
	return s
}

// alike is by how much a past order's time of day may miss that of an arrival, beyond the nearest one.
const alike = 45 * model.Minute

// match gives each arrival the past orders that came at about its time of day, or at an unknown one.
func (s *sampler) match() {
	p := s.problem
	var always, timed []int32
	came, midnight := make([]model.Duration, len(p.Forecast.History)), p.Now.Midnight(p.Zone)
	for i := range int32(len(came)) {
		if at := p.Forecast.History[i].ReadyAt; at.IsZero() {
			always = append(always, i)
		} else {
			came[i], timed = at.Next(midnight, p.Zone).Sub(midnight), append(timed, i)
		}
	}
	for i := range s.arrivals {
		a := &s.arrivals[i]
		a.like = slices.Clip(always)
		clock, nearest := a.at.Sub(a.at.Midnight(p.Zone)), model.Duration(model.Never)
		gap := func(past int32) model.Duration { return max(came[past]-clock, clock-came[past]) }
		for _, past := range timed {
			nearest = min(nearest, gap(past))
		}
		for _, past := range timed {
			if gap(past) <= nearest+alike {
				a.like = append(a.like, past)
			}
		}
	}
}

// draw returns the orders of one future, with every count multiplied. It takes the arrivals
// until a time, and later ones for as long as it has fewer than enough orders. It stops at most.
func (s *sampler) draw(times int64, until model.Time, enough, most int) (orders []model.Order) {
	p := s.problem
	for i, a := range s.arrivals {
		ready := a.at.Add(notice(p))
		if ready > until && len(orders) >= enough && a.at > s.arrivals[max(i-1, 0)].at {
			break
		}
		count := (times*int64(a.count) + int64(s.random.Below(int32(model.Unit)))) / int64(model.Unit)
		for range min(int(count), most-len(orders)) {
			order := p.Forecast.History[s.random.Pick(a.like)].Arriving(sampledID, a.at, p.Zone)
			order.ReadyAt = model.At(ready)
			orders = append(orders, order)
		}
	}
	return orders
}

func demandsOf(orders []model.Order) []model.Demand {
	demands := make([]model.Demand, len(orders))
	for i := range orders {
		demands[i] = model.Demand{Order: &orders[i], Quantity: orders[i].Quantity}
	}
	return demands
}
