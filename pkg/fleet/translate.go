package fleet

import (
	"fmt"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/fleet/internal/sizing"
	"github.com/waybill-planner/waybill/pkg/model"
)

// translation links a problem's names to the solvers' numbers.
type translation struct {
	*sizing.Instance
	problem   *Problem
	customers map[model.ID]int // those that some vehicle can carry
	vehicles  []string
}

func translate(p *Problem) *translation {
	t := &translation{problem: p, customers: map[model.ID]int{}}
	t.Instance = sizing.NewInstance(sizing.Terms{
		Days365: p.Calendar == Days365, Offsets: p.WeekOffsets, MaxStops: p.MaxStops,
		Holding: int64(p.HoldingCost), Delivery: int64(p.DeliveryCost), Tour: int64(p.TourCost),
	})
	for _, kind := range p.VehicleTypes {
		t.AddType(kind.Count, int64(kind.Capacity), int64(kind.CostPerYear), int64(kind.CostPerStop))
		for n := range kind.Count {
			t.vehicles = append(t.vehicles, fmt.Sprintf("%s-%d", kind.ID, n+1))
		}
	}
	groups := map[model.ID]int{}
	for _, c := range p.Customers {
		if _, ok := groups[c.Group]; !ok {
			groups[c.Group] = len(groups)
		}
		if t.AddCustomer(int64(c.DemandPerYear), groups[c.Group]) {
			t.customers[c.ID] = len(t.customers)
		}
	}
	return t
}

// places returns what of an earlier plan still has a meaning, whose lots have grown since, and the vehicles
// whose loads have changed.
func (t *translation) places(from *Plan) (places []sizing.Place, grown []bool, touched []int32) {
	vehicles := make(map[string]int, len(t.vehicles))
	for v, id := range t.vehicles {
		vehicles[id] = v
	}
	places, grown = slices.Repeat([]sizing.Place{sizing.Nowhere}, len(t.customers)), make([]bool, len(t.customers))
	for _, a := range from.Assignments {
		c, known := t.customers[a.Customer]
		v, offered := vehicles[a.Vehicle]
		if offered && !known {
			touched = append(touched, int32(v))
		}
		if !known || !offered || len(a.Weekdays) == 0 {
			continue
		}
		if day := slices.Index(weekdays, a.Weekdays[0]); len(a.Weekdays) == len(weekdays) {
			places[c] = t.PlaceOf(v, 0, 0, 0)
		} else if day >= 0 && a.EveryWeeks > 0 {
			places[c] = t.PlaceOf(v, day, a.EveryWeeks, a.WeekOffset)
		}
		_, _, lot := t.Visits(c, places[c])
		grown[c] = a.Lot > 0 && lot > int64(a.Lot)
		if a.Lot > 0 && lot != int64(a.Lot) {
			touched = append(touched, int32(v))
		}
	}
	return places, grown, touched
}

func (t *translation) plan(o Options, result sizing.Result) *Plan {
	if o.From == nil { // otherwise vehicles keep their names
		result.Places = t.Renumber(result.Places)
	}
	summary := t.Summarise(result.Places)
	plan := &Plan{Method: o.Method, Notes: result.Notes, Cost: Cost{
		Ownership: rounded(summary.Ownership), Tours: rounded(summary.Tours), Stops: rounded(summary.Stops),
		Deliveries: rounded(summary.Deliveries), Holding: rounded(summary.Holding),
	}}
	plan.Cost.Total = plan.Cost.Ownership + plan.Cost.Tours + plan.Cost.Stops + plan.Cost.Deliveries + plan.Cost.Holding
	for _, v := range summary.Vehicles {
		plan.Vehicles = append(plan.Vehicles, Vehicle{
			ID: t.vehicles[v.Index], Type: t.problem.VehicleTypes[v.Type].ID, Customers: v.Customers,
			ToursPerYear: math.Round(float64(v.TourTwelfths)*100/12) / 100, PeakLoad: model.Amount(v.PeakLoad),
		})
	}
	for _, customer := range t.problem.Customers {
		switch c, fits := t.customers[customer.ID]; {
		case !fits:
			plan.Unserved = append(plan.Unserved, Unserved{customer.ID, tooLarge})
		case result.Places[c] == sizing.Nowhere:
			plan.Unserved = append(plan.Unserved, Unserved{customer.ID, noRoom})
		default:
			plan.Assignments = append(plan.Assignments, t.assignment(customer.ID, c, result.Places[c]))
		}
	}
	plan.setBounds(result)
	return plan
}

func (t *translation) assignment(id model.ID, c int, at sizing.Place) Assignment {
	every, offset, lot := t.Visits(c, at)
	days := weekdays
	if every > 0 {
		days = weekdays[at.Day : at.Day+1]
	}
	return Assignment{
		Customer: id, Vehicle: t.vehicles[at.Vehicle], EveryWeeks: max(every, 1), WeekOffset: offset,
		Weekdays: slices.Clone(days), Lot: model.Amount(lot),
	}
}

func (plan *Plan) setBounds(result sizing.Result) {
	total := plan.Cost.Total
	money := func(bound *int64) *model.Money {
		if bound == nil {
			return nil
		}
		return new(min(rounded(*bound), total))
	}
	plan.Relaxations = Relaxations{money(result.Full), money(result.Partial)}
	if plan.Bound, plan.Optimal = money(result.Bound), result.Optimal; plan.Optimal {
		plan.Bound = &total
	}
	if plan.Bound != nil {
		plan.GapPct = new(math.Round(1e5*float64(total-*plan.Bound)/float64(max(total, 1))) / 1e3)
	}
}

// rounded keeps three decimals, past which a sum of rounded terms means nothing.
func rounded(millionths int64) model.Money { return model.Money((millionths + 500) / 1000 * 1000) }
