package planner

import (
	"bytes"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func (b *bench) epoch(region string) int64 {
	epoch, err := b.store.Epoch(b.ctx, region)
	b.must(err)
	return epoch
}

func TestARegionThatPanicsStallsNoOtherAndLosesNothing(t *testing.T) {
	each(t, 1, func(b *bench) {
		var cured atomic.Bool
		var planner *Planner
		poison := func(p *Planner) {
			planner, p.foldOne = p, func(r *dispatch.Region, e dispatch.Entry) error {
				if !cured.Load() && bytes.Contains(e.Value, []byte("poison")) {
					panic("poisoned")
				}
				return r.Fold(e)
			}
		}
		b.expected = "poisoned"
		stop := b.start(poison)
		b.send("sick", append(fleet(), orders(0, 2, "")...)...)
		b.send("well", fleet()...)
		b.write("sick", time.Now(), orders(2, 1, `"poison"`)...)
		last := b.write("sick", time.Now(), orders(3, 2, "")...)
		b.until("it has failed twice", func() bool { return testutil.ToFloat64(planner.metrics.faults) >= 2 })
		b.send("well", orders(0, 3, "")...)
		if b.check("sick", 2); b.epoch("well") != 1 {
			b.Errorf("the other region was taken over again")
		}

		stop()
		b.start(poison) // it becomes ready all the same
		b.send("well", orders(3, 1, "")...)
		b.check("well", 4)
		cured.Store(true)
		b.await("sick", last)
		b.check("sick", 5)
	})
}

func TestARecordOfANewerFormatStopsOnlyItsRegion(t *testing.T) {
	each(t, 1, func(b *bench) {
		b.expected = event.ErrNewerFormat.Error()
		b.must(b.cluster.Write(b.ctx, []kafka.Record{{Topic: b.cluster.Topics.Log, Key: []byte("ahead"), Value: []byte(`{"format": 99}`)}}))
		b.write("ahead", time.Now(), fleet()...)
		b.start()
		b.send("north", append(fleet(), orders(0, 1, "")...)...)
		if b.check("north", 1); b.plan("ahead").Version != 0 {
			b.Error("the record was passed over")
		}
	})
}

func TestARegionThatCannotKeepUpStallsNoOtherAndLosesNothing(t *testing.T) {
	each(t, 1, func(b *bench) {
		stuck := make(chan struct{})
		var folded atomic.Int64
		b.start(func(p *Planner) {
			p.foldOne = func(r *dispatch.Region, e dispatch.Entry) error {
				if bytes.Contains(e.Value, []byte("padding")) {
					select {
					case <-stuck:
					case <-b.ctx.Done():
					}
					folded.Add(1)
				}
				return r.Fold(e)
			}
		})
		b.send("flooded", fleet()...)
		b.send("calm", fleet()...)
		// Large events that are cheap to fold, and enough of them to overflow the queue twice.
		junk := kafka.Record{Topic: b.cluster.Topics.Log, Key: []byte("flooded"), Value: []byte(
			`{"format":1,"id":"same","type":"order.cancelled","region":"flooded","data":{"order":"flood"},"padding":"` + strings.Repeat("x", queueBytes/16) + `"}`)}
		const waves = 10
		var last int64
		for wave := range waves {
			b.must(b.cluster.Write(b.ctx, []kafka.Record{junk, junk, junk, junk}))
			last = b.write("flooded", time.Now(), orders(wave, 1, "")...)
			b.send("calm", orders(wave, 1, "")...)
		}
		b.check("calm", waves)
		close(stuck)
		b.await("flooded", last)
		if b.check("flooded", waves); folded.Load() != 4*waves {
			b.Errorf("%d records of the flood were folded, want each of %d once", folded.Load(), 4*waves)
		}
	})
}

func TestARegionBeyondTheLimitIsRefused(t *testing.T) {
	each(t, 1, func(b *bench) {
		b.start(func(p *Planner) { p.mostRegions = 2 })
		for i := range 3 {
			b.write(fmt.Sprint("r", i), time.Now(), orders(0, 1, "")...)
		}
		rejected := testbed.Await(b, b.cluster, b.cluster.Topics.Rejected, 1)[0].Value
		if !bytes.Contains(rejected, []byte("limit of 2 regions")) || !bytes.Contains(rejected, []byte(`"region":"r2"`)) {
			b.Errorf("got %s", rejected)
		}
		b.send("r1", model.Depot{ID: "hub", Location: model.XY(0, 0)})
	})
}
