package instance

import "iter"

// Stop is one visit to a job.
type Stop struct {
	Shift, Job int32
	Units      int64 // of the job's goods
	Opens      bool  // a trip begins with it
}

// Assignment says which jobs each shift serves, in what sequence and on which trips. The stops of a
// shift stand together, and the first of them opens a trip.
type Assignment []Stop

// Routes yields the stops of each shift that has any.
func (a Assignment) Routes() iter.Seq[Assignment] {
	return a.split(func(previous, next *Stop) bool { return previous.Shift != next.Shift })
}

// Trips yields the stops of each trip.
func (a Assignment) Trips() iter.Seq[Assignment] {
	return a.split(func(_, next *Stop) bool { return next.Opens })
}

func (a Assignment) split(between func(previous, next *Stop) bool) iter.Seq[Assignment] {
	return func(yield func(Assignment) bool) {
		for first, end := 0, 1; first < len(a); end++ {
			if end == len(a) || between(&a[end-1], &a[end]) {
				if !yield(a[first:end]) {
					return
				}
				first = end
			}
		}
	}
}
