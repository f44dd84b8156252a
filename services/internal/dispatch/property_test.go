package dispatch

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch/world"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// chaos writes events about a few orders and vehicles, with no regard for what makes sense.
type chaos struct {
	*rig
	t   *rapid.T
	now time.Time
}

func (c *chaos) number(least, most int) int { return rapid.IntRange(least, most).Draw(c.t, "n") }

func (c *chaos) pick(choices ...string) string { return rapid.SampledFrom(choices).Draw(c.t, "choice") }

func (c *chaos) maybe(text string) string { return c.pick("", "", text) }

func (c *chaos) time(least, most int) string {
	return c.now.Add(time.Duration(c.number(least, most)) * 10 * time.Minute).Format(`"2006-01-02T15:04:05Z"`)
}

func (c *chaos) order() string { return fmt.Sprintf(`"order":%d`, c.number(1, 8)) }

func (c *chaos) vehicle() string {
	return `"vehicle":` + c.pick(`"van-1"`, `"van-2"`, `"van-3"`, `"truck"`)
}

func (c *chaos) place() string {
	x := c.number(-3, 3)
	return fmt.Sprintf(`"location":{"id":%d,"x":%d,"y":%d}`, x, 9*x, 7*c.number(-3, 3))
}

func (c *chaos) quantity() string {
	return fmt.Sprintf(`,"quantity":{"kg":%d%s}`, 10*c.number(0, 13), c.maybe(`,"m3":2.5`))
}

func (c *chaos) settings() string {
	return `{"clock":"manual","timezone":"` + c.pick("UTC", "America/Bogota") + `"` + c.pick("", `,"freeze_s":3600`) +
		c.maybe(`,"remember_s":7200`) + c.maybe(`,"move_cost":0`) + c.pick("", "", "", `,"travel":{"source":"measured"}`) + `}`
}

func (c *chaos) fleet() string {
	shift := c.pick("", `,"shift":{"start":"07:00","end":"15:00"}`, `,"shift":{"start":"20:00","end":"09:00"}`,
		fmt.Sprintf(`,"shift":{"start":%s,"end":%s}`, c.time(-6, 6), c.time(7, 40)),
		fmt.Sprintf(`,"shift":{"start":%s,"end":%s}`, c.time(20, 150), c.time(150, 200)))
	return fmt.Sprintf(`{%s,"depot":%s,"capacity":{"kg":%d%s},"max_trips":%d%s%s%s}`,
		c.pick(`"id":"truck"`, `"id":"van","count":3`, `"id":"van","count":1`, `"id":"van-2"`), c.pick(`"hub"`, `"hub"`, `"yard"`),
		50*c.number(1, 3), c.maybe(`,"m3":6`), c.number(1, 3), shift, c.maybe(`,"reload_s":900,"skills":["crane"]`),
		c.maybe(`,"cost":{"fixed":30,"per_hour":12,"per_km":0.5}`))
}

func (c *chaos) orderData() string {
	return fmt.Sprintf(`{"id":%d,%s,"revision":%d,"service_s":300%s%s%s%s%s}`, c.number(1, 8), c.place(), c.number(0, 2), c.pick("", c.quantity(), c.quantity()),
		c.maybe(fmt.Sprintf(`,"windows":[{"start":%s,"end":%s}]`, c.time(-3, 9), c.time(9, 30))), c.maybe(`,"ready_at":`+c.time(0, 20)),
		c.maybe(`,"priority":50`), c.pick("", "", "", `,"skills":["crane"]`, `,"depots":["yard"]`))
}

func (c *chaos) load() string {
	var items []string
	for _, id := range rapid.SliceOfNDistinct(rapid.IntRange(1, 8), 0, 4, rapid.ID).Draw(c.t, "load") {
		items = append(items, fmt.Sprintf(`{"order":%d%s}`, id, c.maybe(c.quantity())))
	}
	return `,"load":[` + strings.Join(items, ",") + `]`
}

