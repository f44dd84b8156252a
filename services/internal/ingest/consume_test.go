package ingest

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func TestARegionsEventsMeetInOnePartitionWhateverTheirKeys(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		var records []*kgo.Record
		for i := range 60 {
			records = append(records, &kgo.Record{
				Topic: []string{b.topics.Demand, b.topics.Vehicles}[i%2], Partition: int32(i % 3),
				Key: [][]byte{nil, {0xff}, []byte("south"), {}, nil}[i%5], Value: []byte(order("north", fmt.Sprint(i))),
			})
		}
		b.produce(records...)
		b.run()

		home, err := b.cluster.PartitionOf(b.ctx, b.topics.Log, []byte("north"))
		must(t, err)
		next := map[string]int64{}
		for _, stored := range testbed.Await(t, b.cluster, b.topics.Log, 60) {
			var record event.Record
			must(t, record.UnmarshalJSON(stored.Value))
			source := fmt.Sprint(record.Origin.Topic, "/", *record.Origin.Partition)
			if stored.Partition != home || *record.Origin.Offset != next[source] {
				t.Errorf("on partition %d, with offset %d of %s due: %s", stored.Partition, next[source], source, stored.Value)
			}
			next[source]++
		}
		if !b.Ready() {
			t.Error("it reads but is not ready")
		}
	})
}

func TestBadRecordsAreSetAsideAndBlockNothing(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		b.parse = func(text []byte) (event.Event, error) {
			if bytes.Contains(text, []byte("poison")) {
				panic("out of range")
			}
			return event.Parse(text)
		}
		bad := []struct {
			value  []byte
			reason string
		}{
			{nil, "tombstone"},
			{[]byte{}, "holds no event"},
			{[]byte("\x00\x00\x00\x00\x07\n\xff\n\xfe"), "not JSON text"},
			{[]byte(`{"id": "1", "ty`), "ends too soon"},
			{[]byte("{\"id\": \"Jos\xe9\"}"), "not valid JSON"},
			{[]byte(`{"id": "1", "type": "order.created", "data": {}}`), "not a known type"},
			{[]byte(`{"id": "` + strings.Repeat("x", event.MaxBytes) + `"}`), "the limit is"},
			{[]byte(strings.Repeat("1\n", maxRecordEvents+1)), "more than 500000 events"},
			{[]byte(order("r", "poison")), "a bug"},
		}
		for _, c := range bad {
			b.produce(&kgo.Record{Value: c.value})
		}
		b.produce(kgo.StringRecord(order("r", "good")))
		b.run()

		if got := b.logged(1)[0]; got.Event.ID != "good" {
			t.Errorf("got %+v", got)
		}
		for _, got := range b.rejected(len(bad)) {
			want, original := bad[*got.Origin.Offset], cmp.Or(got.Original, string(got.OriginalBase64))
			if !strings.Contains(got.Reason, want.reason) {
				t.Errorf("%.30q: the reason is %q", want.value, got.Reason)
			}
			if original != string(want.value[:min(len(want.value), event.MaxBytes)]) || got.Truncated != (len(want.value) > event.MaxBytes) {
				t.Errorf("%.30q came back as %.30q", want.value, original)
			}
		}
	})
}

func TestARecordMayHoldSeveralEvents(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		b.produce(
			kgo.StringRecord("["+order("r", "1")+","+order("r", "2")+"]"),
			kgo.StringRecord(order("r", "3")+"\n{broken\n"+order("r", "4")))
		b.run()
		if got := idsOf(b.logged(4)); !slices.Equal(got, []string{"1", "2", "3", "4"}) {
			t.Errorf("the log has %q", got)
		}
		if got := b.rejected(1)[0]; got.Original != "{broken" || *got.Origin.Offset != 1 || *got.Origin.Index != 1 {
			t.Errorf("got %+v", got)
		}
	})
}

func TestAFileSentByMistakeCausesBoundedRejections(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		b.produce(kgo.StringRecord(strings.Repeat("SO-1,55\n", 5000) + order("r", "last")))
		b.run()
		b.logged(1)
		if got := b.rejected(maxRejections + 1)[maxRejections]; !strings.HasPrefix(got.Reason, "4000 more") {
			t.Errorf("got %q", got.Reason)
		}
	})
}

