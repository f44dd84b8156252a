package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
)

// Table holds all that has been measured. It is immutable, and the zero Table is empty.
type Table struct {
	index map[ID]int32
	rows  map[ID][]row // by profile and index; there may be fewer rows than ids
	legs  int
}

// cell is a measured leg. Both values are stored plus one, so that zero means "not given".
type cell struct{ duration, distance int32 }

var noRoad = cell{duration: -1}

// row holds the legs from one place: by index or, if few of them are given, beside a sorted list of
// their indexes. So a table takes memory for what was measured, and not for all pairs of places.
type row struct {
	cells   []cell
	columns []int32 // nil if cells is by index
	given   int
}

func (r *row) at(column int32) cell {
	at, found := int(column), int(column) < len(r.cells)
	if r.columns != nil {
		at, found = slices.BinarySearch(r.columns, column)
	}
	if !found {
		return cell{}
	}
	return r.cells[at]
}

// Places returns how many ids the table knows.
func (t Table) Places() int { return len(t.index) }

// Admits refuses a valid measurement that would give the table too many profiles, places or legs.
// Every error is a *[FieldError].
func (t Table) Admits(m Measurement) error {
	tooMany := func(field, what string, most int) error {
		return &FieldError{field, fmt.Sprintf("would bring the region's travel table above its limit of %d %s", most, what)}
	}
	rows, known := t.rows[m.Profile]
	if !known && len(t.rows) >= limit.Profiles {
		return tooMany("profile", "profiles", limit.Profiles)
	}
	fresh := map[ID]bool{}
	for i, id := range slices.Concat(m.From, m.To) {
		if _, known := t.index[id]; !known {
			fresh[id] = true
		}
		if len(t.index)+len(fresh) > limit.Places && i < len(m.From) {
			return tooMany("from", "places", limit.Places)
		} else if len(t.index)+len(fresh) > limit.Places {
			return tooMany("to", "places", limit.Places)
		}
	}
	if legs := t.legs + len(m.From)*len(m.To); legs > limit.Legs && legs-t.remeasured(rows, m) > limit.Legs {
		return tooMany("duration_s", "legs", limit.Legs)
	}
	return nil
}

// remeasured counts the legs of a measurement that the rows hold already.
func (t Table) remeasured(rows []row, m Measurement) (legs int) {
	for _, from := range m.From {
		origin, known := t.index[from]
		if !known || int(origin) >= len(rows) {
			continue
		}
		for _, to := range m.To {
			if column, known := t.index[to]; known && rows[origin].at(column) != (cell{}) {
				legs++
			}
		}
	}
	return legs
}

// With returns the table with a valid measurement laid over it. The two share untouched rows.
func (t Table) With(m Measurement) Table {
	unknown := func(id ID) bool { _, known := t.index[id]; return !known }
	if slices.ContainsFunc(m.From, unknown) || slices.ContainsFunc(m.To, unknown) {
		t.index = maps.Clone(t.index)
	}
	if t.rows = maps.Clone(t.rows); t.rows != nil {
		t.rows[m.Profile] = slices.Clone(t.rows[m.Profile])
	}
	t.lay(m)
	return t
}

// lay is With in place, for a table that nothing shares.
func (t *Table) lay(m Measurement) {
	if t.index == nil {
		t.index, t.rows = map[ID]int32{}, map[ID][]row{}
	}
	from, to := t.intern(m.From), columnsOf(t.intern(m.To))
	rows := t.rows[m.Profile]
	rows = append(rows, make([]row, max(int(slices.Max(from))+1-len(rows), 0))...)
	t.rows[m.Profile] = rows
	for i, origin := range from {
		next := rows[origin].with(to, func(j int) cell { return m.cell(i, j) })
		t.legs += next.given - rows[origin].given
		rows[origin] = next
	}
}

func (t *Table) intern(ids []ID) []int32 {
	indexes := make([]int32, len(ids))
	for i, id := range ids {
		index, known := t.index[id]
		if !known {
			index = int32(len(t.index))
			t.index[id] = index
		}
		indexes[i] = index
	}
	return indexes
}

// column is a place's index in the table, and its position in a measurement.
type column struct {
	index    int32
	position int
}

// columnsOf sorts by index. Of a place that is listed twice, the last position counts.
func columnsOf(indexes []int32) []column {
	columns := make([]column, len(indexes))
	for position, index := range indexes {
		columns[position] = column{index, position}
	}
	slices.SortFunc(columns, func(a, b column) int { return cmp.Or(cmp.Compare(a.index, b.index), b.position-a.position) })
	return slices.CompactFunc(columns, func(a, b column) bool { return a.index == b.index })
}

// with returns a new row, with the measured columns laid over those of r.
func (r row) with(measured []column, cellAt func(position int) cell) row {
	width := max(len(r.cells), int(measured[len(measured)-1].index)+1)
	if r.columns != nil {
		width = max(width, int(r.columns[len(r.columns)-1])+1)
	}
	const sparseness = 4
	if width > sparseness*(r.given+len(measured)) {
		return r.sparseWith(measured, cellAt)
	}
	next := row{cells: make([]cell, width), given: r.given}
	if r.columns == nil {
		copy(next.cells, r.cells)
	}
	for i, index := range r.columns {
		next.cells[index] = r.cells[i]
	}
	for _, c := range measured {
		if next.cells[c.index] == (cell{}) {
			next.given++
		}
		next.cells[c.index] = cellAt(c.position)
	}
	return next
}

func (r row) sparseWith(measured []column, cellAt func(position int) cell) row {
	most := r.given + len(measured)
	next := row{cells: make([]cell, 0, most), columns: make([]int32, 0, most)}
	add := func(index int32, c cell) {
		if c != (cell{}) && (next.given == 0 || next.columns[next.given-1] != index) {
			next = row{append(next.cells, c), append(next.columns, index), next.given + 1}
		}
	}
	for i, old := range r.cells {
		index := int32(i)
		if r.columns != nil {
			index = r.columns[i]
		}
		for ; len(measured) > 0 && measured[0].index <= index; measured = measured[1:] {
			add(measured[0].index, cellAt(measured[0].position))
		}
		add(index, old)
	}
	for _, c := range measured {
		add(c.index, cellAt(c.position))
	}
	return next
}
