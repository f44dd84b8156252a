package mip

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// ErrRefused is in the error for a problem that a method does not take on.
var ErrRefused = errors.New("the problem is refused")

// Refuse returns an error that names a rule, if a problem has it.
func Refuse(has bool, rule string) error {
	if !has {
		return nil
	}
	return fmt.Errorf("%w, since it cannot keep to %s", ErrRefused, rule)
}

// RefuseDuties refuses the rules by which goods must be moved or made. A method that never goes back on a
// choice would run into them.
func RefuseDuties(n *network.Network) error {
	var stock, made bool
	for _, stores := range n.Stores {
		for _, s := range stores {
			stock, made = stock || slices.Max(s.Min) > 0, made || slices.Max(s.MinMade) > 0
		}
	}
	return cmp.Or(Refuse(n.NoShortage, "no_shortage"), Refuse(stock, "a min of stocks"), Refuse(made, "a min of production"))
}
