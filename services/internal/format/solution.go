package format

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
)

var routeMark = regexp.MustCompile(`(?im)^\s*(Route\s*#?\s*\d|Cost\b)`)

// routeLine matches the words of "Route #3: 7 1 0 4", joined by spaces.
var routeLine = regexp.MustCompile(`(?i)^Route ?#? ?(.*)$`)

// readSolution gives route k to vehicle k. Other lines of text are remarks. That includes the cost,
// which publishers scale in ways that the file does not show.
func readSolution(p *model.Problem, rows []row) (*model.Plan, error) {
	plan := &model.Plan{Region: p.Region, Now: p.Now.In(p.Zone), Routes: []model.Route{}}
	var s scanner
	lines := map[int]int{} // by route
	for _, r := range rows {
		match := routeLine.FindStringSubmatch(strings.Join(r.words, " "))
		if match == nil && r.key() != "" || r.key() == "ROUTES" {
			continue
		}
		if match == nil || match[1] == "" {
			return nil, faultAt(r.line, `a route must start with its number, as in "Route #1: 4 2 7"`)
		}
		r.words = strings.Fields(match[1])
		number := s.whole(r, 0, "the route's number", 1, maxNodes)
		if earlier := lines[number]; earlier > 0 {
			s.fail(r.line, "route %d is given twice, first on line %d", number, earlier)
		}
		lines[number] = r.line
		// A vehicle too many is timed like the last one, and left for the verifier to report.
		shift := p.Shifts[min(number, len(p.Shifts))-1]
		shift.Vehicle = numberID(number)
		if trips := s.trips(p, shift.Depot, r.rest()); len(trips) > 0 {
			route, cost := timeRoute(p, shift, trips)
			plan.Routes, plan.Cost = append(plan.Routes, route), plan.Cost.Plus(cost)
		}
	}
	slices.SortFunc(plan.Routes, func(a, b model.Route) int { return a.Compare(b.RouteKey) })
	return plan, s.err
}

// visitMark matches a node and any quantity in brackets after it, or else a stray bracket.
var visitMark = regexp.MustCompile(`([^ ()]+)(?: ?\( ?([^ ()]+) ?\))?|[()]`)

// trips cuts a route's nodes at each reload, which is a 0 or the number of the vehicle's depot.
func (s *scanner) trips(p *model.Problem, depot *model.Depot, r row) [][]model.Drop {
	trips := [][]model.Drop{nil}
	for _, match := range visitMark.FindAllStringSubmatch(strings.Join(r.words, " "), -1) {
		if match[1] == "" {
			s.fail(r.line, `a quantity stands in brackets after its customer, as in "Route #1: 4 2(30) 7"`)
			break
		}
		visit, part := row{r.line, match[1:]}, match[2] != ""
		id := numberID(s.whole(visit, 0, "a customer", 0, maxNodes))
		i, known := demandOf(p, id)
		switch last := &trips[len(trips)-1]; {
		case known && part:
			*last = append(*last, model.Drop{Order: p.Demands[i].Order, Quantity: load(s.load(visit, 1, "a quantity"))})
		case known:
			*last = append(*last, model.Drop{Order: p.Demands[i].Order, Quantity: p.Demands[i].Quantity})
		case !part && (id == "0" || id == depot.ID):
			trips = append(trips, nil)
		default:
			s.fail(r.line, "%s is not a customer of the problem; in a solution, nodes count from 0", id)
		}
	}
	return slices.DeleteFunc(trips, func(drops []model.Drop) bool { return len(drops) == 0 })
}

func demandOf(p *model.Problem, order model.ID) (int, bool) {
	return slices.BinarySearchFunc(p.Demands, order, func(d model.Demand, id model.ID) int { return cmp.Compare(d.Order.ID, id) })
}

