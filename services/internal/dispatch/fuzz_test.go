package dispatch

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// busyDay has one event a line, as its type and its data.
const busyDay = `region.configured {"clock":"manual","timezone":"Europe/Madrid","freeze_s":600,"horizon_s":90000,"remember_s":7200}
clock.ticked {"now":"2026-03-29T00:30:00Z"}
depot.upserted {"id":"h","location":{"id":"h","x":0,"y":0}}
vehicle.upserted {"id":"v","count":2,"depot":"h","max_trips":2,"shift":{"start":"01:00","end":"09:00"},"compartments":[{"id":1,"capacity":{"l":9}}],"breaks":[{"duration_s":600,"windows":[{"start":"03:00","end":"04:00"}]}]}
order.upserted {"id":"a","location":{"id":"a","x":9,"y":4},"quantity":{"l":15},"split":{},"meta":{"n":[1e300]}}
order.upserted {"id":"b","location":{"x":1,"y":8},"quantity":{"l":2},"pickup":{"location":{"x":1,"y":1}},"windows":[{"end":"2026-03-29T05:00"}]}
order.pinned {"order":"b","vehicle":"v-2"}
vehicle.departed {"vehicle":"v-1","load":[{"order":"a","quantity":{"l":7},"compartment":1}]}
vehicle.located {"vehicle":"v-1","location":{"x":3,"y":3}}
stop.completed {"vehicle":"v-1","order":"a","quantity":{"l":5}}
stop.reverted {"vehicle":"v-1","order":"a"}
stop.failed {"vehicle":"v-1","order":"a"}
break.taken {"vehicle":"v-1"}
travel.measured {"from":["h","a"],"to":["a","h"],"duration_s":[[60,0],[null,70]]}
region.configured {"clock":"manual","travel":{"source":"measured"}}
vehicle.failed {"vehicle":"v-2"}
clock.ticked {"now":"2026-03-29T04:00:00Z"}
vehicle.returned {"vehicle":"v-1"}
vehicle.recovered {"vehicle":"v-2"}
order.cancelled {"order":"b"}
vehicle.removed {"vehicle":"v"}`

// FuzzAcceptedEvents requires that whatever Parse accepts can be folded, repaired into a verified
// plan, stored, and followed by a subscriber.
func FuzzAcceptedEvents(f *testing.F) {
	f.Add([]byte(busyDay))
	f.Add([]byte(strings.Replace(busyDay, `{"n":[1e300]}`, strings.Repeat("[", 32)+`-0,1e-999,1e308`+strings.Repeat("]", 32), 1)))
	f.Add([]byte(strings.NewReplacer(`"l":9`, `"l":1e10`, `"l":15`, `"l":1e10`, `"x":9`, `"x":500000`,
		`"count":2`, `"count":2,"cost":{"fixed":1e9,"per_km":1e9,"per_hour":1e9}`, "2026", "2199").Replace(busyDay)))
	f.Fuzz(func(t *testing.T, script []byte) {
		r := newRig(t)
		for line := range bytes.Lines(script) {
			kind, data, _ := bytes.Cut(line, []byte(" "))
			e, err := event.Parse(fmt.Appendf(nil, `{"id":%d,"type":%q,"region":%q,"data":%s}`, len(r.log), kind, testRegion, data))
			if err == nil {
				r.append(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaHTTP, Received: r.wall}}))
				r.settle()
			}
		}
		if restored, err := Restore(testRegion, r.tables, 1); err != nil || restored.Offset() != r.region.Offset() {
			t.Fatalf("the stored state cannot be restored: %v", err)
		}
	})
}
