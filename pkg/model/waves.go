package model

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
)

// Grace is how long after a wave a trip that was due in it may still leave. Drivers are seldom on
// the second, and their reports take a while.
const Grace = 15 * Minute

// Next returns the first instant from a time on that a Boundary names, or Never.
func (b Boundary) Next(from Time, zone *time.Location) Time {
	if !b.daily {
		if at := b.stamp.Or(Never, zone); at >= from {
			return at
		}
		return Never
	}
	for date := from.date(zone).Add(-Day); ; date = date.Add(Day) {
		if at := fromWallClock(date.Add(b.sinceMidnight), zone); at >= from {
			return at
		}
	}
}

// NextWave returns the first time from one on at which a trip may leave the depot, or Never.
func (d *Depot) NextWave(from Time, zone *time.Location) Time {
	if len(d.Waves) == 0 {
		return from
	}
	next := Never
	for _, wave := range d.Waves {
		next = min(next, wave.Next(from, zone))
	}
	return next
}

// WavesWithin returns the depot's waves in a period, both ends included, earliest first.
func (d *Depot) WavesWithin(period Period, zone *time.Location) (waves []Time) {
	for _, wave := range d.Waves {
		for at := wave.Next(period.Start, zone); at <= period.End && at < Never; at = wave.Next(at+1, zone) {
			waves = append(waves, at)
		}
	}
	slices.Sort(waves)
	return slices.Compact(waves)
}

func validateWaves(waves []Boundary) error {
	if at := slices.IndexFunc(waves, Boundary.IsZero); at >= 0 {
		return Within(fmt.Sprintf("[%d]", at), errors.New("must be a time of day such as 07:00, or a timestamp"))
	}
	return limit.Entries(len(waves), limit.Waves)
}
