package vroom

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

const (
	defaultProfile = "car"
	defaultPerHour = 3600 // so that a second of travel costs 1
	unlimited      = math.MaxInt64 / 1000
)

type vehicle struct {
	id                      identifier
	path, description, kind string
	profile                 *profile
	start, end              *spot // either may be nil
	capacity                amounts
	skills                  []whole
	hours                   window
	breaks                  []*rest
	speedFactor             float64

	fixed, perHour, perTaskHour, perKm   int64
	maxTasks, maxTravelTime, maxDistance int64
}

// rest is a break.
type rest struct {
	id          identifier
	description string
	service     int64
	windows     []window
}

// pace returns the ticks that the vehicle takes for a second of its profile's travel.
func (v *vehicle) pace() ticks { return ticks(math.Round(1 / v.speedFactor * float64(second))) }

func (v *vehicle) skilledFor(t *task) bool {
	return !slices.ContainsFunc(t.skills, func(skill whole) bool { return !slices.Contains(v.skills, skill) })
}

func (f *File) readVehicles(r *request) error {
	if err := atMost("vehicles", len(r.Vehicles), model.MaxRegionVehicles, " entries"); err != nil {
		return err
	}
	paths := map[identifier]string{}
	for i := range r.Vehicles {
		v, err := f.readVehicle(fmt.Sprintf("vehicles[%d]", i), &r.Vehicles[i])
		if err != nil {
			return err
		}
		if first, used := paths[v.id]; used {
			return fault(v.path+".id", "repeats %d of %s", v.id, first)
		}
		f.vehicles, paths[v.id] = append(f.vehicles, v), v.path
		f.timed = f.timed || v.hours != always || len(v.breaks) > 0
		if v.perTaskHour != f.vehicles[0].perTaskHour {
			return fault(v.path+".costs.per_task_hour", "cannot be used unless all vehicles have the same: the search puts no price on time at stops")
		}
	}
	return nil
}

func (f *File) readVehicle(path string, e *vehicleEntry) (*vehicle, error) {
	if err := cmp.Or(f.strangers(path, e, e.Unknown), f.strangers(path+".costs", &e.Costs, e.Costs.Unknown)); err != nil {
		return nil, err
	}
	if e.ID == nil {
		return nil, fault(path+".id", "is required")
	}
	v := &vehicle{
		id: *e.ID, path: path, description: e.Description, kind: e.Type, skills: e.Skills,
		profile: f.profileNamed(cmp.Or(e.Profile, defaultProfile)),
		hours:   *cmp.Or(e.TimeWindow, &always), speedFactor: *cmp.Or(e.SpeedFactor, new(1.0)),
		fixed: e.Costs.Fixed.or(0), perHour: e.Costs.PerHour.or(defaultPerHour),
		perTaskHour: e.Costs.PerTaskHour.or(0), perKm: e.Costs.PerKm.or(0),
		maxTasks: e.MaxTasks.or(unlimited), maxTravelTime: e.MaxTravelTime.or(unlimited), maxDistance: e.MaxDistance.or(unlimited),
	}
	if v.speedFactor < 0.01 || v.speedFactor > 5 {
		return nil, fault(path+".speed_factor", "must be between 0.01 and 5, but is %v", v.speedFactor)
	}
	if v.maxTravelTime >= v.hours.end-v.hours.start {
		v.maxTravelTime = unlimited
	}
	var err error
	v.capacity, err = f.readAmounts(path+".capacity", e.Capacity)
	return v, cmp.Or(
		err,
		model.Within(path+".profile", model.ID(v.profile.name).Validate()),
		f.readEnds(v, e),
		atMost(path+".skills", len(v.skills), maxSkills, " entries"),
		atMost(path+".costs.fixed", v.fixed, maxRate, ""),
		atMost(path+".costs.per_hour", v.perHour, maxRate, ""),
		atMost(path+".costs.per_task_hour", v.perTaskHour, maxRate, ""),
		atMost(path+".costs.per_km", v.perKm, maxRate, ""),
		f.readBreaks(v, e.Breaks),
	)
}

func (f *File) readEnds(v *vehicle, e *vehicleEntry) error {
	read := func(field string, at *point, index *whole) (*spot, error) {
		if at == nil && index == nil {
			return nil, nil
		}
		s, err := f.readSpot(v.path+field, at, index)
		return &s, err
	}
	var startErr, endErr error
	v.start, startErr = read(".start", e.Start, e.StartIndex)
	v.end, endErr = read(".end", e.End, e.EndIndex)
	if v.start == nil && v.end == nil {
		return fault(v.path, "must have a start or an end")
	}
	return cmp.Or(startErr, endErr)
}

