package compare

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/fleet"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/format"
)

// FleetComparison has a row for each change to a fleet problem. Savings are against the first.
type FleetComparison struct {
	Rows []FleetRow `json:"rows"`
}

// FleetRow has either a result, or the reason why there is none.
type FleetRow struct {
	Name    string       `json:"name"`
	Result  *FleetResult `json:"result,omitzero"`
	Skipped string       `json:"skipped,omitzero"`
}

// FleetResult sums up a plan.
type FleetResult struct {
	Cost     model.Money  `json:"cost"`
	Vehicles int          `json:"vehicles"`
	Unserved int          `json:"unserved"`
	Saving   *model.Money `json:"saving,omitzero"` // nil unless the same customers are left out as in the first row
}

type fleetVariant struct {
	name    string
	problem *fleet.Problem
}

func fleetVariants(given *fleet.Problem) (variants []fleetVariant) {
	add := func(name string) *fleet.Problem {
		p := *given
		p.VehicleTypes, p.Customers = slices.Clone(p.VehicleTypes), slices.Clone(p.Customers)
		variants = append(variants, fleetVariant{name, &p})
		return &p
	}
	add("as given")
	for _, pct := range []model.Amount{20, -20} {
		p := add(fmt.Sprintf("capacity %+d%%", pct))
		for i, t := range p.VehicleTypes {
			p.VehicleTypes[i].Capacity += t.Capacity * pct / 100
		}
	}
	for _, pct := range []model.Money{50, -50} {
		add(fmt.Sprintf("holding cost %+d%%", pct)).HoldingCost += given.HoldingCost * pct / 100
	}
	for _, pct := range []model.Amount{20, -20} {
		p := add(fmt.Sprintf("demand %+d%%", pct))
		for i, c := range p.Customers {
			p.Customers[i].DemandPerYear += c.DemandPerYear * pct / 100
		}
	}
	if given.WeekOffsets {
		add("no week offsets").WeekOffsets = false
	} else {
		add("week offsets").WeekOffsets = true
	}
	return variants
}

// Fleet solves a valid problem as it is, and then under other terms from that plan. All share the options' time.
func Fleet(ctx context.Context, p *fleet.Problem, options fleet.Options) (*FleetComparison, error) {
	var c FleetComparison
	deadline, variants := time.Now().Add(options.Time), fleetVariants(p)
	for i, v := range variants {
		row := FleetRow{Name: v.name}
		if err := v.problem.Validate(); err != nil {
			row.Skipped = err.Error()
		} else if ctx.Err() != nil {
			row.Skipped = "it was interrupted"
		} else {
			if options.Steps == 0 {
				options.Time = max(time.Until(deadline)/time.Duration(len(variants)-i), time.Millisecond)
			}
			plan, err := fleet.Solve(ctx, v.problem, options)
			if err != nil {
				return nil, err
			}
			row.Result = &FleetResult{Cost: plan.Cost.Total, Vehicles: len(plan.Vehicles), Unserved: len(plan.Unserved)}
			if first := options.From; first == nil {
				options.From = plan
			} else if slices.EqualFunc(first.Unserved, plan.Unserved, func(a, b fleet.Unserved) bool { return a.Customer == b.Customer }) {
				row.Result.Saving = new(first.Cost.Total - plan.Cost.Total)
			}
		}
		c.Rows = append(c.Rows, row)
	}
	return &c, nil
}

// WriteTable writes the comparison for people.
func (c *FleetComparison) WriteTable(w io.Writer) error {
	table := format.NewColumns()
	table.Row("TERMS", "COST A YEAR", "VEHICLES", "NOT SERVED", "SAVING")
	for i, row := range c.Rows {
		switch r := row.Result; {
		case r == nil:
			table.Row(row.Name, "", "", "", "not run: "+row.Skipped)
		case r.Saving != nil:
			table.Row(row.Name, r.Cost, r.Vehicles, r.Unserved, *r.Saving)
		case i > 0:
			table.Row(row.Name, r.Cost, r.Vehicles, r.Unserved, "other customers")
		default:
			table.Row(row.Name, r.Cost, r.Vehicles, r.Unserved, "")
		}
	}
	return table.Print(w)
}
