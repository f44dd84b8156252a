package instance

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Eligible reports whether a demand's pin, depots and skills allow a shift.
func Eligible(d *model.Demand, shift *model.Shift) bool {
	return (d.Pin == "" || d.Pin == shift.Vehicle) && FromDepot(d.Order, shift) && Skilled(d.Order, shift)
}

// FromDepot reports whether an order may be served from a shift's depot.
func FromDepot(order *model.Order, shift *model.Shift) bool {
	return len(order.Depots) == 0 || slices.Contains(order.Depots, shift.Depot.ID)
}

// Skilled reports whether a shift's vehicle has all the skills of an order.
func Skilled(order *model.Order, shift *model.Shift) bool {
	for _, skill := range order.Skills {
		if !slices.Contains(shift.Type.Skills, skill) {
			return false
		}
	}
	return true
}

// addJobs makes jobs of all the demands that are due and that some vehicle could carry.
func (in *Instance) addJobs() {
	p := in.Problem
	in.Jobs = make([]Job, 0, len(p.Demands))
	in.quantities = make([]model.Quantity, 0, len(p.Demands))
	levels := in.rankPriorities()
	access := map[string][]bool{}
	for i := range p.Demands {
		d := &p.Demands[i]
		window, ready := p.Window(d.Order), d.Order.ReadyAt.Or(0, p.Zone)
		if max(ready, window.Start) >= p.Horizon || window.Start > window.End {
			continue
		}
		job := Job{
			Open: int64(window.Start), Close: int64(window.End), Service: int64(d.Order.Service), Ready: int64(ready),
			Allowed: in.allowed(d, access), Home: None, Level: levels[d.Order.Priority], Demand: int32(i), Share: WholeShare,
		}
		if p.MoveCost > 0 {
			if vehicle, known := in.Vehicles[d.Published]; known {
				job.Home = vehicle
			}
		}
		carrier, before := in.carrier(d), len(in.Jobs)
		switch {
		case carrier == nil:
		case Holds(p, carrier, d.Quantity):
			in.addJob(job, d.Quantity)
		default:
			for _, part := range Cut(p, carrier, d.Quantity) {
				job.Share = Share(part, d.Quantity)
				in.addJob(job, part)
			}
		}
		in.DemandsWithJobs += min(len(in.Jobs)-before, 1)
	}
}

func (in *Instance) addJob(job Job, quantity model.Quantity) {
	for d, dimension := range in.Problem.Dimensions {
		if size := int64(quantity.Of(dimension)); d == 0 {
			job.Size = size
		} else {
			in.moreSizes = append(in.moreSizes, size)
		}
	}
	in.Jobs, in.quantities = append(in.Jobs, job), append(in.quantities, quantity)
}

// MaxPriority is the highest priority of an order.
const MaxPriority = 100

// rankPriorities returns the level of each priority that is in use.
func (in *Instance) rankPriorities() (levels [MaxPriority + 1]int32) {
	var used [MaxPriority + 1]bool
	for i := range in.Problem.Demands {
		used[in.Problem.Demands[i].Order.Priority] = true
	}
	for priority := MaxPriority; priority >= 0; priority-- {
		if used[priority] {
			levels[priority] = int32(in.Levels)
			in.Levels++
		}
	}
	return levels
}

// allowed returns the classes that are eligible for a demand. Demands with the same needs share
// one list.
func (in *Instance) allowed(d *model.Demand, known map[string][]bool) []bool {
	if d.Pin == "" && len(d.Order.Depots) == 0 && len(d.Order.Skills) == 0 {
		return nil
	}
	var buffer [64]byte
	key := append(appendIDs(appendIDs(buffer[:0], d.Order.Skills), d.Order.Depots), d.Pin...)
	allowed, found := known[string(key)]
	if !found {
		allowed = make([]bool, len(in.Classes))
		for c := range allowed {
			allowed[c] = Eligible(d, &in.Problem.Shifts[in.Classes[c].Shifts[0]])
		}
		known[string(key)] = allowed
	}
	return allowed
}

// carrier returns the type of an eligible vehicle that holds a demand whole, even if it is busy.
// Failing that it returns the largest eligible one that can take a trip, or nil.
func (in *Instance) carrier(d *model.Demand) *model.Vehicle {
	p := in.Problem
	var largest *model.Vehicle
	for c := range in.Classes {
		shift := &p.Shifts[in.Classes[c].Shifts[0]]
		switch {
		case !Eligible(d, shift):
		case Holds(p, shift.Type, d.Quantity):
			return shift.Type
		case largest == nil || Larger(p, shift.Type, largest, d.Quantity):
			largest = shift.Type
		}
	}
	for i := range p.Shifts {
		if shift := &p.Shifts[i]; in.Shifts[i].Class == None && Holds(p, shift.Type, d.Quantity) && Eligible(d, shift) {
			return shift.Type
		}
	}
	return largest
}
