package browser

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/waybill-planner/waybill/services/internal/server"
)

func file(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// fill sets a field whose keys depend on the browser's locale.
func (p *tab) fill(selector, value string) {
	p.t.Helper()
	p.until(`(s, value) => {
		const field = document.querySelector(s);
		return !!field && ["input", "change"].every(type => Object.assign(field, {value}).dispatchEvent(new Event(type)));
	}`, selector, value)
}

func TestDroppedFilesFoundARegionOnceTheirQuestionsAreAnswered(t *testing.T) {
	s := serve(t, server.Config{})
	p := open(t, s.url)
	p.shows(".welcome", "Nothing to plan yet", "Drop a file")
	p.drop(
		file(t, "orders.csv", "Order;Lat;Lon;Kg;Window start;Window end\n"+
			"007;4,70;-74,05;12,5;03/04/2026 08:00;03/04/2026 10:00\n"+
			"008;4,62;-74,12;30;03/04/2026 09:00;03/04/2026 11:00\n"+
			"009;north;-74,08;5;03/04/2026 09:00;03/04/2026 11:00\n"),
		file(t, "fleet.csv", "Vehicle,Depot,Depot lat,Depot lon,Capacity kg\nvan,hub,4.65,-74.1,100\n"))
	p.focuses("[name=region]")
	p.press("bogotá")
	p.fill("[name=timezone]", "America/Bogota")
	p.fill("[name=clock]", "2026-04-03T06:00")
	p.shows("dialog", "03/04/2026", "Holds 1 vehicle row, 1 depot")
	p.click("dialog button", "Day, month, year")
	p.shows("dialog", "Holds 2 orders", "1 row left out", "Line 4 · column B (Lat)")
	var listed struct{ Regions []any }
	if must(t, s.request(http.MethodGet, "/v1/regions", "", &listed)); len(listed.Regions) > 0 {
		t.Errorf("the preview has made %v", listed.Regions)
	}

	p.click("dialog button", "Send 2 files")
	p.shows("dialog", "Sent 2 orders", "Line 4") // it stays open, since a row was left out
	p.click("dialog footer button", "Close")
	p.shows(".summary", "Fri 3 Apr 2026 06:00 America/Bogota", "Stops to make 2")
	p.click(".lane-label", "van")
	p.shows(".panel-body", "007 12.5 kg · 08:00–10:00")
}

func TestAChosenFileIsReadAsTheDispatcherSays(t *testing.T) {
	s := serve(t, server.Config{})
	s.send("north", onAPlane(oneVan)...)
	p := open(t, s.url)
	p.shows(".timeline", "van")
	choose := func(content string) {
		t.Helper()
		p.press("i")
		p.do(chromedp.SetUploadFiles(chromedp.CSS("[type=file]"), []string{file(t, "orders.csv", content)}))
		p.click("summary", "Options")
	}

	choose("id,x,y,Heft\nA,3,0,40\nB,4,0,15\n")
	p.shows("dialog", "Holds 2 orders")
	p.fill(`[aria-label="Read Heft as"]`, "quantity.kg")
	p.do(chromedp.SendKeys(chromedp.CSS("dialog [type=number]"), "25"+kb.Tab))
	p.click("dialog button", "Send 1 file")
	p.shows(".toast", "Sent 2 orders to north")
	p.shows(".side", "55 of 100 kg")

	choose("id,x,y,kg\nB,4,0,15\n")
	p.shows("dialog", "Holds 1 order") // which moves the options down
	p.click(".check", "Cancel the orders")
	p.click("dialog button", "Send 1 file")
	p.shows(".summary", "Stops to make 1")
	p.lacks("dialog")
	p.press("/A")
	p.shows(".hits", "A Cancelled")
	p.press(kb.Enter)
	p.shows(".facts", "40 kg", "Service 25 min")
}

func TestADroppedWorkbookIsPlanned(t *testing.T) {
	s := serve(t, server.Config{})
	s.send("north", onAPlane(oneVan)...)
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "orders.xlsx")
	must(t, book.SetSheetRow("Sheet1", "A1", &[]any{"Order", "x", "y", "Kg", "Due"}))
	must(t, book.SetSheetRow("Sheet1", "A2", &[]any{"007", 3, 0, 12.5, time.Date(2026, time.March, 2, 9, 0, 0, 0, time.UTC)}))
	must(t, book.SaveAs(path))
	p := open(t, s.url)
	p.shows(".timeline", "van")
	p.drop(path)
	p.shows("dialog", "Holds 1 order")
	p.click("dialog button", "Send 1 file")
	p.shows(".summary", "Stops to make 1")
	p.click(".lane-label", "van")
	p.shows(".panel-body", "007 12.5 kg · by 09:00")
}
