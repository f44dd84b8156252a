package compat

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/state"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// holdingFixture has the region town on its second day, with an order that waits for a learned forecast.
const holdingFixture fixture = "testdata/holding-1"

// sendEast sends an order to the east on a day, and waits until it is held.
func (r *running) sendEast(day string, more ...string) {
	r.t.Helper()
	r.send(append(more, toTown("east "+day, "order.upserted", `{"id":"east `+day+`","location":{"x":30,"y":0},"quantity":{"kg":1}}`),
		toTown("west "+day, "order.upserted", `{"id":"west `+day+`","location":{"x":-30,"y":0},"windows":[{"end":"`+day+`T09:00"}]}`))...)
	r.awaitHeld("east " + day)
}

func (r *running) awaitHeld(order string) {
	r.t.Helper()
	testbed.Eventually(r.t, func() error {
		var status model.OrderStatus
		err := r.get("/v1/regions/town/orders/"+strings.ReplaceAll(order, " ", "%20"), &status)
		if err == nil && status.Reason != string(model.HeldBack) {
			err = fmt.Errorf("the order is %+v", status)
		}
		return err
	})
}

func (f fixture) generateHolding(t *testing.T) {
	servers := testbed.Embedded(t)
	cluster := connect(t, []string{servers.Kafka}, kafka.DefaultPrefix)
	r := start(t, server.Config{Brokers: []string{servers.Kafka}, RedisURL: servers.RedisURL}).awaitReady()
	r.send(
		toTown("settings", "region.configured", `{"clock":"manual","hold":true}`),
		toTown("monday", "clock.ticked", `{"now":"2026-03-02T09:10"}`),
		toTown("hub", "depot.upserted", `{"id":"hub","location":{"x":0,"y":0},"waves":["08:00","10:00","2026-03-09T11:00"]}`),
		toTown("vans", "vehicle.upserted", `{"id":"van","count":9,"depot":"hub"}`),
		toTown("given", "forecast.published", `{"arrivals":[{"ready_at":"2026-03-02T09:30","count":1.5}],"history":[{"location":{"x":1,"y":0}}]}`),
		toTown("1", "order.upserted", `{"id":1,"location":{"x":31,"y":0},"quantity":{"kg":1},"windows":[{"start":"2026-03-02T10:00","end":"2026-03-02T12:00"}]}`),
		toTown("2", "order.upserted", `{"id":2,"location":{"x":31,"y":1},"quantity":{"kg":1}}`),
		toTown("3", "order.upserted", `{"id":3,"location":{"x":31,"y":2},"quantity":{"kg":1}}`),
		toTown("gone", "orders.listed", `{"orders":[]}`),
	)
	r.sendEast("2026-03-03", toTown("tuesday", "clock.ticked", `{"now":"2026-03-03T07:00"}`))
	r.stop()
	expectNoRejection(t, cluster)
	f.keepRecords(t, cluster)
	writeLines(t, f, redisFile, dumpRedis(t, servers.RedisURL))
}

func TestStoredHoldsAndArrivalsGoOn(t *testing.T) {
	t.Parallel()
	f := holdingFixture
	f.makeIfAsked(t, fixture.generateHolding)
	f.expectEveryField(t, state.Depots, state.Forecasts, state.Arrivals)
	history, err := audit.Open(bytes.NewReader(f.read(t, exportFile)))
	must(t, err)
	expectAgreement(t, history)

	all := f.contents(t)
	blank := slices.Repeat([]stored{{"town", new("{}")}}, len(all.log)) // from which nothing could be learned
	for name, c := range map[string]contents{
		"log":        {all.log, all.plans, nil, nil},
		"checkpoint": {blank, all.plans, all.checkpoints, nil},
		"redis":      {blank, all.plans, all.checkpoints, all.redis},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			servers := testbed.Embedded(t)
			r, _ := c.serve(t, []string{servers.Kafka}, servers.RedisURL)
			r.awaitReady().awaitHeld("east 2026-03-03")
			r.sendEast("2026-03-04", toTown("gone again", "orders.listed", `{"orders":[]}`), toTown("wednesday", "clock.ticked", `{"now":"2026-03-04T07:00"}`))
		})
	}
}
