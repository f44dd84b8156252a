package planner

import (
	"context"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

type metrics struct {
	cost, version, unassigned, parked, outbox *prometheus.GaugeVec // by region
	rejected, takeovers, faults, levelFaults  prometheus.Counter
	latency                                   prometheus.Histogram
	lag                                       lag
}

func newMetrics() *metrics {
	byRegion := func(name, help string) *prometheus.GaugeVec {
		return prometheus.NewGaugeVec(prometheus.GaugeOpts{Name: name, Help: help}, []string{"region"})
	}
	counter := func(name, help string) prometheus.Counter {
		return prometheus.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	return &metrics{
		cost:        byRegion("waybill_plan_cost", "Total cost of the published plan."),
		version:     byRegion("waybill_plan_version", "Version of the published plan."),
		unassigned:  byRegion("waybill_unassigned_orders", "Orders that the published plan leaves unassigned."),
		parked:      byRegion("waybill_parked_events", "Events that wait for something that they name."),
		outbox:      byRegion("waybill_outbox_messages", "Messages that Kafka has not acknowledged yet."),
		rejected:    counter("waybill_planner_rejected_total", "Events of the log that the planner rejected."),
		takeovers:   counter("waybill_takeovers_total", "Times that this process took a region over."),
		faults:      counter("waybill_region_faults_total", "Times that a region failed and had to be rebuilt."),
		levelFaults: counter("waybill_level_faults_total", "Times that a level above dispatch could not plan."),
		latency: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "waybill_event_to_plan_seconds", Help: "Time from receiving an event to showing its outcome.",
			Buckets: []float64{0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300},
		}),
		lag: lag{desc: prometheus.NewDesc("waybill_log_lag_records", "Records of the log whose outcome is not shown yet.", []string{"partition"}, nil)},
	}
}

// Collectors returns the planner's metrics.
func (p *Planner) Collectors() []prometheus.Collector {
	m := p.metrics
	return []prometheus.Collector{m.cost, m.version, m.unassigned, m.parked, m.outbox, m.rejected, m.takeovers, m.faults, m.levelFaults, m.latency, &m.lag}
}

func (m *metrics) shown(name string, region *dispatch.Region, effects dispatch.Effects) {
	if plan := region.Plan(); plan != nil {
		m.cost.WithLabelValues(name).Set(float64(plan.Cost.Total) / float64(model.Coin))
		m.version.WithLabelValues(name).Set(float64(plan.Version))
		m.unassigned.WithLabelValues(name).Set(float64(len(plan.Unassigned)))
	}
	m.parked.WithLabelValues(name).Set(float64(region.Parked()))
	m.rejected.Add(float64(len(effects.Rejections)))
	now := model.TimeOf(time.Now())
	for _, received := range effects.Received {
		m.latency.Observe(float64(max(now.Sub(received), 0)) / float64(model.Second))
	}
}

// forget drops a region that another process may be reporting on now.
func (m *metrics) forget(region string) {
	for _, gauges := range [...]*prometheus.GaugeVec{m.cost, m.version, m.unassigned, m.parked, m.outbox} {
		gauges.DeleteLabelValues(region)
	}
}

// lag asks Kafka at each scrape, since a reader that is stuck does not know how far behind it is.
type lag struct {
	desc       *prometheus.Desc
	partitions sync.Map // the latest *partition, by number
}

func (l *lag) Describe(to chan<- *prometheus.Desc) { to <- l.desc }

func (l *lag) Collect(to chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	for _, value := range l.partitions.Range {
		p := value.(*partition)
		next, waiting, _ := p.standing()
		if _, end, err := p.cluster.Bounds(ctx, p.cluster.Topics.Log, p.share.Partition); err == nil {
			to <- prometheus.MustNewConstMetric(l.desc, prometheus.GaugeValue, float64(max(end-next, 0)+waiting), strconv.Itoa(p.share.Partition))
		}
	}
}
