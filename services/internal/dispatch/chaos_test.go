package dispatch

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// chaos writes events about a few orders and vehicles, with no regard for what makes sense.
type chaos struct {
	*rig
	t   *rapid.T
	now time.Time
	// Some histories keep to capacities and single windows, for which the engine has its own ways.
	plain bool
	// In some, progress is assumed between the reports.
	assuming bool
}

func (c *chaos) number(least, most int) int { return rapid.IntRange(least, most).Draw(c.t, "n") }

func (c *chaos) pick(choices ...string) string { return rapid.SampledFrom(choices).Draw(c.t, "choice") }

func (c *chaos) maybe(text string) string { return c.pick("", "", text) }

// some returns a few of many optional fields.
func (c *chaos) some(fields ...string) (text string) {
	for _, field := range fields {
		if !c.plain && c.number(0, 3) == 3 {
			text += "," + field
		}
	}
	return text
}

func (c *chaos) action() string {
	return c.some(`"action":` + c.pick(`"pickup"`, `"deliver"`, `"collect"`))
}

func (c *chaos) vehicleRules() string {
	return c.some(
		`"compartments":[{"id":1,"capacity":{"kg":60}},`+c.pick(`{"id":2,"capacity":{"kg":40}}`, `{"id":3,"capacity":{"kg":50,"m3":3},"products":["oil"]}`)+`]`,
		`"breaks":[{"id":"tea","duration_s":900,"windows":[{"start":"07:20","end":"08:00"}]}`+c.maybe(`,{"duration_s":1800,"windows":[{"start":"08:30","end":"12:00"}]}`)+`]`,
		`"max_duration_s":7200`, `"max_distance_m":150000`, `"max_stops":3`, `"overtime":{"max_s":3600,"per_hour":20}`,
		`"profile":"heavy"`, `"speed_factor":0.8`, `"start":{"id":1,"x":9,"y":0}`, `"end":`+c.pick(`"open"`, `{"id":2,"x":18,"y":7}`))
}

func (c *chaos) orderRules() string {
	return c.some(`"product":`+c.pick(`"oil"`, `"gas"`), `"setup_s":240`, `"late_cost_per_hour":30`, `"outsource_cost":45`,
		`"split":`+c.pick(`{}`, `{"max_parts":2,"min_share":0.3}`),
		c.pick(`"kind":"collection"`, `"pickup":{`+c.place()+c.maybe(c.windows())+`}`))
}

func (c *chaos) windows() string {
	return fmt.Sprintf(`,"windows":[{"start":%s,"end":%s}%s]`, c.time(-3, 9), c.time(9, 30), c.some(fmt.Sprintf(`{"start":%s,"end":%s}`, c.time(20, 40), c.time(40, 50))))
}

func (c *chaos) time(least, most int) string {
	return c.now.Add(time.Duration(c.number(least, most)) * 10 * time.Minute).Format(`"2006-01-02T15:04:05Z"`)
}

func (c *chaos) order() string { return fmt.Sprintf(`"order":%d`, c.number(1, 8)) }

func (c *chaos) vehicle() string {
	return `"vehicle":` + c.pick(`"van-1"`, `"van-2"`, `"van-3"`, `"truck"`)
}

func (c *chaos) place() string {
	x := c.number(-3, 3)
	return fmt.Sprintf(`"location":{"id":%d,"x":%d,"y":%d}`, x, 9*x, 7*c.number(-3, 3))
}

func (c *chaos) quantity() string {
	return fmt.Sprintf(`,"quantity":{"kg":%d%s}`, 10*c.number(0, 13), c.maybe(`,"m3":2.5`))
}

func (c *chaos) settings() string {
	return `{"clock":"manual","timezone":"` + c.pick("UTC", "America/Bogota") + `"` + c.pick("", `,"freeze_s":3600`) +
		c.maybe(`,"remember_s":7200`) + c.maybe(`,"move_cost":0`) + c.pick("", "", "", `,"travel":{"source":"measured"}`) +
		fmt.Sprintf(`,"assume_progress":%t}`, c.assuming)
}

