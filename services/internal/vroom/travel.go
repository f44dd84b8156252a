package vroom

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/waybill-planner/waybill/pkg/model"
)

// spot is a location as the file gives it. Spots are at the same place if they have the same index
// or, in a file without matrices, the same coordinates.
type spot struct {
	field string
	at    *point
	index *whole
	key   model.ID
	place int // in File.places
}

func (s *spot) location() model.Location {
	if !s.at.onGlobe() {
		return model.Location{ID: s.key}
	}
	return model.Location{ID: s.key, Lon: &s.at[0], Lat: &s.at[1]}
}

func (f *File) readSpot(field string, at *point, index *whole) (spot, error) {
	s := spot{field: field, at: at, index: index}
	switch {
	case len(f.matrices) > 0 && index == nil:
		return s, fault(field+"_index", "is required, since the file has matrices")
	case len(f.matrices) > 0:
		s.key = nameOf(*index)
	case at == nil:
		return s, fault(field, "is required, since the file has no matrices")
	default:
		s.key = model.ID(strconv.FormatFloat(at[0], 'g', -1, 64) + "," + strconv.FormatFloat(at[1], 'g', -1, 64))
	}
	var known bool
	if s.place, known = f.placeIDs[s.key]; !known {
		s.place, f.placeIDs[s.key] = len(f.places), len(f.places)
		f.places = append(f.places, s)
	}
	f.spots = append(f.spots, s)
	return s, nil
}

// profile is the travel of some vehicles. What its matrices lack comes from the scenario.
type profile struct {
	name string
	matrixEntry
	needsRoads bool
	roads      *model.Travel
	places     []model.Place // of roads
}

func (p *profile) id() model.ID {
	if p.name == defaultProfile {
		return ""
	}
	return model.ID(p.name)
}

func (p *profile) hasDistances() bool { return p.Distances != nil || p.needsRoads }

func (f *File) profileNamed(name string) *profile {
	if f.profiles[name] == nil {
		f.profiles[name] = &profile{name: name, matrixEntry: *cmp.Or(f.matrices[name], &matrixEntry{})}
	}
	return f.profiles[name]
}

func (f *File) readMatrices(r *request) error {
	if f.matrices = r.Matrices; r.Matrix != nil && len(r.Matrices) == 0 {
		f.matrices = map[string]*matrixEntry{defaultProfile: {Durations: r.Matrix}}
		return checkSquare("matrix", r.Matrix)
	} else if r.Matrix != nil {
		f.note("matrix", "has no effect beside matrices, as in VROOM")
	}
	for _, name := range slices.Sorted(maps.Keys(f.matrices)) {
		m, path := cmp.Or(f.matrices[name], &matrixEntry{}), fmt.Sprintf("matrices.%.60s", name)
		if err := cmp.Or(
			f.strangers(path, m, m.Unknown),
			checkSquare(path+".durations", m.Durations), checkSquare(path+".distances", m.Distances), checkSquare(path+".costs", m.Costs),
		); err != nil {
			return err
		}
		if m.Durations == nil && (m.Distances != nil || m.Costs == nil) {
			return fault(path+".durations", "is required")
		}
	}
	return nil
}

func checkSquare(field string, matrix []row) error {
	for i, r := range matrix {
		if len(r) != len(matrix) {
			return fault(fmt.Sprintf("%s[%d]", field, i), "must have a value for each of the %d rows, but has %d", len(matrix), len(r))
		}
	}
	return nil
}

// checkTravel makes sure that every vehicle has the legs that its costs and limits are about.
func (f *File) checkTravel() error {
	var last, unmapped *spot // with the highest index, and the first without usable coordinates
	for i := range f.spots {
		s := &f.spots[i]
		if last == nil || s.index.or(0) > last.index.or(0) {
			last = s
		}
		if unmapped == nil && !s.at.onGlobe() {
			unmapped = s
		}
	}
	for _, v := range f.vehicles {
		p := v.profile
		for _, matrix := range []list[row]{p.Durations, p.Distances, p.Costs} {
			if matrix != nil && last.index.or(0) >= int64(len(matrix)) {
				return fault(last.field+"_index", "is %d, but a matrix of profile %q has only %d rows", *last.index, p.name, len(matrix))
			}
		}
		if err := f.checkCosts(v); err != nil {
			return err
		}
		switch field, lack := v.roadsFor(); {
		case field == "":
		case unmapped == nil:
			p.needsRoads = true
		case unmapped.at != nil && (len(f.matrices) == 0 || p.Durations == nil && p.Costs != nil):
			return fault(unmapped.field, "must be [longitude, latitude], within 180 and 90 degrees, but is [%v, %v]", unmapped.at[0], unmapped.at[1])
		default:
			return fault(v.path+field, "needs matrices.%s.%s, or else a longitude and latitude in %s and every other location", p.name, lack, unmapped.field)
		}
	}
	if f.geometry && unmapped != nil {
		return fault("options.g", "needs a longitude and latitude in %s and every other location", unmapped.field)
	}
	for _, p := range f.profiles {
		p.needsRoads = p.needsRoads || f.geometry && p.Distances == nil
	}
	return nil
}