func (c *chaos) data(kind event.Type) string {
	switch kind {
	case event.RegionConfigured:
		return c.settings()
	case event.ClockTicked:
		c.now = c.now.Add(time.Duration(rapid.SampledFrom([]int{1, 20, 90, 700}).Draw(c.t, "minutes")) * time.Minute)
		return `{"now":` + c.time(0, 0) + `}`
	case event.TravelMeasured:
		cell := func() string { return c.pick("300", "900.5", "4000", "null") }
		return fmt.Sprintf(`{"from":[0,%d],"to":[0,%[1]d],"duration_s":[[0,%s],[%s,0]]}`, c.number(1, 3), cell(), cell())
	case event.DepotUpserted:
		return `{"id":` + c.pick(`"hub"`, `"yard"`) + `,` + c.place() + `}`
	case event.VehicleUpserted:
		return c.fleet()
	case event.OrderUpserted:
		return c.orderData()
	case event.OrderCancelled:
		return `{` + c.order() + c.maybe(`,"revision":1`) + `}`
	case event.OrderPinned:
		return `{` + c.order() + c.pick("", ","+c.vehicle()) + `}`
	case event.VehicleDeparted:
		return `{` + c.vehicle() + c.load() + `}`
	case event.VehicleLocated:
		return `{` + c.vehicle() + `,` + c.place() + `}`
	case event.VehicleRemoved:
		return `{` + c.pick(c.vehicle(), `"vehicle":"van"`) + `}`
	case event.StopCompleted:
		return `{` + c.vehicle() + `,` + c.order() + c.maybe(c.quantity()) + `}`
	case event.StopFailed:
		return `{` + c.vehicle() + `,` + c.order() + c.maybe(`,"retry":false`) + `}`
	case event.StopReverted:
		return `{` + c.vehicle() + `,` + c.order() + `}`
	default:
		return `{` + c.vehicle() + `}`
	}
}

func (c *chaos) writeAny() {
	common := []event.Type{event.OrderUpserted, event.OrderUpserted, event.OrderUpserted, event.VehicleDeparted, event.StopCompleted, event.ClockTicked}
	kind := rapid.SampledFrom(append(common, event.Types()...)).Draw(c.t, "type")
	c.write(kind, c.pick("", "", `"time":`+c.time(-6, 2), fmt.Sprintf(`"id":"again-%d"`, c.number(1, 20))), c.data(kind))
}

func newChaos(t *rapid.T) *chaos {
	c := &chaos{newRig(t), t, time.Date(2026, time.March, 2, 6, 0, 0, 0, time.UTC)}
	if c.number(0, 9) == 9 {
		return c
	}
	c.write(event.RegionConfigured, "", c.settings())
	c.write(event.ClockTicked, "", `{"now":`+c.time(0, 0)+`}`)
	c.write(event.DepotUpserted, "", `{"id":"hub","location":{"id":0,"x":0,"y":0}}`)
	c.write(event.VehicleUpserted, "", `{"id":"van","count":3,"depot":"hub","capacity":{"kg":100},"max_trips":2}`)
	for range 10 {
		c.write(event.OrderUpserted, "", c.orderData())
	}
	return c
}

// Whatever is sent, and wherever an owner dies, every plan verifies without a fallback, the rig's
// checks hold, the stored world is that of one plain fold, and every recipe gives its version again.
func TestAnyHistoryStaysConsistent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := newChaos(t)
		checkpoint, round := state.Tables{}, (*Round)(nil)
		for range c.number(1, 60) {
			for range c.number(1, 3) {
				c.writeAny()
			}
			effects := c.fold()
			switch c.number(0, 12) {
			case 7: // dies before, during or after publishing
				c.tables.Apply(effects.Store)
				c.publish(effects.Publish[:c.number(0, len(effects.Publish))])
				c.takeOver(c.tables)
				round = nil
			case 8: // and Redis with it
				c.publish(effects.Publish[:c.number(0, len(effects.Publish))])
				c.takeOver(checkpoint)
				round = nil
			case 9:
				c.carryOut(effects)
				checkpoint = c.tables.Clone()
			case 10, 11, 12:
				if c.carryOut(effects); round != nil {
					c.finish(round)
				}
				round = c.region.NextRound(60, uint64(len(c.log)))
			default:
				c.carryOut(effects)
			}
		}
		c.checkStoredWorld()
		c.recompute()
	})
}

