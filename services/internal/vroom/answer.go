package vroom

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Answer is VROOM's output.
type Answer struct {
	Code       int          `json:"code"`
	Summary    summary      `json:"summary"`
	Unassigned []unassigned `json:"unassigned"`
	Routes     []route      `json:"routes"`
}

// Refusal is VROOM's output for bad input.
func Refusal(cause error) any {
	const badInput = 2
	return struct {
		Code  int    `json:"code"`
		Error string `json:"error"`
	}{badInput, cause.Error()}
}

// totals are those of a route, or of all routes.
type totals struct {
	Cost        int64      `json:"cost"`
	Delivery    amounts    `json:"delivery,omitempty"`
	Amount      amounts    `json:"amount,omitempty"` // the older name of Delivery
	Pickup      amounts    `json:"pickup,omitempty"`
	Setup       int64      `json:"setup"`
	Service     int64      `json:"service"`
	Duration    int64      `json:"duration"`
	WaitingTime int64      `json:"waiting_time"`
	Priority    int64      `json:"priority"`
	Distance    *int64     `json:"distance,omitzero"`
	Violations  []struct{} `json:"violations"`
}

type summary struct {
	Routes     int `json:"routes"`
	Unassigned int `json:"unassigned"`
	totals
	ComputingTimes struct {
		Loading int64 `json:"loading"`
		Solving int64 `json:"solving"`
		Routing int64 `json:"routing"`
	} `json:"computing_times"`
}

type unassigned struct {
	ID            identifier `json:"id"`
	Type          string     `json:"type"`
	Description   string     `json:"description,omitzero"`
	Location      *point     `json:"location,omitzero"`
	LocationIndex *whole     `json:"location_index,omitzero"`
}

type route struct {
	Vehicle     identifier `json:"vehicle"`
	Description string     `json:"description,omitzero"`
	totals
	Steps    []step `json:"steps"`
	Geometry string `json:"geometry,omitzero"`
}

type step struct {
	Type          string      `json:"type"`
	ID            *identifier `json:"id,omitzero"`
	Job           *identifier `json:"job,omitzero"` // the older name of a task's ID
	Description   string      `json:"description,omitzero"`
	Location      *point      `json:"location,omitzero"`
	LocationIndex *whole      `json:"location_index,omitzero"`
	Arrival       int64       `json:"arrival"`
	WaitingTime   int64       `json:"waiting_time"`
	Setup         int64       `json:"setup"`
	Service       int64       `json:"service"`
	Duration      int64       `json:"duration"`
	Distance      *int64      `json:"distance,omitzero"`
	Load          amounts     `json:"load,omitempty"`
	Violations    []struct{}  `json:"violations"`
}

// Answer restates a valid plan for the file's problem. It fails if the plan breaks a rule of VROOM's.
func (f *File) Answer(plan *model.Plan) (*Answer, error) {
	answer, faults := f.answer(f.itineraries(plan))
	if len(faults) > 0 {
		return nil, fmt.Errorf("the plan breaks VROOM's rules, which is a bug in Waybill:\n%w", errors.Join(faults...))
	}
	times := &answer.Summary.ComputingTimes
	times.Loading, times.Solving = f.loaded.Sub(f.began).Milliseconds(), time.Since(f.loaded).Milliseconds()
	return answer, nil
}

func (f *File) answer(itineraries []itinerary) (a *Answer, faults []error) {
	a = &Answer{Summary: summary{totals: f.newTotals()}}
	served := map[*task]bool{}
	for _, it := range itineraries {
		depart, visits, late := it.schedule()
		r := f.routeOf(it, depart, visits)
		for _, err := range append(it.breaches(visits, r.Steps), late) {
			if err != nil {
				faults = append(faults, fmt.Errorf("vehicle %d: %w", it.id, err))
			}
		}
		for _, c := range it.calls {
			served[c.task] = true
		}
		a.Routes = append(a.Routes, r)
		a.Summary.add(&r.totals)
	}
	for _, t := range f.tasks {
		if !served[t] {
			a.Unassigned = append(a.Unassigned, unassigned{t.id, t.kind, t.description, t.at, t.index})
		}
	}
	a.Summary.Routes, a.Summary.Unassigned = len(a.Routes), len(a.Unassigned)
	return a, faults
}

func (f *File) newTotals() totals {
	t := totals{Delivery: make(amounts, f.dimensions), Pickup: make(amounts, f.dimensions), Distance: new(int64(0))}
	t.Amount = t.Delivery
	for _, p := range f.profiles {
		if !p.hasDistances() {
			t.Distance = nil
		}
	}
	return t
}

