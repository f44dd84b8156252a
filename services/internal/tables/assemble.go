package tables

import (
	"slices"

	"github.com/waybill-planner/waybill/services/internal/sheet"
)

// mostPeriods bounds the series that are made before the problem's own limit is checked.
const mostPeriods = 400

// assemble returns the JSON of all that the tables hold.
func (r *reading) assemble() map[string]any {
	whole := map[string]any{}
	periods, _ := get(r.base, r.schema.horizon()).(float64)
	for _, t := range r.schema {
		l := r.lists[t]
		if l == nil {
			continue
		}
		if t.path == "" {
			for _, e := range l.entries {
				if at := slices.IndexFunc(e.values, func(v value) bool { return v.column.horizon }); at >= 0 {
					periods, _ = e.values[at].json.(float64)
				}
				r.fill(whole, l, e, periods)
			}
			continue
		}
		objects := make([]any, len(l.entries))
		for i, e := range l.entries {
			object := map[string]any{}
			r.fill(object, l, e, periods)
			objects[i] = object
		}
		if set(whole, t.path, objects); get(r.base, t.path) != nil {
			r.warn(l.grid.Place, "replaces %s of %s", t.path, r.baseName)
		}
		r.checkGaps(l, periods)
	}
	return whole
}

func (r *reading) fill(object map[string]any, l *list, e *entry, periods float64) {
	for _, c := range l.table.columns {
		var found any
		if all := e.find(c, 0); all != nil {
			found = all.json
		}
		if slices.ContainsFunc(e.values, func(v value) bool { return v.column == c && v.period > 0 }) {
			found = r.spread(l, e, c, periods)
		}
		switch {
		case found == nil && c.required && l.table != r.schema[0]:
			r.fail(l.placeOf(e, c, 0), "%s is missing", c.name)
		case found == nil:
		case get(object, c.field()) != nil:
			r.fail(l.placeOf(e, c, 0), "%s is also among the settings", c.name)
		default:
			set(object, c.field(), found)
		}
	}
}

// spread returns a value for each period. One without its own has that of every period.
func (r *reading) spread(l *list, e *entry, c *column, periods float64) any {
	if periods < 1 || periods > mostPeriods || periods != float64(int(periods)) {
		return 0 // Validate refuses the periods
	}
	values := make([]any, int(periods)+1)
	if c.sparse {
		values[0] = 0
	}
	for _, v := range e.values {
		if v.column == c && v.period >= len(values) {
			r.fail(v.cell.Place(), "is for period %d, but the setting %s is %v", v.period, r.schema.horizon(), periods)
		} else if v.column == c {
			values[v.period] = v.json
		}
	}
	for period := 1; period < len(values); period++ {
		if values[period] == nil && values[0] == nil {
			r.fail(l.placeOf(e, c, period), "%s is missing for period %d, but is given for others", c.name, period)
			break
		} else if values[period] == nil {
			values[period] = values[0]
		}
	}
	return values[1:]
}

// checkGaps tells of a period that no entry has. If it lacks even its column, that is a fault.
func (r *reading) checkGaps(l *list, periods float64) {
	for _, c := range l.table.series() {
		given := map[int]bool{}
		for _, e := range l.entries {
			for _, v := range e.values {
				given[v.period] = given[v.period] || v.column == c
			}
		}
		for period := 1; c.sparse && !given[0] && len(l.entries) > 0 && period <= int(min(periods, mostPeriods)); period++ {
			headed := func(m meaning) bool { return m.column == periodColumn || m.column == c && m.period == period }
			if !given[period] && !slices.ContainsFunc(l.meanings, headed) {
				r.fail(l.header.Place(), "has no column of %s for period %d", c.name, period)
			} else if !given[period] {
				r.warn(l.grid.Place, "has no %s at all for period %d", c.name, period)
			}
		}
	}
}

// placeOf returns where a value stands, or else where it would.
func (l *list) placeOf(e *entry, c *column, period int) sheet.Place {
	for _, p := range []int{period, 0} {
		if v := e.find(c, p); v != nil {
			return v.cell.Place()
		}
	}
	at := slices.IndexFunc(l.meanings, func(m meaning) bool { return m.column == c && (period == 0 || m.period == period) })
	if at < 0 {
		return e.place
	}
	place := l.header.Cell(at).Place()
	place.Line = e.place.Line
	return place
}
