package instance

import (
	"math"
	"slices"
)

// Tree is a vantage-point tree over the jobs. It needs no coordinates, only legs.
//
// The jobs are numbered in the tree's order, so a subtree is a range. Its first job is the vantage
// point, the nearer half of the others follows, and then the farther half.
type Tree struct {
	in     *Instance
	radius []int64 // by vantage point: the gap that parts the two halves
}

const leafSize = 8

// gap measures how far apart two jobs are, alike in both directions.
func (in *Instance) gap(a, b int32) int64 {
	gap := in.Leg(a, b).Length
	if in.Measured {
		gap = min(gap, in.Leg(b, a).Length)
	}
	return int64(gap)
}

// A ranked job is a gap and a job in one sortable number.
const jobBits = 28

func rank(gap int64, job int32) int64 { return gap<<jobBits | int64(job) }
func jobOf(ranked int64) int32        { return int32(ranked & (1<<jobBits - 1)) }

// Arrange renumbers the jobs so that near ones mostly have near numbers, which also keeps the legs
// that a search step reads close together in memory. It must come before all use of job numbers.
func (in *Instance) Arrange() *Tree {
	tree := &Tree{in, make([]int64, len(in.Jobs))}
	order := make([]int64, len(in.Jobs))
	for job := range order {
		order[job] = int64(job)
	}
	tree.build(order, 0)
	jobs := make([]int32, len(order))
	for i, ranked := range order {
		jobs[i] = jobOf(ranked)
	}
	in.selectJobs(jobs)
	return tree
}

func (t *Tree) build(order []int64, offset int) {
	if len(order) <= leafSize {
		return
	}
	// The job farthest from the last vantage point lies on the rim, from where cuts are straightest.
	last := len(order) - 1
	order[0], order[last] = order[last], order[0]
	vantage, others := jobOf(order[0]), order[1:]
	for i, ranked := range others {
		others[i] = rank(t.in.gap(vantage, jobOf(ranked)), jobOf(ranked))
	}
	slices.Sort(others)
	half := len(others) / 2
	t.radius[offset] = others[half] >> jobBits
	t.build(others[:half], offset+1)
	t.build(others[half:], offset+1+half)
}

// Neighbours finds up to width neighbours of each job. It returns nil if stop says to give up. It
// may miss some where a table breaks the triangle inequality.
func (t *Tree) Neighbours(width int, stop func() bool) *Neighbours {
	jobs := len(t.in.Jobs)
	width = max(min(width, jobs-1), 0)
	n := &Neighbours{width, make([]int32, jobs*width)}
	q := query{Tree: t, nearest: make([]int64, width)}
	for q.job = 0; int(q.job) < jobs && width > 0; q.job++ {
		if q.job%64 == 0 && stop() {
			return nil
		}
		for i := range q.nearest {
			q.nearest[i] = math.MaxInt64
		}
		q.found = 0
		q.visit(0, int32(jobs))
		for i, ranked := range q.nearest {
			n.Of(q.job)[i] = jobOf(ranked)
		}
	}
	return n
}

type query struct {
	*Tree
	job     int32
	nearest []int64 // ranked, in order
	found   int
}

func (q *query) visit(first, end int32) {
	if end-first <= leafSize {
		for other := first; other < end; other++ {
			q.offer(other)
		}
		return
	}
	beyond := q.offer(first) - q.radius[first]
	middle := first + 1 + (end-first-1)/2
	if beyond < 0 {
		q.visit(first+1, middle)
		if q.reaches(-beyond) {
			q.visit(middle, end)
		}
		return
	}
	q.visit(middle, end)
	if q.reaches(beyond) {
		q.visit(first+1, middle)
	}
}

// reaches reports whether a job at a gap could still be a neighbour.
func (q *query) reaches(gap int64) bool {
	return gap < q.nearest[len(q.nearest)-1]>>jobBits
}

// offer lists another job if it is near enough, and returns its gap.
func (q *query) offer(other int32) int64 {
	gap := q.in.gap(q.job, other)
	ranked, at := rank(gap, other), min(q.found, len(q.nearest)-1)
	if other == q.job || ranked >= q.nearest[at] {
		return gap
	}
	for ; at > 0 && q.nearest[at-1] > ranked; at-- {
		q.nearest[at] = q.nearest[at-1]
	}
	q.nearest[at] = ranked
	q.found++
	return gap
}
