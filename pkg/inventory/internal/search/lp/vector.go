package lp

import "math/bits"

// noise is a coefficient that only rounding has made.
const noise = 1e-14

// vector is mostly zero. It has a bit for each place that may not be.
type vector struct {
	values []float64
	used   []uint64
}

func newVector(n int) vector { return vector{make([]float64, n), make([]uint64, (n+63)/64)} }

func (v *vector) add(i int32, value float64) {
	v.values[i] += value
	v.used[i>>6] |= 1 << (i & 63)
}

// drain appends the entries to a list, and leaves zeros.
func (v *vector) drain(list []Entry) []Entry {
	for w, word := range v.used {
		for ; word != 0; word &= word - 1 {
			i := w<<6 | bits.TrailingZeros64(word)
			if value := v.values[i]; value > noise || value < -noise {
				list = append(list, Entry{int32(i), value})
			}
			v.values[i] = 0
		}
		v.used[w] = 0
	}
	return list
}

func (v *vector) clear() {
	for w, word := range v.used {
		for ; word != 0; word &= word - 1 {
			v.values[w<<6|bits.TrailingZeros64(word)] = 0
		}
		v.used[w] = 0
	}
}
