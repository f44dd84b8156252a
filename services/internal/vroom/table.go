package vroom

import (
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// way is how some vehicles travel, and becomes a profile of the search's table.
//
// A leg of the model has a time and a distance, and only the distance can have both a price and a
// limit. So that holds the leg's gauge: its cost under a costs matrix, its time under a
// max_travel_time, and else its distance.
type way struct {
	profile *profile
	pace    ticks
	timed   bool // the gauge is in ticks
	// Under both limits, a metre uses up maxTicks ÷ maxMetres.
	maxTicks, maxMetres int64
}

func (v *vehicle) way() way {
	w := way{profile: v.profile, pace: v.pace(), timed: v.maxTravelTime != unlimited}
	if w.timed && v.maxDistance != unlimited {
		w.maxTicks, w.maxMetres = max(v.gaugeLimit(), 1), v.maxDistance
	}
	return w
}

const (
	maxGauge = 2_000_000_000 // of a leg in the model
	maxLegs  = 100_000_000   // of eight bytes each
	// anywhere is where a vehicle without a start comes from. It is no time away from any place.
	anywhere model.ID = "anywhere"
)

// gaugeLimit is max_travel_time in ticks, up to the 231 days that a gauge can hold.
func (v *vehicle) gaugeLimit() int64 { return min(v.maxTravelTime*int64(second), maxGauge) }

func (w way) gauge(l leg) int64 {
	switch time := l.duration * int64(w.pace); {
	case w.profile.Costs != nil:
		return l.cost
	case !w.timed:
		return l.distance
	case w.maxMetres > 0:
		return max(time, (l.distance*w.maxTicks+w.maxMetres-1)/w.maxMetres)
	default:
		return time
	}
}

// needsTable reports whether the scenario's own travel will not do for the search. Measured times
// need it since VROOM rounds them to seconds, and a speed factor since VROOM does not.
func (f *File) needsTable() bool {
	return len(f.matrices) > 0 || f.Scenario.Region.Travel.Source == model.Measured ||
		slices.ContainsFunc(f.vehicles, func(v *vehicle) bool { return v.start == nil || v.pace() != second || v.maxTravelTime != unlimited })
}

// tabulated returns the scenario's problem with a table of every way.
func (f *File) tabulated() (*model.Problem, error) {
	s := f.Scenario
	s.Travel, s.Vehicles = nil, slices.Clone(s.Vehicles)
	s.Depots = append(slices.Clip(s.Depots), model.Depot{ID: anywhere, Location: model.Location{ID: anywhere}})
	users := slices.DeleteFunc(slices.Clone(f.vehicles), func(v *vehicle) bool { return v.maxTasks == 0 })
	var ways []way
	for i, v := range users {
		at := slices.Index(ways, v.way())
		if at < 0 {
			at, ways = len(ways), append(ways, v.way())
		}
		if len(ways)*len(f.places)*len(f.places) > maxLegs {
			return nil, fault(v.path, "brings the table of travel above its limit of %d legs: it has all pairs of the %d places for each profile, speed_factor and max_travel_time", maxLegs, len(f.places))
		}
		s.Vehicles[i].Profile = wayName(at)
	}
	var table model.Table
	speeds := map[way]float64{}
	for i, w := range ways {
		table, speeds[w] = f.lay(table, w, wayName(i))
	}
	for i, v := range users {
		v.adapt(&s.Vehicles[i], speeds[v.way()])
	}
	p, err := s.Problem()
	if err != nil {
		return nil, err
	}
	p.Travel = model.NewTravel(model.TravelSettings{Source: model.Measured}, table)
	return p, nil
}

func wayName(number int) model.ID { return model.ID(fmt.Sprint("way-", number+1)) }

// adapt turns a vehicle's rates and limits into those of its gauge.
func (v *vehicle) adapt(m *model.Vehicle, meanKph float64) {
	if v.start == nil {
		m.Depot, m.End = anywhere, &model.Terminus{Location: v.end.location()}
	}
	switch {
	case v.profile.Costs != nil:
		m.Cost = &model.Rates{Fixed: m.Cost.Fixed, PerKm: coins(int64(model.Kilometre))}
	case v.maxTravelTime != unlimited:
		m.Cost = &model.Rates{Fixed: m.Cost.Fixed, PerDrivingHour: coins(min(v.perHour+int64(float64(v.perKm)*meanKph), maxRate))}
		m.MaxDistance = new(model.Distance(v.gaugeLimit()))
	}
}

// lay adds a way to a table, and returns its mean speed. It goes a few rows at a time, since a
// measurement takes four times the memory of the table.
func (f *File) lay(table model.Table, w way, name model.ID) (_ model.Table, meanKph float64) {
	const batch = 64
	origins, keys := []*spot{nil}, []model.ID{anywhere}
	for i := range f.places {
		origins, keys = append(origins, &f.places[i]), append(keys, f.places[i].key)
	}
	n := len(keys)
	durations, gauges := newGrid[model.Duration](batch, n), newGrid[model.Distance](batch, n)
	var metres, hours float64
	for first := 0; first < n; first += batch {
		rows := min(batch, n-first)
		for i := range rows {
			for j, to := range origins {
				l := w.profile.leg(origins[first+i], to)
				time, gauge := ticks(l.duration)*w.pace, w.gauge(l)
				barred := w.maxTicks > 0 && l.distance > w.maxMetres // also where that is zero
				open := !l.closed && !barred && time.duration() <= model.MaxLeg && gauge <= maxGauge
				durations.set(i, j, time.duration(), open)
				if gauges.set(i, j, model.Distance(gauge), open); open {
					metres, hours = metres+float64(l.distance), hours+float64(time)/float64(3600*second)
				}
			}
		}
		table = table.With(model.Measurement{
			Profile: name, From: keys[first : first+rows], To: keys, Durations: durations.cells[:rows], Distances: gauges.cells[:rows],
		})
	}
	if hours == 0 {
		return table, 0
	}
	return table, metres / 1000 / hours
}

// grid is the rows of a measurement, with the values that they point at.
type grid[T any] struct {
	cells  [][]*T
	values [][]T
}

func newGrid[T any](rows, columns int) (g grid[T]) {
	for range rows {
		g.cells, g.values = append(g.cells, make([]*T, columns)), append(g.values, make([]T, columns))
	}
	return g
}

func (g grid[T]) set(i, j int, value T, open bool) {
	if g.values[i][j], g.cells[i][j] = value, nil; open {
		g.cells[i][j] = &g.values[i][j]
	}
}
