package format

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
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
	book := excelize.NewFile()
	defer book.Close()
	listings := []listing{h.routes(), h.loading()}
	if h.Vehicle == "" && len(h.Plan.Unassigned) > 0 {
		listings = append(listings, h.unassigned())
	}
	if err := book.SetSheetName(book.GetSheetName(0), listings[0].name); err != nil {
		return err
	}
	for _, l := range listings {
		if err := l.writeSheet(book); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func (l listing) writeSheet(book *excelize.File) error {
	const textFormat, mostBreaks = 49, 1000 // the latter is about Excel's limit
	bold, boldErr := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, NumFmt: textFormat})
	text, textErr := book.NewStyle(&excelize.Style{NumFmt: textFormat}) // so that it stays text when it is edited
	clock, clockErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm")})
	_, sheetErr := book.NewSheet(l.name)
	if err := cmp.Or(boldErr, textErr, clockErr, sheetErr,
		book.SetPageLayout(l.name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}),
		book.SetSheetProps(l.name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		book.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: l.name + "!$1:$1", Scope: l.name}),
	); err != nil {
		return err
	}
	out, err := book.NewStreamWriter(l.name)
	if err != nil {
		return err
	}
	header, rows := l.table()
	titles := make([]any, len(header))
	for i, name := range header {
		titles[i], err = excelize.Cell{StyleID: bold, Value: name}, cmp.Or(err, out.SetColWidth(i+1, i+1, widthOf(name, rows, i)))
	}
	err = cmp.Or(err, out.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}), out.SetRow("A1", titles))
	for i, breaks := 0, 0; err == nil && i < len(rows); i++ {
		for j, value := range rows[i] {
			switch value := value.(type) {
			case string:
				if rows[i][j] = nil; value != "" {
					rows[i][j] = excelize.Cell{StyleID: text, Value: value}
				}
			case time.Time:
				rows[i][j] = excelize.Cell{StyleID: clock, Value: value}
			}
		}
		at := fmt.Sprint("A", i+2)
		if err = out.SetRow(at, rows[i]); err == nil && i > 0 && l.lines[i].vehicle != l.lines[i-1].vehicle && breaks < mostBreaks {
			err, breaks = out.InsertPageBreak(at), breaks+1
		}
	}
	return cmp.Or(err, out.Flush())
}

func widthOf(name string, rows [][]any, column int) float64 {
	const widest = 50
	width := utf8.RuneCountInString(name)
	for _, row := range rows {
		switch value := row[column].(type) {
		case string:
			width = max(width, utf8.RuneCountInString(value))
		case time.Time:
			width = max(width, len("2026-03-02 08:00"))
		case float64:
			width = max(width, len("-74.066334"))
		}
	}
	return float64(min(width, widest) + 2)
}
