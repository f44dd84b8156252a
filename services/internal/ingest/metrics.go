package ingest

import (
	"context"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/waybill-planner/waybill/pkg/event"
)

type metrics struct{ accepted, rejected *prometheus.CounterVec }

func newMetrics() metrics {
	counter := func(name, help string) *prometheus.CounterVec {
		byWay := prometheus.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{"via"})
		// A series that begins above zero hides its first increase.
		byWay.WithLabelValues(string(event.ViaKafka))
		byWay.WithLabelValues(string(event.ViaHTTP))
		return byWay
	}
	return metrics{
		accepted: counter("waybill_ingest_accepted_total", "Events written to the log, repeats included."),
		rejected: counter("waybill_ingest_rejected_total", "Input that was set aside on the rejected topic."),
	}
}

func (m metrics) count(via event.Via, stored []item) {
	rejected := 0
	for i := range stored {
		if stored[i].rejection != nil {
			rejected++
		}
	}
	m.accepted.WithLabelValues(string(via)).Add(float64(len(stored) - rejected))
	m.rejected.WithLabelValues(string(via)).Add(float64(rejected))
}

// Collectors returns the metrics of ingest.
func (in *Ingest) Collectors() []prometheus.Collector {
	return []prometheus.Collector{in.metrics.accepted, in.metrics.rejected, lagCollector{in}}
}

var inputLag = prometheus.NewDesc("waybill_input_lag_records",
	"Records of an input partition that are not yet taken.", []string{"topic", "partition"}, nil)

// lagCollector asks Kafka at each scrape, since a reader that is stuck would not see its lag grow.
type lagCollector struct{ *Ingest }

func (lagCollector) Describe(to chan<- *prometheus.Desc) { to <- inputLag }

func (in lagCollector) Collect(to chan<- prometheus.Metric) {
	cursors := in.cursors.Load()
	if cursors == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	for _, c := range *cursors {
		// Without Kafka the lag is unknown, but the other metrics are wanted all the more.
		if _, end, err := in.cluster.Bounds(ctx, c.Topic, c.Partition); err == nil {
			lag := max(0, end-c.next.Load())
			to <- prometheus.MustNewConstMetric(inputLag, prometheus.GaugeValue, float64(lag), c.Topic, strconv.Itoa(c.Partition))
		}
	}
}
