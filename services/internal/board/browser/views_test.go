package browser

import (
	"fmt"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/waybill-planner/waybill/services/internal/board"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func TestTheBoardShowsAPlanAndFollowsItWithoutAnyOtherHost(t *testing.T) {
	s := serve(t, server.Config{}).grocer()
	p := open(t, s.url)
	p.shows(".summary", "Mon 4 May 2026 07:20 Europe/Paris", "Stops to make 5", "Unassigned 1")
	testbed.Eventually(t, func() error { // the search may still be lowering it
		if cost := s.plan("lyon").Cost.Total; !eval[bool](p, `(cost) => Math.abs(document.querySelector(".summary > :last-child b").innerText - cost) < 0.006`, cost) {
			return fmt.Errorf("the cost is %v, and the board shows: %s", cost, p.text(".summary"))
		}
		return nil
	})
	p.shows(".timeline", "van-1 On road", "cooler", "van-2")
	p.shows(".side", "A-6", "Skills", "frozen")

	// Only the unassigned order is red on the map.
	at := p.painted(".map canvas", red)
	p.do(chromedp.MouseClickXY(at.X, at.Y+5))
	p.shows(".panel-head", "A-6 Unassigned")
	p.press(kb.Escape)

	s.send("lyon", `vehicle.upserted {"id": "freezer", "depot": "store", "capacity": {"kg": 40}, "skills": ["frozen"]}`)
	p.shows(".summary", "Stops to make 6", "Unassigned 0")
	p.click("[role=tab]", "Changes")
	p.shows(".side", "Assigned to freezer")

	s.send("lyon", `vehicle.failed {"vehicle": "van-1"}`)
	p.shows(".timeline", "van-1 Failed")
	p.painted(".map canvas", red)
	if all, own := p.requested("http"), p.requested(s.url+"/"); len(own) == 0 || len(all) != len(own) {
		t.Errorf("the page asked for %q", all)
	}
}

func TestLoadsBreaksPickupsPartsAndViolationsAreShownOnAPlane(t *testing.T) {
	s := serve(t, server.Config{})
	s.send("mill", onAPlane(
		`vehicle.upserted {"id": "truck", "depot": "hub", "max_trips": 4, "shift": {"start": "06:00", "end": "18:00"},
			"compartments": [{"id": "front", "capacity": {"t": 4}}, {"id": "rear", "capacity": {"t": 8}}],
			"breaks": [{"id": "coffee", "duration_s": 900, "windows": [{"start": "06:20", "end": "06:30"}]}]}`,
		`order.upserted {"id": "feed", "location": {"x": 60, "y": 0}, "product": "grower", "quantity": {"t": 24}, "service_s": 1800}`,
		`order.upserted {"id": "transfer", "location": {"x": 30, "y": 20}, "pickup": {"location": {"x": 50, "y": 20}}}`,
	)...)
	p := open(t, s.url)
	p.shows(".side", "12 of 12 t", "grower")
	at := p.painted(".timeline canvas", blue)
	p.do(chromedp.MouseEvent("mouseMoved", at.X, at.Y))
	p.shows(".tip", "truck · trip 1")
	p.click(".lane-label", "truck")
	p.shows(".panel-body", "front grower 4 of 4 t", "rear grower 8 of 8 t", "feed Part", "coffee Break", "transfer Pickup")
	p.painted(".map canvas", blue)

	s.send("mill",
		`vehicle.upserted {"id": "van", "depot": "hub", "capacity": {"kg": 100}}`,
		`order.upserted {"id": "urgent", "location": {"x": 0, "y": 30}, "quantity": {"kg": 150}, "service_s": 900,
			"windows": [{"end": "2026-03-02T06:10"}]}`,
		`vehicle.departed {"vehicle": "van", "load": [{"order": "urgent"}]}`,
		`vehicle.returned {"vehicle": "ghost"}`)
	p.press(kb.Escape)
	p.click("[role=tab]", "Alerts")
	p.shows(".side", "van Overload", "van · urgent Late", "waits for vehicle ghost")
	p.click(".side .row", "Overload")
	p.shows(".panel-body", "150 of 100 kg", "06:30 urgent 20 min late", "by 06:10")
	p.painted(".timeline canvas", red)
}

func TestRegionsAreChosenInTheAddressAndOneOfIdsHasNoMap(t *testing.T) {
	s := serve(t, server.Config{}).grocer()
	const region = "zone 7/ñ&co"
	s.send(region,
		`region.configured {"clock": "manual", "travel": {"source": "measured"}}`,
		`clock.ticked {"now": "2026-03-02T06:00:00Z"}`,
		`travel.measured {"from": ["yard", "shop"], "to": ["yard", "shop"], "duration_s": [[0, 540], [610, 0]]}`,
		`depot.upserted {"id": "hub", "location": {"id": "yard"}}`, oneVan,
		`order.upserted {"id": "SO/17", "location": {"id": "shop"}}`)
	p := open(t, s.url+"/?region="+url.QueryEscape(region))
	p.shows(".map-pane", "ids but no coordinates")
	p.click(".lane-label", "van")
	p.click(".lane-label", "SO/17")
	p.shows(".side", "SO/17 Planned", "06:09", "Place shop")

	p.do(chromedp.SendKeys(chromedp.CSS("[aria-label=Region]"), "l"))
	p.shows(".summary", "Europe/Paris")
	p.until(`() => location.search === "?region=lyon"`)
	p.until(`() => (history.back(), true)`)
	p.shows(".map-pane", "ids but no coordinates")
}

func TestTilesComeFromTheirHostAndUsersTextIsNeverMarkup(t *testing.T) {
	tiles := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_ = png.Encode(w, image.NewGray(image.Rect(0, 0, 1, 1)))
	}))
	t.Cleanup(tiles.Close)
	const markup = `"><u id=planted>x</u>`
	s := serve(t, server.Config{Board: board.Config{Tiles: tiles.URL + "/{z}/{x}/{y}.png", Credit: "© " + markup}})
	events := []string{
		`depot.upserted {"id": TEXT, "location": {"lat": 45.75, "lon": 4.85}}`,
		`vehicle.upserted {"id": TEXT, "depot": TEXT, "compartments": [{"id": TEXT, "capacity": {TEXT: 9}}]}`,
		`order.upserted {"id": TEXT, "location": {"lat": 45.76, "lon": 4.86}, "product": TEXT, "quantity": {TEXT: 1}, "meta": {TEXT: TEXT}}`,
		`order.upserted {"id": "odd", "location": {"lat": 45.77, "lon": 4.86}, "skills": [TEXT]}`,
	}
	for i := range events {
		events[i] = strings.ReplaceAll(events[i], "TEXT", fmt.Sprintf("%q", markup))
	}
	s.send(markup, events...)

	p := open(t, s.url)
	asText := func(selector string) {
		t.Helper()
		p.shows(selector, markup)
		p.lacks("#planted")
	}
	p.until(`() => document.querySelector(".leaflet-tile-loaded")?.naturalWidth === 1`)
	asText(".map-notes")
	asText(".timeline")
	p.shows(".side", "Skills", "<u id=planted>")
	p.click(".lane-label", markup)
	asText(".load-list")
	p.click("button.stop", markup)
	asText(".facts + .facts")
	p.click("button", "Read its story")
	asText(".story")
	// Even a slip in the board's own code would write nothing.
	p.until(`markup => (document.getElementById("sheets").innerHTML = markup, !document.getElementById("planted"))`, markup)
}
