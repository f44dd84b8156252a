package lots

import (
	"math"
	"math/rand/v2"
)

// Package math's powers and logarithms differ between processors, and so does rand's ExpFloat64. These use
// only operations whose every bit is fixed by IEEE 754.

// power returns about base to an exponent from 0 to 1.
func power(base, exponent float64) float64 {
	result := 1.0
	for bit := 0.5; bit > 1e-4; bit = float64(bit / 2) {
		if base = math.Sqrt(base); exponent >= bit {
			result, exponent = result*base, exponent-bit
		}
	}
	return float64(result)
}

// dice makes the search's random choices.
type dice struct{ *rand.Rand }

func (d dice) between(least, most float64) float64 { return least + float64((most-least)*d.Float64()) }

// tail returns a number above 0 that is about exponentially distributed, with a mean of 1.
func (d dice) tail() float64 {
	fraction, exponent := math.Frexp(d.between(0x1p-53, 1))
	return float64(math.Ln2 * (float64(2-exponent) - fraction - fraction))
}
