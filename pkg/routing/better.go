package routing

import (
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
	"github.com/waybill-planner/waybill/pkg/routing/internal/search"
)

// Better reports whether candidate beats incumbent by the objective, with the problem's MoveCost
// charged. Both must be plans for p.
func Better(p *model.Problem, candidate, incumbent *model.Plan) bool {
	j := judge{p, indexDemands(p), make(map[shiftKey]*model.Shift, len(p.Shifts))}
	for i := range p.Shifts {
		j.shifts[shiftKey{p.Shifts[i].Vehicle, p.Shifts[i].Start}] = &p.Shifts[i]
	}
	return j.score(candidate).Compare(j.score(incumbent)) < 0
}

type shiftKey struct {
	vehicle model.ID
	start   model.Time
}

type judge struct {
	problem *model.Problem
	demands map[model.ID]int32
	shifts  map[shiftKey]*model.Shift
}

func indexDemands(p *model.Problem) map[model.ID]int32 {
	index := make(map[model.ID]int32, len(p.Demands))
	for i := range p.Demands {
		index[p.Demands[i].Order.ID] = int32(i)
	}
	return index
}

func (j judge) score(plan *model.Plan) *search.Score {
	p := j.problem
	score := &search.Score{Shortfall: make([]int64, instance.MaxPriority+1), Cost: int64(plan.Cost.Total)}
	for _, left := range plan.Unassigned {
		if i, known := j.demands[left.Order]; known {
			d := &p.Demands[i]
			score.Shortfall[instance.MaxPriority-d.Order.Priority] += search.OrderShort + int64(instance.Share(left.Quantity, d.Quantity))
		}
	}
	moved := make([]bool, len(p.Demands))
	for _, route := range plan.Routes {
		shift := j.shifts[shiftKey{route.Vehicle, model.TimeOf(route.ShiftStart)}]
		if shift == nil {
			continue
		}
		for _, trip := range route.Trips[min(committedTrips(shift), len(route.Trips)):] {
			score.Days += int64(shift.Day * len(trip.Stops))
			for s := range trip.Stops {
				i, known := j.demands[trip.Stops[s].Order]
				if known && !moved[i] && p.Demands[i].Published != "" && p.Demands[i].Published != route.Vehicle {
					// A plan's cost stays below the cap, so that the sum cannot overflow.
					const most = 9e18
					moved[i], score.Cost = true, min(score.Cost+int64(p.MoveCost), most)
				}
			}
		}
	}
	return score
}

// committedTrips returns how many of a shift's trips are underway or frozen.
func committedTrips(shift *model.Shift) int {
	if shift.Underway != nil {
		return 1 + len(shift.Frozen)
	}
	return len(shift.Frozen)
}
