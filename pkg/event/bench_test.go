package event_test

import (
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
)

var typical = []struct{ name, text string }{
	{"position", `{"id": "p-1048576", "source": "telematics", "type": "vehicle.located", "region": "bogota", "time": "2026-03-02T08:00:00-05:00",` +
		` "data": {"vehicle": "van-17", "location": {"lat": 4.68731, "lon": -74.06612}}}`},
	{"order", `{"id": "e-1048576", "source": "erp", "type": "order.upserted", "region": "bogota",` +
		` "data": {"id": "SO-1001", "location": {"lat": 4.68731, "lon": -74.06612}, "quantity": {"kg": 55.5, "pallets": 1}, "service_s": 300,` +
		` "windows": [{"start": "2026-03-02T08:00:00", "end": "2026-03-02T12:00:00"}], "priority": 10, "meta": {"customer": "Tienda 7"}}}`},
}

// BenchmarkEvent times the four steps that every event takes: two in ingest, and two in the planner.
func BenchmarkEvent(b *testing.B) {
	for _, sample := range typical {
		text := []byte(sample.text)
		e, _ := event.Parse(text)
		record := event.Record{Event: e, Origin: origin}
		entry, _ := record.MarshalJSON()
		step := func(name string, run func() error) {
			b.Run(sample.name+"/"+name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if err := run(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		step("parse", func() error { _, err := event.Parse(text); return err })
		step("write", func() error { _, err := record.MarshalJSON(); return err })
		step("read", func() error { return record.UnmarshalJSON(entry) })
		step("content", func() error { _, err := e.Marshal(); return err })
	}
}
