package sizing

import "math/bits"

// random is SplitMix64, whose values no release of Go can change.
type random uint64

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// below returns a number from 0 to n-1.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

// exponential returns about -scale*log2(u), for a uniform u.
func (r *random) exponential(scale int64) int64 {
	z := r.next()
	return scale * (int64(bits.LeadingZeros64(z))<<8 | int64(z&255)) >> 8
}

func pick[T any](r *random, items []T) T { return items[r.below(len(items))] }

func shuffle[T any](r *random, items []T) {
	for i := range items {
		j := r.below(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}
