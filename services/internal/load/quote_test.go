package load

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"
)

// BenchmarkQuotes asks about six windows at a time among 1,000 open orders: first while only the search
// changes the plan, and then with a changed order before each quote, which the gateway must catch up with.
func BenchmarkQuotes(b *testing.B) {
	r, c := newRig(b), newCity("quoted", 1)
	window := func(hour int) string {
		return fmt.Sprintf(`{"start":"2026-03-02T%02d:00:00Z","end":"2026-03-02T%02d:00:00Z"}`, hour, hour+2)
	}
	order := func(number int) []byte {
		return c.event("order.upserted", `{"id":"SO-%d","location":%s,"quantity":{"kg":%d},"service_s":300,"windows":[%s]}`,
			number, c.location(), 20+c.draw.IntN(80), window(7+c.draw.IntN(9)))
	}
	events := [][]byte{
		c.event("region.configured", `{"clock":"manual","travel":{"speed_kph":30}}`), c.event("clock.ticked", `{"now":"2026-03-02T05:00:00Z"}`), c.depot(),
		c.event("vehicle.upserted", `{"id":"truck","count":80,"depot":"hub","capacity":{"kg":2000},"cost":{"fixed":100,"per_km":1},"shift":{"start":"06:00","end":"19:00"}}`),
	}
	for number := range 1000 {
		events = append(events, order(number))
	}
	r.send(events...)
	windows := strings.Join([]string{window(7), window(9), window(11), window(13), window(15), window(17)}, ",")
	for _, name := range []string{"quiet", "busy"} {
		took := make([]float64, 1000)
		for i := range took {
			if name == "busy" {
				r.send(order(i))
			}
			body := fmt.Appendf(nil, `{"order":{"location":%s,"quantity":{"kg":50},"service_s":300},"windows":[%s]}`, c.location(), windows)
			began := time.Now()
			answer, err := r.ask(http.MethodPost, "/v1/regions/quoted/quotes", body)
			took[i] = time.Since(began).Seconds() * 1000
			if r.must(err); !strings.Contains(answer, `"feasible":true`) {
				b.Fatal(answer)
			}
			time.Sleep(5 * time.Millisecond)
		}
		b.ReportMetric(percentile(took, 50), "ms/p50-"+name)
		b.ReportMetric(percentile(took, 99), "ms/p99-"+name)
	}
}
