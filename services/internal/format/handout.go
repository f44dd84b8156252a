package format

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Handout is what drivers and loaders are given of a plan: route sheets and loading lists.
type Handout struct {
	Plan    *model.Plan
	Zone    *time.Location
	Orders  map[model.ID]*model.Order // for products and windows; it may lack some
	Depots  map[model.ID]model.Location
	Vehicle model.ID // the only one, unless it is empty
}

// A listing is a table whose last columns depend on the orders in it.
type listing struct {
	name    string
	columns []string
	lines   []line
}

// A line's cells are text, numbers or times, or nil if they are empty.
type line struct {
	vehicle  model.ID
	cells    []any
	quantity model.Quantity
	meta     model.Meta
}

func (h Handout) order(id model.ID) *model.Order {
	if order := h.Orders[id]; order != nil {
		return order
	}
	return &model.Order{ID: id}
}

func (h Handout) trips(each func(model.ID, *model.Trip)) {
	for route, trip := range tripsOf(h.Plan) {
		if h.Vehicle == "" || route.Vehicle == h.Vehicle {
			each(route.Vehicle, trip)
		}
	}
}

func placeOf(l model.Location) []any {
	if l.Lat == nil {
		return []any{l.String(), nil, nil}
	}
	return []any{string(l.ID), *l.Lat, *l.Lon}
}

// depot is placeOf for one that goes by its name.
func (h Handout) depot(id model.ID) []any {
	return append([]any{string(id)}, placeOf(h.Depots[id])[1:]...)
}

// window returns the one in which a stop is served, or else the last that it has missed.
func (h Handout) window(stop *model.Stop) (opens, closes any) {
	var found model.Period
	for i, period := range (&model.Problem{Zone: h.Zone}).Periods(h.order(stop.Order).Site(stop.Action).Windows) {
		if i == 0 || period.Start <= model.TimeOf(stop.Start) {
			found = period
		}
	}
	if found.Start > 0 {
		opens = found.Start.In(h.Zone)
	}
	if found.End < model.Never {
		closes = found.End.In(h.Zone)
	}
	return opens, closes
}

// routes has a line for each stop, and for the start and the end of each trip.
func (h Handout) routes() listing {
	l := listing{name: "Routes", columns: []string{
		"vehicle", "trip", "stop", "action", "order", "arrive", "start", "leave", "window_start", "window_end", "location", "lat", "lon", "product", "compartments",
	}}
	h.trips(func(vehicle model.ID, trip *model.Trip) {
		add := func(stop any, action, order string, times, place []any, rest ...any) {
			l.lines = append(l.lines, line{vehicle: vehicle, cells: slices.Concat([]any{string(vehicle), trip.Number, stop, action, order}, times, place, rest)})
		}
		from, to := h.depot(trip.Depot), h.depot(trip.Depot)
		if trip.Start != nil {
			from = placeOf(*trip.Start)
		}
		if trip.End != nil {
			to = placeOf(trip.End.Location)
		}
		add(nil, "depart", "", []any{nil, nil, trip.Depart, nil, nil}, from, nil, nil)
		for i := range trip.Stops {
			stop := &trip.Stops[i]
			opens, closes := h.window(stop)
			add(i+1, string(stop.Action), string(stop.Order), []any{stop.Arrive, stop.Start, stop.Leave, opens, closes}, placeOf(stop.Location),
				string(h.order(stop.Order).Product), strings.Join(compartmentsOf(trip, stop.Order), ", "))
			last := &l.lines[len(l.lines)-1]
			last.quantity, last.meta = stop.Quantity, stop.Meta
		}
		add(nil, "return", "", []any{trip.Return, nil, nil, nil, nil}, to, nil, nil)
	})
	return l
}

