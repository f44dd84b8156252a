package format

import (
	"math"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

type featureCollection struct {
	Type     string    `json:"type"`
	Features []feature `json:"features"`
}

type feature struct {
	Type       string     `json:"type"`
	Geometry   *geometry  `json:"geometry"` // null if a place has no latitude and longitude
	Properties properties `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// position is a longitude and a latitude.
type position [2]float64

type properties struct {
	Kind         string          `json:"kind"`
	Vehicle      model.ID        `json:"vehicle,omitzero"`
	ShiftStart   time.Time       `json:"shift_start,omitzero"`
	Trip         int             `json:"trip,omitzero"`
	Depot        model.ID        `json:"depot,omitzero"`
	Depart       time.Time       `json:"depart,omitzero"`
	Return       time.Time       `json:"return,omitzero"`
	Distance     *model.Distance `json:"distance_m,omitzero"`
	Stop         int             `json:"stop,omitzero"`
	Action       model.Action    `json:"action,omitzero"`
	Order        model.ID        `json:"order,omitzero"`
	Break        model.ID        `json:"break,omitzero"`
	Part         int             `json:"part,omitzero"`
	Parts        int             `json:"parts,omitzero"`
	Quantity     model.Quantity  `json:"quantity,omitempty"`
	Compartments []string        `json:"compartments,omitempty"`
	Arrive       time.Time       `json:"arrive,omitzero"`
	Start        time.Time       `json:"start,omitzero"`
	Leave        time.Time       `json:"leave,omitzero"`
	Late         model.Duration  `json:"late_s,omitzero"`
	Reason       model.Reason    `json:"reason,omitzero"`
	Detail       string          `json:"detail,omitzero"`
	Meta         model.Meta      `json:"meta,omitzero"`
}

// mappable reports whether a map of the problem would show anything, or there is nothing to show.
func mappable(p *model.Problem) bool {
	return len(p.Demands) == 0 || slices.ContainsFunc(p.Demands, func(d model.Demand) bool { return d.Order.Location.Lat != nil })
}

// features gives each trip a line and each stop a point, and then the unassigned orders theirs.
func (f *File) features(plan *model.Plan) featureCollection {
	depots := map[model.ID]model.Location{}
	for _, shift := range f.Problem.Shifts {
		depots[shift.Depot.ID] = shift.Depot.Location
	}
	var features []feature
	add := func(g *geometry, p properties) { features = append(features, feature{"Feature", g, p}) }
	parts := partsOf(plan)
	for route, trip := range tripsOf(plan) {
		add(lineThrough(placesOf(trip, depots[trip.Depot])), properties{
			Kind: "trip", Vehicle: route.Vehicle, ShiftStart: route.ShiftStart, Trip: trip.Number,
			Depot: trip.Depot, Depart: trip.Depart, Return: trip.Return, Distance: &trip.Distance,
		})
		for i := range trip.Stops {
			stop := &trip.Stops[i]
			add(pointAt(stop.Location), properties{
				Kind: "stop", Vehicle: route.Vehicle, ShiftStart: route.ShiftStart, Trip: trip.Number,
				Stop: i + 1, Action: stop.Action, Order: stop.Order, Break: stop.Break,
				Part: parts[stop].number, Parts: parts[stop].of, Quantity: stop.Quantity, Compartments: compartmentsOf(trip, stop.Order),
				Arrive: stop.Arrive, Start: stop.Start, Leave: stop.Leave, Late: stop.Late, Meta: stop.Meta,
			})
		}
	}
	for _, u := range plan.Unassigned {
		order := f.order(u.Order)
		add(pointAt(order.Location), properties{
			Kind: "unassigned", Order: u.Order, Quantity: u.Quantity, Reason: u.Reason, Detail: u.Detail, Meta: order.Meta,
		})
	}
	return featureCollection{"FeatureCollection", features}
}

// placesOf lists where a trip drives. A break lies on a leg, and so adds no place.
func placesOf(trip *model.Trip, depot model.Location) []model.Location {
	places := []model.Location{depot}
	if trip.Start != nil {
		places[0] = *trip.Start
	}
	for _, stop := range trip.Stops {
		if stop.Action != model.TakeBreak {
			places = append(places, stop.Location)
		}
	}
	switch {
	case trip.End == nil:
		return append(places, depot)
	case trip.End.Open:
		return places
	default:
		return append(places, trip.End.Location)
	}
}

func pointAt(place model.Location) *geometry {
	if place.Lat == nil {
		return nil
	}
	return &geometry{"Point", position{*place.Lon, *place.Lat}}
}

// lineThrough cuts its line at the antimeridian, since a map would draw it round the world.
func lineThrough(places []model.Location) *geometry {
	if len(places) < 2 || slices.ContainsFunc(places, func(l model.Location) bool { return l.Lat == nil }) {
		return nil
	}
	var lines [][]position
	line := []position{{*places[0].Lon, *places[0].Lat}}
	for _, place := range places[1:] {
		from, to := line[len(line)-1], position{*place.Lon, *place.Lat}
		if jump := math.Abs(to[0] - from[0]); jump > 180 {
			edge, lat := math.Copysign(180, from[0]), from[1]
			if jump < 360 {
				lat += (to[1] - from[1]) * math.Abs(edge-from[0]) / (360 - jump)
			}
			lines, line = append(lines, append(line, position{edge, lat})), []position{{-edge, lat}}
		}
		line = append(line, to)
	}
	if lines == nil {
		return &geometry{"LineString", line}
	}
	return &geometry{"MultiLineString", append(lines, line)}
}
