package ingest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func (b bench) submit(events ...string) Receipt {
	texts := make([][]byte, len(events))
	for i, text := range events {
		texts[i] = []byte(text)
	}
	receipt, err := b.Submit(b.ctx, Sender{}, texts)
	must(b.t, err)
	return receipt
}

func TestSubmitReturnsOnceAllIsStored(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		began := model.TimeOf(time.Now())
		mistyped := strings.Replace(order("north", "bad"), `"location"`, `"time_window": 1, "location"`, 1)
		receipt := b.submit(order("north", "1"), mistyped, order("south", "2"), order("north", "3"))

		if receipt.Accepted != 3 || len(receipt.Rejected) != 1 || receipt.Rejected[0].Index != 1 || receipt.Rejected[0].Field != "data.time_window" {
			t.Fatalf("got %+v", receipt)
		}
		ids, last := map[string]string{}, map[string]int64{}
		for _, stored := range testbed.Records(t, b.cluster, b.topics.Log) {
			var record event.Record
			must(t, record.UnmarshalJSON(stored.Value))
			if region := string(stored.Key); region != record.Event.Region || record.Origin.Via != event.ViaHTTP || record.Origin.Received < began {
				t.Errorf("under the key %s: %s", region, stored.Value)
			}
			ids[record.Event.Region] += string(record.Event.ID)
			last[record.Event.Region] = stored.Offset
		}
		if ids["north"] != "13" || ids["south"] != "2" || fmt.Sprint(receipt.Offsets) != fmt.Sprint(last) {
			t.Errorf("the log has %v up to %v, and the receipt says %v", ids, last, receipt.Offsets)
		}
		if got := b.rejected(1)[0]; got.Original != mistyped || got.ID != "bad" || got.Reason != receipt.Rejected[0].Reason {
			t.Errorf("got %+v", got)
		}
	})
}

func TestAnEventThatTheLogCannotHoldIsRefusedAlone(t *testing.T) {
	each(t, func(t *testing.T, b bench) {
		b.limit(b.topics.Log, 5000)
		b.limit(b.topics.Rejected, 10_000)
		large := strings.Replace(order("r", "large"), `"location"`, `"meta": "`+strings.Repeat("x", 12_000)+`", "location"`, 1)
		receipt := b.submit(order("r", "1"), large, order("r", "2"))

		if receipt.Accepted != 2 || receipt.Offsets["r"] != 1 || !strings.Contains(receipt.Rejected[0].Reason, "max.message.bytes") {
			t.Errorf("got %+v", receipt)
		}
		if got := idsOf(b.logged(2)); !slices.Equal(got, []string{"1", "2"}) {
			t.Errorf("the log has %q", got)
		}
		if got := b.rejected(1)[0]; !got.Truncated || got.ID != "large" || got.Original != large[:excerptBytes] {
			t.Errorf("got %+v", got)
		}
	})
}
