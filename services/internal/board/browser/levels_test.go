package browser

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func TestARecommendedFleetIsAcceptedAndItsVisitsAreFollowed(t *testing.T) {
	const readerToken = "the-secret-of-the-reader"
	tokens := testbed.File(t, fmt.Sprintf(`{"name": "admin", "secret": %q, "access": ["read", "write"], "regions": ["*"]}
		{"name": "wall", "secret": %q, "access": ["read"], "regions": ["*"]}`, adminToken, readerToken))
	s := serve(t, server.Config{Tokens: tokens})
	// Holding is so dear that the inn gets one tonne on every working day.
	s.send("gas", onAPlane(
		`vehicle_type.upserted {"id": "tanker", "count": 2, "capacity": 5, "cost_per_year": 1000}`,
		`customer.upserted {"id": "<u>inn", "location": {"x": 5, "y": 0}}`,
		`demand.rated {"customer": "<u>inn", "demand_per_year": 260}`,
		`demand.rated {"customer": "ghost", "demand_per_year": 10}`,
		`fleet.configured {"depot": "hub", "max_stops": 5, "dimension": "t", "holding_cost_per_unit_year": 100}`)...)
	p := open(t, s.url+"/?region=gas&view=fleet")
	acceptAs := func(token string) {
		t.Helper()
		p.focuses("[type=password]")
		p.press(token + kb.Enter)
		p.shows(".fleet", "No vehicle is owned yet", "serves 1 more customer", "It adds <u>inn", "Ownership 0.00 1,000.00")
		p.click("button", "Accept the recommendation")
		p.shows("dialog", "From now on 1 × tanker")
		p.press(kb.Tab + kb.Enter)
	}

	acceptAs(readerToken)
	p.shows(".fleet [role=alert]", "no write access")
	p.click("[role=tab]", "Unserved")
	p.shows(".listing", "<u>inn No vehicle is owned Served")
	p.press(kb.ArrowRight)
	p.shows(".listing", "ghost Unknown customer")
	p.click("button", "Sign out")
	acceptAs(adminToken)
	p.shows(".calendar", "Today, Mon 2 Mar Frozen", "Tue 3 Mar Planned", "tanker-1 <u>inn 1")
	p.lacks(".level u")

	p.click("[role=tab]", "Calendar")
	p.press(kb.Tab + kb.Tab + kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + kb.Enter)
	p.shows(".side", "fleet:<u>inn:goods:2026-03-06 For later", "Read its story")
	p.press(kb.Escape)
	p.focuses("td:nth-child(6) .call")

	s.send("gas", `clock.ticked {"now": "2026-03-03T06:00:00-05:00"}`)
	p.shows(".calendar", "Today, Tue 3 Mar")
	// A visit that goes as planned makes no new version.
	s.send("gas",
		`vehicle.departed {"vehicle": "tanker-1", "load": [{"order": "fleet:<u>inn:goods:2026-03-03"}]}`,
		`stop.completed {"vehicle": "tanker-1", "order": "fleet:<u>inn:goods:2026-03-03"}`)
	p.shows(".calendar td.frozen", "<u>inn 1 1 delivered")
	p.click("[role=tab]", "Customers")
	p.shows(".listing", "<u>inn tanker-1 Every weekday Tue 3 Mar 1 0")

	var tooMany []string
	for i := range 50 {
		tooMany = append(tooMany, fmt.Sprintf(`vehicle_type.upserted {"id": "type-%d", "count": 1, "capacity": 5}`, i))
	}
	s.send("gas", tooMany...)
	p.press("vv") // asks sooner than the next poll
	p.shows(".banner", "cannot plan, so its last version stands")
	p.shows(".views", "Fleet Fault")

	// The days that are released ahead are no cause for alarm.
	p.press("v")
	p.shows(".summary", "Unassigned 0", "for later")
	p.until(`() => location.search === "?region=gas"`)
}

