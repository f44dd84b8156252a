package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var totalMark = regexp.MustCompile(`^(grand|gran|sub|sous|zwischen|end)?(totals?|totale|totales|totaal|totaux|sum|summe|suma|soma|somme|gesamt\w*|average|count)$`)

// sift returns the rows below the header that stand for something, and warns of the others.
func (c *Content) sift(t *table, l *layout) (rows []record) {
	header := t.rows[l.header]
	var needed []int // no order, vehicle or depot is without all of these
	for _, field := range []string{"lat", "lon", "coordinates", "x", "y", "location_id", "depot", "depot_lat", "shift", "shift_start"} {
		if l.has(field) && l.fields[field][0].index >= 0 {
			needed = append(needed, l.fields[field][0].index)
		}
	}
	below := t.rows[l.header+1:]
	for i, row := range below {
		at := t.place
		at.Line = row.line
		anchored := slices.ContainsFunc(needed, func(i int) bool {
			text := row.at(i).text
			return text == uncomputed || text != "" && (l.kind == vehicles && !isTotal(text) || strings.ContainsFunc(text, unicode.IsDigit) && len(strings.Fields(text)) < 3)
		})
		switch {
		case row.fault != "":
			rows = append(rows, row)
		case isLumped(row) && l.columns[0].field != "coordinates":
			row.fault = "has all its values in one cell; it may have another separator than the header, or quotes around it"
			rows = append(rows, row)
		case i == 0 && l.takeUnits(row):
			c.warn(at, "is taken for a second line of the header")
		case repeats(row, header):
			c.warn(at, "repeats the header, and is skipped")
		case !slices.ContainsFunc(row.cells, func(c cell) bool { return c.text != "" && c.text != "-" }):
		case l.beginsWithTotal(row), !anchored && l.isTotal(row, i == len(below)-1, rows):
			c.warn(at, "is a total, and is skipped")
		case !anchored && isRemark(row):
			c.warn(at, "is a remark, and is skipped")
		default:
			rows = append(rows, row)
		}
	}
	return rows
}

// takeUnits reports whether a row has words where numbers belong and no number anywhere. Those that are
// units complete their headers.
func (l *layout) takeUnits(row record) bool {
	worded := false
	for i, c := range row.cells[:min(len(row.cells), len(l.columns))] {
		if strings.ContainsFunc(strings.ReplaceAll(fold(c.text), "m3", ""), unicode.IsDigit) {
			return false
		}
		worded = worded || l.columns[i].form != asText && l.columns[i].field != "" && !isBlank(c.text) && c.text[0] != '#'
	}
	if !worded {
		return false
	}
	for i, c := range l.columns {
		if r, known := readingOf(l.kind, c.header+" "+row.at(i).text); known && c.index >= 0 && r.field == c.field && !c.chosen {
			c.factor = r.factor
		}
	}
	return true
}

func repeats(row, header record) bool {
	for i, c := range header.cells {
		if !strings.EqualFold(c.text, row.at(i).text) {
			return false
		}
	}
	return true
}

func isTotalAlone(text string) bool { return len(text) < 20 && totalMark.MatchString(fold(text)) }

// isTotal takes such as "Total Chilled" and "2026-03-02 Total" too.
func isTotal(text string) bool {
	words := strings.Fields(text)
	return isTotalAlone(text) || len(words) > 1 && (isTotalAlone(words[0]) || isTotalAlone(words[len(words)-1]))
}

// beginsWithTotal finds a total that sums even the coordinates. The word must stand where it cannot be a
// customer's name, or else in a row that lacks the id which the others have.
func (l *layout) beginsWithTotal(row record) bool {
	at := slices.IndexFunc(row.cells, func(c cell) bool { return c.text != "" })
	if at >= len(l.columns) || !isTotalAlone(row.cells[at].text) {
		return false
	}
	field := l.columns[at].field
	return field != "" && field != "customer" || l.has("id") && l.fields["id"][0].index >= 0 && row.at(l.fields["id"][0].index).text == ""
}

// isTotal reports whether a row without a place says that it is a total, or is the last one and has
// nothing but sums. An order for a customer named Total has its id or its date before that.
func (l *layout) isTotal(row record, last bool, above []record) bool {
	onlyAmounts, worded := true, false
	for i, c := range row.cells {
		if c.text == "" || i >= len(l.columns) {
			continue
		}
		switch column := l.columns[i]; {
		case isTotal(c.text), strings.Trim(c.text, "*") == "": // SAP marks totals with stars
			worded = true
		case column.field == "id" || column.field == "customer":
			return false
		case column.field != "" && column.form != asAmount && column.form != asSpan && column.form != asNumber:
			onlyAmounts = false
		}
	}
	return worded || onlyAmounts && last && len(above) > 1 && (l.has("id") || l.has("customer") || l.has("date")) && l.addsUp(row, above)
}

// addsUp reports whether some number in a row is the sum of those above it, with either decimal mark.
// Otherwise the row may be a further line of the last order.
func (l *layout) addsUp(row record, above []record) bool {
	for i := range min(len(row.cells), len(l.columns)) {
		for _, mark := range []byte(".,") {
			value := func(r record) float64 {
				decimal := mark
				if r.at(i).numeric {
					decimal = '.'
				}
				number, _, _ := readNumber(first(cutUnit(r.at(i).text)), decimal)
				return number
			}
			total, sum := value(row), 0.0
			if total == 0 {
				continue
			}
			for _, r := range above {
				sum += value(r)
			}
			if math.Abs(sum-total) <= total/100 { // the rows may be rounded
				return true
			}
		}
	}
	return false
}

var coordinatesWithin = regexp.MustCompile(`(?:^|[,;\t|]) ?"?-?\d{1,3}[.,]\d+"?[,;\t|] ?"?-?\d{1,3}[.,]\d+"?(?:$|[,;\t|])`)

// isLumped reports whether one cell holds a whole row, as when that has another separator or quotes around it.
func isLumped(row record) bool {
	return row.width() == 1 && coordinatesWithin.MatchString(row.cells[0].text)
}

// isRemark reports whether a row is a few words in one cell, as a report's footer is.
func isRemark(row record) bool {
	filled := slices.DeleteFunc(slices.Clone(row.cells), func(c cell) bool { return c.text == "" })
	return strings.HasPrefix(filled[0].text, "#") && !slices.Contains(errorValues, filled[0].text) && !strings.ContainsAny(filled[0].text[:min(2, len(filled[0].text))], "0123456789") ||
		strings.Trim(filled[0].text, "-=_*+` ") == "" && len(filled[0].text) > 2 || len(filled) == 1 && strings.Contains(filled[0].text, " ")
}
