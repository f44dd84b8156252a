package dispatch

import (
	"fmt"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func TestStopsAndBreaksThatOutlastATickAreAssumed(t *testing.T) {
	const tick = 15 * model.Second
	for _, clock := range []string{"wall", "manual"} {
		t.Run(clock, func(t *testing.T) {
			r := newRig(t)
			stamp := func(after model.Duration) string { return r.wall.Add(after).In(time.UTC).Format(time.RFC3339) }
			moveClock := func() {
				if clock == "wall" {
					r.writeOwnTick()
				} else {
					r.write(event.ClockTicked, "", fmt.Sprintf(`{"now":%q}`, stamp(0)))
				}
			}
			r.write(event.RegionConfigured, "", fmt.Sprintf(`{"assume_progress":true,"clock":%q}`, clock))
			moveClock()
			r.write(event.DepotUpserted, "", `{"id":"hub","location":{"x":0,"y":0}}`)
			r.write(event.VehicleUpserted, "", fmt.Sprintf(`{"id":"van","depot":"hub","breaks":[{"duration_s":100,"windows":[{"start":%q,"end":%q}]}]}`,
				stamp(100*model.Second), stamp(200*model.Second)))
			r.write(event.OrderUpserted, "", `{"id":"a","location":{"x":0.1,"y":0},"service_s":100}`)
			r.send(event.OrderUpserted, `{"id":"b","location":{"x":0.2,"y":0},"service_s":100}`)
			first := r.region.Plan().Routes[0].Trips[0]
			if len(first.Stops) != 3 {
				t.Fatalf("the trip has no break: %+v", first)
			}
			back := model.TimeOf(first.Return)
			for r.wall < back {
				for _, route := range r.region.Plan().Routes {
					if at := model.TimeOf(route.Trips[0].Return); at != back {
						t.Fatalf("at %s, the return has moved by %v", stamp(0), at.Sub(back))
					}
				}
				r.wall = r.wall.Add(tick)
				moveClock()
				r.settle()
			}
			if open := r.region.world.OpenOrders(); len(open)+len(r.region.Plan().Routes) > 0 {
				t.Fatalf("open: %v", open)
			}
		})
	}
}
