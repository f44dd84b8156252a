package model

import (
	"fmt"
	"time"
)

// Date is a calendar day, counted from 1970-01-01. Its JSON form is as in "2026-03-02".
type Date int32

// DateOf returns the day on which an instant falls in a zone.
func DateOf(t Time, zone *time.Location) Date { return Date(t.date(zone) / Time(Day)) }

// Start returns when the day begins in a zone.
func (d Date) Start(zone *time.Location) Time { return fromWallClock(Time(d)*Time(Day), zone) }

// String gives the day as in "2026-03-02".
func (d Date) String() string { return d.Start(time.UTC).In(time.UTC).Format(time.DateOnly) }

// MarshalText writes the day as String does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads a day as String writes it.
func (d *Date) UnmarshalText(text []byte) error {
	t, err := time.Parse(time.DateOnly, string(text))
	if err != nil {
		return fmt.Errorf("must be a date such as 2026-03-02, not %q", excerpt(text))
	}
	*d = DateOf(TimeOf(t), time.UTC)
	return nil
}