func (f *File) readBreaks(v *vehicle, entries []breakEntry) error {
	if err := atMost(v.path+".breaks", len(entries), model.MaxBreaks, " entries"); err != nil {
		return err
	}
	free := v.hours.start
	for i := range entries {
		e, path := &entries[i], fmt.Sprintf("%s.breaks[%d]", v.path, i)
		windows, windowsErr := readWindows(path+".time_windows", e.TimeWindows)
		most, loadErr := f.readAmounts(path+".max_load", e.MaxLoad)
		switch err := cmp.Or(f.strangers(path, e, e.Unknown), windowsErr, loadErr, atMost(path+".service", e.Service.or(0), maxBreakTime, " s")); {
		case err != nil:
			return err
		case e.ID == nil:
			return fault(path+".id", "is required")
		case v.breakNamed(*e.ID) != nil:
			return fault(path+".id", "repeats %d of an earlier break", *e.ID)
		case e.MaxLoad != nil && !v.capacity.within(most):
			return fault(path+".max_load", "cannot be used below the vehicle's capacity: breaks are placed whatever the load")
		}
		r := &rest{*e.ID, e.Description, e.Service.or(0), windows}
		var fits bool
		if free, fits = r.earliestEnd(free); !fits || free > v.hours.end {
			return fault(path, "does not fit into the vehicle's time_window, after the breaks before it")
		}
		v.breaks = append(v.breaks, r)
	}
	return nil
}

func (v *vehicle) breakNamed(id identifier) *rest {
	if at := slices.IndexFunc(v.breaks, func(r *rest) bool { return r.id == id }); at >= 0 {
		return v.breaks[at]
	}
	return nil
}

// length is what the search allows for a break. The model has none shorter than a second.
func (r *rest) length() int64 { return max(r.service, 1) }

func (r *rest) earliestEnd(from int64) (end int64, possible bool) {
	start, possible := opening(r.windows, ticks(from)*second)
	return start.seconds() + r.length(), possible
}

// addFleet gives the scenario a depot wherever a vehicle starts.
func (f *File) addFleet() {
	depots, now := map[int]bool{}, always.end
	for _, v := range f.vehicles {
		if now = min(now, v.hours.start); v.maxTasks == 0 {
			continue
		}
		home := cmp.Or(v.start, v.end)
		if !depots[home.place] {
			f.Scenario.Depots, depots[home.place] = append(f.Scenario.Depots, model.Depot{ID: home.key, Location: home.location()}), true
		}
		f.Scenario.Vehicles = append(f.Scenario.Vehicles, f.restate(v, home))
	}
	f.Scenario.Now = stamp(now)
}

func (f *File) restate(v *vehicle, home *spot) model.Vehicle {
	m := model.Vehicle{
		ID: nameOf(v.id), Depot: home.key, Capacity: v.capacity.quantity(), Skills: skillNames(v.skills), Profile: v.profile.id(),
		Hours: model.Hours{Start: model.On(instant(v.hours.start))},
		Cost:  &model.Rates{Fixed: coins(v.fixed), PerDrivingHour: coins(v.perHour), PerKm: coins(v.perKm)},
	}
	if v.hours.end != always.end {
		m.Hours.End = model.On(instant(v.hours.end))
	}
	if v.end == nil {
		m.End = &model.Terminus{Open: true}
	} else if v.end.place != home.place {
		m.End = &model.Terminus{Location: v.end.location()}
	}
	if v.maxTasks < int64(len(f.tasks)) {
		m.MaxStops = new(int(v.maxTasks))
	}
	if v.maxDistance != unlimited {
		m.MaxDistance = new(model.Distance(v.maxDistance))
	}
	for _, r := range v.breaks {
		b := model.Break{ID: nameOf(r.id), Duration: seconds(r.length())}
		for _, w := range r.windows {
			// The model would let a break after the last return outlast the shift.
			if start, end := max(w.start, v.hours.start), min(w.end, v.hours.end-r.length()); start <= end {
				b.Windows = append(b.Windows, model.BreakWindow{Start: model.On(instant(start)), End: model.On(instant(end))})
			}
		}
		m.Breaks = append(m.Breaks, b)
	}
	return m
}

func coins(amount int64) model.Money { return model.Money(amount) * model.Coin }

func skillNames(skills []whole) (names []model.ID) {
	for _, skill := range skills {
		names = append(names, nameOf(skill))
	}
	return names
}
