package verify

import (
	"slices"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
)

// account follows one demand through the stops of free trips and the unassigned entries.
type account struct {
	*model.Demand
	placed  model.Quantity
	parts   int
	unsound bool // a part is empty or negative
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
	negative := slices.ContainsFunc(part, func(m model.Measure) bool { return m.Amount < 0 })
	a.unsound = a.unsound || negative || part.Empty() && !a.Quantity.Empty()
}

func equal(a, b model.Quantity) bool { return a.Within(b) && b.Within(a) }

func (c *checker) unassigned(entries []model.Unassigned) {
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
		if a := c.accounts[u.Order]; a != nil {
			a.credit(u.Quantity)
		} else {
			c.fault("order %s: it is unassigned, but the problem has no such order to plan", u.Order)
		}
	}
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
			if vehicle := c.wholeCarrier(a.Demand); vehicle != "" {
				c.fault("order %s: it is split in %d parts, though vehicle %s could carry it whole", id, a.parts, vehicle)
			}
		}
	}
}

// wholeCarrier returns a vehicle that may serve a demand and is large enough for it, if any is.
func (c *checker) wholeCarrier(d *model.Demand) model.ID {
	for i := range c.p.Shifts {
		shift := &c.p.Shifts[i]
		tooSmall := func(dimension string) bool { return d.Quantity.Of(dimension) > shift.Type.Capacity.Of(dimension) }
		if shift.FreeTrips > 0 && !slices.ContainsFunc(c.p.Dimensions, tooSmall) &&
			missingSkill(shift, d.Order) == "" && allowsDepot(shift, d.Order) && allowsPin(shift, d.Pin) {
			return shift.Vehicle
		}
	}
	return ""
}