// loading lists what goes on board at the depot, the last stop's goods first. An order that fills several
// compartments has a line for each.
func (h Handout) loading() listing {
	l := listing{name: "Loading", columns: []string{"vehicle", "trip", "depot", "depart", "load", "stop", "order", "product", "compartment"}}
	h.trips(func(vehicle model.ID, trip *model.Trip) {
		if trip.State == model.Departed {
			return
		}
		first := len(l.lines)
		for i, stop := range slices.Backward(trip.Stops) {
			fetched := func(other model.Stop) bool { return other.Action == model.PickUp && other.Order == stop.Order }
			if stop.Action != model.Deliver || slices.ContainsFunc(trip.Stops[:i], fetched) {
				continue
			}
			for _, lot := range lotsOf(trip, &stop) {
				l.lines = append(l.lines, line{vehicle, []any{
					string(vehicle), trip.Number, string(trip.Depot), trip.Depart, len(l.lines) - first + 1, i + 1,
					string(stop.Order), string(h.order(stop.Order).Product), string(lot.Compartment),
				}, lot.Quantity, stop.Meta})
			}
		}
	})
	return l
}

// lotsOf divides a stop's goods by compartment. Dimensions that compartments do not limit go with the first.
func lotsOf(trip *model.Trip, stop *model.Stop) (lots []model.Stowed) {
	rest := stop.Quantity
	for _, loading := range trip.Compartments {
		for _, lot := range loading.Orders {
			if lot.Order == stop.Order {
				lots, rest = append(lots, model.Stowed{Compartment: loading.Compartment, Quantity: lot.Quantity}), rest.Minus(lot.Quantity)
			}
		}
	}
	if len(lots) == 0 {
		return []model.Stowed{{Quantity: stop.Quantity}}
	}
	lots[0].Quantity = lots[0].Quantity.Plus(rest)
	return lots
}

func (h Handout) unassigned() listing {
	l := listing{name: "Unassigned", columns: []string{"order", "reason", "detail", "location", "lat", "lon", "product"}}
	for _, u := range h.Plan.Unassigned {
		order := h.order(u.Order)
		cells := slices.Concat([]any{string(u.Order), string(u.Reason), u.Detail}, placeOf(order.Location), []any{string(order.Product)})
		l.lines = append(l.lines, line{cells: cells, quantity: u.Quantity, meta: order.Meta})
	}
	return l
}

// mostMetaColumns keeps orders whose meta has names of its own, such as ids, from making a table of millions.
const mostMetaColumns = 50

// table adds a column for each dimension, and for each member of meta, where an address or a note may be.
func (l listing) table() (header []string, rows [][]any) {
	dimensions, members, metas := map[string]bool{}, map[string]bool{}, make([]map[string]jsontext.Value, len(l.lines))
	whole := false // some meta is no object
	for i, line := range l.lines {
		for _, m := range line.quantity {
			dimensions[m.Dimension] = true
		}
		if line.meta != "" && json.Unmarshal([]byte(line.meta), &metas[i]) != nil {
			whole = true
		}
		for name := range metas[i] {
			members[name] = true
		}
	}
	if len(members) > mostMetaColumns {
		members, whole, metas = nil, true, make([]map[string]jsontext.Value, len(l.lines))
	}
	units, names := slices.Sorted(maps.Keys(dimensions)), slices.Sorted(maps.Keys(members))
	header = slices.Clone(l.columns)
	for _, unit := range units {
		header = append(header, quantityPrefix+unit)
	}
	for _, name := range names {
		header = append(header, "meta_"+name)
	}
	if whole {
		header = append(header, "meta")
	}
	for i, line := range l.lines {
		row := append(make([]any, 0, len(header)), line.cells...)
		for _, unit := range units {
			if row = append(row, nil); len(line.quantity) > 0 {
				row[len(row)-1] = float64(line.quantity.Of(unit)) / float64(model.Unit)
			}
		}
		for _, name := range names {
			row = append(row, plainText(metas[i][name]))
		}
		if whole && metas[i] == nil {
			row = append(row, plainText(jsontext.Value(line.meta)))
		}
		rows = append(rows, row[:len(header)])
	}
	return header, rows
}

// plainText keeps a number as its digits, since a spreadsheet would round a long one.
func plainText(value jsontext.Value) string {
	if text, err := jsontext.AppendUnquote(nil, value); err == nil {
		return string(text)
	} else if value.Kind() == 'n' {
		return ""
	}
	return string(value)
}
