// Package instance turns a problem into the flat integers that the search works on.
//
// Demands become jobs, each of which rides on one trip. Shifts that are interchangeable form a
// class, so that a thousand idle vans cost the search no more than one. Jobs and depots are places,
// numbered in that order. Times are milliseconds, distances metres, and costs are in a unit chosen
// for each instance, as fine as cannot overflow.
//
// An Instance is only read once a search has begun, so threads share it.
package instance

import (
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/timetable"
)

// None stands for no job, shift, class or vehicle.
const None = -1

// Never is the end of whatever has none.
const Never = int64(model.Never)

// Job is goods for one stop: a whole demand, or a part of one that no vehicle can carry whole.
type Job struct {
	Size        int64 // in the first dimension
	Open, Close int64 // bound the start of service
	Service     int64
	Ready       int64  // its trip leaves no earlier
	Allowed     []bool // by class; nil if all are
	Home        int32  // the vehicle that serves it without MoveCost; None if that is every one
	Level       int32  // the rank of its priority; 0 is the highest
	Demand      int32  // in the problem
	Share       int32  // of its demand, by [Share]
	FirstDay    int32  // the lowest DayRank of the classes that could serve it alone
	Remoteness  int32  // the length of the drive to it from the depot of such a class
	Stranded    bool   // no class could serve it alone, and no detour can change that
}

// Class is what interchangeable shifts have in common.
type Class struct {
	Shifts   []int32 // in the problem's order
	Depot    int32   // a place
	Capacity []int64 // by dimension
	// Start is the earliest departure and End the latest return.
	Start, End int64
	Reload     int64
	Trips      int32 // that one shift may be given
	// Running is set if the shifts have underway or frozen trips. Their span then runs on from
	// Since, the last return, however late a further trip leaves.
	Running bool
	Since   int64
	Day     int64
	DayRank int32 // among the days of all classes, at most MaxDayRank
	Rates
}

// Shift is one shift of the problem, at the same index.
type Shift struct {
	Class   int32 // None if it can be given no trip
	Rank    int32 // within Class.Shifts
	Vehicle int32 // the index of the vehicle's first shift
}

// Instance is a problem prepared for the search.
type Instance struct {
	Problem *model.Problem
	// Committed has, for each shift, the trips that the search cannot change.
	Committed  []timetable.Route
	Violations []model.Violation

	Jobs    []Job
	Classes []Class
	Shifts  []Shift
	// Vehicles gives the index of each vehicle's first shift.
	Vehicles map[model.ID]int32
	Levels   int // of priority
	// DemandsWithJobs leaves out those that must wait, or that no vehicle can carry.
	DemandsWithJobs int

	// MoreDimensions is the number of dimensions after the first, whose sizes MoreSizes gives.
	MoreDimensions int
	// Timed is set if times can make a route infeasible or change its cost.
	Timed bool
	// Released is set if some job is not ready by the time that some shift starts.
	Released bool
	// Reloads is set if some shift may be given several trips.
	Reloads bool
	// Selective is set if some job does not allow every class.
	Selective bool
	MoveCost  int64

	quantities []model.Quantity // by job
	moreSizes  []int64
	unit       float64 // the money that one unit of cost is worth
	travel
}

// New prepares a problem, in time linear in its size.
func New(p *model.Problem) *Instance {
	in := &Instance{Problem: p, MoreDimensions: max(len(p.Dimensions)-1, 0)}
	in.Committed, in.Violations = timetable.Commit(p)
	depots := in.addClasses()
	in.addJobs()
	in.addPlaces(depots)
	in.surveyJobs()
	in.scaleCosts()
	return in
}

// Quantity returns a job's goods in all the dimensions of its demand.
func (in *Instance) Quantity(job int32) model.Quantity { return in.quantities[job] }

// MoreSizes returns a job's sizes in the dimensions after the first.
func (in *Instance) MoreSizes(job int32) []int64 {
	return in.moreSizes[int(job)*in.MoreDimensions:][:in.MoreDimensions]
}

// Carries reports whether a class may serve a job and has room for it on an empty trip.
func (in *Instance) Carries(class, job int32) bool {
	j, capacity := &in.Jobs[job], in.Classes[class].Capacity
	if j.Size > capacity[0] || j.Allowed != nil && !j.Allowed[class] {
		return false
	}
	for d, size := range in.MoreSizes(job) {
		if size > capacity[d+1] {
			return false
		}
	}
	return true
}

// surveyJobs finds out what each job can hope for, and whether time matters at all.
func (in *Instance) surveyJobs() {
	start := Never
	for c := range in.Classes {
		in.Timed, start = in.Timed || in.Classes[c].End < Never, min(start, in.Classes[c].Start)
		in.Reloads = in.Reloads || in.Classes[c].Trips > 1
	}
	for job := range int32(len(in.Jobs)) {
		j := &in.Jobs[job]
		in.Timed, in.Released = in.Timed || j.Close < Never, in.Released || j.Ready > start
		in.Selective = in.Selective || j.Allowed != nil
		carried, reached := false, false
		for class := range int32(len(in.Classes)) {
			c := &in.Classes[class]
			if reached && c.DayRank >= j.FirstDay || !in.Carries(class, job) {
				continue
			}
			carried = true
			if out := in.Leg(c.Depot, job); c.Reaches(j, out, in.Leg(job, c.Depot)) {
				reached, j.FirstDay, j.Remoteness = true, c.DayRank, out.Length
			}
			if reached && j.FirstDay == 0 {
				break
			}
		}
		j.Stranded = !reached && (!carried || !in.Measured)
	}
}

// Reaches reports whether a shift has the time and the roads to serve a job alone.
func (c *Class) Reaches(j *Job, out, back Leg) bool {
	start := max(max(c.Start, j.Ready)+int64(out.Duration), j.Open)
	return !out.Closed() && !back.Closed() && start <= j.Close && start+j.Service+int64(back.Duration) <= c.End
}

// Simple reports whether the first dimension, times and lengths alone decide where a job fits and
// what it costs there.
func (in *Instance) Simple() bool {
	return !in.Holes && in.MoreDimensions == 0 && in.MoveCost == 0 && !in.Selective
}