// roadsFor returns the field, if any, that needs a matrix which the vehicle's profile lacks.
func (v *vehicle) roadsFor() (field, matrix string) {
	switch p := v.profile; {
	case p.Durations == nil:
		return ".profile", "durations"
	case p.Distances == nil && v.perKm > 0:
		return ".costs.per_km", "distances"
	case p.Distances == nil && v.maxDistance != unlimited:
		return ".max_distance", "distances"
	default:
		return "", ""
	}
}

func (f *File) checkCosts(v *vehicle) error {
	const both = "cannot be used beside a costs matrix: a leg has one measure besides its time, and the costs take it"
	switch {
	case v.profile.Costs == nil:
	case v.perHour != defaultPerHour:
		return fault(v.path+".costs.per_hour", "cannot be used beside a costs matrix, as in VROOM")
	case v.maxDistance != unlimited:
		return fault(v.path+".max_distance", both)
	case v.maxTravelTime != unlimited:
		return fault(v.path+".max_travel_time", both)
	case v.perKm > 0:
		f.note(v.path+".costs.per_km", "has no effect beside a costs matrix, as in VROOM")
		v.perKm = 0
	}
	if v.maxTravelTime != unlimited && v.maxDistance != unlimited {
		f.note(v.path+".max_travel_time", "stands beside max_distance, so each leg counts by the larger of its shares of the two, which is stricter than VROOM")
	}
	if v.maxTravelTime != unlimited && v.perKm > 0 {
		f.note(v.path+".costs.per_km", "stands beside max_travel_time, so the search prices distance by the mean speed; the answer has the true cost")
	}
	return nil
}

// NeedsRoads reports whether some legs are in no matrix, and so come from the Scenario's travel.
// Every location then has coordinates.
func (f *File) NeedsRoads() bool {
	return slices.ContainsFunc(f.vehicles, func(v *vehicle) bool { return v.profile.needsRoads })
}

func (f *File) takeRoads(problem *model.Problem) {
	f.estimate = ""
	for _, name := range slices.Sorted(maps.Keys(f.profiles)) {
		p := f.profiles[name]
		if !p.needsRoads {
			continue
		}
		p.roads, p.places = problem.TravelOf(&model.Vehicle{Profile: p.id()}), make([]model.Place, len(f.places))
		for i := range f.places {
			p.places[i] = p.roads.Place(f.places[i].location())
		}
		switch settings := f.Scenario.Region.WithDefaults().Travel; {
		case settings.Source != model.Estimated:
		case p.Durations == nil:
			f.estimate = fmt.Sprintf("there are no road times for profile %q, so travel is estimated from straight lines, at %v km/h", name, *settings.SpeedKph)
		case f.estimate == "":
			f.estimate = fmt.Sprintf("there are no road distances for profile %q, so they are estimated from straight lines", name)
		}
	}
}

// leg is a drive in seconds and metres, before any speed factor. Its cost is that of a costs matrix.
type leg struct {
	duration, distance, cost int64
	closed                   bool
}

// leg returns the drive between two spots, or none if either is nil.
func (p *profile) leg(from, to *spot) (l leg) {
	if from == nil || to == nil {
		return l
	}
	if p.needsRoads {
		road := p.roads.Leg(&p.places[from.place], &p.places[to.place])
		l = leg{duration: int64((road.Duration + model.Second/2) / model.Second), distance: int64(road.Distance), closed: road.Road != model.Open}
	}
	if p.Durations != nil {
		l.duration = int64(p.Durations[*from.index][*to.index])
	}
	if p.Distances != nil {
		l.distance = int64(p.Distances[*from.index][*to.index])
	}
	if p.Costs != nil {
		l.cost = int64(p.Costs[*from.index][*to.index])
	}
	return l
}
