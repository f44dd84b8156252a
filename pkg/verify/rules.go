package verify

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// breach is a violation without its wording.
type breach struct {
	rule           model.Rule
	vehicle, order model.ID
}

func (b breach) String() string {
	if b.order == "" {
		return "vehicle " + string(b.vehicle)
	}
	return fmt.Sprintf("vehicle %s, order %s", b.vehicle, b.order)
}

// breaks notes a broken rule: a fault on a free trip, and on a fixed one a violation to be listed.
func (t *trip) breaks(rule model.Rule, order model.ID, format string, args ...any) {
	if t.fixed {
		t.breaches[breach{rule, t.shift.Vehicle, order}] = t.where(order) + ": " + fmt.Sprintf(format, args...)
	} else {
		t.faultf(order, format, args...)
	}
}

func (t *trip) checkEligibility(drop model.Drop) {
	order := drop.Order
	if skill := missingSkill(t.shift, order); skill != "" {
		t.breaks(model.LacksSkills, order.ID, "the vehicle lacks the skill %s", skill)
	}
	if !allowsDepot(t.shift, order) {
		t.breaks(model.WrongDepot, order.ID, "it may not be served from depot %s", t.shift.Depot.ID)
	}
	if !allowsPin(t.shift, drop.Pin) {
		t.breaks(model.WrongVehicle, order.ID, "it is pinned to vehicle %s", drop.Pin)
	}
}

func missingSkill(shift *model.Shift, order *model.Order) model.ID {
	for _, skill := range order.Skills {
		if !slices.Contains(shift.Type.Skills, skill) {
			return skill
		}
	}
	return ""
}

func allowsDepot(shift *model.Shift, order *model.Order) bool {
	return len(order.Depots) == 0 || slices.Contains(order.Depots, shift.Depot.ID)
}

func allowsPin(shift *model.Shift, pin model.ID) bool { return pin == "" || pin == shift.Vehicle }

// violations compares the listed violations with the breaches found, as sets.
func (c *checker) violations(listed []model.Violation) {
	unlisted := maps.Clone(c.breaches)
	for _, v := range listed {
		b := breach{v.Rule, v.Vehicle, v.Order}
		if _, found := c.breaches[b]; !found {
			c.fault("%v: the violation %q is listed, but no departed or frozen trip has it", b, v.Rule)
		}
		if v.Detail == "" {
			c.fault("%v: the violation %q has no detail", b, v.Rule)
		}
		delete(unlisted, b)
	}
	for _, b := range slices.SortedFunc(maps.Keys(unlisted), func(a, b breach) int {
		return cmp.Or(cmp.Compare(a.vehicle, b.vehicle), cmp.Compare(a.order, b.order), cmp.Compare(a.rule, b.rule))
	}) {
		c.fault("%s, and the violation %q is not listed", unlisted[b], b.rule)
	}
}
