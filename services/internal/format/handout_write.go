package format

import (
	"encoding/csv"
	"io"
	"strconv"
	"time"
)

// WriteRoutes writes the route sheets as CSV.
func (h Handout) WriteRoutes(w io.Writer) error { return h.routes().writeCSV(w) }

// WriteLoading writes the loading lists as CSV.
func (h Handout) WriteLoading(w io.Writer) error { return h.loading().writeCSV(w) }

// writeCSV begins with a byte-order mark, without which Excel garbles accents. Times are in the one form
// that it takes for such in every country.
func (l listing) writeCSV(w io.Writer) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	header, rows := l.table()
	records := [][]string{header}
	for i, name := range header {
		header[i] = inert(name)
	}
	for _, row := range rows {
		record := make([]string, len(row))
		for i, value := range row {
			switch value := value.(type) {
			case string:
				record[i] = inert(value)
			case int:
				record[i] = strconv.Itoa(value)
			case float64:
				record[i] = strconv.FormatFloat(value, 'f', -1, 64)
			case time.Time:
				record[i] = value.Format(time.DateTime)
			}
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// WriteWorkbook writes an XLSX file with the route sheets, the loading lists and any unassigned orders.
// In print, each vehicle begins a page.
func (h Handout) WriteWorkbook(w io.Writer) error {
	listings := []listing{h.routes(), h.loading()}
	if h.Vehicle == "" && len(h.Plan.Unassigned) > 0 {
		listings = append(listings, h.unassigned())
	}
	var sheets []Sheet
	for _, l := range listings {
		header, rows := l.table()
		newVehicle := func(row int) bool { return l.lines[row].vehicle != l.lines[row-1].vehicle }
		sheets = append(sheets, Sheet{Name: l.name, Header: header, Rows: rows, beginsPage: newVehicle})
	}
	return WriteSheets(w, sheets)
}
