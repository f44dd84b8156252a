package browser

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	devtools "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func TestAnOrderIsFoundPinnedAndCancelledWithTheKeysAlone(t *testing.T) {
	s := serve(t, server.Config{})
	s.send("north", onAPlane(oneVan, `vehicle.upserted {"id": "lorry", "depot": "hub", "capacity": {"kg": 100}, "cost": {"fixed": 500}}`,
		orderAt("SO-1", 5), `order.upserted {"id": "SO-2", "location": {"x": 9, "y": 0}, "meta": {"customer": "K-204"}}`)...)
	p := open(t, s.url)
	p.shows(".timeline", "van 2 stops")
	tabTo := func(name string) {
		t.Helper()
		for range 12 {
			if p.press(kb.Tab); eval[bool](p, `name => (document.activeElement.ariaLabel ?? document.activeElement.innerText) === name`, name) {
				return
			}
		}
		t.Fatalf("Tab does not lead to %q", name)
	}

	p.press("/k-204")
	p.shows(".hits", "SO-2 K-204 Planned")
	p.press(kb.Enter)
	p.shows(".side", "SO-2 Planned", "customer K-204", "Cancel order")
	tabTo("Vehicle to pin to")
	p.press("l")
	tabTo("Pin")
	p.press(kb.Enter)
	p.shows(".actions", "Pinned to lorry")
	if status := s.status("north", "SO-2"); !slices.Equal(status.Vehicles, []model.ID{"lorry"}) {
		t.Errorf("the pinned order is on %v", status.Vehicles)
	}
	p.until(`() => document.querySelector(".actions").ariaBusy === "false"`)

	tabTo("Cancel order")
	p.press(kb.Enter)
	p.shows("dialog", "Cancel SO-2?")
	tabTo("Yes, cancel it")
	p.press(kb.Enter)
	p.shows(".panel-head", "SO-2 Cancelled")
	if status := s.status("north", "SO-2"); status.State != "cancelled" {
		t.Errorf("the cancelled order is %s", status.State)
	}
	p.press("d")
	tabTo("Read its story")
	p.press(kb.Enter)
	p.shows(".story", "Placed 06:00 From erp", "Assigned to van", "Pinned to lorry 06:00 From board", "Moved from van to lorry", "Cancelled")

	p.press(kb.Escape)
	p.lacks(".panel-head")
	p.press("t" + kb.Home + kb.Enter)
	p.shows(".timeline", "SO-1")
	p.press(kb.ArrowDown)
	p.shows(".timeline .cursor", "SO-1")
	p.press(kb.Enter)
	p.shows(".panel-head", "SO-1 Planned")
	p.press("?")
	p.shows("dialog", "Previous version")
	p.press(kb.Escape)
	p.lacks("dialog")
	p.focuses(".timeline [role=listbox]")
}

func TestEarlierVersionsComeFromThePageOrElseFromTheServer(t *testing.T) {
	s := serve(t, server.Config{})
	s.send("north", onAPlane(oneVan, `order.upserted {"id": "first", "location": {"x": 5, "y": 0}, "windows": [{"end": "2026-03-02T09:00"}]}`)...)
	unseen := s.plan("north").Version
	s.send("north", `order.cancelled {"order": "first"}`, orderAt("second", 7))
	seen := s.plan("north").Version
	p := open(t, s.url)
	p.shows(".summary", "To drive 14 km")
	s.send("north", orderAt("third", 11))
	p.shows(".summary", "To drive 22 km")

	slideTo := func(version int64) {
		t.Helper()
		for eval[int64](p, `() => document.querySelector(".versions input").valueAsNumber`) > version {
			p.do(chromedp.SendKeys(chromedp.CSS(".versions input"), kb.ArrowLeft))
		}
		p.shows(".versions", fmt.Sprintf("Version %d of", version))
	}
	slideTo(seen)
	p.shows(".summary", "To drive 14 km")
	if asked := p.requested("version="); len(asked) > 0 {
		t.Errorf("the page asked for what it had seen: %q", asked)
	}
	slideTo(unseen)
	p.click(".lane-label", "van")
	p.shows(".panel-body", "first", "by 09:00") // the window of an order that is finished by now

	s.send("north", orderAt("fourth", 13))
	p.shows(".versions", fmt.Sprintf("Version %d of %d", unseen, s.plan("north").Version))
	p.shows(".link-state", "Earlier version")
	p.shows(".summary", "To drive 10 km")
	p.press("l")
	p.shows(".summary", "To drive 26 km")
}

