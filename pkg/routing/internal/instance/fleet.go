package instance

import (
	"encoding/binary"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// MaxDayRank bounds Class.DayRank.
const MaxDayRank = 63

// classKey holds all that makes two shifts differ for the search.
type classKey struct {
	build             int // capacity and skills
	rates             model.Rates
	depot             model.ID
	pinned            model.ID // the vehicle, if an order is pinned to it
	start, end, since model.Time
	reload            model.Duration
	trips, day        int
}

// addClasses groups the shifts that can take a trip, and returns their depots. Class.Depot is left
// as an index into those.
func (in *Instance) addClasses() []*model.Depot {
	p := in.Problem
	pinned := map[model.ID]bool{}
	for i := range p.Demands {
		if pin := p.Demands[i].Pin; pin != "" {
			pinned[pin] = true
		}
	}
	in.Shifts = make([]Shift, len(p.Shifts))
	in.Vehicles = make(map[model.ID]int32, len(p.Shifts))
	builds, classes := builds{map[*model.Vehicle]int{}, map[string]int{}}, map[classKey]int32{}
	var depots []*model.Depot
	var vehicle int32
	for i := range int32(len(p.Shifts)) {
		shift, route := &p.Shifts[i], &in.Committed[i]
		if i == 0 || shift.Vehicle != p.Shifts[i-1].Vehicle {
			vehicle, in.Vehicles[shift.Vehicle] = i, i
		}
		in.Shifts[i] = Shift{Class: None, Vehicle: vehicle}
		if shift.FreeTrips <= 0 || route.Free > in.LastReturn(i) {
			continue
		}
		key := classKey{
			build: builds.of(shift.Type), rates: in.ratesOf(i), depot: shift.Depot.ID,
			start: route.Free, end: in.LastReturn(i), since: route.End(),
			reload: shift.Type.Reload, trips: shift.FreeTrips, day: shift.Day,
		}
		if pinned[shift.Vehicle] {
			key.pinned = shift.Vehicle
		}
		class, known := classes[key]
		if !known {
			depot := slices.IndexFunc(depots, func(d *model.Depot) bool { return d.ID == key.depot })
			if depot < 0 {
				depot, depots = len(depots), append(depots, shift.Depot)
			}
			class = int32(len(in.Classes))
			classes[key], in.Classes = class, append(in.Classes, in.newClass(i, int32(depot)))
		}
		c := &in.Classes[class]
		in.Shifts[i].Class, in.Shifts[i].Rank = class, int32(len(c.Shifts))
		c.Shifts = append(c.Shifts, i)
	}
	in.rankDays()
	return depots
}

func (in *Instance) newClass(index, depot int32) Class {
	shift, route := &in.Problem.Shifts[index], &in.Committed[index]
	capacity := make([]int64, in.MoreDimensions+1)
	for d, dimension := range in.Problem.Dimensions {
		capacity[d] = int64(shift.Type.Capacity.Of(dimension))
	}
	return Class{
		Depot: depot, Capacity: capacity, Start: int64(route.Free), End: int64(in.LastReturn(index)),
		Reload: int64(shift.Type.Reload), Trips: int32(shift.FreeTrips),
		Running: len(route.Trips) > 0, Since: int64(route.End()), Day: int64(shift.Day),
	}
}

// LastReturn returns when a shift's planned trips must be back: by its end, and in time to reload
// for the vehicle's next shift. So no shift depends on what another is given.
func (in *Instance) LastReturn(index int32) model.Time {
	shifts := in.Problem.Shifts[index:]
	if len(shifts) == 1 || shifts[1].Vehicle != shifts[0].Vehicle {
		return shifts[0].End
	}
	return min(shifts[0].End, shifts[1].Start.Add(-shifts[1].Type.Reload))
}

// ratesOf returns what further trips of a shift cost.
func (in *Instance) ratesOf(index int32) model.Rates {
	shift := &in.Problem.Shifts[index]
	rates := *shift.Type.Cost
	if shift.TripsMade > 0 || len(in.Committed[index].Trips) > 0 {
		rates.Fixed = 0
	}
	return rates
}

func (in *Instance) rankDays() {
	days := make([]int64, len(in.Classes))
	for c := range in.Classes {
		days[c] = in.Classes[c].Day
	}
	slices.Sort(days)
	days = slices.Compact(days)
	for c := range in.Classes {
		rank, _ := slices.BinarySearch(days, in.Classes[c].Day)
		in.Classes[c].DayRank = int32(min(rank, MaxDayRank))
	}
}

// builds numbers vehicle types so that those with equal capacity and skills share a number, even if
// the user listed them one by one.
type builds struct {
	byType    map[*model.Vehicle]int
	byContent map[string]int
}

func (b builds) of(kind *model.Vehicle) int {
	if build, known := b.byType[kind]; known {
		return build
	}
	text := appendIDs(nil, kind.Skills)
	for _, m := range kind.Capacity {
		text = binary.BigEndian.AppendUint64(append(append(text, m.Dimension...), 0), uint64(m.Amount))
	}
	build, known := b.byContent[string(text)]
	if !known {
		build = len(b.byContent)
		b.byContent[string(text)] = build
	}
	b.byType[kind] = build
	return build
}

// appendIDs writes a list as a part of a map key. Ids hold no control characters.
func appendIDs(text []byte, ids []model.ID) []byte {
	for _, id := range ids {
		text = append(append(text, id...), 0)
	}
	return append(text, 1)
}
