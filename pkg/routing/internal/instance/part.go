package instance

import "slices"

// Part returns an instance of only some jobs, numbered as they are listed, in which only some shifts
// can be given trips. Shifts and classes keep their numbers. The part is not tabulated.
func (in *Instance) Part(jobs, shifts []int32) *Instance {
	part := *in
	part.Tabulated, part.Lengths, part.Durations = false, Matrix{}, Matrix{}
	part.selectJobs(jobs)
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

// selectJobs keeps some jobs, and numbers them as they are listed.
func (in *Instance) selectJobs(jobs []int32) {
	whole := *in
	in.Jobs, in.quantities = pick(whole.Jobs, jobs), pick(whole.quantities, jobs)
	in.places = append(pick(whole.places, jobs), whole.places[len(whole.Jobs):]...)
	in.moreSizes = make([]int64, 0, len(jobs)*in.MoreDimensions)
	for _, job := range jobs {
		in.moreSizes = append(in.moreSizes, whole.MoreSizes(job)...)
	}
}

func pick[T any](all []T, indexes []int32) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}