func (c *chaos) fleet() string {
	shift := c.pick("", `,"shift":{"start":"07:00","end":"15:00"}`, `,"shift":{"start":"20:00","end":"09:00"}`,
		fmt.Sprintf(`,"shift":{"start":%s,"end":%s}`, c.time(-6, 6), c.time(7, 40)),
		fmt.Sprintf(`,"shift":{"start":%s,"end":%s}`, c.time(20, 150), c.time(150, 200)))
	return fmt.Sprintf(`{%s,"depot":%s,"capacity":{"kg":%d%s},"max_trips":%d%s%s%s%s}`,
		c.pick(`"id":"truck"`, `"id":"van","count":3`, `"id":"van","count":1`, `"id":"van-2"`), c.pick(`"hub"`, `"hub"`, `"yard"`),
		50*c.number(1, 3), c.maybe(`,"m3":6`), c.number(1, 3), shift, c.maybe(`,"reload_s":900,"skills":["crane"]`),
		c.maybe(`,"cost":{"fixed":30,"per_hour":12,"per_km":0.5}`), c.vehicleRules())
}

func (c *chaos) orderData() string {
	return fmt.Sprintf(`{"id":%d,%s,"revision":%d,"service_s":300%s%s%s%s%s%s}`, c.number(1, 8), c.place(), c.number(0, 2), c.pick("", c.quantity(), c.quantity()),
		c.maybe(c.windows()), c.maybe(`,"ready_at":`+c.time(0, 20)),
		c.maybe(`,"priority":50`), c.pick("", "", "", `,"skills":["crane"]`, `,"depots":["yard"]`), c.orderRules())
}

func (c *chaos) load() string {
	var items []string
	for _, id := range rapid.SliceOfNDistinct(rapid.IntRange(1, 8), 0, 4, rapid.ID).Draw(c.t, "load") {
		items = append(items, fmt.Sprintf(`{"order":%d%s%s}`, id, c.maybe(c.quantity()), c.some(`"compartment":`+c.pick("1", "2"))))
	}
	return `,"load":[` + strings.Join(items, ",") + `]`
}

func (c *chaos) data(kind event.Type) string {
	switch kind {
	case event.RegionConfigured:
		return c.settings()
	case event.ClockTicked:
		c.now = c.now.Add(time.Duration(rapid.SampledFrom([]int{1, 20, 90, 700}).Draw(c.t, "minutes")) * time.Minute)
		return `{"now":` + c.time(0, 0) + `}`
	case event.TravelMeasured:
		cell := func() string { return c.pick("300", "900.5", "4000", "null") }
		return fmt.Sprintf(`{"from":[0,%d],"to":[0,%[1]d],"duration_s":[[0,%s],[%s,0]]%s}`, c.number(1, 3), cell(), cell(), c.some(`"profile":"heavy"`))
	case event.DepotUpserted:
		return `{"id":` + c.pick(`"hub"`, `"yard"`) + `,` + c.place() + c.maybe(`,"waves":["06:10","07:00","09:00",`+c.time(0, 6)+`]`) + `}`
	case event.ForecastPublished:
		return fmt.Sprintf(`{"arrivals":[{"ready_at":%s,"count":%d},{"ready_at":"08:00","count":1}],"history":[{%s},{%s}]}`, c.time(0, 3), c.number(0, 3), c.place(), c.place())
	case event.VehicleUpserted:
		return c.fleet()
	case event.OrderUpserted:
		return c.orderData()
	case event.OrderCancelled:
		return `{` + c.order() + c.maybe(`,"revision":1`) + `}`
	case event.OrdersListed:
		return `{"orders":[1,2,3,4` + c.maybe(`,5,6`) + `,7]}`
	case event.OrderPinned:
		return `{` + c.order() + c.pick("", ","+c.vehicle()) + `}`
	case event.VehicleDeparted:
		return `{` + c.vehicle() + c.load() + `}`
	case event.VehicleLocated:
		return `{` + c.vehicle() + `,` + c.place() + `}`
	case event.VehicleRemoved:
		return `{` + c.pick(c.vehicle(), `"vehicle":"van"`) + `}`
	case event.StopCompleted:
		return `{` + c.vehicle() + `,` + c.order() + c.action() + c.maybe(c.quantity()) + `}`
	case event.StopFailed:
		return `{` + c.vehicle() + `,` + c.order() + c.action() + c.maybe(`,"retry":false`) + `}`
	case event.StopReverted:
		return `{` + c.vehicle() + `,` + c.order() + c.action() + `}`
	case event.BreakTaken:
		return `{` + c.vehicle() + c.some(`"break":"tea"`) + `}`
	case event.CustomerUpserted:
		return fmt.Sprintf(`{"id":%d,%s}`, c.number(1, 2), c.place())
	case event.CustomerRemoved:
		return fmt.Sprintf(`{"customer":%d}`, c.number(1, 2))
	default:
		return `{` + c.vehicle() + `}`
	}
}

