// Package stowage decides which product goes into which compartment.
package stowage

import (
	"math/bits"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Set has a bit for each compartment of a Hold.
type Set = uint32

// Hold is the compartments of one kind of vehicle, largest first.
type Hold struct {
	// Dimensions are those that the compartments limit.
	Dimensions []string

	compartments []model.Compartment
	capacity     [][]int64 // by compartment and dimension
	twins        Set       // those that are just like the one before them
}

// NewHold returns nil for a vehicle without compartments.
func NewHold(compartments []model.Compartment) *Hold {
	if len(compartments) == 0 {
		return nil
	}
	h := &Hold{compartments: slices.Clone(compartments)}
	var sum model.Quantity
	for _, c := range compartments {
		sum = sum.Plus(c.Capacity)
	}
	for _, m := range sum {
		h.Dimensions = append(h.Dimensions, m.Dimension)
	}
	compare := func(a, b model.Compartment) int {
		if order := slices.Compare(h.Amounts(b.Capacity), h.Amounts(a.Capacity)); order != 0 {
			return order
		}
		return slices.Compare(b.Products, a.Products) // a choosy one is used before one that takes all
	}
	slices.SortStableFunc(h.compartments, compare)
	for i, c := range h.compartments {
		if h.capacity = append(h.capacity, h.Amounts(c.Capacity)); i > 0 && compare(h.compartments[i-1], c) == 0 {
			h.twins |= 1 << i
		}
	}
	return h
}

// Amounts returns a quantity in the hold's dimensions.
func (h *Hold) Amounts(q model.Quantity) []int64 {
	amounts := make([]int64, len(h.Dimensions))
	for d, dimension := range h.Dimensions {
		amounts[d] = int64(q.Of(dimension))
	}
	return amounts
}

// Taking returns the compartments that may hold a product.
func (h *Hold) Taking(product model.ID) (set Set) {
	for i, c := range h.compartments {
		if c.Takes(product) {
			set |= 1 << i
		}
	}
	return set
}

// Room returns what some compartments hold together in one dimension.
func (h *Hold) Room(set Set, d int) (room int64) {
	for ; set != 0; set &= set - 1 {
		room += h.capacity[bits.TrailingZeros32(set)][d]
	}
	return room
}

// Cargo is all that a trip carries of one product.
type Cargo struct {
	Allowed Set
	Need    []int64 // by dimension: the most that is on board at once
	Given   Set     // the result
}

// Assign gives each cargo compartments that hold it, and reports whether it could. The problem is
// as hard as bin covering, so it gives up after so many tries; the few compartments of a real
// vehicle need far fewer than a thousand.
func (h *Hold) Assign(cargo []Cargo, tries int) bool {
	a := assigner{h, cargo, tries}
	return a.next(0, ^Set(0))
}

type assigner struct {
	*Hold
	cargo []Cargo
	tries int
}

// next assigns the cargo from one on.
func (a *assigner) next(first int, free Set) bool {
	if first == len(a.cargo) {
		return true
	}
	for d := range a.Dimensions {
		var need int64
		var usable Set
		for i := first; i < len(a.cargo); i++ {
			need, usable = need+a.cargo[i].Need[d], usable|a.cargo[i].Allowed
		}
		if need > a.Room(usable&free, d) {
			return false
		}
	}
	a.cargo[first].Given = 0
	return a.cover(first, a.cargo[first].Allowed&free, free)
}

// cover adds compartments to one cargo, out of some candidates, until they hold it.
func (a *assigner) cover(i int, candidates, free Set) bool {
	c := &a.cargo[i]
	covered := true
	for d, need := range c.Need {
		if a.Room(c.Given|candidates, d) < need {
			return false
		}
		covered = covered && a.Room(c.Given, d) >= need
	}
	if covered {
		return a.next(i+1, free)
	}
	for passed := Set(0); candidates != 0 && a.tries > 0; {
		one := candidates & -candidates
		candidates &^= one
		// Of compartments that are alike, only the first that is free need be tried.
		if one&a.twins == 0 || passed&(one>>1) == 0 {
			a.tries--
			if c.Given |= one; a.cover(i, candidates, free&^one) {
				return true
			}
			c.Given &^= one
		}
		passed |= one
	}
	return false
}
