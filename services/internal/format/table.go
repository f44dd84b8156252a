package format

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/waybill-planner/waybill/pkg/model"
)

// writeTable writes each trip with its stops, then what is unassigned, then the summary, which so
// stays on the screen however long the plan is.
func (f *File) writeTable(w io.Writer, plan *model.Plan) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = Printable(cell)
		}
		_, _ = io.WriteString(table, strings.Join(cells, "\t")+"\n") // a Builder cannot fail
	}
	// Shorter ids first puts van-2 before van-10.
	routes := slices.SortedStableFunc(slices.Values(plan.Routes), func(a, b model.Route) int {
		return cmp.Or(cmp.Compare(stem(a.Vehicle), stem(b.Vehicle)), len(a.Vehicle)-len(b.Vehicle))
	})
	for _, route := range routes {
		for _, trip := range route.Trips {
			clock := f.clock(trip.Depart)
			line(f.heading(route.Vehicle, trip))
			line("", "ARRIVE", "START", "LEAVE", "ORDER", "QUANTITY")
			for _, stop := range trip.Stops {
				line("", clock(stop.Arrive), clock(stop.Start), clock(stop.Leave), string(stop.Order), stop.Quantity.String())
			}
			line()
		}
	}
	if len(plan.Unassigned) > 0 {
		line("Unassigned")
		line("", "ORDER", "QUANTITY", "REASON", "DETAIL")
		for _, u := range plan.Unassigned {
			line("", string(u.Order), u.Quantity.String(), string(u.Reason), u.Detail)
		}
		line()
	}
	line(f.Summary(plan))
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func stem(id model.ID) string { return strings.TrimRightFunc(string(id), unicode.IsDigit) }

func (f *File) heading(vehicle model.ID, trip model.Trip) string {
	var carried model.Quantity
	for _, stop := range trip.Stops {
		carried = carried.Plus(stop.Quantity)
	}
	clock, date := f.clock(trip.Depart), ""
	if !f.benchmark {
		date = trip.Depart.Format("Mon 2006-01-02 ")
	}
	return fmt.Sprintf("Vehicle %s, trip %d from depot %s: %s%s to %s, %s, carrying %v",
		vehicle, trip.Number, trip.Depot, date, clock(trip.Depart), clock(trip.Return), f.length(trip.Distance), carried)
}

// clock returns how to show the times of a trip: with the date if it is not that of the departure,
// and for a benchmark in the file's own units.
func (f *File) clock(depart time.Time) func(time.Time) string {
	return func(t time.Time) string {
		switch {
		case f.benchmark:
			return strconv.FormatFloat(float64(t.UnixMilli())/1000, 'f', -1, 64)
		case t.YearDay() == depart.YearDay() && t.Year() == depart.Year():
			return t.Format("15:04")
		default:
			return t.Format("2006-01-02 15:04")
		}
	}
}

func (f *File) length(d model.Distance) string {
	km := float64(d) / float64(model.Kilometre)
	if f.benchmark {
		return "length " + strconv.FormatFloat(km, 'f', -1, 64)
	}
	return fmt.Sprintf("%.1f km", km)
}

// Summary gives a plan's cost and size in one line.
func (f *File) Summary(plan *model.Plan) string {
	var trips, stops int
	var length model.Distance
	for _, route := range plan.Routes {
		for _, trip := range route.Trips {
			trips, stops, length = trips+1, stops+len(trip.Stops), length+trip.Distance
		}
	}
	summary := fmt.Sprintf("Cost %v: %s, %s, %s, %s, %d unassigned", plan.Cost.Total,
		Count(len(plan.Routes), "route"), Count(trips, "trip"), Count(stops, "stop"), f.length(length), len(plan.Unassigned))
	if f.rounding != "" {
		summary += fmt.Sprintf(" (--round %s)", f.rounding)
	}
	return summary
}