func (c *chaos) writeAny() {
	common := []event.Type{event.OrderUpserted, event.OrderUpserted, event.OrderUpserted, event.VehicleDeparted, event.StopCompleted, event.ClockTicked}
	// Of the events of the levels above, which the fold treats all alike, two stand for the rest.
	kinds := slices.DeleteFunc(event.Types(), func(kind event.Type) bool {
		subject, _, _ := strings.Cut(string(kind), ".")
		return !slices.Contains(strings.Fields("region clock travel depot vehicle order orders stop break forecast customer"), subject)
	})
	kind := rapid.SampledFrom(append(common, kinds...)).Draw(c.t, "type")
	c.write(kind, c.pick("", "", `"time":`+c.time(-6, 2), fmt.Sprintf(`"id":"again-%d"`, c.number(1, 20))), c.data(kind))
}

// obey reports the next thing that the plan asks of some vehicle, which chance alone seldom would.
func (c *chaos) obey() {
	plan := c.region.Plan()
	if plan == nil || len(plan.Routes) == 0 {
		return
	}
	route := plan.Routes[c.number(0, len(plan.Routes)-1)]
	vehicle, trip := route.Vehicle, route.Trips[0]
	report := func(kind event.Type, data event.Data) { c.write(kind, "", string(state.Encode(data))) }
	switch {
	case trip.State != model.Departed:
		var load []event.Item
		for _, stop := range trip.Stops {
			if stop.Action == model.Deliver || stop.Action == model.Collect {
				load = append(load, event.Item{Order: stop.Order, Quantity: stop.Quantity})
			}
		}
		report(event.VehicleDeparted, event.Departure{Vehicle: vehicle, Load: load})
	case len(trip.Stops) == 0:
		report(event.VehicleReturned, event.Return{Vehicle: vehicle})
	case trip.Stops[0].Action == model.TakeBreak:
		report(event.BreakTaken, event.Rest{Vehicle: vehicle})
	case c.number(0, 4) == 4:
		report(event.StopFailed, event.Failure{Vehicle: vehicle, Order: trip.Stops[0].Order})
	default:
		c.write(event.StopCompleted, "", fmt.Sprintf(`{"vehicle":%q,"order":%q%s}`, vehicle, trip.Stops[0].Order, c.maybe(c.quantity())))
	}
}

func newChaos(t *rapid.T) *chaos {
	c := &chaos{newRig(t), t, time.Date(2026, time.March, 2, 6, 0, 0, 0, time.UTC), rapid.IntRange(0, 3).Draw(t, "plain") == 3, rapid.IntRange(0, 2).Draw(t, "assuming") == 2}
	if c.number(0, 9) == 9 {
		return c
	}
	c.write(event.RegionConfigured, "", c.settings())
	c.write(event.ClockTicked, "", `{"now":`+c.time(0, 0)+`}`)
	c.write(event.DepotUpserted, "", `{"id":"hub","location":{"id":0,"x":0,"y":0}}`)
	c.write(event.VehicleUpserted, "", `{"id":"van","count":3,"depot":"hub","capacity":{"kg":100},"max_trips":2`+c.vehicleRules()+`}`)
	for range 10 {
		c.write(event.OrderUpserted, "", c.orderData())
	}
	return c
}