func (t *totals) add(other *totals) {
	t.Cost, t.Setup, t.Service = t.Cost+other.Cost, t.Setup+other.Setup, t.Service+other.Service
	t.Duration, t.WaitingTime, t.Priority = t.Duration+other.Duration, t.WaitingTime+other.WaitingTime, t.Priority+other.Priority
	t.Delivery.add(other.Delivery, 1)
	if t.Pickup.add(other.Pickup, 1); t.Distance != nil {
		*t.Distance += *other.Distance
	}
}

// routeOf cuts times to whole seconds, and takes durations from what is left, so that they add up.
func (f *File) routeOf(it itinerary, depart ticks, visits []visit) route {
	r := route{Vehicle: it.id, Description: it.description, totals: f.newTotals()}
	load, first, last := make(amounts, f.dimensions), it.start, it.end
	for _, c := range it.calls {
		if c.task == nil {
			continue
		}
		if first, last = cmp.Or(first, &c.task.spot), cmp.Or(it.end, &c.task.spot); c.task.kind == jobStep {
			load.add(c.task.delivery, 1)
		}
	}
	var sum leg
	var onLeg int64 // metres, up to a break
	add := func(s step) {
		if s.Duration, s.Load = r.Duration, slices.Clone(load); r.Distance != nil {
			s.Distance, *r.Distance = new(sum.distance+onLeg), sum.distance
		}
		r.Steps = append(r.Steps, s)
	}
	left := depart.seconds()
	add(step{Type: startStep, Location: first.at, LocationIndex: first.index, Arrival: left})
	for _, v := range visits {
		s := step{Arrival: v.arrive.seconds(), WaitingTime: v.start.seconds() - v.arrive.seconds(), Setup: v.setup, Service: v.service}
		driven := s.Arrival - left
		switch t := v.task; {
		case v.rest != nil:
			s.Type, s.ID, s.Description = breakStep, &v.rest.id, v.rest.description
			if length := (ticks(v.leg.duration) * it.pace()).seconds(); length > 0 {
				onLeg += int64(math.Round(float64(driven) * float64(v.leg.distance) / float64(length)))
			}
		case t != nil:
			s.Type, s.ID, s.Job, s.Description, s.Location, s.LocationIndex = t.kind, &t.id, &t.id, t.description, t.at, t.index
			load.add(t.pickup, 1)
			load.add(t.delivery, -1)
			r.Pickup.add(t.pickup, 1)
			r.Delivery.add(t.delivery, 1)
			r.Priority += t.priority
		default:
			s.Type, s.Location, s.LocationIndex = endStep, last.at, last.index
		}
		if v.rest == nil {
			sum, onLeg = leg{duration: sum.duration + v.leg.duration, distance: sum.distance + v.leg.distance, cost: sum.cost + v.leg.cost}, 0
		}
		r.Duration, r.WaitingTime, r.Setup, r.Service = r.Duration+driven, r.WaitingTime+s.WaitingTime, r.Setup+s.Setup, r.Service+s.Service
		left = s.Arrival + s.WaitingTime + s.Setup + s.Service
		add(s)
	}
	if r.Cost = it.fixed + f.price(it.vehicle, sum, &r.totals); f.geometry {
		r.Geometry = polyline(r.Steps)
	}
	return r
}

// price returns a route's cost, less the fixed one. VROOM rounds it from the stated duration if the
// file has any window or break, and otherwise cuts it from the sum that its search uses.
func (f *File) price(v *vehicle, sum leg, stated *totals) int64 {
	const hour, km = 3600, 1000
	tasks := float64(stated.Setup+stated.Service) * float64(v.perTaskHour)
	switch {
	case v.profile.Costs != nil:
		return sum.cost + int64(tasks/hour)
	case f.timed:
		return int64(math.Round(float64(stated.Duration)*float64(v.perHour)/hour+float64(sum.distance)*float64(v.perKm)/km)) + int64(tasks/hour)
	}
	perTick := math.Round(1 / v.speedFactor * float64(second) * float64(v.perHour))
	travel := float64(perTick*float64(sum.duration)) + float64(float64(sum.distance)*float64(v.perKm*hour*int64(second)/km))
	return int64(travel/float64(hour*second)) + int64(tasks/hour)
}

// polyline encodes the steps' locations in Google's format, to five decimals.
func polyline(steps []step) string {
	var text []byte
	var previous [2]int64
	for _, s := range steps {
		if s.Location == nil {
			continue
		}
		for axis, degrees := range [2]float64{s.Location[1], s.Location[0]} {
			units := int64(math.Round(degrees * 1e5))
			change := units - previous[axis]
			previous[axis] = units
			bits := change<<1 ^ change>>63
			for ; bits >= 32; bits >>= 5 {
				text = append(text, byte(bits&31|32)+63)
			}
			text = append(text, byte(bits)+63)
		}
	}
	return string(text)
}
