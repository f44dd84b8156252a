// Package hold decides which orders leave with the next trips, and which wait for orders to come.
//
// It draws several futures from the forecast, and routes the known orders together with each. On its
// own every future would send other orders, since it knows what comes. Progressive hedging (Rockafellar
// and Wets, 1991) brings them to agree: a future pays for an order that it treats otherwise than the
// rest, at a price that rises for as long as it does. So a future that gains little gives way to one
// that gains much, which a vote cannot tell apart.
//
// What an order adds to the later trips of the futures is then its prize for leaving now, and searches
// of the first departure alone collect those. The one that does best on the futures decides.
//
// The futures are rough: every trip has a vehicle of its own, and drivers take no breaks. They only
// decide. The orders are then planned with the real fleet, in which a held one keeps a trip.
package hold

import (
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// Turn is a choice between two departures.
type Turn struct {
	First model.Time
	// Next is the first departure after it that further orders can join, or model.Never if there is
	// none on the same day.
	Next model.Time
}

// TurnOf returns the choice that is due, or false if no trip can leave.
func TurnOf(in *instance.Instance) (Turn, bool) {
	p, turn := in.Problem, Turn{Next: model.Never}
	var waves bool
	if turn.First, waves = departure(in, p.Now.Add(notice(p))); turn.First == model.Never {
		return turn, false
	}
	after := turn.First + 1
	if !waves {
		// Orders that are about to arrive are waited for in any case. So a hold can be renewed before it ends.
		if at := nextArrival(p, after); at <= turn.First.Add(model.Grace) {
			turn.First = at
		}
		after = turn.First.Add(model.Grace)
	}
	if at := nextArrival(p, after); at < model.Never {
		if next, _ := departure(in, at); next < model.Never && p.DayOf(next) == p.DayOf(turn.First) {
			turn.Next = next
		}
	}
	return turn, true
}

// Lapses returns when a problem's turn may next change: as a wave goes, or orders arrive or are about to.
func Lapses(p *model.Problem) model.Time {
	if p.Forecast == nil {
		return model.Never
	}
	lapses := nextArrival(p, p.Now).Add(-notice(p))
	var depot *model.Depot
	for i := range p.Shifts {
		if p.Shifts[i].Depot == depot {
			continue
		}
		if depot = p.Shifts[i].Depot; len(depot.Waves) > 0 {
			lapses = min(lapses, depot.NextWave(p.Now.Add(notice(p)), p.Zone).Add(1-notice(p)))
			lapses = min(lapses, depot.NextWave(p.Now.Add(1-model.Grace), p.Zone).Add(model.Grace))
		} else {
			lapses = min(lapses, nextArrival(p, p.Now.Add(notice(p)+model.Grace+1)).Add(-notice(p)-model.Grace))
		}
	}
	return min(lapses, model.EveryDay(0).Next(p.Now+1, p.Zone))
}

// departure returns the first from a time on, and whether that is a wave.
func departure(in *instance.Instance, from model.Time) (first model.Time, wave bool) {
	first = model.Never
	for i := range in.Classes {
		c := &in.Classes[i]
		if at := leaves(c, from); c.DayRank == 0 && at < first {
			first, wave = at, c.Terms.Waves != nil
		}
	}
	return first, wave
}

// leaves returns a class's first departure from a time on, or model.Never.
func leaves(c *instance.Class, from model.Time) model.Time {
	if at := c.Terms.Departure(max(from, model.Time(c.Start))); int64(at) <= c.End {
		return at
	}
	return model.Never
}

// notice is how long before its departure a trip can last be changed.
func notice(p *model.Problem) model.Duration { return p.Freeze + min(p.Freeze, 1) }

// nextArrival returns the first time from one on at which orders that are still to come could leave.
func nextArrival(p *model.Problem, from model.Time) model.Time {
	next := model.Never
	for _, a := range p.Forecast.Arrivals {
		if *a.Count > 0 {
			next = min(next, a.ReadyAt.Next(max(from.Add(-notice(p)), p.Now+1), p.Zone).Add(notice(p)))
		}
	}
	return next
}

// Soonest returns when a job could leave if it were not held, or model.Never.
func Soonest(in *instance.Instance, job int32) model.Time {
	p := in.Problem
	first, _ := departure(in, max(p.Demands[in.Jobs[job].Demand].Order.ReadyAt.Or(0, p.Zone), p.Now))
	return first
}

// Expects reports whether orders are still to come that could leave by some time.
func Expects(p *model.Problem, by model.Time) bool { return nextArrival(p, p.Now) <= by }

// CanWait reports whether a job could still be served on the first day if it were held until a time, and
// its trip then left a little late. Drivers keep to a wave more closely than to a time that a plan names.
func CanWait(in *instance.Instance, job int32, until model.Time) bool {
	return serves(in, job, until, model.Minute, model.Grace)
}

// servable reports whether a job could be served on the first day at all.
func servable(in *instance.Instance, job int32) bool {
	return serves(in, job, model.Time(in.Jobs[job].Ready), 0, 0)
}

func serves(in *instance.Instance, job int32, from model.Time, spareInWaves, spareOtherwise model.Duration) bool {
	for class := range int32(len(in.Classes)) {
		c, spare := &in.Classes[class], spareOtherwise
		if c.Terms.Waves != nil {
			spare = spareInWaves
		}
		if at := leaves(c, from); c.DayRank == 0 && at < model.Never && at <= in.LastDeparture(class, job, spare) {
			return true
		}
	}
	return false
}
