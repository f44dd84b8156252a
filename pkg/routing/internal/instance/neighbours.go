package instance

import "slices"

// Neighbours lists the nearest jobs of each job, nearest first.
type Neighbours struct {
	width int
	lists []int32
}

// Of returns a job's neighbours.
func (n *Neighbours) Of(job int32) []int32 { return n.lists[int(job)*n.width:][:n.width] }

// Neighbours finds up to width neighbours of each job of a tabulated instance. Jobs whose windows
// keep them from following each other count as farther apart. It returns nil if stop says to give up.
func (in *Instance) Neighbours(width int, stop func() bool) *Neighbours {
	jobs := len(in.Jobs)
	width = max(min(width, jobs-1), 0)
	n := &Neighbours{width, make([]int32, jobs*width)}
	ranked := make([]int64, jobs)
	for job := int32(0); int(job) < jobs && width > 0; job++ {
		if job%64 == 0 && stop() {
			return nil
		}
		in.rankFrom(job, ranked)
		ranked[job] = ranked[jobs-1]
		for i, other := range least(ranked[:jobs-1], width) {
			n.Of(job)[i] = jobOf(other)
		}
	}
	return n
}

// rankFrom ranks every job by how well it could come just before or after one.
func (in *Instance) rankFrom(job int32, ranked []int64) {
	if !in.Timed {
		to, from := in.Lengths.Rows(job)
		for other := range ranked {
			ranked[other] = rank(int64(min(to[other], from[other])), int32(other))
		}
		return
	}
	to, from := in.Durations.Rows(job)
	j := &in.Jobs[job]
	for other := range ranked {
		o := &in.Jobs[other]
		ranked[other] = rank(min(strain(o, int64(to[other]), j), strain(j, int64(from[other]), o), NoRoad), int32(other))
	}
}

// strain is a drive, plus parts of the waiting and the lateness that it cannot avoid.
func strain(from *Job, drive int64, to *Job) int64 {
	wait := max(to.Open-drive-from.Service-from.Close, 0)
	late := max(from.Open+from.Service+drive-to.Close, 0)
	return drive + wait/8 + late/2
}

// least returns the k least of some distinct numbers in order, and shuffles the others.
func least(numbers []int64, k int) []int64 {
	for rest, wanted := numbers, k; wanted > 0 && wanted < len(rest); {
		last := len(rest) - 1
		rest[last/2], rest[last] = rest[last], rest[last/2]
		pivot, below := rest[last], 0
		for i, n := range rest[:last] {
			rest[i], rest[below] = rest[below], n
			below += int(uint64(n-pivot) >> 63)
		}
		rest[last], rest[below] = rest[below], pivot
		if below >= wanted {
			rest = rest[:below]
		} else {
			rest, wanted = rest[below+1:], wanted-below-1
		}
	}
	slices.Sort(numbers[:k])
	return numbers[:k]
}
