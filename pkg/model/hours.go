package model

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
)

// Hours say when a vehicle works: once, between two timestamps, or daily, between two times of day.
type Hours struct {
	Start Boundary  `json:"start,omitzero"`
	End   Boundary  `json:"end,omitzero"`   // a time of day not after Start is on the next day
	Days  []Weekday `json:"days,omitempty"` // on which a daily shift starts; all if empty
}

// IsZero reports whether the vehicle is always available.
func (h Hours) IsZero() bool { return h.Start.IsZero() && h.End.IsZero() && len(h.Days) == 0 }

// Daily reports whether the shift repeats.
func (h Hours) Daily() bool { return h.Start.daily || h.End.daily || len(h.Days) > 0 }

// Validate refuses a mix of timestamps and times of day, and an end before the start.
func (h Hours) Validate() error {
	switch dated := !h.Start.stamp.IsZero() || !h.End.stamp.IsZero(); {
	case dated && len(h.Days) > 0:
		return Within("days", errors.New("needs start and end as times of day, such as 07:00"))
	case dated && h.Daily():
		return errors.New("must have start and end both as timestamps or both as times of day")
	case h.Start.stamp.after(h.End.stamp):
		return Within("end", errors.New("must not be before the start"))
	default:
		return Within("days", limit.Entries(len(h.Days), limit.Days))
	}
}

// Period is a stretch of time.
type Period struct{ Start, End Time }

// Periods yields in order the shifts that end at or after from. Daily ones go on for good, and
// follow the zone's clocks through a change to summer time. A single shift that has no start is
// given the midnight before from, and one that has no end is given Never.
func (h Hours) Periods(from Time, zone *time.Location) iter.Seq[Period] {
	return func(yield func(Period) bool) {
		if !h.Daily() {
			once := Period{h.Start.stamp.Or(from.Midnight(zone), zone), h.End.stamp.Or(Never, zone)}
			if once.End >= max(from, once.Start) {
				yield(once)
			}
			return
		}
		opens, closes := h.Start.sinceMidnight, h.End.sinceMidnight
		if closes <= opens {
			closes += Day
		}
		for date := from.date(zone).Add(-Day); ; date = date.Add(Day) {
			if len(h.Days) > 0 && !slices.Contains(h.Days, Weekday(date.In(time.UTC).Weekday())) {
				continue
			}
			shift := Period{fromWallClock(date.Add(opens), zone), fromWallClock(date.Add(closes), zone)}
			if shift.End >= max(from, shift.Start) && !yield(shift) {
				return
			}
		}
	}
}

// Boundary is a timestamp or a time of day, such as one end of a shift. The zero Boundary is absent.
type Boundary struct {
	stamp         Stamp
	sinceMidnight Duration
	daily         bool
}

// On returns a Boundary at one instant.
func On(t Time) Boundary { return Boundary{stamp: At(t)} }

// EveryDay returns a Boundary at a time of day.
func EveryDay(sinceMidnight Duration) Boundary {
	return Boundary{sinceMidnight: sinceMidnight, daily: true}
}

// IsZero reports whether the Boundary is absent.
func (b Boundary) IsZero() bool { return b == Boundary{} }

// MarshalText writes a timestamp or a time of day.
func (b Boundary) MarshalText() ([]byte, error) {
	if !b.daily {
		return b.stamp.MarshalText()
	}
	s := b.sinceMidnight
	return fmt.Appendf(nil, "%02d:%02d:%02d", int64(s/Hour), int64(s%Hour/Minute), int64(s%Minute/Second)), nil
}

// UnmarshalText reads a timestamp, or a time of day from 00:00 to 24:00 with or without seconds.
func (b *Boundary) UnmarshalText(text []byte) error {
	spelled := strings.TrimSpace(string(text))
	if len(spelled) > len("00:00:00") {
		*b = Boundary{}
		return b.stamp.UnmarshalText(text)
	}
	if spelled == "24:00" || spelled == "24:00:00" {
		*b = EveryDay(Day)
		return nil
	}
	for _, layout := range [...]string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, spelled); err == nil {
			*b = EveryDay(Duration(t.Hour())*Hour + Duration(t.Minute())*Minute + Duration(t.Second())*Second)
			return nil
		}
	}
	return fmt.Errorf("must be a time of day such as 07:00, or a timestamp, not %q", spelled)
}

// Weekday is a day of the week. Its JSON form is "mon" to "sun".
type Weekday time.Weekday

// MarshalText writes the first three letters of the English name.
func (d Weekday) MarshalText() ([]byte, error) {
	return []byte(strings.ToLower(time.Weekday(d).String()[:3])), nil
}

// UnmarshalJSON is UnmarshalText, but refuses null, which would otherwise be read as Sunday.
func (d *Weekday) UnmarshalJSON(text []byte) error {
	if name, err := jsontext.AppendUnquote(nil, text); err == nil {
		text = name
	}
	return d.UnmarshalText(text)
}

// UnmarshalText reads the English name or its first three letters, in any case.
func (d *Weekday) UnmarshalText(text []byte) error {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if name := day.String(); strings.EqualFold(string(text), name) || strings.EqualFold(string(text), name[:3]) {
			*d = Weekday(day)
			return nil
		}
	}
	return fmt.Errorf("must be one of mon, tue, wed, thu, fri, sat and sun, not %q", excerpt(text))
}
