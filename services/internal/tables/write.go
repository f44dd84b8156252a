package tables

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/services/internal/format"
)

// Write writes a problem as a workbook that [Schema.Read] reads. Columns that the problem does not use are
// there too, so that it can serve as a template.
func (s Schema) Write(w io.Writer, problem any) error {
	var whole map[string]any
	text, err := json.Marshal(problem)
	if err == nil {
		err = json.Unmarshal(text, &whole)
	}
	if err != nil {
		return err
	}
	return format.WriteSheets(w, s.sheets(whole))
}

func (s Schema) sheets(whole map[string]any) []format.Sheet {
	sheets := []format.Sheet{{Name: s[0].name, Header: []string{nameColumn.name, valueColumn.name}}}
	written := map[string]bool{}
	for _, t := range s[1:] {
		entries, _ := get(whole, t.path).([]any)
		if t.path == "" {
			entries = []any{whole}
			for _, c := range t.columns {
				written[c.field()] = true
			}
		}
		if len(entries) > 0 || !t.optional || t.offered {
			sheets = append(sheets, t.sheet(entries))
		}
	}
	for _, c := range s[0].columns {
		if !written[c.field()] {
			sheets[0].Rows = append(sheets[0].Rows, []any{c.name, cellOf(get(whole, c.field()), 0)})
		}
	}
	return sheets
}

// sheet gives a series a column for every period, a column for each, or both, as the entries need.
func (t *table) sheet(entries []any) format.Sheet {
	s := format.Sheet{Name: t.name, Rows: make([][]any, len(entries))}
	for _, c := range t.columns {
		periods := 0
		for _, e := range entries {
			if values, _ := get(e, c.field()).([]any); len(values) > 1 {
				periods = len(values)
			}
		}
		for period := range periods + 1 {
			name := c.name
			if period > 0 {
				name = fmt.Sprint(name, " ", period)
			} else if periods > 0 && !slices.ContainsFunc(entries, func(e any) bool { return cellOf(get(e, c.field()), 0) != nil }) {
				continue
			}
			if c.isText() {
				s.Text = append(s.Text, len(s.Header))
			}
			s.Header = append(s.Header, name)
			for i, e := range entries {
				s.Rows[i] = append(s.Rows[i], cellOf(get(e, c.field()), period))
			}
		}
	}
	return s
}

// cellOf returns what belongs in the column of a period, or of every period for 0.
func cellOf(value any, period int) any {
	if values, listed := value.([]any); listed && len(values) > 1 && period > 0 {
		value = values[period-1]
	} else if listed && len(values) == 1 && period == 0 {
		value = values[0]
	} else if listed || period > 0 {
		return nil
	}
	// A spreadsheet keeps 15 digits of a number, and all of a text.
	if number, ok := value.(float64); ok {
		if kept, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'e', 14, 64), 64); kept != number {
			return strconv.FormatFloat(number, 'f', -1, 64)
		}
	}
	return value
}
