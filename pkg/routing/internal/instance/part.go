package instance

import "slices"

// Portion is what a Part has of one job.
type Portion struct {
	Job       int32
	Due       int64
	MostParts int32
}

// Part returns an instance of only some jobs, numbered as they are listed, in which only some shifts
// can be given trips. Shifts and classes keep their numbers. The part is not tabulated.
func (in *Instance) Part(portions []Portion, shifts []int32) *Instance {
	part := *in
	part.Tabulated, part.Lengths, part.Durations = false, Matrix{}, Matrix{}
	jobs := make([]int32, len(portions))
	for i := range portions {
		jobs[i] = portions[i].Job
	}
	part.selectJobs(jobs)
	for i := range portions {
		j := &part.Jobs[i]
		j.Due, j.MostParts, j.Visits = portions[i].Due, portions[i].MostParts, min(j.Visits, portions[i].MostParts)
	}
	part.numberVisits()
	part.Classes, part.Shifts = slices.Clone(in.Classes), slices.Clone(in.Shifts)
	for i := range part.Shifts {
		part.Shifts[i].Class = None
	}
	for c := range part.Classes {
		part.Classes[c].Shifts = nil
		part.Classes[c].Depot += int32(len(jobs) - len(in.Jobs))
	}
	for _, shift := range shifts {
		class := in.Shifts[shift].Class
		c := &part.Classes[class]
		part.Shifts[shift].Class, part.Shifts[shift].Rank = class, int32(len(c.Shifts))
		c.Shifts = append(c.Shifts, shift)
	}
	return &part
}

// selectJobs keeps some jobs, which must include their mates, and numbers them as they are listed.
func (in *Instance) selectJobs(jobs []int32) {
	whole, numbers := *in, make([]int32, len(in.Jobs))
	in.Jobs, in.places = pick(whole.Jobs, jobs), pick(whole.places, jobs)
	in.amounts = make([]int64, 0, len(jobs)*(in.MoreDimensions+1))
	for i, job := range jobs {
		in.amounts, numbers[job] = append(in.amounts, whole.Amounts(job)...), int32(i)
	}
	for i := range in.Jobs {
		if j := &in.Jobs[i]; j.Mate != None {
			j.Mate = numbers[j.Mate]
		}
	}
	in.numberVisits()
}

func pick[T any](all []T, indexes []int32) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}