func TestRouteSheetsArePrintedAndDownloaded(t *testing.T) {
	s := serve(t, server.Config{})
	s.send("north", onAPlane(`vehicle.upserted {"id": "van", "count": 2, "depot": "hub", "capacity": {"kg": 10}}`,
		orderAt("SO-1", 5), orderAt("SO-2", 9), `order.pinned {"order": "SO-1", "vehicle": "van-1"}`)...)
	p := open(t, s.url)
	p.shows(".timeline", "van-1 1 stop", "van-2 1 stop")
	p.until(`() => (addEventListener("beforeprint", () => window.printed = document.getElementById("sheets").textContent), true)`)
	printing := func() (pages int, text string) {
		pdf := run(p, chromedp.PrintToPDF())
		return bytes.Count(pdf, []byte("/Type /Page\n")), eval[string](p, `() => printed`)
	}
	if pages, text := printing(); pages != 2 || !strings.Contains(text, "Route sheet: van-2") {
		t.Errorf("all vehicles give %d pages of %q", pages, text)
	}
	p.click(".lane-label", "van-1")
	p.shows(".panel-head", "van-1")
	if pages, text := printing(); pages != 1 || !strings.Contains(text, "06:05SO-1Deliver 10 kg") || strings.Contains(text, "SO-2") {
		t.Errorf("one vehicle gives %d pages of %q", pages, text)
	}

	folder := t.TempDir()
	_, err := chromedp.CallBrowser(p.ctx, devtools.SetDownloadBehavior, devtools.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: folder, BrowserContextID: chromedp.FromContext(p.ctx).BrowserContextID,
	})
	must(t, err)
	p.click(".side button", "Export")
	p.click("dialog button", "Routes, as CSV")
	testbed.Eventually(t, func() error {
		sheet, err := os.ReadFile(filepath.Join(folder, "north-van-1-routes.csv"))
		if err == nil && (!bytes.Contains(sheet, []byte("SO-1")) || bytes.Contains(sheet, []byte("SO-2"))) {
			err = fmt.Errorf("the sheet of van-1 is %q", sheet)
		}
		return err
	})
	p.click(".side button", "Export")
	p.click("dialog button", "for Excel")
	testbed.Eventually(t, func() error {
		book, err := excelize.OpenFile(filepath.Join(folder, "north-van-1-sheets.xlsx"))
		if err != nil {
			return err
		}
		if order, _ := book.GetCellValue("Routes", "E3"); order != "SO-1" {
			t.Errorf("the workbook's first stop is for %q", order)
		}
		return book.Close()
	})
}

func TestAssumedProgressIsMarkedUntilItIsReported(t *testing.T) {
	s := serve(t, server.Config{})
	events := onAPlane(oneVan, orderAt("SO-1", 5))
	events[0] = strings.Replace(events[0], "{", `{"assume_progress": true, `, 1)
	s.send("north", events...)
	s.send("north", `clock.ticked {"now": "2026-03-02T08:00:00-05:00"}`)
	p := open(t, s.url)
	p.shows(".summary", "08:00")
	p.press("/SO-1")
	p.shows(".hits", "SO-1 Delivered")
	p.press(kb.Enter)
	p.shows(".panel-head", "Delivered", "Assumed")
	s.send("north", `stop.completed {"vehicle": "van", "order": "SO-1"}`)
	p.until(`() => !document.querySelector(".panel-head").innerText.includes("Assumed")`)
	p.shows(".panel-head", "Delivered")
}
