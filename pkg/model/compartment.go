package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
)

// Compartment holds one product for a whole trip. Orders of that product may share it, and an order
// may be spread over several.
//
// Compartments limit the dimensions that some compartment of the vehicle names; one that only the
// others name is zero for this one. Goods with nothing in those dimensions need no compartment. Goods
// stay in their compartment from when they are loaded until they are delivered.
type Compartment struct {
	ID       ID       `json:"id"`
	Capacity Quantity `json:"capacity"`
	Products []ID     `json:"products,omitempty"` // that it may hold; any if empty
}

// MaxCompartments is the most that one vehicle has.
const MaxCompartments = 32

// Takes reports whether the compartment may hold a product.
func (c Compartment) Takes(product ID) bool {
	return len(c.Products) == 0 || slices.Contains(c.Products, product)
}

// Validate refuses a compartment without an id or a capacity.
func (c Compartment) Validate() error {
	if len(c.Capacity) == 0 {
		return cmp.Or(Within("id", c.ID.Validate()), Within("capacity", errors.New(`is required, as in {"kg": 4000}`)))
	}
	return cmp.Or(Within("id", c.ID.Validate()), Within("capacity", c.Capacity.Validate()), validateEach("products", c.Products, limit.Names))
}

func validateCompartments(compartments []Compartment) error {
	ids := register{}
	for i, c := range compartments {
		if err := cmp.Or(Within(fmt.Sprintf("compartments[%d]", i), c.Validate()), ids.add("compartments", i, c.ID)); err != nil {
			return err
		}
	}
	return Within("compartments", limit.Entries(len(compartments), MaxCompartments))
}

// Loading is one compartment on a trip's loading list. One in which a departure has mixed products
// is listed once for each.
type Loading struct {
	Compartment ID       `json:"id"`
	Product     ID       `json:"product,omitzero"`
	Quantity    Quantity `json:"quantity"` // the sum of Orders, which need not all be on board at once
	Orders      []Lot    `json:"orders"`   // in the sequence of their first stops
}

// Lot is the goods of one order in one compartment, in the dimensions that compartments limit.
type Lot struct {
	Order    ID       `json:"order"`
	Quantity Quantity `json:"quantity"`
}

// Stowed is the part of a Drop that is in one compartment.
type Stowed struct {
	Compartment ID
	Quantity    Quantity
}