func TestAFetchOfManyLinesIsStoredAndCommittedInPieces(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		const files = enoughItems / maxRejections
		var records []*kgo.Record
		for range files {
			records = append(records, kgo.StringRecord(strings.Repeat("SO-1,55\n", maxRejections)))
		}
		last, seen := order("r", "last"), make(chan struct{})
		b.produce(append(records, kgo.StringRecord(last))...)
		b.parse = func(text []byte) (event.Event, error) {
			if string(text) == last {
				select {
				case <-seen:
				case <-b.ctx.Done():
				}
			}
			return event.Parse(text)
		}
		b.run()
		b.awaitCommit(files)
		close(seen)
		b.logged(1)
		b.rejected(enoughItems)
	})
}

func withHeaders(value string, headers ...string) *kgo.Record {
	record := kgo.StringRecord(value)
	for _, header := range headers {
		name, text, _ := strings.Cut(header, "=")
		record.Headers = append(record.Headers, kgo.RecordHeader{Key: name, Value: []byte(text)})
	}
	return record
}

func TestBinaryModeTakesTheEnvelopeFromHeaders(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		const kind = "ce_type=order.upserted"
		b.produce(
			withHeaders(orderData, kind, "ce_id=007", "ce_region=r", "ce_source=erp", "ce_specversion=1.0",
				"ce_time=2026-03-02T08:00:00Z", "ce_traceparent=00-ab", "content-type=application/json"),
			withHeaders(order("r", "structured"), kind, "ce_id=header", "content-type=application/cloudevents+json; charset=UTF-8"),
			withHeaders(order("r", "traced"), "ce_traceparent=00-ab"),
			withHeaders(orderData, kind, "ce_id=mistyped", "ce_regoin=r"),
			withHeaders(orderData+`, "region": "other"`, kind, "ce_id=overflowing"))
		b.run()

		logged := b.logged(3)
		want, err := event.Parse([]byte(`{"id": "007", "region": "r", "source": "erp", "type": "order.upserted",
			"time": "2026-03-02T08:00:00Z", "data": ` + orderData + `}`))
		must(t, err)
		gotText, _ := logged[0].Event.Marshal()
		wantText, _ := want.Marshal()
		if !bytes.Equal(gotText, wantText) || !slices.Equal(idsOf(logged), []string{"007", "structured", "traced"}) {
			t.Errorf("the log has %q, and first %s", idsOf(logged), gotText)
		}
		fields := map[string]string{}
		for _, rejection := range b.rejected(2) {
			fields[string(rejection.ID)] = rejection.Field
		}
		if fields["mistyped"] != "regoin" || fields["overflowing"] != "data" {
			t.Errorf("got %v", fields)
		}
	})
}

func TestARestartGoesOnWhereItStopped(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		stop := b.run()
		b.produce(kgo.StringRecord(order("r", "1")))
		b.logged(1)
		stop()
		if b.Ready() {
			t.Error("it has stopped but is ready")
		}
		b.produce(kgo.StringRecord(order("r", "2")))
		b.run()
		if got := idsOf(b.logged(2)); !slices.Equal(got, []string{"1", "2"}) {
			t.Errorf("the log has %q", got)
		}
	})
}

func TestNothingIsCommittedUntilItIsStored(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		// With the rejected topic too small for any record, no attempt to store can succeed.
		b.limit(b.topics.Rejected, 10)
		attempts := make(chan struct{}, 100)
		b.parse = func(text []byte) (event.Event, error) {
			attempts <- struct{}{}
			return event.Parse(text)
		}
		b.produce(kgo.StringRecord("{broken"))
		stop := b.run()
		<-attempts
		stop()

		b.limit(b.topics.Rejected, 10_000)
		b.run()
		if got := b.rejected(1)[0]; got.Original != "{broken" {
			t.Errorf("got %+v", got)
		}
	})
}

func TestExpiredInputDoesNotBlockWhatIsLeft(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		stop := b.run()
		b.produce(kgo.StringRecord(order("r", "read")))
		b.logged(1)
		stop()
		b.produce(kgo.StringRecord(order("r", "expired")))
		b.produce(kgo.StringRecord(order("r", "left")))
		request := kmsg.NewPtrDeleteRecordsRequest()
		request.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: b.topics.Demand, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: 2}}}}
		_, err := request.RequestWith(b.ctx, b.outsider)
		must(t, err)

		b.run()
		if got := idsOf(b.logged(2)); !slices.Equal(got, []string{"read", "left"}) {
			t.Errorf("the log has %q", got)
		}
	})
}
