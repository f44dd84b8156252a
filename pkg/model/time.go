package model

import (
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // regions name their zones, and small images have no zone files
)

// Time is an instant, in milliseconds since 1970 began in UTC.
type Time int64

// Never is later than any time that input can name, yet far enough below the type's limit that
// sums cannot overflow.
const Never Time = 1 << 44

// TimeOf converts from the standard library's time.
func TimeOf(t time.Time) Time { return Time(t.UnixMilli()) }

// In converts to the standard library's time in a zone.
func (t Time) In(zone *time.Location) time.Time { return time.UnixMilli(int64(t)).In(zone) }

// Add returns the time d later.
func (t Time) Add(d Duration) Time { return t + Time(d) }

// Sub returns the time that passes from earlier to t.
func (t Time) Sub(earlier Time) Duration { return Duration(t - earlier) }

// Midnight returns the start of t's calendar day in a zone.
func (t Time) Midnight(zone *time.Location) Time {
	return fromWallClock(t.date(zone), zone)
}

// MarshalText writes RFC 3339 in UTC.
func (t Time) MarshalText() ([]byte, error) { return t.In(time.UTC).MarshalText() }

// AppendText is MarshalText into a buffer.
func (t Time) AppendText(to []byte) ([]byte, error) { return t.In(time.UTC).AppendText(to) }

// UnmarshalText reads RFC 3339.
func (t *Time) UnmarshalText(text []byte) error {
	var parsed time.Time
	err := parsed.UnmarshalText(text)
	*t = TimeOf(parsed)
	return err
}

// wallClock returns what a zone's clocks show at t, counted as if they showed UTC.
func (t Time) wallClock(zone *time.Location) Time {
	_, offset := t.In(zone).Zone()
	return t.Add(Duration(offset) * Second)
}

// date returns what a zone's clocks showed when t's day began. West of Greenwich that can be negative.
func (t Time) date(zone *time.Location) Time {
	const day = Time(Day)
	reading := t.wallClock(zone)
	return reading - (reading%day+day)%day
}

// fromWallClock undoes wallClock. A reading that a change to summer time skips is taken with the
// offset from before the change, and of one that occurs twice the first is taken, as in RFC 5545.
// time.Date leaves both cases unspecified.
func fromWallClock(reading Time, zone *time.Location) Time {
	offsetAt := func(t Time) Duration { return t.wallClock(zone).Sub(t) }
	before, after := reading.Add(-offsetAt(reading.Add(-Day))), reading.Add(-offsetAt(reading.Add(Day)))
	if before.wallClock(zone) != reading && after.wallClock(zone) == reading {
		return after
	}
	return before
}

// Stamp is a time as a user wrote it: with an offset, or without one and so in the region's zone.
// It stays unresolved because the region's settings may arrive after it. The zero Stamp is absent.
type Stamp struct {
	at   Time
	form stampForm
}

type stampForm uint8

const (
	absent stampForm = iota
	absolute
	local
)

// At returns the Stamp of an instant.
func At(t Time) Stamp { return Stamp{t, absolute} }

// IsZero reports whether the Stamp is absent.
func (s Stamp) IsZero() bool { return s.form == absent }

// Or resolves the Stamp in a zone, or returns fallback if it is absent.
func (s Stamp) Or(fallback Time, zone *time.Location) Time {
	switch s.form {
	case absent:
		return fallback
	case local:
		return fromWallClock(s.at, zone)
	default:
		return s.at
	}
}

// after reports whether s is later than other in every zone.
func (s Stamp) after(other Stamp) bool {
	return !s.IsZero() && s.form == other.form && s.at > other.at
}

// MarshalText writes RFC 3339, in UTC or, as it was given, without an offset.
func (s Stamp) MarshalText() ([]byte, error) { return s.AppendText(nil) }

// AppendText is MarshalText into a buffer.
func (s Stamp) AppendText(to []byte) ([]byte, error) {
	to, err := s.at.AppendText(to)
	if err == nil && s.form == local {
		to = to[:len(to)-len("Z")]
	}
	return to, err
}

// UnmarshalText reads RFC 3339. The offset and the seconds may be left out, and a space may stand
// for the T.
func (s *Stamp) UnmarshalText(text []byte) error {
	t, form := readUsualTime(text)
	if form == absent {
		t, form = readAnyTime(text)
	}
	if form == absent {
		return fmt.Errorf("must be a time such as 2026-03-02T08:00:00-05:00, not %q", excerpt(text))
	}
	if year := t.UTC().Year(); year < 1970 || year > 2199 {
		return fmt.Errorf("must lie in the years 1970 to 2199, but is %q", excerpt(text))
	}
	*s = Stamp{TimeOf(t), form}
	return nil
}

// readUsualTime reads RFC 3339, or that without an offset and fractions, and allocates nothing.
func readUsualTime(text []byte) (t time.Time, form stampForm) {
	const bare = len("2006-01-02T15:04:05")
	var withZone [bare + 1]byte
	if form = absolute; len(text) == bare {
		text, form = append(append(withZone[:0], text...), 'Z'), local
	}
	if t.UnmarshalText(text) != nil {
		return t, absent
	}
	return t, form
}

func readAnyTime(text []byte) (time.Time, stampForm) {
	spelled := strings.Replace(strings.ToUpper(strings.TrimSpace(string(text))), " ", "T", 1)
	for _, try := range [...]struct {
		layout string
		form   stampForm
	}{
		{time.RFC3339, absolute}, {"2006-01-02T15:04:05.999", local},
		{"2006-01-02T15:04Z07:00", absolute}, {"2006-01-02T15:04", local},
		{"2006-01-02T15:04:05Z0700", absolute},
	} {
		if t, err := time.Parse(try.layout, spelled); err == nil {
			return t, try.form
		}
	}
	return time.Time{}, absent
}
