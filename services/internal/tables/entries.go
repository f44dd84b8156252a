package tables

import (
	"fmt"
	"slices"
	"strings"

	"github.com/waybill-planner/waybill/services/internal/sheet"
)

// list is what a table holds.
type list struct {
	*match
	header  sheet.Line
	entries []*entry
}

// entry is one of a list, from one row or from a row for each period.
type entry struct {
	place  sheet.Place
	values []value
}

type value struct {
	column *column
	period int // 0 is every one
	json   any
	cell   sheet.Cell
}

func (e *entry) find(c *column, period int) *value {
	if at := slices.IndexFunc(e.values, func(v value) bool { return v.column == c && v.period == period }); at >= 0 {
		return &e.values[at]
	}
	return nil
}

var uses = map[kind]sheet.Use{
	text: sheet.Labels, keyword: sheet.Labels, category: sheet.Categories, key: sheet.Labels, yesNo: sheet.Labels,
	number: sheet.Numbers, series: sheet.Numbers, latitude: sheet.Coordinates, longitude: sheet.Coordinates,
}

func (r *reading) gather(m *match) (l *list, err error) {
	m.shape.Uses = make([]sheet.Use, len(m.meanings))
	for i, found := range m.meanings {
		if found.column != nil {
			m.shape.Uses[i] = uses[found.column.kind]
		}
	}
	if c := r.schema.lacking(m); c != nil || m.score == 0 && !m.paired {
		return nil, m.lacks(c)
	}
	m.shape.Lone = m.table.path != "" && len(m.table.required()) == 1
	header, lines, warnings, err := m.grid.Lines(m.shape)
	if err != nil {
		return nil, err
	}
	if m.table.offered && len(lines) == 0 && len(warnings) == 1 { // only that it has no rows, as in a template
		warnings = nil
	}
	r.warnings, l = append(r.warnings, warnings...), &list{match: m, header: header}
	cells := make([]sheet.Cell, len(m.meanings))
	for i := range cells {
		cells[i] = header.Cell(i)
	}
	if m.paired {
		r.checkNames(pairs, cells, m.meanings, false)
		r.gatherPairs(l, lines)
	} else if r.checkNames(m.table, cells, m.meanings, m.table == r.schema[0]); len(r.faults) == 0 {
		r.gatherRows(l, lines)
	}
	return l, nil
}

func (m *match) lacks(c *column) error {
	if c == nil {
		c = nameColumn
	}
	return fmt.Errorf("%v: a table of %s needs a column %s, but its header is %.200q; rename one, or give --column HEADER=%[3]s",
		m.grid.Place, m.table.name, c.name, strings.Join(m.headers, ", "))
}

func (r *reading) gatherPairs(l *list, lines []sheet.Line) {
	e := &entry{place: l.grid.Place}
	var names []sheet.Cell
	var meanings []meaning
	for _, line := range lines {
		name := line.Cell(l.index(nameColumn))
		m := l.table.meaning(name.Raw(), r.options)
		if name.Raw() == "" {
			r.fail(name.Place(), "is empty")
		} else if m.column == periodColumn || isBare(name.Raw()) {
			m = meaning{}
		}
		names, meanings = append(names, name), append(meanings, m)
	}
	r.checkNames(l.table, names, meanings, true)
	for i, m := range meanings {
		if m.column != nil && e.find(m.column, m.period) == nil {
			r.add(e, m.column, m.period, lines[i].Cell(l.index(valueColumn)))
		}
	}
	l.entries = []*entry{e}
}

func (r *reading) gatherRows(l *list, lines []sheet.Line) {
	byKeys, periodAt := map[string]*entry{}, l.index(periodColumn)
	for _, line := range lines {
		period, keys := 0, ""
		if periodAt >= 0 && !line.Cell(periodAt).Blank() {
			cell := line.Cell(periodAt)
			if period = readPeriod(cell.Raw()); period == 0 {
				r.fail(cell.Place(), "%.60q is not the number of a period; they count from 1", cell.Raw())
				continue
			}
		}
		for i, m := range l.meanings {
			if cell := line.Cell(i); m.column != nil && m.column.kind == key && !isEmpty(m.column, cell) {
				keys += cell.Raw()
			}
			keys += "\x00"
		}
		// Without periods, a repeated id is for the problem's Validate to judge.
		e := byKeys[keys]
		if e == nil || periodAt < 0 && l.table.path != "" {
			e = &entry{place: line.Place()}
			byKeys[keys], l.entries = e, append(l.entries, e)
		}
		for i, m := range l.meanings {
			if m.column != nil && m.column.kind == series {
				r.add(e, m.column, max(period, m.period), line.Cell(i))
			} else if m.column != nil && m.column != periodColumn {
				r.add(e, m.column, 0, line.Cell(i))
			}
		}
	}
}

// isEmpty lets a required id be "NA" or "-".
func isEmpty(c *column, cell sheet.Cell) bool {
	return cell.Raw() == "" || cell.Blank() && (c.kind != key || !c.required)
}

func (r *reading) add(e *entry, c *column, period int, cell sheet.Cell) {
	if isEmpty(c, cell) {
		if word := (blankWord{c, cell.Raw()}); c.isText() && len(word.text) > 1 && !r.blanks[word] {
			r.blanks[word] = true
			r.warn(cell.Place(), "%q is taken for an empty cell, here and below", word.text)
		}
		return
	}
	found, err := read(c, cell)
	if err != nil {
		r.fail(cell.Place(), "%v", err)
	}
	switch earlier := e.find(c, period); {
	case earlier == nil:
		e.values = append(e.values, value{c, period, found, cell})
	case c.kind == series:
		r.fail(cell.Place(), "is for the same period as line %d", earlier.cell.Place().Line)
	case earlier.json != found:
		r.fail(cell.Place(), "differs from line %d, but %s cannot change by period", earlier.cell.Place().Line, c.name)
	}
}

type blankWord struct {
	column *column
	text   string
}

func read(c *column, cell sheet.Cell) (any, error) {
	switch c.kind {
	case text, category, key:
		return cell.Text()
	case keyword:
		word, err := cell.Text()
		return strings.ToLower(word), err
	case latitude:
		return cell.Degrees("NS")
	case longitude:
		return cell.Degrees("EW")
	case yesNo:
		word := strings.ToLower(cell.Raw())
		yes := isNamed(word, "true", "yes y 1 on x wahr ja vrai oui verdadero si sí sim")
		if !yes && !isNamed(word, "false", "no n 0 off falsch nein faux non falso não") {
			return nil, fmt.Errorf("%.60q is neither yes nor no", cell.Raw())
		}
		return yes, nil
	default:
		return cell.Number(c.name)
	}
}
