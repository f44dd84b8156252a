package routing

import (
	"cmp"
	"slices"

	"github.com/waybill-planner/waybill/pkg/routing/internal/instance"
)

// relabel deals the routes of each class out to its shifts anew. The search cannot tell those
// apart, but drivers can: a route goes to the vehicle that most of its orders are published for, or
// else had in the former assignment. The others take the first shifts that are left.
func relabel(in *instance.Instance, a, former *instance.Assignment) *instance.Assignment {
	formerly := slices.Repeat([]int32{instance.None}, len(in.Jobs))
	for shift := range int32(len(in.Shifts)) {
		for job := range former.Jobs(shift) {
			formerly[job] = in.Shifts[shift].Vehicle
		}
	}
	result := &instance.Assignment{First: slices.Repeat([]int32{instance.None}, len(in.Shifts)), Next: a.Next, Opens: a.Opens}
	dealt := make([]bool, len(in.Shifts))
	for c := range in.Classes {
		shifts := in.Classes[c].Shifts
		for _, b := range match(bonds(in, a, shifts, formerly)) {
			result.First[b.shift], dealt[b.route] = a.First[b.route], true
		}
		free := shifts
		for _, route := range shifts {
			if a.First[route] != instance.None && !dealt[route] {
				for result.First[free[0]] != instance.None {
					free = free[1:]
				}
				result.First[free[0]] = a.First[route]
			}
		}
	}
	return result
}

// bond says how much a route, named by the shift that it has now, belongs to a shift.
type bond struct {
	route, shift int32
	strength     int64
}

func bonds(in *instance.Instance, a *instance.Assignment, shifts, formerly []int32) []bond {
	var all []bond
	for _, route := range shifts {
		own := len(all)
		for job := range a.Jobs(route) {
			vehicle, strength := formerly[job], int64(1)
			if published, known := in.Vehicles[in.Problem.Demands[in.Jobs[job].Demand].Published]; known {
				vehicle, strength = published, int64(len(in.Jobs))
			}
			at, found := slices.BinarySearchFunc(shifts, vehicle, func(shift, vehicle int32) int {
				return cmp.Compare(in.Shifts[shift].Vehicle, vehicle)
			})
			if !found {
				continue
			}
			if i := slices.IndexFunc(all[own:], func(b bond) bool { return b.shift == shifts[at] }); i >= 0 {
				all[own+i].strength += strength
			} else {
				all = append(all, bond{route, shifts[at], strength})
			}
		}
	}
	return all
}

// match picks bonds that share no route and no shift, strongest first. If the labels that the
// search left are stronger in all, it keeps those.
func match(all []bond) []bond {
	slices.SortStableFunc(all, func(a, b bond) int { return cmp.Compare(b.strength, a.strength) })
	var greedy, kept []bond
	var gain int64
	routeTaken, shiftTaken := map[int32]bool{}, map[int32]bool{}
	for _, b := range all {
		if b.route == b.shift {
			kept, gain = append(kept, b), gain-b.strength
		}
		if !routeTaken[b.route] && !shiftTaken[b.shift] {
			routeTaken[b.route], shiftTaken[b.shift] = true, true
			greedy, gain = append(greedy, b), gain+b.strength
		}
	}
	if gain < 0 {
		return kept
	}
	return greedy
}