func (r *rig) checkStoredWorld() {
	w, want := world.New(testRegion), state.Tables{}
	for _, entry := range r.log {
		_, err := w.Fold(entry)
		must(r.t, err)
	}
	want.Apply(w.Changes())
	for _, table := range []state.Table{state.Region, state.Depots, state.Fleets, state.Vehicles, state.Orders, state.Travel, state.Parked, state.Seen} {
		if got := r.tables[table]; len(got)+len(want[table]) > 0 && !reflect.DeepEqual(got, want[table]) {
			r.t.Fatalf("%s holds\n%s\nbut one fold gives\n%s", table, got, want[table])
		}
	}
}

// recompute follows the recipes with nothing but the log and the published versions.
func (r *rig) recompute() {
	// at returns the region with the log folded to an offset and the plan at a version.
	at := func(offset, version int64) *Region {
		region := NewRegion(testRegion)
		for _, entry := range r.log {
			if entry.Offset <= offset {
				must(r.t, region.Fold(entry))
			}
		}
		for _, u := range r.updates[:version] {
			must(r.t, region.follow(&u))
		}
		region.outdated = false
		return region
	}
	for _, u := range r.updates[max(len(r.updates)-8, 0):] {
		region := at(u.Log.Offset, u.Version-1)
		if region.world.Position() != u.Log {
			r.t.Fatalf("version %d claims the log position %+v", u.Version, u.Log)
		}
		plan := r.versions[u.Recipe.Base]
		for _, step := range u.Recipe.Steps {
			var err error
			if step.Kind == model.Repair {
				plan, err = repaired(region.problem(), plan)
			} else {
				var result Result
				result, err = at(step.Offset, u.Recipe.Base).NextRound(step.Steps, step.Seed).Run(context.Background(), nil)
				plan = result.plan
			}
			must(r.t, err)
		}
		if region.publish(plan, u.Recipe); region.Plan().Hash != u.Hash {
			r.t.Fatalf("the recipe %+v does not give version %d", u.Recipe, u.Version)
		}
	}
}

func TestTimedReportsMeanTheSameInAnyOrder(t *testing.T) {
	kinds := []event.Type{
		event.VehicleDeparted, event.VehicleDeparted, event.VehicleReturned, event.VehicleFailed, event.VehicleRecovered,
		event.VehicleLocated, event.StopCompleted, event.StopCompleted, event.StopFailed, event.StopReverted,
	}
	rapid.Check(t, func(t *rapid.T) {
		c := newChaos(t)
		type report struct {
			kind       event.Type
			time, data string
		}
		var reports []report
		for i := range c.number(1, 25) {
			kind := rapid.SampledFrom(kinds).Draw(t, "type")
			reports = append(reports, report{kind, `"time":` + c.time(i, i), c.data(kind)})
		}
		outcome := func(reports []report) string {
			r, w := newRig(t), world.New(testRegion)
			r.log = append(r.log, c.log...)
			for _, report := range reports {
				r.write(report.kind, report.time, report.data)
			}
			for _, entry := range r.log {
				_, err := w.Fold(entry)
				must(t, err)
			}
			p := w.Problem()
			text := string(state.Encode([]any{p.Shifts, p.Demands}))
			for id := range 9 {
				standing, _ := w.Standing(model.ID(fmt.Sprint(id)))
				text += "\n" + string(state.Encode(standing))
			}
			return text
		}
		if inOrder, shuffled := outcome(reports), outcome(rapid.Permutation(reports).Draw(t, "arrival")); inOrder != shuffled {
			t.Fatalf("in order:\n%s\nshuffled:\n%s", inOrder, shuffled)
		}
	})
}
