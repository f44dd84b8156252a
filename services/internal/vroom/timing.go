package vroom

import (
	"fmt"
	"sort"

	"github.com/waybill-planner/waybill/pkg/model"
)

// ticks are hundredths of a second, in which VROOM counts so that a speed factor loses nothing.
type ticks int64

const second ticks = 100

func (t ticks) seconds() int64 { return int64(t / second) }

func (t ticks) duration() model.Duration {
	return model.Duration(t) * (model.Second / model.Duration(second))
}

// opening returns the first time, from some time on, that lies within a window.
func opening(windows []window, from ticks) (start ticks, possible bool) {
	for _, w := range windows {
		if from <= ticks(w.end)*second || w.end == always.end {
			return max(from, ticks(w.start)*second), true
		}
	}
	return from, false
}

// itinerary is what one vehicle does, in sequence.
type itinerary struct {
	*vehicle
	calls []call
}

// call is a task, a break or, with neither, the end of the route.
type call struct {
	task *task
	rest *rest
}

// visit is a call with its leg and its times.
type visit struct {
	call
	leg            leg   // that leads to it or, for a break, that it lies on
	setup, service int64 // seconds
	arrive, start  ticks // the setup follows the start
}

// visits lays out an itinerary, with its end and without times.
func (it itinerary) visits() []visit {
	visits := make([]visit, len(it.calls)+1)
	here, onLeg := it.start, 0
	for i := range visits {
		v, to := &visits[i], it.end
		if i < len(it.calls) {
			v.call = it.calls[i]
		}
		if v.rest != nil {
			v.service = v.rest.service
			continue
		}
		if v.task != nil {
			to, v.service = &v.task.spot, v.task.service.on(it.vehicle)
			if here == nil || here.place != to.place {
				v.setup = v.task.setup.on(it.vehicle)
			}
		}
		for l := it.profile.leg(here, to); onLeg <= i; onLeg++ {
			visits[onLeg].leg = l
		}
		here = to
	}
	return visits
}

// drive times the visits, each as early as it can be, and returns the first that is too late.
func (it itinerary) drive(visits []visit, depart ticks) (late *visit) {
	now, driven, pace := depart, ticks(0), it.pace()
	for i := range visits {
		v := &visits[i]
		ahead, possible := ticks(v.leg.duration)*pace-driven, false
		switch {
		case v.rest != nil: // the vehicle drives on until the break may begin
			v.start, possible = opening(v.rest.windows, now)
			v.arrive = min(v.start, now+ahead)
			driven += v.arrive - now
		case v.task != nil:
			v.arrive, driven = now+ahead, 0
			v.start, possible = opening(v.task.windows, v.arrive)
		default:
			v.arrive = now + ahead
			v.start, possible = opening([]window{it.hours}, v.arrive)
		}
		if now = v.start + ticks(v.setup+v.service)*second; !possible && late == nil {
			late = v
		}
	}
	return late
}

// schedule times a route as VROOM does: it ends as early as it can, and leaves as late as that
// allows. The error tells of the first window that it misses.
func (it itinerary) schedule() (depart ticks, visits []visit, err error) {
	depart, visits = ticks(it.hours.start)*second, it.visits()
	if late := it.drive(visits, depart); late != nil {
		return depart, visits, late.lateness()
	}
	end := &visits[len(visits)-1].arrive
	earliest := *end
	depart += ticks(sort.Search(int(earliest-depart), func(delay int) bool {
		return it.drive(visits, depart+ticks(delay)+1) != nil || *end > earliest
	}))
	it.drive(visits, depart)
	return depart, visits, nil
}

func (v *visit) lateness() error {
	at := float64(v.arrive) / float64(second)
	switch {
	case v.rest != nil:
		return fmt.Errorf("break %d cannot start before %.2f, when its time_windows have closed", v.rest.id, at)
	case v.task != nil:
		return fmt.Errorf("%v cannot start before %.2f, when its time_windows have closed", v.task.taskName, at)
	default:
		return fmt.Errorf("it cannot end before %.2f, when its time_window has closed", at)
	}
}
