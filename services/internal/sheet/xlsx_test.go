package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"
)

func fill(book *excelize.File, name string, rows ...[]any) {
	must(book.NewSheet(name))
	for i, row := range rows {
		must(0, book.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
	}
}

func saved(book *excelize.File) []byte { return must(book.WriteToBuffer()).Bytes() }

// cleanWorkbook has the orders of the clean file, in cells of the types that Excel gives them.
func cleanWorkbook(from1904 bool) []byte {
	book := excelize.NewFile()
	must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	day := func(d int) time.Time { return time.Date(2026, time.March, d, 0, 0, 0, 0, time.UTC) }
	fill(book, "Read me", []any{"Exported on request"})
	fill(book, "Orders", []any{"Open orders"}, nil,
		[]any{"Order", "Customer", "Lat", "Lon", "Kg", "Date", "From", "To", "Note"},
		[]any{7, "Café Sol", 4.687, -74.066, 1250.5, day(17), 8.5 / 24, 14.0 / 24, "Ring, then wait"},
		[]any{"0042", nil, 0.1 + 4.6, -74.1, "3", day(4)},
		[]any{"Total", nil, nil, nil, 1253.5})
	must(0, book.SetCellRichText("Orders", "B5", []excelize.RichTextRun{{Text: "Ñan"}, {Text: "dú", Font: &excelize.Font{Bold: true}}}))
	for area, format := range map[string]string{"A4:A4": "000", "E4:E4": `#,##0 "kg shipped"`, "F4:F5": "mm/dd/yy", "G4:G4": "[$-409]h:mm AM/PM"} {
		must(0, book.SetCellStyle("Orders", area[:2], area[3:], must(book.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
	}
	return saved(book)
}

func TestAWorkbookGivesTheSameOrders(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		c := read(t, string(cleanWorkbook(from1904)))
		expect(t, "orders", lines(c.Orders), cleanOrders...)
		expect(t, "warnings", notes(c.Warnings),
			"f[Read me]: is not read, since it has no header with the columns of orders, vehicles or depots", "f[Orders]:6: is a total, and is skipped")
	}
}

func TestSheetsMergedCellsAndFormulas(t *testing.T) {
	book := excelize.NewFile()
	header := []any{"id", "date", "lat", "lon", "kg"}
	fill(book, "Monday", header, []any{"a", "2026-03-02", 1, 1, 1.255}, []any{"b", nil, 1, 1, 1}, []any{"c", nil, 1, 1})
	fill(book, "Tuesday", header)
	fill(book, "Fleet", []any{"Vehicle", "Capacity (kg)"}, []any{"van", 5})
	must(0, errors.Join(book.MergeCell("Monday", "B2", "B3"), book.SetCellFormula("Monday", "E4", "E2+E3"), book.SetRowVisible("Monday", 3, false)))
	if err := new(Content).Read("f", saved(book), Options{}); err == nil || !strings.Contains(err.Error(), "--sheet Monday or --sheet Tuesday") {
		t.Error(err)
	}
	if c := read(t, string(saved(book)), "sheet", "monday"); len(c.Vehicles) != 0 || len(c.Orders) == 0 {
		t.Errorf("%d vehicles and %d orders", len(c.Vehicles), len(c.Orders))
	}
	must(0, book.SetSheetVisible("Tuesday", false))
	c := read(t, string(saved(book)))
	expect(t, "orders", lines(c.Orders)[:2],
		`{"id":"a","location":{"lat":1,"lon":1},"quantity":{"kg":1.255},"ready_at":"2026-03-02T00:00:00"}`,
		`{"id":"b","location":{"lat":1,"lon":1},"quantity":{"kg":1},"ready_at":"2026-03-02T00:00:00"}`)
	expect(t, "vehicles", lines(c.Vehicles), `{"id":"van","depot":"","capacity":{"kg":5}}`)
	expect(t, "rejected", notes(c.Rejected), "f[Monday]:4: column E (kg): is a formula without a result; open the workbook in a spreadsheet program and save it")
	expect(t, "warnings", notes(c.Warnings), "f[Monday]: has 1 hidden row, as a filter leaves them; they are read like the others")
}

func TestASmallWorkbookCannotClaimMuchMemory(t *testing.T) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="s" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Type="/worksheet" Target="s.xml"/></Relationships>`,
		"xl/s.xml":                   "<worksheet>" + strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 100_000) + "</worksheet>",
	} {
		must(must(archive.Create(name)).Write([]byte(content)))
	}
	must(0, archive.Close())
	if err := new(Content).Read("f", file.Bytes(), Options{}); !errors.Is(err, errTooLarge) {
		t.Error(err)
	}
}

func TestANumberIsReadBackFromEverySpelling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole, fraction := rapid.Int64Range(0, 9_999_999_999).Draw(t, "whole"), rapid.StringMatching(`\d{0,4}`).Draw(t, "fraction")
		marks := rapid.SampledFrom([][2]string{{"", "."}, {",", "."}, {"'", "."}, {"", ","}, {".", ","}, {" ", ","}, {"\u202f", ","}}).Draw(t, "marks")
		text := strconv.FormatInt(whole, 10)
		want := must(strconv.ParseFloat(text+"."+fraction, 64))
		for at := len(text) - 3; at > 0; at -= 3 {
			text = text[:at] + marks[0] + text[at:]
		}
		if fraction != "" {
			text += marks[1] + fraction
		}
		if got, _, err := readNumber(text, marks[1][0]); err != nil || got != want {
			t.Fatalf("%q is %v: %v", text, got, err)
		}
		// Without the mark it may ask, but is never wrong.
		if got, proved, err := readNumber(text, 0); !errors.Is(err, errMarkOpen) && (got != want || proved != 0 && proved != marks[1][0]) {
			t.Fatalf("%q is %v and proves %q: %v", text, got, proved, err)
		}
	})
}

func TestATimeIsReadBackFromEverySpelling(t *testing.T) {
	orders := map[string]string{
		"2006-01-02": "", "2006/1/2": "", "20060102": "", "02.01.2006": "", "2.1.06": "", "2 January 2006": "", "02-Jan-06": "", "Jan 2, 2006": "",
		"Monday, January 2, 2006": "", "Mon 02 Jan 2006": "", "02Jan2006": "", "02/01/2006": "dmy", "2-1-06": "dmy", "1/2/2006": "mdy", "01/02/06": "mdy", "06/01/02": "ymd",
	}
	rapid.Check(t, func(t *rapid.T) {
		want := time.Date(2020, time.January, 1, 0, rapid.IntRange(0, 20*365*24*60).Draw(t, "minute"), 0, 0, time.UTC)
		for layout, order := range orders {
			for _, clock := range []string{" 15:04", "T15:04:05", " 3:04 PM", ", 3:04pm", " 15h04"} {
				text := want.Format(layout + clock)
				w, _, err := readWhen(cell{text: text}, order)
				if got := w.day.Add(time.Duration(w.clock) * time.Millisecond); err != nil || !got.Equal(want) {
					t.Fatalf("%q is %v: %v", text, got, err)
				}
			}
		}
		days := 25569 + float64(want.Unix())/86400
		if w, _, err := readWhen(cell{text: strconv.FormatFloat(days, 'f', 8, 64), numeric: true}, ""); err != nil || w.day.Unix()+int64(w.clock)/1000 != want.Unix() {
			t.Fatalf("%v is %+v: %v", days, w, err)
		}
	})
}

func BenchmarkRead100000Rows(b *testing.B) {
	var text bytes.Buffer
	book := excelize.NewFile()
	for i := range 100_001 {
		row := []any{fmt.Sprint("SO-", i), fmt.Sprint("Shop ", i%20_000), 4.5 + float64(i%997)/4000, -74 - float64(i%991)/4000, 10.5 + float64(i%800), "Dry", "2026-03-02", "08:00", "12:00", "Ring twice"}
		if i == 0 {
			row = []any{"Order", "Customer", "Lat", "Lon", "Kg", "Product", "Date", "From", "To", "Note"}
		}
		must(0, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
		fmt.Fprintf(&text, strings.Repeat("%v,", len(row)-1)+"%v\n", row...)
	}
	for name, file := range map[string][]byte{"CSV": text.Bytes(), "XLSX": saved(book)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var c Content
				must(0, c.Read("f", file, Options{}))
				c.Settle(nil, nil)
				if events := must(c.Events(Sending{})); len(events) != 100_000 {
					b.Fatal(len(events), "events")
				}
			}
		})
	}
}
