package search

import "math/bits"

// random is SplitMix64. The standard library does not promise that its derived values stay the same
// between releases, and plans must.
type random struct{ state uint64 }

func (r *random) next() uint64 {
	r.state += 0x9e3779b97f4a7c15
	z := r.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// below returns a number from 0 to n-1.
func (r *random) below(n int32) int32 { return int32(r.next() >> 32 * uint64(n) >> 32) }

func (r *random) percent(chance int32) bool { return r.below(100) < chance }

func (r *random) pick(list []int32) int32 { return list[r.below(int32(len(list)))] }

func (r *random) shuffle(list []int32) {
	for i := int32(len(list)) - 1; i > 0; i-- {
		j := r.below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

// exponential draws from the exponential distribution with a given mean.
func (r *random) exponential(mean int64) int64 {
	const ln2 = 45426 // in fixed point
	return times(mean, (32*one-log2(r.next()>>32+1))*ln2>>fractionBits)
}

// Fractions are fixed-point numbers.
const (
	fractionBits = 16
	one          = 1 << fractionBits
)

// times multiplies a number by a fraction. Neither may be negative.
func times(n, fraction int64) int64 {
	high, low := bits.Mul64(uint64(n), uint64(fraction))
	return int64(high<<(64-fractionBits) | low>>fractionBits)
}

// Between two powers of two, the logarithm and its inverse are a straight line bent by a parabola.
// That is off by less than one percent, which annealing cannot tell.
const bend = 22500

// log2 returns the logarithm of a positive integer as a fraction.
func log2(n uint64) int64 {
	whole := bits.Len64(n) - 1
	rest := int64(n << (64 - whole) >> (64 - fractionBits))
	return int64(whole)*one + rest + rest*(one-rest)*bend>>(2*fractionBits)
}

// halved returns n divided by two to the power of a fraction that is not negative.
func halved(n, power int64) int64 {
	rest := one - power%one
	return times(n, one+rest-rest*(one-rest)*bend>>(2*fractionBits)) >> (power/one + 1)
}
