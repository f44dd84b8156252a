package levels_test

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
	"github.com/waybill-planner/waybill/services/internal/levels/level"
	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/state"
)

func TestAForgedPlanIsFoundEvenWithItsHash(t *testing.T) {
	plant := newPlant(t, "")
	plant.demand("a", 1, 4)
	van := newFleet(t, "")
	van.customer("a", "")
	van.rate("a", 8*260)
	van.own(1)
	mill := newMill(t, "")
	mill.shop("a", `"max":0,"usual_demand":[4]`)
	for r, edits := range map[*rig][][2]string{
		plant: {{`"production":[{"product":"p","quantity":4}]`, `"production":[]`}, {`"quantity":4,"order"`, `"quantity":5,"order"`}, {`"total":0`, `"total":7`}},
		mill:  {{`"quantity":4,"depot"`, `"quantity":5,"depot"`}, {`"quantity":{"p":4}`, `"quantity":{"p":5}`}, {`"fines":`, `"fines":1`}, {`"count":1`, `"count":2`}},
		van:   {{`"count":1`, `"count":2`}, {`"quantity":8,`, `"quantity":7,`}, {`"vehicle":"van-1","every`, `"vehicle":"van-3","every`}, {`"every_weeks":1`, `"every_weeks":0`}},
	} {
		job := r.job()
		r.publish()
		if err := schematest.Check("update", state.Encode(r.chain.Last)); err != nil {
			t.Error(err)
		}
		if err := json.Unmarshal(state.Encode(r.chain.Last), new(model.Update)); err != nil {
			t.Errorf("a reader of updates cannot get as far as the kind: %v", err)
		}
		for _, edit := range edits {
			forged := *r.chain.Last
			forged.Plan = jsontext.Value(strings.Replace(string(forged.Plan), edit[0], edit[1], 1))
			if forged.Validate() == nil {
				t.Errorf("%s is not in the plan, or not in its hash", edit[0])
			}
			r.must(forged.Plan.Canonicalize())
			sum := sha256.Sum256(forged.Plan)
			if forged.Hash = hex.EncodeToString(sum[:]); levels.Check(t.Context(), job, &forged, false) == nil {
				t.Errorf("%s passes", edit[1])
			}
		}
		other := *r.chain.Last
		if other.Recipe.Engine = "later"; !errors.Is(levels.Check(t.Context(), job, &other, true), levels.ErrOtherEngine) {
			t.Error("another engine's version is judged")
		}
	}
}

func TestALargeVersionTravelsInParts(t *testing.T) {
	r := newFleet(t, "")
	for n := range 2500 {
		r.rate(fmt.Sprint(strings.Repeat(`é"`, 80), n), 1) // each is listed as unknown
	}
	out, err := levels.Next(t.Context(), r.job(), nil)
	if r.must(err); len(out.Records) < 3 {
		t.Fatalf("%d parts of %d bytes", len(out.Records), len(out.Text))
	}
	// An owner stops after two parts, and one part of its successor's comes twice.
	var chain levels.Chain
	abandoned := strings.NewReplacer(`"epoch":1`, `"epoch":0`)
	records := append([][]byte{[]byte(abandoned.Replace(string(out.Records[0]))), []byte(abandoned.Replace(string(out.Records[1]))), out.Records[0], out.Records[1]}, out.Records...)
	for i, record := range records {
		v, err := chain.Follow(record)
		if r.must(errors.Join(err, schematest.Check("level", []byte(strings.Replace(string(record), `"epoch":0`, `"epoch":1`, 1))))); len(record) > 900_000 || (v != nil) != (i == len(records)-1) {
			t.Fatalf("record %d has %d bytes, and completes a version: %t", i, len(record), v != nil)
		}
	}
	if string(state.Encode(chain.Last)) != string(out.Text) {
		t.Fatal("the parts do not join to the whole")
	}
}

func TestEachSlotHasAValidIDOfItsOwn(t *testing.T) {
	long := strings.Repeat("é", 127)
	names, seen := []string{"a", "a:b", "b", "a%3Ab", "b:c", "c", long, long + "1", long + "2", strings.Repeat(":", 256)}, map[model.ID]bool{}
	for _, customer := range names {
		for _, product := range names {
			for _, depot := range []string{"", long} {
				id := level.Slot{Level: model.Production, Customer: model.ID(customer), Product: model.ID(product), Period: monday, Depot: model.ID(depot)}.ID()
				if err := id.Validate(); err != nil || seen[id] {
					t.Fatalf("%s: %v, or is taken", id, err)
				}
				seen[id] = true
			}
		}
	}
}

func TestOldFactsAreForgottenAndLateOnesIgnored(t *testing.T) {
	r := newPlant(t, "")
	r.demand("a", 1, 4)
	r.settle()
	stale := event.New("r", "erp", "old", event.Demand{Customer: "a", Product: "p", Date: new(monday + 1), Quantity: new(9 * model.Unit)})
	stale.Time = model.At(r.world.Now().Add(-model.Hour))
	r.fold(stale, event.ViaKafka)
	r.expect("")

	r.workDay()
	r.workDay()
	r.send(event.CustomerRemoved, `{"customer":"b"}`)
	before := len(r.world.Outlook().Facts)
	r.tick(30)
	r.tick(6)
	r.restart()
	if o := r.world.Outlook(); len(o.Facts) != before-2 || len(o.Releases) != 0 {
		t.Fatalf("%d of %d facts and %d releases are left", len(o.Facts), before, len(o.Releases))
	}
}

// An order that the log gave back in another form would be released for ever.
func TestOddNamesAndHoursComeToRest(t *testing.T) {
	r := newPlant(t, "")
	r.send(event.RegionConfigured, `{"clock":"manual","timezone":"America/Havana"}`) // which has no midnight on 03-08
	r.send(event.ProductUpserted, `{"id":"p","hours_per_unit":0.1,"load":{"kg":0,"m³":0.001,"units":7}}`)
	r.tick(4)
	for id, hours := range map[string]string{`<a&"b">\`: "00:00", " é\u2028😀 ": "00:30", "007": "23:00"} {
		r.customer(id, fmt.Sprintf(`,"hours":{"start":%q,"end":"24:00"}`, hours))
		r.send(event.LaneUpserted, `{"depot":"hub","customer":%q}`, id)
		r.demand(id, 6, 0.5)
	}
	if released := r.settle(); len(released) != 3 {
		t.Fatal(brief(released))
	}
	r.restart()
	r.expect("")
}
