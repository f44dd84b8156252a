package dispatch

import (
	"context"
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

const testRegion = "north"

// tester is what testing.T and rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

// rig stands in for the log, Redis, the topics and a subscriber, and checks after all effects that
// they agree with the region.
type rig struct {
	t        tester
	region   *Region
	wall     model.Time
	log      []Entry
	tables   state.Tables
	plans    [][]byte
	latest   map[Stream]map[string][]byte // the compacted topics
	rejected []event.Rejection
	updates  []model.Update
	replica  *client.Replica
	versions map[int64]*model.Plan
}

func newRig(t tester) *rig {
	return &rig{
		t: t, region: NewRegion(testRegion), tables: state.Tables{},
		wall:    model.TimeOf(time.Date(2026, time.December, 1, 9, 0, 0, 0, time.UTC)),
		latest:  map[Stream]map[string][]byte{Routes: {}, Orders: {}},
		replica: client.NewReplica(testRegion), versions: map[int64]*model.Plan{},
	}
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// write appends an event to the log without folding it. Attributes are JSON members, or empty.
func (r *rig) write(kind event.Type, attributes, data string) {
	r.t.Helper()
	var members map[string]any
	must(r.t, json.Unmarshal(fmt.Appendf(nil, "{%s}", attributes), &members))
	if members["id"] == nil {
		attributes = fmt.Sprintf(`"id":"e%d"`, len(r.log)) + map[bool]string{true: "," + attributes}[attributes != ""]
	}
	e, err := event.Parse(fmt.Appendf(nil, `{%s,"type":%q,"region":%q,"data":%s}`, attributes, kind, testRegion, data))
	must(r.t, err)
	r.append(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaHTTP, Received: r.wall}}))
}

func (r *rig) writeOwnTick() {
	tick := event.New(testRegion, "waybill", "tick", event.Tick{Now: model.At(r.wall)})
	r.append(state.Encode(event.Record{Event: tick, Origin: event.Origin{Via: event.ViaWaybill, Received: r.wall}}))
}

// append leaves gaps, as other regions' records do.
func (r *rig) append(value []byte) {
	r.log = append(r.log, Entry{Partition: 1, Offset: int64(2*len(r.log) + 3), Value: value})
}

func (r *rig) fold() Effects {
	r.t.Helper()
	for more := true; more; {
		for _, entry := range r.log {
			must(r.t, r.region.Fold(entry))
		}
		assumed := r.region.Assume()
		for _, e := range assumed {
			r.append(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaAssumed, Received: r.wall}}))
		}
		learned := r.region.Learn()
		for _, e := range learned {
			r.append(state.Encode(event.Record{Event: e, Origin: event.Origin{Via: event.ViaLearned, Received: r.wall}}))
		}
		more = len(assumed)+len(learned) > 0
	}
	effects, err := r.region.Repair()
	must(r.t, err)
	must(r.t, effects.Fault)
	return effects
}

func (r *rig) settle() { r.t.Helper(); r.carryOut(r.fold()) }

func (r *rig) send(kind event.Type, data string) { r.t.Helper(); r.write(kind, "", data); r.settle() }

func (r *rig) improve(steps int64) {
	r.t.Helper()
	if round := r.region.NextRound(steps, 1); round != nil {
		r.finish(round)
	}
}

func (r *rig) finish(round *Round) {
	r.t.Helper()
	result, err := round.Run(context.Background(), nil)
	must(r.t, err)
	effects, err := r.region.Adopt(result)
	must(r.t, err)
	r.carryOut(effects)
}

func (r *rig) carryOut(effects Effects) {
	r.t.Helper()
	r.tables.Apply(effects.Store)
	r.publish(effects.Publish)
	r.tables.Apply(effects.Show)
	if r.region.Plan() != nil {
		r.checkView()
	}
}

func (r *rig) publish(messages []Message) {
	r.t.Helper()
	for _, m := range messages {
		switch m.Stream {
		case Plans:
			r.plans = append(r.plans, m.Value)
			version, err := r.replica.Apply(m.Value)
			must(r.t, err)
			if version != nil {
				r.updates, r.versions[version.Plan.Version] = append(r.updates, *version.Update), &version.Plan
			}
		case Rejected:
			var rejection event.Rejection
			must(r.t, json.Unmarshal(m.Value, &rejection))
			r.rejected = append(r.rejected, rejection)
		default:
			r.latest[m.Stream][m.Key] = m.Value
		}
	}
}

