package vroom

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Claim is an answer that a user brings, from Waybill or from VROOM. Only its sequences and costs
// are read.
type Claim struct {
	file        *File
	itineraries []itinerary
	costs       []*int64 // of the itineraries; nil where none is stated
	total       *int64
	strays      []error // steps and routes that are not the problem's
	missing     []*task
}

type claimEntry struct {
	Error   string `json:"error"`
	Summary struct {
		Cost  *int64  `json:"cost"`
		Other unknown `json:",embed"`
	} `json:"summary"`
	Unassigned list[claimedStep] `json:"unassigned"`
	Routes     list[struct {
		Vehicle *identifier       `json:"vehicle"`
		Cost    *int64            `json:"cost"`
		Steps   list[claimedStep] `json:"steps"`
		Other   unknown           `json:",embed"`
	}] `json:"routes"`
	Other unknown `json:",embed"`
}

type claimedStep struct {
	Type  string      `json:"type"`
	ID    *identifier `json:"id"`
	Job   *identifier `json:"job"`
	Other unknown     `json:",embed"`
}

// ReadAnswer reads an answer. Whatever in it is not the file's is a fault for [Claim.Check], and no
// error, so that a search can start from the answer to a problem that has changed since.
func (f *File) ReadAnswer(text []byte) (*Claim, error) {
	var e claimEntry
	switch err := event.Decode(text, &e); {
	case err != nil:
		return nil, err
	case e.Error != "":
		return nil, fmt.Errorf("this answer has no routes, but an error: %.200s", e.Error)
	case e.Routes == nil:
		return nil, fault("routes", "is required")
	}
	c, taken, idle := &Claim{file: f, total: e.Summary.Cost}, map[*task]bool{}, map[identifier]*vehicle{}
	for _, v := range f.vehicles {
		idle[v.id] = v
	}
	for i, r := range e.Routes {
		path := fmt.Sprintf("routes[%d]", i)
		if r.Vehicle == nil || r.Steps == nil {
			return nil, fault(path, "must have a vehicle and steps")
		}
		it := itinerary{vehicle: idle[*r.Vehicle]}
		if delete(idle, *r.Vehicle); it.vehicle == nil {
			c.strays = append(c.strays, fault(path, "names vehicle %d, which the problem does not have, or which has a route already", *r.Vehicle))
			continue
		}
		for j, s := range r.Steps {
			if err := f.extend(&it, s.Type, cmp.Or(s.ID, s.Job), taken); err != nil {
				c.strays = append(c.strays, model.Within(fmt.Sprintf("%s.steps[%d]", path, j), err))
			}
		}
		if it.serves() {
			c.itineraries, c.costs = append(c.itineraries, it), append(c.costs, r.Cost)
		}
	}
	for i, s := range e.Unassigned {
		if err := f.extend(&itinerary{vehicle: &vehicle{}}, cmp.Or(s.Type, jobStep), s.ID, taken); err != nil {
			c.strays = append(c.strays, model.Within(fmt.Sprintf("unassigned[%d]", i), err))
		}
	}
	c.missing = slices.DeleteFunc(slices.Clone(f.tasks), func(t *task) bool { return taken[t] })
	return c, nil
}

// Start returns the answer's routes as a plan to start a search from, or nil if it has none.
func (c *Claim) Start() *model.Plan { return sketch(c.itineraries) }

// Check holds the answer to VROOM's own rules, and not to the stricter ones of the scenario. It
// returns the answer that its sequences come to, and its faults.
func (c *Claim) Check() (*Answer, []error) {
	answer, faults := c.file.answer(c.itineraries)
	faults = slices.Concat(c.strays, faults)
	for _, t := range c.missing {
		faults = append(faults, fmt.Errorf("%v is neither on a route nor unassigned", t.taskName))
	}
	for i, r := range answer.Routes {
		if stated := c.costs[i]; stated != nil && *stated != r.Cost {
			faults = append(faults, fmt.Errorf("vehicle %d: its cost is %d, but its steps come to %d", r.Vehicle, *stated, r.Cost))
		}
	}
	if c.total != nil && *c.total != answer.Summary.Cost {
		faults = append(faults, fmt.Errorf("summary.cost is %d, but the routes come to %d", *c.total, answer.Summary.Cost))
	}
	return answer, faults
}

// breaches lists the rules, other than windows, that a route breaks.
func (it itinerary) breaches(visits []visit, steps []step) (faults []error) {
	failf := func(format string, args ...any) { faults = append(faults, fmt.Errorf(format, args...)) }
	var rests []*rest
	var travel ticks
	var distance int64
	position := map[*task]int{} // from 1
	for i, v := range visits {
		if v.rest != nil {
			rests = append(rests, v.rest)
			continue
		}
		if travel, distance = travel+ticks(v.leg.duration)*it.pace(), distance+v.leg.distance; v.leg.closed {
			failf("no road leads to step %d", i+1)
		}
		if v.task != nil {
			position[v.task] = i + 1
		}
	}
	for _, c := range it.calls {
		t := c.task
		if t != nil && !it.skilledFor(t) {
			failf("it lacks the skills for %v", t.taskName)
		}
		if t != nil && t.mate != nil && position[t.mate] == 0 {
			failf("%v is on its route, but %v is not", t.taskName, t.mate.taskName)
		} else if t != nil && t.kind == deliveryStep && position[t.mate] > position[t] {
			failf("%v comes before %v", t.taskName, t.mate.taskName)
		}
	}
	if at := slices.IndexFunc(steps, func(s step) bool { return !s.Load.within(it.capacity) }); at >= 0 {
		failf("its load after step %d is %v, but its capacity is %v", at, steps[at].Load, it.capacity)
	}
	if !slices.Equal(rests, it.breaks) {
		faults = append(faults, errors.New("it must take each of its breaks once, in the order listed"))
	}
	if int64(len(position)) > it.maxTasks {
		failf("it has %d tasks, but max_tasks is %d", len(position), it.maxTasks)
	}
	if travel > ticks(it.maxTravelTime)*second {
		failf("it travels for %.2f s, but max_travel_time is %d", float64(travel)/float64(second), it.maxTravelTime)
	}
	if distance > it.maxDistance {
		failf("it covers %d m, but max_distance is %d", distance, it.maxDistance)
	}
	return faults
}
