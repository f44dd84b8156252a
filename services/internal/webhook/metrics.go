package webhook

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

type metrics struct {
	delivered, failed, expired *prometheus.CounterVec
	disabled                   *prometheus.GaugeVec
}

// meters are the metrics of one endpoint.
type meters struct {
	delivered, failed *prometheus.CounterVec // by type, and by cause
	expired           prometheus.Counter
	disabled          prometheus.Gauge
}

func newMetrics() *metrics {
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return prometheus.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &metrics{
		delivered: counter("waybill_webhook_deliveries_total", "Messages that an endpoint took.", "endpoint", "type"),
		failed:    counter("waybill_webhook_failures_total", "Attempts that failed.", "endpoint", "cause"),
		expired:   counter("waybill_webhook_expired_records_total", "Records that retention removed before they were delivered.", "endpoint"),
		disabled: prometheus.NewGaugeVec(
			prometheus.GaugeOpts{Name: "waybill_webhook_disabled", Help: "1 once the endpoint has answered 410 Gone."}, []string{"endpoint"}),
	}
}

func (m *metrics) of(e Endpoint) meters {
	named := prometheus.Labels{"endpoint": e.name}
	own := meters{m.delivered.MustCurryWith(named), m.failed.MustCurryWith(named), m.expired.With(named), m.disabled.With(named)}
	// A series that begins above zero hides its first increase.
	for _, kind := range []string{planUpdated, routeUpdated, routeRemoved, orderUpdated} {
		own.delivered.WithLabelValues(kind)
	}
	for _, cause := range []string{byStatus, byTimeout, byConnection} {
		own.failed.WithLabelValues(cause)
	}
	return own
}

// Collectors returns the metrics of the webhooks.
func (s *Sender) Collectors() []prometheus.Collector {
	return []prometheus.Collector{s.metrics.delivered, s.metrics.failed, s.metrics.expired, s.metrics.disabled, lagCollector{s}}
}

var lag = prometheus.NewDesc("waybill_webhook_lag_records",
	"Records in this process's partitions that are not yet delivered or passed over.", []string{"endpoint", "topic"}, nil)

// lagCollector asks Kafka at each scrape, since a lane that is stuck would not see its lag grow.
type lagCollector struct{ *Sender }

func (lagCollector) Describe(to chan<- *prometheus.Desc) { to <- lag }

func (c lagCollector) Collect(to chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	ends := map[kafka.Partition]int64{}
	for _, s := range c.subscriptions {
		lanes := s.lanes.Load()
		if lanes == nil {
			continue
		}
		behind := map[string]int64{}
		for _, l := range *lanes {
			partition := kafka.Partition{Topic: l.share.Topic, Number: l.share.Partition}
			if _, asked := ends[partition]; !asked {
				var err error
				if _, ends[partition], err = c.cluster.Bounds(ctx, partition.Topic, partition.Number); err != nil {
					return // without Kafka the lag is unknown, but the other metrics are wanted all the more
				}
			}
			behind[partition.Topic] += max(ends[partition]-l.next.Load(), 0)
		}
		for topic, records := range behind {
			to <- prometheus.MustNewConstMetric(lag, prometheus.GaugeValue, float64(records), s.name, topic)
		}
	}
}
