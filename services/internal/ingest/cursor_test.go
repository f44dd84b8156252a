package ingest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// awaitLag waits until the metrics show a lag, summed over the partitions.
func (b bench) awaitLag(want float64) {
	b.t.Helper()
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(lagCollector{b.Ingest})
	testbed.Eventually(b.t, func() error {
		families, err := registry.Gather()
		if err != nil || len(families) == 0 {
			return fmt.Errorf("no lag is shown (%w)", err)
		}
		lag := 0.0
		for _, partition := range families[0].GetMetric() {
			lag += partition.GetGauge().GetValue()
		}
		if lag != want {
			return fmt.Errorf("the lag is %v, want %v", lag, want)
		}
		return nil
	})
}

func (b bench) awaitCommit(want int64) {
	b.t.Helper()
	request := kmsg.NewPtrOffsetFetchRequest()
	request.Group = b.topics.Demand[:len(b.topics.Demand)-len("demand")] + "ingest"
	request.Topics = []kmsg.OffsetFetchRequestTopic{{Topic: b.topics.Demand, Partitions: []int32{0}}}
	testbed.Eventually(b.t, func() error {
		reply, err := request.RequestWith(b.ctx, b.outsider)
		if err != nil || len(reply.Topics) == 0 || reply.Topics[0].Partitions[0].Offset != want {
			return fmt.Errorf("offset %d is not committed: %+v (%w)", want, reply, err)
		}
		return nil
	})
}

func TestOfTransactionsOnlyCommittedEventsReachTheLog(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		erp, err := kgo.NewClient(kgo.SeedBrokers(b.outsider.OptValue(kgo.SeedBrokers).([]string)...),
			kgo.TransactionalID(b.topics.Demand), kgo.DefaultProduceTopic(b.topics.Demand), kgo.RecordPartitioner(kgo.ManualPartitioner()))
		must(t, err)
		defer erp.Close()
		transact := func(outcome kgo.TransactionEndTry, values ...string) {
			must(t, erp.BeginTransaction())
			for _, value := range values {
				must(t, erp.ProduceSync(b.ctx, kgo.StringRecord(value)).FirstErr())
			}
			must(t, erp.EndTransaction(b.ctx, outcome))
		}
		stop := b.run()
		transact(kgo.TryAbort, order("r", "aborted 1"), "{broken, and aborted")
		transact(kgo.TryCommit, order("r", "1"), order("r", "2"))
		transact(kgo.TryAbort, order("r", "aborted 2"))
		// While it runs, and past the three markers, or every tool would show a lag for good.
		b.awaitCommit(8)
		b.awaitLag(0)
		stop()

		transact(kgo.TryAbort, order("r", "aborted 3"))
		transact(kgo.TryCommit, order("r", "3"))
		b.run()
		b.awaitCommit(12)
		if got := idsOf(b.logged(3)); !slices.Equal(got, []string{"1", "2", "3"}) {
			t.Errorf("the log has %q", got)
		}
		b.rejected(0)
	})
}

func TestTheLagGrowsWhileIngestIsStuck(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		stuck := make(chan struct{})
		b.parse = func(text []byte) (event.Event, error) {
			select {
			case <-stuck:
			case <-b.ctx.Done():
			}
			return event.Parse(text)
		}
		b.run()
		for i := range 2 {
			b.produce(kgo.StringRecord(order("r", fmt.Sprint(i))))
			b.awaitLag(float64(i + 1))
		}
		close(stuck)
		b.awaitLag(0)
	})
}
