package load

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

const (
	ratedCustomers, suppliedCustomers = 2000, 200
	products, depots, periods         = 10, 5, 12
)

// The first period that is not frozen is next week. So the levels' orders lie beyond dispatch's
// horizon, and the routes to repair are alike with and without them.
var firstPeriod = time.Date(2026, time.March, 9, 0, 0, 0, 0, time.UTC)

func (c *city) rate(customer int) []byte {
	return c.event("demand.rated", `{"customer":"c-%d","demand_per_year":%d}`, customer, 40+c.draw.IntN(260))
}

func (c *city) demand(customer, product, period int) []byte {
	return c.event("demand.upserted", `{"customer":"c-%d","product":"p-%d","date":%q,"quantity":%d}`,
		customer, product, firstPeriod.AddDate(0, 0, 7*period).Format(time.DateOnly), 10+c.draw.IntN(90))
}

// levelFacts are all that both levels need but their settings.
func (c *city) levelFacts() (events [][]byte) {
	add := func(kind, data string, args ...any) { events = append(events, c.event(kind, data, args...)) }
	add("vehicle_type.upserted", `{"id":"small","count":100,"capacity":7,"cost_per_year":40800,"cost_per_stop":7}`)
	add("vehicle_type.upserted", `{"id":"large","count":100,"capacity":20,"cost_per_year":61200,"cost_per_stop":10}`)
	add("fleet.accepted", `{"vehicles":[{"type":"large","count":90}]}`)
	for p := range products {
		add("product.upserted", `{"id":"p-%d","hours_per_unit":0.001,"setup_cost":%d,"unit_cost":2,"holding_cost":0.2}`, p, 1000+c.draw.IntN(4000))
	}
	for d := range depots {
		add("depot.upserted", `{"id":"d-%d","location":%s}`, d, c.location())
		add("supply.upserted", `{"depot":"d-%d","fixed_cost":%d,"unit_cost":0.1,"holding_cost":0.1}`, d, 10+c.draw.IntN(20))
	}
	for customer := range ratedCustomers {
		add("customer.upserted", `{"id":"c-%d","location":%s}`, customer, c.location())
		events = append(events, c.rate(customer))
	}
	for customer := range suppliedCustomers {
		for d := range depots {
			add("lane.upserted", `{"depot":"d-%d","customer":"c-%d","fixed_cost":5,"unit_cost":0.%d}`, d, customer, 10+c.draw.IntN(80))
		}
		for i := range products * periods {
			events = append(events, c.demand(customer, i/periods, i%periods))
		}
	}
	return events
}

// BenchmarkSlowLevels times orders into 1,000 open ones: before the region has levels, while they rest,
// and while both plan all the time. It also times each level's answer to one change of demand.
func BenchmarkSlowLevels(b *testing.B) {
	r, c := newRig(b), newCity("levels", 1)
	events := [][]byte{
		c.event("region.configured", `{"clock":"manual","travel":{"speed_kph":30}}`),
		c.event("clock.ticked", `{"now":"2026-03-02T05:00:00Z"}`),
		c.depot(),
		c.event("vehicle.upserted", `{"id":"truck","count":60,"depot":"hub","capacity":{"kg":2000},"cost":{"fixed":100,"per_hour":10},`+
			`"shift":{"start":"2026-03-02T07:00:00Z","end":"2026-03-02T17:00:00Z"}}`),
	}
	for range 1000 {
		events = append(events, c.order())
	}
	r.send(events...)
	r.timeOrders(c, "without", func() {})

	for batch := range slices.Chunk(c.levelFacts(), 2000) {
		r.send(batch...)
	}
	began := time.Now()
	r.send(
		c.event("fleet.configured", `{"depot":"d-0","max_stops":8,"holding_cost_per_unit_year":300,"delivery_cost":50,"frozen_days":7,"release_days":2}`),
		c.event("production.configured", `{"plant_hours_per_day":24,"period_days":7,"periods":%d}`, periods),
	)
	r.awaitLevels(c, atRest)
	b.ReportMetric(time.Since(began).Seconds(), "s/first-versions")
	r.timeOrders(c, "resting", func() {})

	news := map[model.Kind]func() []byte{
		model.Fleet: func() []byte { return c.rate(c.draw.IntN(ratedCustomers)) },
		model.Production: func() []byte {
			return c.demand(c.draw.IntN(suppliedCustomers), c.draw.IntN(products), c.draw.IntN(periods))
		},
	}
	before := r.awaitLevels(c, atRest)
	// A level that waited for a lull all the time would plan only every two seconds.
	told := time.Time{}
	r.timeOrders(c, "planning", func() {
		if time.Since(told) > 300*time.Millisecond {
			r.send(news[model.Fleet](), news[model.Production]())
			told = time.Now()
		}
	})
	for i, after := range r.awaitLevels(c, atRest) {
		b.ReportMetric(float64(after.Version-before[i].Version), fmt.Sprintf("%s-versions", after.Kind))
	}

	for i, level := range before {
		took := make([]float64, 3)
		for n := range took {
			last, began := r.awaitLevels(c, atRest)[i].Version, time.Now()
			r.send(news[level.Kind]())
			r.awaitLevels(c, func(s dispatch.Standing) bool { return s.Kind != level.Kind || s.Version > last || !s.Pending })
			took[n] = time.Since(began).Seconds()
		}
		b.ReportMetric(percentile(took, 50), fmt.Sprintf("s/demand-to-%s", level.Kind))
	}
}

// timeOrders replaces orders one by one, so that as many stay open.
func (r *rig) timeOrders(c *city, label string, between func()) {
	took := make([]float64, *orderCount)
	for i := range took {
		between()
		time.Sleep(time.Duration(20+c.draw.IntN(40)) * time.Millisecond)
		cancel := c.event("order.cancelled", `{"order":"SO-%d"}`, c.loaded)
		c.loaded++
		began := time.Now()
		r.send(cancel, c.order())
		took[i] = time.Since(began).Seconds() * 1000
	}
	r.ReportMetric(percentile(took, 50), "ms/p50-"+label)
	r.ReportMetric(percentile(took, 99), "ms/p99-"+label)
}

func atRest(s dispatch.Standing) bool { return !s.Pending }

// awaitLevels returns their standings once each is as wanted.
func (r *rig) awaitLevels(c *city, wanted func(dispatch.Standing) bool) []dispatch.Standing {
	for deadline := time.Now().Add(10 * time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		var list struct {
			Levels []dispatch.Standing `json:"levels"`
		}
		text, err := r.ask(http.MethodGet, "/v1/regions/"+c.name+"/levels", nil)
		r.must(errors.Join(err, json.Unmarshal([]byte(text), &list)))
		if slices.ContainsFunc(list.Levels, func(s dispatch.Standing) bool { return s.Fault != "" }) {
			r.Fatal(text)
		}
		if !slices.ContainsFunc(list.Levels, func(s dispatch.Standing) bool { return !wanted(s) }) {
			return list.Levels
		}
	}
	r.Fatal("the levels do not come to rest")
	return nil
}
