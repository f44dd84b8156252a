package oracle

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Standing is how far a gateway says that a level has come.
type Standing struct {
	Kind    model.Kind `json:"kind"`
	Version int64      `json:"version"`
	Pending bool       `json:"pending"`
	Fault   string     `json:"fault"`
}

// Released reports whether the log has anything that an owner released of a level's version.
func (j *Judge) Released(kind model.Kind, epoch, version int64) bool {
	return j.releases[fmt.Sprintf("waybill/%s %d-%d", kind, version, epoch)]
}

// noteRelease reads the version and the epoch, with which the id of a released event begins.
func (j *Judge) noteRelease(record logRecord) {
	if numbers := strings.Split(record.ID, "-"); len(numbers) > 2 {
		j.releases[record.Source+" "+numbers[0]+"-"+numbers[1]] = true
	}
	if record.Type == "vehicle.upserted" && record.Source == "waybill/fleet" {
		j.trucks = record.Data.Count
	}
}

func (j *Judge) ofLevel(order model.ID) bool {
	kind, _, _ := strings.Cut(string(order), ":")
	return j.levels[model.Kind(kind)] != nil
}

func (j *Judge) judgeLevels(s *Script, standings []Standing) error {
	if s.levels == nil {
		return nil
	}
	if len(standings) != len(j.levels) {
		return fmt.Errorf("the view has the levels %+v", standings)
	}
	var wanted []Delivery
	for _, standing := range standings {
		v, err := j.levels[standing.Kind].last(standing.Version)
		switch {
		case standing.Pending || standing.Fault != "":
			err = fmt.Errorf("it stands at %+v", standing)
		case err != nil:
		case v.Plan.Today != model.DateOf(model.TimeOf(s.now), s.now.Location()):
			err = fmt.Errorf("it is still at %s", v.Plan.Today)
		case standing.Kind == model.Fleet:
			err = s.levels.judgeFleet(&v.Plan)
		case standing.Kind == model.Production:
			err = s.levels.demand.judge(&v.Plan)
		default:
			err = s.levels.forecast.judge(&v.Plan)
		}
		if err != nil {
			return about(standing.Kind, err)
		}
		wanted = append(wanted, v.Plan.Deliveries(v.Plan.Today, math.MaxInt32)...)
	}
	if j.trucks != s.levels.trucks {
		return fmt.Errorf("%d trucks were accepted, but dispatch was last given %d", s.levels.trucks, j.trucks)
	}
	return j.judgeReleases(wanted)
}

func (b *levelBooks) judgeFleet(plan *LevelPlan) error {
	if !slices.Equal(plan.Vehicles, []Owned{{"truck", b.trucks}}) || len(plan.Assignments) != customers {
		return fmt.Errorf("lost or applied twice: %d trucks were accepted, but %v serve %d customers", b.trucks, plan.Vehicles, len(plan.Assignments))
	}
	for c, rate := range b.rates {
		for _, a := range plan.Assignments {
			perYear := float64(a.Lot) / float64(model.Unit) * 52 * float64(len(a.Weekdays)) / float64(a.EveryWeeks)
			if a.Customer == customerID(c) && math.Abs(perYear-float64(rate)) > 1 {
				return fmt.Errorf("lost or applied twice: %s uses %d a year, and its pattern brings %.0f", a.Customer, rate, perYear)
			}
		}
	}
	return nil
}

func (demand *dailyDemand) judge(plan *LevelPlan) error {
	owed := map[model.ID]model.Amount{}
	for c, days := range demand {
		for _, quantity := range days {
			owed[customerID(c)] += model.Amount(quantity) * model.Unit
		}
	}
	for _, d := range plan.Deliveries(0, math.MaxInt32) {
		owed[d.Customer] -= d.Quantity
	}
	for customer, amount := range owed {
		if amount != 0 {
			return fmt.Errorf("lost or applied twice: the deliveries to %s differ from its demand by %v", customer, -amount)
		}
	}
	return nil
}

// judgeReleases requires that dispatch has each delivery of the last versions once, and no other.
func (j *Judge) judgeReleases(wanted []Delivery) error {
	shares, open := sharesOf(&j.plan), map[model.ID]bool{}
	for _, d := range wanted {
		status := j.statuses[d.Order]
		if open[d.Order] || status == nil || status.Open.Of("units") != d.Quantity || shares[d.Order].quantity.Of("units") != d.Quantity {
			return fmt.Errorf("lost or released twice: the level plans %+v, dispatch plans [%v], and the orders topic has %s", d, shares[d.Order].quantity, text(status))
		}
		open[d.Order] = true
	}
	for id, status := range j.statuses {
		if _, planned := shares[id]; j.ofLevel(id) && !open[id] && (planned || status.State != model.OrderCancelled) {
			return fmt.Errorf("the last version of its level lacks the order %s", text(status))
		}
	}
	return nil
}
