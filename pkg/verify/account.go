package verify

import (
	"math"
	"slices"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
)

// account follows one demand through the stops of free trips and the unassigned entries.
type account struct {
	*model.Demand
	placed  model.Quantity
	parts   int
	unsound bool        // a part is empty or negative
	small   bool        // a part is below the least size
	latest  *model.Trip // the last to carry a part
}

func openAccounts(p *model.Problem) map[model.ID]*account {
	accounts, byOrder := make([]account, len(p.Demands)), make(map[model.ID]*account, len(p.Demands))
	for i := range p.Demands {
		accounts[i].Demand = &p.Demands[i]
		byOrder[p.Demands[i].Order.ID] = &accounts[i]
	}
	return byOrder
}

func (a *account) credit(part model.Quantity) {
	a.placed = a.placed.Plus(part)
	a.parts++
	a.unsound = a.unsound || negative(part) || part.Empty() && !a.Quantity.Empty()
	_, least := a.Parts()
	a.small = a.small || !least.Within(part)
}

// proportional reports whether some share of whole is part, up to rounding in each dimension.
func proportional(part, whole model.Quantity) bool {
	const rounding = 2.01 // thousandths, and a margin for the division
	least, most := math.Inf(-1), math.Inf(1)
	for _, m := range whole {
		if m.Amount > 0 {
			amount := float64(part.Of(m.Dimension))
			least, most = max(least, (amount-rounding)/float64(m.Amount)), min(most, (amount+rounding)/float64(m.Amount))
		}
	}
	return least <= most
}

func negative(q model.Quantity) bool {
	return slices.ContainsFunc(q, func(m model.Measure) bool { return m.Amount < 0 })
}

func equal(a, b model.Quantity) bool { return a.Within(b) && b.Within(a) }

// unassigned checks the entries, and returns what carriers take for them.
func (c *checker) unassigned(entries []model.Unassigned) (cost model.Cost) {
	for i, u := range entries {
		if i > 0 && entries[i-1].Order >= u.Order {
			c.fault("order %s: its unassigned entry is repeated or out of place; entries are sorted by order", u.Order)
		}
		// The list of reasons may grow, so only the form is known.
		if u.Reason == "" || strings.Trim(string(u.Reason), "abcdefghijklmnopqrstuvwxyz_") != "" {
			c.fault("order %s: it is unassigned, but %q is not a reason such as %q", u.Order, u.Reason, model.CrowdedOut)
		}
		if strings.TrimSpace(u.Detail) == "" {
			c.fault("order %s: it is unassigned without a detail", u.Order)
		}
		a := c.accounts[u.Order]
		if a == nil {
			c.fault("order %s: it is unassigned, but the problem has no such order to plan", u.Order)
			continue
		}
		a.credit(u.Quantity)
		switch price := a.Order.OutsourceCost; {
		case price == nil && u.Reason == model.Outsourced:
			c.fault("order %s: it is outsourced, but has no outsource_cost", u.Order)
		case u.Reason == model.Outsourced:
			cost = cost.Plus(model.Cost{Outsourced: *price})
		case price != nil && u.Reason != model.BeyondHorizon:
			c.fault("order %s: it has an outsource_cost, so its reason should be %q, not %q", u.Order, model.Outsourced, u.Reason)
		}
	}
	return cost
}

func (c *checker) closeAccounts() {
	for _, demand := range c.p.Demands {
		switch id, a := demand.Order.ID, c.accounts[demand.Order.ID]; {
		case a.parts == 0:
			c.fault("order %s: it is neither on a trip nor unassigned", id)
		case !equal(a.placed, a.Quantity):
			c.fault("order %s: its stops and unassigned entry come to %v, but %v is to be planned", id, a.placed, a.Quantity)
		case a.unsound:
			c.fault("order %s: one of its parts is empty or negative", id)
		case a.parts > 1 && a.Quantity.Empty():
			c.fault("order %s: it is a visit without load, but appears %d times", id, a.parts)
		case a.parts > 1:
			c.checkSplit(a)
		}
	}
}

func (c *checker) checkSplit(a *account) {
	id := a.Order.ID
	most, least := a.Parts()
	if a.Order.Split == nil {
		most = model.MaxParts
		if vehicle := c.wholeCarrier(a.Demand); vehicle != "" {
			c.fault("order %s: it is split in %d parts, though vehicle %s could carry it whole", id, a.parts, vehicle)
		}
	}
	if a.parts > most {
		c.fault("order %s: it is split in %d parts, but may have at most %d", id, a.parts, most)
	}
	if a.small {
		c.fault("order %s: one of its parts is less than %v", id, least)
	}
}

// wholeCarrier returns a vehicle that may serve a demand and is large enough for it, if any is.
func (c *checker) wholeCarrier(d *model.Demand) model.ID {
	for i := range c.p.Shifts {
		shift := &c.p.Shifts[i]
		tooSmall := func(dimension string) bool { return d.Quantity.Of(dimension) > shift.Type.Capacity.Of(dimension) }
		if shift.FreeTrips > 0 && !slices.ContainsFunc(c.p.Dimensions, tooSmall) &&
			missingSkill(shift, d.Order) == "" && allowsDepot(shift, d.Order) && allowsPin(shift, d.Pin) &&
			compartmentsHold(shift.Type, d.Order.Product, d.Quantity) {
			return shift.Vehicle
		}
	}
	return ""
}
