package inventory

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// ledger has quantities by who holds them, and good.
type ledger map[pair]balance

// balance knows how much has passed through it, since its error grows with that. One allowance for a whole
// problem would let a huge stock in one place hide shortages in all others.
type balance struct{ units, turnover float64 }

func (l ledger) add(key pair, units float64) {
	l[key] = balance{l[key].units + units, l[key].turnover + math.Abs(units)}
}

func (b balance) within(least, most float64) bool {
	slack := 1e-4 + 1e-6*b.turnover
	return b.units >= least-slack && b.units <= most+slack
}

// sums adds up lots, which must be above zero.
func sums(lots []Lot) (ledger, error) {
	sum := ledger{}
	for _, l := range lots {
		if !(l.Quantity > 0) || math.IsInf(l.Quantity, 0) {
			return nil, fmt.Errorf("%v of %q at %q is no quantity", l.Quantity, l.Good, l.Place)
		}
		sum.add(pair{l.Place, l.Good}, l.Quantity)
	}
	return sum, nil
}

// matches holds a plan's list to the ledger.
func (l ledger) matches(what string, lots []Lot) error {
	stated, err := sums(lots)
	if err != nil {
		return err
	}
	for _, key := range slices.Concat(inOrder(stated), inOrder(l)) {
		if units := stated[key].units; !l[key].within(units, units) {
			return fmt.Errorf("the %s of %q at %q is given as %v, but is %v", what, key[1], key[0], units, l[key].units)
		}
	}
	return nil
}

// inOrder keeps the first fault the same from run to run.
func inOrder[T any](m map[pair]T) []pair {
	return slices.SortedFunc(maps.Keys(m), func(a, b pair) int { return slices.Compare(a[:], b[:]) })
}