// takeOver replaces the region as a new owner would, from tables that may be old.
func (r *rig) takeOver(tables state.Tables) {
	r.t.Helper()
	region, err := Restore(testRegion, tables, 0)
	must(r.t, err)
	for _, value := range r.plans {
		must(r.t, region.Observe(value))
	}
	epoch := max(region.Epoch(), r.region.Epoch()) + 1
	r.publish([]Message{{Plans, testRegion, Claim(testRegion, epoch)}})
	region.Own(epoch)
	r.region, r.tables = region, tables.Clone()
	r.settle()
}

func (r *rig) checkView() {
	r.t.Helper()
	plan := r.region.Plan()
	var shown model.Plan
	must(r.t, json.Unmarshal(r.tables.Plan(), &shown))
	for name, copied := range map[string]*model.Plan{"the region's": plan, "the shown": &shown, "the subscriber's": r.versions[plan.Version]} {
		if copied == nil {
			r.t.Fatalf("%s plan lacks version %d", name, plan.Version)
			return
		}
		if hash, err := copied.ComputeHash(); err != nil || hash != plan.Hash || copied.Hash != plan.Hash {
			r.t.Fatalf("%s plan does not have the hash of version %d (%v)", name, plan.Version, err)
		}
	}
	if len(r.tables[state.Outbox]) > 0 {
		r.t.Fatalf("the outbox is not empty")
	}
	r.checkRoutesTopic(plan)
	r.checkStatuses()
}

func (r *rig) checkRoutesTopic(plan *model.Plan) {
	r.t.Helper()
	want, got := map[string]string{}, map[string]string{}
	for _, route := range plan.Routes {
		if key := r.region.key(route.Vehicle); want[key] == "" {
			want[key] = string(state.Encode(route))
		}
	}
	for key, value := range r.latest[Routes] {
		if value != nil {
			var told model.VehicleRoute
			must(r.t, json.Unmarshal(value, &told))
			got[key] = string(state.Encode(told.Route))
		}
	}
	if !reflect.DeepEqual(got, want) {
		r.t.Fatalf("the routes topic has\n%v\nbut the plan has\n%v", got, want)
	}
}

// checkStatuses works out every status afresh, where the region does so only for those that it
// expects to have changed.
func (r *rig) checkStatuses() {
	r.t.Helper()
	if len(r.tables[state.Statuses]) != len(r.tables[state.Orders]) {
		r.t.Fatalf("%d statuses are shown for %d orders", len(r.tables[state.Statuses]), len(r.tables[state.Orders]))
	}
	for key := range r.tables[state.Orders] {
		id, shown := model.ID(key), r.status(model.ID(key))
		var told model.OrderStatus
		must(r.t, json.Unmarshal(r.latest[Orders][r.region.key(id)], &told))
		if want := r.region.status(id); !sameStatus(want, &shown) || !sameStatus(want, &told) {
			r.t.Fatalf("order %s is\n%+v\nbut is shown as\n%+v\nand published as\n%+v", id, want, shown, told)
		}
		place := r.region.current.places[id]
		accounted := r.plannedQuantity(id)
		if place.unassigned != nil {
			accounted = accounted.Plus(place.unassigned.Quantity)
		}
		if !accounted.Within(shown.Open) || !shown.Open.Within(accounted.Plus(shown.Returning)) {
			r.t.Fatalf("order %s has %v open, of which the plan has %v and %v ride home", id, shown.Open, accounted, shown.Returning)
		}
	}
}

func (r *rig) plannedQuantity(id model.ID) (sum model.Quantity) {
	for _, route := range r.region.Plan().Routes {
		for _, trip := range route.Trips {
			for _, stop := range trip.Stops {
				if stop.Order == id && stop.Action != model.PickUp {
					sum = sum.Plus(stop.Quantity)
				}
			}
		}
	}
	return sum
}

func (r *rig) status(id model.ID) (status model.OrderStatus) {
	must(r.t, r.tables.Get(state.Statuses, string(id), &status))
	return status
}

// newDay returns a rig with a manual clock at six, a depot, and vans that drive a kilometre a minute.
func newDay(t *testing.T, settings, van string) *rig {
	r := newRig(t)
	r.send(event.RegionConfigured, `{"clock":"manual","travel":{"speed_kph":60}`+settings+`}`)
	r.send(event.ClockTicked, `{"now":"2026-03-02T06:00:00Z"}`)
	r.send(event.DepotUpserted, `{"id":"hub","location":{"x":0,"y":0}}`)
	r.send(event.VehicleUpserted, `{"id":"van","depot":"hub",`+van+`}`)
	return r
}