// timeRoute drives the trips as early as they can leave, whatever rules that breaks. Under a limit
// on its duration, the route leaves as much later as saves waiting.
func timeRoute(p *model.Problem, shift model.Shift, trips [][]model.Drop) (model.Route, model.Cost) {
	route, delay := driveRoute(p, shift, shift.Start, trips)
	if shift.Type.MaxDuration != nil && delay > 0 {
		route, _ = driveRoute(p, shift, shift.Start.Add(delay), trips)
	}
	var length model.Distance
	for _, trip := range route.Trips {
		length += trip.Distance
	}
	return route, shift.Type.Cost.Price(length, 0, 0) // no benchmark charges for time
}

// driveRoute also returns how much later the route could start, and be neither late nor back later.
func driveRoute(p *model.Problem, shift model.Shift, clock model.Time, trips [][]model.Drop) (model.Route, model.Duration) {
	route := model.Route{RouteKey: model.RouteKey{Vehicle: shift.Vehicle, ShiftStart: shift.Start.In(p.Zone)}}
	here := p.Travel.Place(shift.Depot.Location)
	waited, slack := model.Duration(0), model.Never.Sub(0)
	waitUntil := func(t model.Time) { waited, clock = waited+max(t.Sub(clock), 0), max(clock, t) }
	for i, drops := range trips {
		for _, drop := range drops {
			waitUntil(drop.Order.ReadyAt.Or(0, p.Zone))
		}
		trip := model.Trip{Number: i + 1, Depot: shift.Depot.ID, State: model.Planned, Depart: clock.In(p.Zone)}
		drive := func(to model.Location) {
			there := p.Travel.Place(to)
			leg := p.Travel.Leg(&here, &there)
			clock, here, trip.Distance = clock.Add(leg.Duration), there, trip.Distance+leg.Distance
		}
		for _, drop := range drops {
			o, window := drop.Order, p.Window(drop.Order)
			drive(o.Location)
			arrive := clock
			waitUntil(window.Start)
			slack = min(slack, waited+window.End.Sub(clock))
			trip.Stops = append(trip.Stops, model.Stop{
				Order: o.ID, Action: model.Deliver, Quantity: drop.Quantity, Location: o.Location,
				Arrive: arrive.In(p.Zone), Start: clock.In(p.Zone), Leave: clock.Add(o.Service).In(p.Zone),
			})
			clock = clock.Add(o.Service)
		}
		drive(shift.Depot.Location)
		trip.Return = clock.In(p.Zone)
		route.Trips = append(route.Trips, trip)
	}
	return route, min(waited, slack)
}

// writeSolution numbers the routes of a uniform fleet without gaps. In a mixed fleet a route's
// number names its vehicle, so every vehicle has a line, as other readers expect.
func (f *File) writeSolution(w io.Writer, plan *model.Plan) error {
	shifts := f.Problem.Shifts
	mixed := slices.ContainsFunc(shifts, func(s model.Shift) bool { return s.Type != shifts[0].Type })
	trips := map[model.ID][]model.Trip{}
	for _, route := range plan.Routes {
		trips[route.Vehicle] = route.Trips
	}
	var text strings.Builder
	number := 0
	for _, shift := range shifts {
		if !mixed && trips[shift.Vehicle] == nil {
			continue
		}
		number++
		fmt.Fprintf(&text, "Route #%d:", number)
		for i, trip := range trips[shift.Vehicle] {
			if i > 0 {
				fmt.Fprint(&text, " ", trip.Depot)
			}
			for _, stop := range trip.Stops {
				fmt.Fprint(&text, " ", stop.Order)
				if !f.order(stop.Order).Quantity.Within(stop.Quantity) {
					fmt.Fprintf(&text, "(%v)", stop.Quantity.Of(dimension))
				}
			}
		}
		text.WriteByte('\n')
	}
	if len(plan.Unassigned) > 0 {
		text.WriteString("Unassigned:")
		for _, u := range plan.Unassigned {
			fmt.Fprint(&text, " ", u.Order)
		}
		text.WriteByte('\n')
	}
	if fmt.Fprintf(&text, "Cost %v\n", plan.Cost.Total); plan.Bound != nil {
		fmt.Fprintf(&text, "Bound %v\n", *plan.Bound)
	}
	_, err := fmt.Fprint(w, &text)
	return err
}
