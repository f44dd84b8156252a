package model

import "time"

// Duration is a length of time in milliseconds. Its JSON form is seconds.
type Duration int64

// Common durations.
const (
	Second Duration = 1000
	Minute          = 60 * Second
	Hour            = 60 * Minute
	Day             = 24 * Hour
)

// Distance is a length in metres, which is also its JSON form.
type Distance int64

// Kilometre is a thousand metres.
const Kilometre Distance = 1000

// Amount is a load in thousandths of its dimension's unit. Its JSON form is whole units.
type Amount int64

// Unit is one whole unit of any dimension.
const Unit Amount = 1000

// Money is millionths of the user's currency. Its JSON form is a plain decimal.
type Money int64

// Coin is one whole unit of currency.
const Coin Money = 1_000_000

var (
	seconds = scale{perUnit: float64(Second), max: 366 * 24 * 3600}
	metres  = scale{perUnit: 1, max: 9e15} // a trip may be many times as long as a leg
	amounts = scale{perUnit: float64(Unit), max: 1e10, exact: true}
	money   = scale{perUnit: float64(Coin), max: 9e12}
)

// MarshalJSON writes seconds.
func (d Duration) MarshalJSON() ([]byte, error) { return seconds.append(nil, int64(d)), nil }

// UnmarshalJSON reads seconds, rounded to a millisecond, up to a year.
func (d *Duration) UnmarshalJSON(text []byte) error { return unmarshalFixed(d, seconds, text) }

// String gives the duration to the second, as in "1h5m0s".
func (d Duration) String() string {
	return (time.Duration(d) * time.Millisecond).Round(time.Second).String()
}

// UnmarshalJSON reads metres, rounded to a whole one.
func (d *Distance) UnmarshalJSON(text []byte) error { return unmarshalFixed(d, metres, text) }

// MarshalJSON writes whole units.
func (a Amount) MarshalJSON() ([]byte, error) { return amounts.append(nil, int64(a)), nil }

// UnmarshalJSON reads whole units with up to three decimals.
func (a *Amount) UnmarshalJSON(text []byte) error { return unmarshalFixed(a, amounts, text) }

// String gives whole units.
func (a Amount) String() string { return string(amounts.append(nil, int64(a))) }

// MarshalJSON writes a plain decimal.
func (m Money) MarshalJSON() ([]byte, error) { return money.append(nil, int64(m)), nil }

// UnmarshalJSON reads a decimal, rounded to six places.
func (m *Money) UnmarshalJSON(text []byte) error { return unmarshalFixed(m, money, text) }

// String gives a plain decimal.
func (m Money) String() string { return string(money.append(nil, int64(m))) }
