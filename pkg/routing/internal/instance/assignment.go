package instance

import (
	"iter"
	"slices"
)

// Assignment says which jobs each shift serves, in what sequence and on which trips.
type Assignment struct {
	First []int32 // by shift: its first job, or None
	Next  []int32 // by job: the following one of its shift, or None
	Opens []bool  // by job: whether a trip begins with it
}

// NewAssignment returns one that serves no job.
func (in *Instance) NewAssignment() *Assignment {
	return &Assignment{
		First: slices.Repeat([]int32{None}, len(in.Shifts)),
		Next:  make([]int32, len(in.Jobs)),
		Opens: make([]bool, len(in.Jobs)),
	}
}

// Jobs yields the jobs of a shift in sequence.
func (a *Assignment) Jobs(shift int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for job := a.First[shift]; job != None && yield(job); job = a.Next[job] {
		}
	}
}

// Append puts a job at the end of a shift whose last job so far is given, or None.
func (a *Assignment) Append(shift, last, job int32, opens bool) {
	if last == None {
		a.First[shift] = job
	} else {
		a.Next[last] = job
	}
	a.Next[job], a.Opens[job] = None, opens || last == None
}

// Copy makes the assignment equal to another of the same instance.
func (a *Assignment) Copy(from *Assignment) {
	copy(a.First, from.First)
	copy(a.Next, from.Next)
	copy(a.Opens, from.Opens)
}

// Take copies the route of one shift from an assignment of another instance, given the number that
// each of its jobs has in this one.
func (a *Assignment) Take(from *Assignment, shift int32, numbers []int32) {
	a.First[shift] = None
	last := int32(None)
	for job := range from.Jobs(shift) {
		a.Append(shift, last, numbers[job], from.Opens[job])
		last = numbers[job]
	}
}
