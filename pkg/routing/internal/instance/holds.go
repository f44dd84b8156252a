package instance

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Side says with which others a job may share a trip, while some are held.
type Side int8

// The sides. A Sent job and a Kept one never share a trip.
const (
	Either Side = iota
	Sent
	Kept
)

// PromisedPriority is above all that users give. An order has it once it has let a departure pass,
// so that no newcomer can take the trip that it was made to wait for.
const PromisedPriority = MaxPriority + 1

// Priority returns that of an order under a hold, which may be nil.
func Priority(p *model.Problem, order *model.Order, held *model.Held) int {
	if held != nil && model.TimeOf(held.Since) < p.Now {
		return PromisedPriority
	}
	return order.Priority
}

// Held returns the hold of a demand, or nil.
func (in *Instance) Held(demand int32) *model.Held {
	if in.holds == nil {
		return nil
	}
	return in.holds[demand]
}

// Waits reports whether a job's hold still keeps it from leaving.
func (in *Instance) Waits(job int32) bool {
	held := in.Held(in.Jobs[job].Demand)
	return held != nil && model.TimeOf(held.Until) > in.Problem.Now
}

// Hold keeps a job from leaving before a time. If held is nil it lifts the hold, unless the job has
// already waited: that is then only cut short.
func (in *Instance) Hold(job int32, held *model.Held) {
	p, j := in.Problem, &in.Jobs[job]
	if in.holds == nil {
		in.holds = make([]*model.Held, len(p.Demands))
	}
	if was := in.holds[j.Demand]; held == nil && was != nil && model.TimeOf(was.Since) < p.Now {
		held = &model.Held{Since: was.Since, Until: min(model.TimeOf(was.Until), p.Now).In(p.Zone), Saving: was.Saving}
	}
	in.holds[j.Demand], j.Side = held, Either
	ready := p.Demands[j.Demand].Order.ReadyAt.Or(0, p.Zone)
	if held != nil {
		ready = max(ready, model.TimeOf(held.Until))
	}
	j.Ready, in.Released = in.inWave(ready), in.Released || ready > p.Now
	if j.Mate != None {
		in.Jobs[j.Mate].Ready = j.Ready
	}
}

// Release lifts all holds.
func (in *Instance) Release() {
	for job := range int32(len(in.Jobs)) {
		in.Hold(job, nil)
	}
}

// inWave puts a time off to a wave, if all classes have the same.
func (in *Instance) inWave(ready model.Time) int64 {
	if ready <= in.Problem.Now {
		return int64(ready)
	}
	return int64(in.waves.Next(ready))
}

// surveyWaves finds the classes whose waves segments cannot express. Those know only of a first
// departure that is as early as the goods allow.
func (in *Instance) surveyWaves() {
	p := in.Problem
	if len(in.Classes) == 0 {
		return
	}
	first := in.Classes[0].Terms.Waves
	alike := !slices.ContainsFunc(in.Classes, func(c Class) bool { return !c.Terms.Waves.Same(first) })
	if alike {
		in.waves = first
	}
	released := !alike && (p.Forecast != nil || slices.ContainsFunc(p.Demands, func(d model.Demand) bool { return d.Order.ReadyAt.Or(0, p.Zone) > p.Now }))
	for i := range in.Classes {
		c := &in.Classes[i]
		if c.Terms.Waves != nil && (released || c.Trips > 1 || c.Limited || c.Kind.Cost.PerHour > 0) {
			c.Odd, in.Odd = true, true
		}
	}
}

// Separate keeps the jobs that an assignment sends from joining those that are held. Without the
// orders to come, the later trips look emptier than they will be. Solutions must be made after it.
func (in *Instance) Separate(a Assignment) {
	for job := range int32(len(in.Jobs)) {
		if in.Waits(job) && !in.Jobs[job].Compound() {
			in.Jobs[job].Side, in.Sided = Kept, true
		}
	}
	if in.Sided {
		in.send(a)
	}
}

// Seal keeps the demands from one on off the trips that an assignment sends, as if those had left.
// Solutions must be made after it.
func (in *Instance) Seal(a Assignment, firstDemand int) {
	for job := range in.Jobs {
		if j := &in.Jobs[job]; int(j.Demand) >= firstDemand {
			j.Side, in.Sided = Kept, true
		}
	}
	in.send(a)
}

// Mingle undoes Separate.
func (in *Instance) Mingle() {
	for job := range in.Jobs {
		in.Jobs[job].Side = Either
	}
}

// Belated reports whether a stop is on a later day than its job could have.
func (in *Instance) Belated(stop Stop) bool {
	return in.Classes[in.Shifts[stop.Shift].Class].DayRank > in.Jobs[stop.Job].FirstDay
}

// send marks the jobs on the first day's trips that no hold delays.
func (in *Instance) send(a Assignment) {
	for route := range a.Routes() {
		for trip := range route.Trips() {
			if in.Classes[in.Shifts[trip[0].Shift].Class].DayRank > 0 || slices.ContainsFunc(trip, func(stop Stop) bool { return in.Waits(stop.Job) }) {
				break
			}
			for _, stop := range trip {
				if j := &in.Jobs[stop.Job]; !j.Compound() {
					j.Side = Sent
				}
			}
		}
	}
}

// LastDeparture returns when a class could leave at the latest to serve a job alone, with some time to spare
// and even a soft window kept, or zero if it cannot at all. It is model.Never if nothing bounds it.
func (in *Instance) LastDeparture(class, job int32, spare model.Duration) model.Time {
	c, j := &in.Classes[class], &in.Jobs[job]
	out, back, closes := in.Leg(c.Depot, job), in.Leg(job, c.Depot), j.Close
	if order := in.Problem.Demands[j.Demand].Order; order.LateCost != nil {
		closes = int64(in.Problem.Window(order).End)
	}
	switch {
	case in.Carries(class, job) < j.Least || !c.Reaches(j, out, back):
		return 0
	case closes == Never && c.End == Never:
		return model.Never
	default:
		return c.Terms.Waves.Last(model.Time(min(closes, c.End-int64(back.Duration)-j.Service) - int64(out.Duration)).Add(-spare))
	}
}
