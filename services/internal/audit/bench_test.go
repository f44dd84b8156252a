package audit

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/simulate"
)

// tracked is a studio whose vans also report their position, ahead of each completion.
type tracked struct {
	*studio
	places map[model.ID]model.Location
}

func (s tracked) Send(ctx context.Context, events []event.Event) (simulate.Outcome, error) {
	for _, e := range events {
		if done, ok := e.Data.(event.Completion); ok {
			s.fold(event.New(region, "gps", e.ID, event.Position{Vehicle: done.Vehicle, Location: s.places[done.Order]}))
			s.carryOut(must(s.region.Repair()))
		}
	}
	return s.studio.Send(ctx, events)
}

// thousandADay has 1,000 orders arrive one by one from four to ten each morning, for 40 vans that
// start at seven.
func thousandADay(days int) History {
	s := tracked{newStudio(1), map[model.ID]model.Location{}}
	monday, draw := at("2026-05-04T00:00:00Z"), rand.New(rand.NewPCG(1, 1))
	var events []event.Event
	add := func(due model.Time, data event.Data) {
		e := event.New(region, "erp", model.ID(fmt.Sprint(len(events))), data)
		e.Time = model.At(due)
		events = append(events, e)
	}
	add(monday, model.Depot{ID: "hub", Location: model.XY(0, 0)})
	add(monday, must(event.Parse([]byte(`{"id": "v", "type": "vehicle.upserted", "data": {"id": "van", "count": 40, "depot": "hub",
		"capacity": {"kg": 400}, "max_trips": 3, "shift": {"start": "07:00", "end": "19:00"}}}`))).Data)
	for n := range 1000 * days {
		midnight := monday.Add(model.Duration(n/1000) * model.Day)
		o := model.Order{
			ID: model.ID(fmt.Sprint("SO-", n)), Location: model.XY(float64(draw.IntN(300)-150)/10, float64(draw.IntN(300)-150)/10),
			Quantity: model.Quantity{{Dimension: "kg", Amount: model.Amount(5+draw.IntN(30)) * model.Unit}}, Service: 5 * model.Minute,
			Windows: []model.Window{{Start: model.At(midnight.Add(7 * model.Hour)), End: model.At(midnight.Add(18 * model.Hour))}},
		}
		s.places[o.ID] = o.Location
		add(midnight.Add(4*model.Hour+model.Duration(n%1000)*21*model.Second), o)
	}
	summary := must(simulate.Play(context.Background(), must(simulate.NewScript(events, "")), s, simulate.Options{}))
	if summary.Delivered != 1000*days {
		panic(fmt.Sprintf("only %d orders were delivered", summary.Delivered))
	}
	return s.history()
}

// BenchmarkReplay does what "waybill replay FILE" does. A history in memory would flatter it: there
// is nothing to unpack, and with so large a heap the collector hardly runs.
func BenchmarkReplay(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // as the command does
	for _, days := range []int{1, 10} {
		b.Run(fmt.Sprint("days=", days), func(b *testing.B) {
			file := must(os.Create(filepath.Join(b.TempDir(), "export.gz")))
			defer file.Close()
			must(Export(b.Context(), thousandADay(days), file))
			runtime.GC()
			for b.Loop() {
				report := replayOf(b, must(Open(file)), Options{})
				if report.Err() != nil || report.Verified != report.Versions || report.Verified.Count < int64(2000*days) {
					b.Fatalf("verified %+v of %+v: %v", report.Verified, report.Versions, report.Err())
				}
				b.ReportMetric(float64(report.Verified.Count), "versions")
				b.ReportMetric(float64(report.LogRecords), "events")
			}
		})
	}
}
