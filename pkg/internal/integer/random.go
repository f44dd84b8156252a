package integer

// Random is SplitMix64, and its value is its seed. The standard library does not promise that its
// derived values stay the same between releases, and plans must.
type Random uint64

// Next returns 64 random bits.
func (r *Random) Next() uint64 {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Below returns a number from 0 to n-1.
func (r *Random) Below(n int32) int32 { return int32(r.Next() >> 32 * uint64(n) >> 32) }

// Percent returns true so many times in a hundred.
func (r *Random) Percent(chance int32) bool { return r.Below(100) < chance }

// Pick returns one member of a list that is not empty.
func (r *Random) Pick(list []int32) int32 { return list[r.Below(int32(len(list)))] }

// Shuffle puts a list in random order.
func (r *Random) Shuffle(list []int32) {
	for i := int32(len(list)) - 1; i > 0; i-- {
		j := r.Below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

// Exponential draws from the exponential distribution with a given mean.
func (r *Random) Exponential(mean int64) int64 {
	const ln2 = 45426 // as a fraction
	return Times(mean, (32*One-Log2(r.Next()>>32+1))*ln2>>fractionBits)
}
