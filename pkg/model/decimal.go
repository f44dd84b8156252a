package model

import (
	"fmt"
	"math"
	"strconv"
)

// scale describes how a JSON decimal maps to a fixed-point integer.
type scale struct {
	perUnit float64 // integer steps in one unit of the JSON form
	max     float64 // the largest value, in units of the JSON form
	exact   bool    // refuse a value that would have to be rounded
}

// parse reads a non-negative JSON number. Null reads as zero, like an absent field.
func (s scale) parse(text []byte) (int64, error) {
	if string(text) == "null" {
		return 0, nil
	}
	value, err := strconv.ParseFloat(string(text), 64)
	switch {
	case err != nil && !math.IsInf(value, 0):
		return 0, fmt.Errorf("must be a number, not %s", excerpt(text))
	case value < 0:
		return 0, fmt.Errorf("must not be negative, but is %s", excerpt(text))
	case value > s.max:
		return 0, fmt.Errorf("must be at most %.0f, but is %s", s.max, excerpt(text))
	}
	steps := float64(value * s.perUnit)
	whole := math.Round(steps)
	// Senders that compute in floating point write 0.30000000000000004 for 0.3.
	if s.exact && math.Abs(steps-whole) > 1e-6+float64(whole*1e-14) {
		return 0, fmt.Errorf("has more than three decimals: %s; round it or use a smaller unit", excerpt(text))
	}
	return int64(whole), nil
}

func (s scale) append(to []byte, steps int64) []byte {
	return strconv.AppendFloat(to, float64(steps)/s.perUnit, 'f', -1, 64)
}

func unmarshalFixed[T ~int64](into *T, s scale, text []byte) error {
	steps, err := s.parse(text)
	*into = T(steps)
	return err
}

// excerpt shortens input that an error message quotes.
func excerpt(text []byte) string {
	const most = 40
	if runes := []rune(string(text[:min(len(text), 4*most+4)])); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return string(text)
}
