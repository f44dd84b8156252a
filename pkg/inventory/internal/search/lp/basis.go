package lp

import "math/bits"

// basis is an upper triangular matrix, and the pivots since. The rows are renumbered as slots. A basis of a
// network is triangular, and one of these programs nearly so: the few other columns, its spikes, are pivoted in.
type basis struct {
	head          []int32 // by slot: its column
	slotOf, rowOf []int32
	inverse       []float64 // of the diagonal
	above, beside lists     // the other entries, by column and by row

	etas       []eta
	etaEntries []Entry
	etasAt     []uint64 // by slot: the groups of etas that have it
	spikes     int
	wasted     int // work on etas that refactoring would have saved
	factorings int
	scratch    factoring
}

type lists struct {
	starts  []int32
	entries []Entry
}

func (l *lists) of(i int) []Entry { return l.entries[l.starts[i]:l.starts[i+1]] }

// eta is a pivot: the entering column in terms of the basis before it.
type eta struct {
	slot, from, to int32
	inverse        float64
}

func newBasis(m int) basis {
	return basis{
		head: make([]int32, m), slotOf: make([]int32, m), rowOf: make([]int32, m), inverse: make([]float64, m), etasAt: make([]uint64, m),
		above: lists{starts: make([]int32, m+1)}, beside: lists{starts: make([]int32, m+2)},
	}
}

// group returns the bit of an eta. Several share one, so a bit only says that they are worth a look.
func group(eta int) uint64 { return 1 << (eta & 63) }

func (b *basis) push(slot int32, column []Entry) {
	e, bit := eta{slot: slot, from: int32(len(b.etaEntries))}, group(len(b.etas))
	for _, in := range column {
		if b.etasAt[in.At] |= bit; in.At == slot {
			e.inverse = 1 / in.Value
		} else {
			b.etaEntries = append(b.etaEntries, in)
		}
	}
	e.to = int32(len(b.etaEntries))
	b.etas = append(b.etas, e)
}

func (b *basis) truncate(etas int) {
	if etas == len(b.etas) {
		return
	}
	for i := etas; i < min(len(b.etas), 64); i++ {
		e := b.etas[i]
		b.etasAt[e.slot] &^= group(i)
		for _, in := range b.etaEntries[e.from:e.to] {
			b.etasAt[in.At] &^= group(i)
		}
	}
	b.etas, b.etaEntries = b.etas[:etas], b.etaEntries[:b.etas[etas].from]
}

// forward expresses a column in terms of the basis, and returns its work.
func (b *basis) forward(v *vector) (work int) {
	for w := len(v.used) - 1; w >= 0; w-- {
		for word := v.used[w]; word != 0; {
			bit := bits.Len64(word) - 1
			i := w<<6 | bit
			if x := float64(v.values[i] * b.inverse[i]); x != 0 {
				v.values[i] = x
				for _, e := range b.above.of(i) {
					v.add(e.At, -float64(e.Value*x))
				}
			}
			word, work = v.used[w]&(1<<bit-1), work+4
		}
	}
	for i := range b.etas {
		e := &b.etas[i]
		if v.values[e.slot] == 0 {
			continue
		}
		x := float64(v.values[e.slot] * e.inverse)
		v.values[e.slot] = x
		for _, in := range b.etaEntries[e.from:e.to] {
			v.add(in.At, -float64(in.Value*x))
		}
		work += b.charge(i)
	}
	b.wasted += len(b.etas) - b.spikes
	return work + len(v.used) + len(b.etas)/2
}

func (b *basis) charge(eta int) int {
	work := int(b.etas[eta].to-b.etas[eta].from) + 4
	if eta >= b.spikes {
		b.wasted += work
	}
	return work
}

// backward turns costs of the basic columns into duals, and returns its work.
func (b *basis) backward(v *vector) (work int) {
	var groups uint64
	for w, word := range v.used {
		for ; word != 0; word &= word - 1 {
			groups |= b.etasAt[w<<6|bits.TrailingZeros64(word)]
		}
	}
	for i := len(b.etas) - 1; i >= 0; i-- {
		if groups&group(i) == 0 {
			continue
		}
		e := &b.etas[i]
		y := v.values[e.slot]
		for _, in := range b.etaEntries[e.from:e.to] {
			y -= float64(in.Value * v.values[in.At])
		}
		if v.values[e.slot] = 0; y != 0 {
			v.add(e.slot, float64(y*e.inverse))
			groups |= b.etasAt[e.slot]
		}
		work += b.charge(i)
	}
	for w := range v.used {
		for word := v.used[w]; word != 0; {
			bit := bits.TrailingZeros64(word)
			i := w<<6 | bit
			if y := float64(v.values[i] * b.inverse[i]); y != 0 {
				v.values[i] = y
				for _, e := range b.beside.of(i) {
					v.add(e.At, -float64(e.Value*y))
				}
			}
			word, work = v.used[w]&^(2<<bit-1), work+4
		}
	}
	return work + len(v.used) + len(b.etas)/2
}
