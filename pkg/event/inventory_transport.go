package event

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
	"github.com/waybill-planner/waybill/pkg/model"
)

// Truck is some alike that the inventory level plans with, and hands down to dispatch.
type Truck struct {
	ID       model.ID      `json:"id"`
	Depot    model.ID      `json:"depot"`
	Level    string        `json:"level,omitzero"` // "lower", or "upper", which makes its depot a plant
	Count    *int          `json:"count,omitzero"` // 1
	Capacity *model.Amount `json:"capacity"`       // as a volume
	Banned   []model.ID    `json:"banned,omitempty"`
}

func (t Truck) withDefaults() Truck {
	t.Level, t.Count = cmp.Or(t.Level, "lower"), cmp.Or(t.Count, new(1))
	return t
}

// Validate requires the id, the depot and the capacity.
func (t Truck) Validate() error {
	const longestID = 200 // leaves room for what dispatch's ids and skills add
	switch t = t.withDefaults(); {
	case t.Level != "lower" && t.Level != "upper":
		return model.Within("level", fmt.Errorf("must be upper or lower, not %.60q", t.Level))
	case len(t.ID) > longestID:
		return model.Within("id", fmt.Errorf("must have at most %d bytes, but has %d", longestID, len(t.ID)))
	}
	return cmp.Or(needID("id", t.ID), needID("depot", t.Depot), required("count", t.Count, 0, maxTrucks),
		required("capacity", t.Capacity, 1, maxAmount), each("banned", t.Banned, limit.Names, model.ID.Validate))
}

// Term bounds the days on which a truck is for hire, or a carrier collects. Either end may be open.
type Term struct {
	FirstDay *model.Date `json:"first_day,omitzero"`
	LastDay  *model.Date `json:"last_day,omitzero"`
}

func (t Term) validate() error {
	first := cmp.Or(t.FirstDay, new(model.Date))
	last := cmp.Or(t.LastDay, first)
	if *last < *first {
		return model.Within("last_day", errors.New("must not be before first_day"))
	}
	return cmp.Or(day("first_day", first), day("last_day", last))
}

// Rental is trucks that can be hired by the day. It replaces a Truck of the same id.
type Rental struct {
	Truck
	Term
	HireCost model.Money `json:"hire_cost,omitzero"` // on the first day of each unbroken hire
	DayCost  model.Money `json:"day_cost,omitzero"`
}

// Validate requires what a Truck does.
func (r Rental) Validate() error {
	return cmp.Or(r.Truck.Validate(), r.validate(), rate("hire_cost", r.HireCost), rate("day_cost", r.DayCost))
}

// TruckRemoval withdraws a Truck or a Rental.
type TruckRemoval struct {
	Truck model.ID `json:"truck"`
}

// Validate requires the truck.
func (r TruckRemoval) Validate() error { return needID("truck", r.Truck) }

// Contract is with a carrier, as an inventory.Contract is.
type Contract struct {
	ID model.ID `json:"id"`
	Term
	Customers   []model.ID   `json:"customers"` // that it may serve
	Tariff      []TariffStep `json:"tariff"`
	Pooled      bool         `json:"pooled,omitzero"`
	HoldingCost model.Money  `json:"holding_cost,omitzero"`
}

// TariffStep is the whole price of a day's pickups up to so many units. Steps with a Product replace,
// for that product, those with none.
type TariffStep struct {
	Product model.ID      `json:"product,omitzero"`
	UpTo    *model.Amount `json:"up_to"`
	Price   model.Money   `json:"price,omitzero"`
}

// Validate requires the id and both lists. The steps of each product must rise.
func (c Contract) Validate() error {
	switch {
	case c.Customers == nil:
		return model.Within("customers", errRequired)
	case c.Tariff == nil:
		return model.Within("tariff", errRequired)
	}
	before := map[model.ID][]TariffStep{}
	return cmp.Or(needID("id", c.ID), c.validate(), rate("holding_cost", c.HoldingCost), each("customers", c.Customers, limit.Names, model.ID.Validate),
		each("tariff", c.Tariff, limit.Names, func(s TariffStep) error {
			err := s.validate(before[s.Product], c.Pooled)
			before[s.Product] = append(before[s.Product], s)
			return err
		}))
}

func (s TariffStep) validate(before []TariffStep, pooled bool) error {
	last := TariffStep{UpTo: new(model.Amount)}
	if len(before) > 0 {
		last = before[len(before)-1]
	}
	switch err := cmp.Or(optionalID("product", s.Product), required("up_to", s.UpTo, 1, maxAmount), rate("price", s.Price)); {
	case err != nil:
		return err
	case pooled && s.Product != "":
		return model.Within("product", errors.New("must be left out, since the contract is pooled"))
	case *s.UpTo <= *last.UpTo:
		return model.Within("up_to", fmt.Errorf("must be above %v, where the step begins", *last.UpTo))
	case s.Price < last.Price:
		return model.Within("price", fmt.Errorf("is the whole price, and must be at least the %v of the step before", last.Price))
	case len(before) == maxTariffSteps:
		return model.Within("up_to", fmt.Errorf("makes more than %d steps", maxTariffSteps))
	default:
		return nil
	}
}

// ContractRemoval withdraws a contract, and writes off what its carrier holds.
type ContractRemoval struct {
	Contract model.ID `json:"contract"`
}

// Validate requires the contract.
func (r ContractRemoval) Validate() error { return needID("contract", r.Contract) }