func TestProductionShowsItsShortageAndListsOnlyTheDeliveriesInSight(t *testing.T) {
	s := serve(t, server.Config{})
	events := onAPlane(`product.upserted {"id": "milk", "hours_per_unit": 0.1, "unit_cost": 2, "holding_cost": 1}`, `supply.upserted {"depot": "hub"}`)
	for i := range 100 {
		for _, event := range []string{
			`customer.upserted {"id": "shop-N", "location": {"x": 5, "y": 0}}`,
			`lane.upserted {"depot": "hub", "customer": "shop-N"}`,
			`demand.upserted {"customer": "shop-N", "product": "milk", "date": "2026-03-03", "quantity": 1}`,
		} {
			events = append(events, strings.ReplaceAll(event, "N", fmt.Sprint(i)))
		}
	}
	s.send("dairy", append(events, `production.configured {"plant_hours_per_day": 8, "periods": 2}`)...)
	p := open(t, s.url)
	p.shows(".views", "Dispatch Production")
	if asked := p.requested("/levels/"); len(asked) > 0 {
		t.Errorf("a plan that is not in view was fetched: %q", asked)
	}

	p.press("v")
	p.shows(".shortage", "lacks 2 h by the end of Tue 3 Mar", "20 milk, for 20 customers", "made up by the end of Wed 4 Mar")
	p.shows(".summary", "Plant hours 10 h of 16 h", "Gap", "Cost 200.00")
	p.shows(".grid", "Tue 3 Mar Planned", "8 h of 8 h", "milk To make 80 20 To deliver 80 20 Unmet 20")
	p.lacks(".drawer")
	p.click(".grid button", "20 orders")
	p.shows(".drawer", "Wed 4 Mar", "Not released yet")
	p.press(kb.Enter)
	p.lacks(".side")
	p.click(".grid button", "80 orders")
	p.shows(".drawer", "Released to dispatch")
	p.until(`() => document.querySelectorAll(".drawer .row").length < 30`)
	p.press(kb.End + kb.Enter)
	p.shows(".side", ":milk:2026-03-03", "Read its story")

	p.click("button", "List the unmet demand")
	p.do(chromedp.SendKeys(chromedp.CSS(".filter"), "milk tue"))
	p.shows(".listing", "20 of 20", "Tue 3 Mar")
	if asked := p.requested("/levels/production"); len(asked) != 1 {
		t.Errorf("one version was fetched %d times", len(asked))
	}
}

func TestInventoryPlotsItsStockAndWarnsOfAShortage(t *testing.T) {
	s := serve(t, server.Config{})
	// Only the carrier may go to the inn. The bar's sales outrun the rented van.
	s.send("brewery", onAPlane(
		`good.upserted {"id": "ale"}`,
		`store.upserted {"place": "hub", "good": "ale", "max": 0}`,
		`line.upserted {"depot": "hub", "product": "ale", "max": 50}`,
		`customer.upserted {"id": "<u>bar", "location": {"x": 5, "y": 0}}`,
		`customer.upserted {"id": "inn", "location": {"x": 9, "y": 0}}`,
		`store.upserted {"place": "<u>bar", "good": "ale", "max": 20, "price": 50, "fine": 1, "usual_demand": [8]}`,
		`store.upserted {"place": "inn", "good": "ale", "max": 1, "safety_stock": 1, "price": 50, "fine": 1, "usual_demand": [2]}`,
		`stock.measured {"place": "<u>bar", "good": "ale", "date": "2026-03-02", "quantity": 13}`,
		`stock.measured {"place": "inn", "good": "ale", "date": "2026-03-02", "quantity": 3}`,
		`rental.offered {"id": "cart", "depot": "hub", "capacity": 5, "hire_cost": 9, "banned": ["inn"]}`,
		`contract.upserted {"id": "post", "customers": ["inn"], "tariff": [{"up_to": 2, "price": 3}]}`,
		`inventory.configured {"days": 3, "search_steps": 300, "dimension": "kegs"}`)...)
	p := open(t, s.url+"/?region=brewery&view=inventory")
	p.shows(".shortage", "<u>bar lacks 1 kegs of ale on Wed 4 Mar")
	p.shows(".summary", "Planned days 3", "Stores that run short 1 of 3")
	p.shows(".plot.short:first-child", "<u>bar · ale", "Short on Wed 4 Mar", "room for 20")
	p.lacks(".level u")
	p.until(`() => document.querySelector(".plot svg").ariaLabel === "Mon 2 Mar: 5; Tue 3 Mar: 2; Wed 4 Mar: 0, 1 short; Thu 5 Mar: 0, 4 short"`)
	p.until(`() => { const [a, b] = [...document.querySelectorAll(".plot .lack")].map(bar => bar.getBBox().height); return Math.abs(b / a - 4) < 0.01 }`)
	p.do(chromedp.SendKeys(chromedp.CSS(".filter"), "site"))
	p.shows(".plot:only-child", "hub · ale")

	p.click("[role=tab]", "Bookings")
	p.shows(".listing", "Tue 3 Mar · Released post Collect at hub ale 2", "Deliver to inn")
	p.click("[role=tab]", "Hires")
	p.shows(".listing", "cart-1 New", "Wed 4 Mar · Planned cart-1 Running")
	p.click("[role=tab]", "Deliveries")
	p.click(".listing .row", "Released")
	p.shows(".side", "inventory:<u>bar:ale:2026-03-03", "Read its story")

	s.send("brewery", `truck.upserted {"id": "dray", "depot": "hub", "capacity": 30}`)
	p.press("vv") // asks sooner than the next poll
	p.shows(".summary", "Stores that run short 0 of 3")
	p.lacks(".shortage")
}
