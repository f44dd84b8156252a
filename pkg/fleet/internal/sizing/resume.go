package sizing

import (
	"context"
	"slices"
)

// resume notes the vehicles that the changes since an earlier plan touch. If a few customers have lost their
// places, it first tries to make room in the earlier fleet: a vehicle that is added and filled is hard to drop.
func (s *search) resume(ctx context.Context, o Options) {
	const few, tries = 3, 6
	var best incumbent
	best.offer(s.state)
	constructed := best.places
	s.clear()
	s.restore(o)
	s.touched = slices.Clone(o.Touched)
	s.touch(o.From, s.places)
	if s.unserved-best.score.unserved <= few {
		s.fleetStays = true
		for s.unserved > best.score.unserved && s.steps < tries && (o.Steps == 0 || s.steps < o.Steps/2) && ctx.Err() == nil {
			s.step(ctx)
			s.steps++
		}
		s.fleetStays = false
		best.offer(s.state)
	}
	s.touch(o.From, constructed)
	s.load(best.places)
}

// touch adds the vehicles that customers have left or joined.
func (s *search) touch(from, to []Place) {
	for c, at := range to {
		if at != from[c] {
			s.touched = append(s.touched, at.Vehicle, from[c].Vehicle)
		}
	}
	slices.Sort(s.touched)
	s.touched = slices.Compact(s.touched)
}

// preferTouched puts touched vehicles first among the open ones, in some of the first few steps.
func (s *search) preferTouched(most int) {
	const fading = 6 // steps after which half of them do
	if len(s.touched) == 0 || !s.fleetStays && s.below(int(min(s.steps, 1<<20))+fading) >= fading {
		return
	}
	s.random.Shuffle(s.touched)
	first := 0
	for _, v := range s.touched[:min(most, len(s.touched))] {
		if i := slices.Index(s.open, v); i >= 0 {
			s.open[first], s.open[i] = v, s.open[first]
			first++
		}
	}
}
