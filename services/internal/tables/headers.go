package tables

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/width"

	"github.com/waybill-planner/waybill/services/internal/sheet"
)

// meaning is what a header, or the name of a setting, stands for.
type meaning struct {
	column   *column // nil if it is unknown
	numbered bool    // it is for one period
	period   int
	unit     string // in brackets after the name
	ignored  bool   // by the user
}

const ignore = "ignore"

var (
	trailingNumber = regexp.MustCompile(`^(\D*)(\d{1,9}(?:\.0+)?|\d(?:\.0+)?[eE]\+00|\d(?:\.\d0*)?[eE]\+01)[)\]]?$`)
	trailingUnit   = regexp.MustCompile(`^(.+?)\s*[(\[]([^()\[\]]+)[)\]]$`)
	periodWord     = regexp.MustCompile(`(period[eo]?|week|wk|month|day|^[pwmt])$`)
)

func isNamed(folded, name, also string) bool {
	return folded == strings.ReplaceAll(name, "_", "") || slices.Contains(strings.Fields(also), folded)
}

func (t *table) column(folded string) *column {
	if at := slices.IndexFunc(t.columns, func(c *column) bool { return isNamed(folded, c.name, c.also) }); at >= 0 {
		return t.columns[at]
	}
	if isNamed(folded, periodColumn.name, periodColumn.also) && len(t.series()) > 0 {
		return periodColumn
	}
	return nil
}

// meaning reads such as "Unit cost", "unit_cost_3" and "Capacity (kg)". A bare "3" or "Week 3" will do
// where only one column goes by period, and for the quantity of a demand.
func (t *table) meaning(header string, options sheet.Options) meaning {
	const longest = 200
	if header == "" || len(header) > longest {
		return meaning{}
	}
	if header = cmp.Or(options.Chosen(header), header); header == ignore {
		return meaning{ignored: true}
	}
	if c := t.column(sheet.Fold(header)); c != nil {
		return meaning{column: c}
	}
	if stem, period, ok := cutPeriod(header); ok {
		c := t.column(stem)
		if all := t.series(); stem == "" && len(all) > 0 && (len(all) == 1 || all[0].sparse) {
			c = all[0]
		}
		if c != nil && c.kind == series {
			return meaning{column: c, numbered: true, period: period}
		}
	}
	if parts := trailingUnit.FindStringSubmatch(header); parts != nil {
		m := t.meaning(parts[1], sheet.Options{})
		m.unit, m.ignored = parts[2], false
		return m
	}
	return meaning{}
}

// cutPeriod parts such as "Unit cost, week 3" into a folded name and a period.
func cutPeriod(text string) (stem string, period int, ok bool) {
	parts := trailingNumber.FindStringSubmatch(width.Narrow.String(text))
	if parts == nil || parts[1] == "-" {
		return "", 0, false
	}
	value, err := strconv.ParseFloat(parts[2], 64)
	return periodWord.ReplaceAllString(sheet.Fold(parts[1]), ""), int(value), err == nil
}

// readPeriod takes such as "3", "P3" and "Week 3", and returns 0 for all else.
func readPeriod(cell string) int {
	if stem, period, ok := cutPeriod(cell); ok && stem == "" {
		return period
	}
	return 0
}

// checkNames looks at a table's headers, or at the names of the settings. Exports have columns to
// spare, but nobody writes down a setting that is to have no effect, so those are held strictly.
func (r *reading) checkNames(t *table, cells []sheet.Cell, meanings []meaning, strict bool) {
	seen := map[meaning]sheet.Cell{}
	for i, m := range meanings {
		at, name, unit := cells[i].Place(), cells[i].Raw(), m.unit
		m.unit = ""
		earlier, twice := seen[m]
		switch seen[m] = cells[i]; {
		case m.ignored || name == "":
		case m.column == nil:
			_, period, _ := cutPeriod(name)
			near, slip := nearest(t.columns, name)
			if strict || slip && !slices.ContainsFunc(meanings, func(other meaning) bool { return other.column == near && other.period == period }) {
				r.fail(at, "%.60q is not known; did you mean %q? If not, give --column '%.60[1]s=ignore'", name, near.name)
			} else {
				r.warn(at, "%.60q is not known, and is not read; the nearest name is %q", name, near.name)
			}
		case twice:
			r.fail(at, "gives %s again, after line %d, column %s", m.column.name, earlier.Place().Line, earlier.Place().Column)
		case m.numbered && m.period == 0:
			r.fail(at, "is for period 0, but periods count from 1")
		case m.numbered && slices.ContainsFunc(meanings, func(other meaning) bool { return other.column == periodColumn }):
			r.fail(at, "is for one period, but the table also has a column of periods")
		case unit != "":
			r.warn(at, "is read as %s; the unit %.20q is not converted", m.column.name, unit)
		}
	}
}

// nearest returns the column whose name is most like an unknown one, and whether that looks like a slip of the pen.
func nearest(columns []*column, name string) (best *column, slip bool) {
	given := strings.TrimRight(sheet.Fold(name[:min(len(name), 60)]), "0123456789")
	edits := func(c *column) int { return levenshtein.ComputeDistance(given, sheet.Fold(c.name)) }
	distance := func(c *column) int {
		if own := sheet.Fold(c.name); min(len(given), len(own)) > 2 && (strings.Contains(own, given) || strings.Contains(given, own)) {
			return edits(c)
		}
		return 4 * edits(c)
	}
	best = slices.MinFunc(columns, func(a, b *column) int { return distance(a) - distance(b) })
	return best, edits(best) <= min(len(best.name)/4, 2)
}
