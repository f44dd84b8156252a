package event_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
)

// many joins entries with commas. A %d in the pattern counts them.
func many(count int, pattern string) string {
	var list strings.Builder
	before, after, counted := strings.Cut(pattern, "%d")
	for i := range count {
		if list.WriteString("," + before); counted {
			fmt.Fprint(&list, i, after)
		}
	}
	return list.String()[1:]
}

func nested(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

// Each list is taken at its limit, and refused in the same words one entry and a megabyte past it.
func TestEveryListHasItsLimit(t *testing.T) {
	const lunch = `{"start":"12:00","end":"13:00"}`
	for _, list := range []struct {
		field, around, entry string
		most                 int
	}{
		{"windows", order(`"windows":[@]`), `{}`, 100},
		{"pickup.windows", order(`"pickup":{"location":{"id":1},"windows":[@]}`), `{}`, 100},
		{"skills", order(`"skills":[@]`), `%d`, 1000},
		{"depots", order(`"depots":[@]`), `"a,]\""`, 1000},
		{"quantity", order(`"quantity":{@}`), `"d%d":1`, 16},
		{"skills", vehicle(`"skills" : [@]`), `%d`, 1000},
		{"capacity", vehicle(`"capacity":{@}`), `"d%d":1`, 16},
		{"shift.days", vehicle(`"shift":{"days":[@]}`), `"mon"`, 14},
		{"breaks", vehicle(`"breaks":[@]`), `{"duration_s":1,"windows":[` + lunch + `]}`, 8},
		{"breaks[0].windows", vehicle(`"breaks":[{"duration_s":1,"windows":[@]}]`), lunch, 100},
		{"compartments", vehicle(`"compartments":[@]`), `{"id":%d,"capacity":{"l":1}}`, 32},
		{"compartments[0].products", vehicle(`"compartments":[{"id":1,"capacity":{"l":1},"products":[@]}]`), `%d`, 1000},
		{"load", wrap(event.VehicleDeparted, `{"vehicle":"v","load":[@]}`), `{"order":%d}`, 10_000},
		{"to", wrap(event.TravelMeasured, `{"from":[1],"to":[@],"duration_s":[[`+many(200_000, "1")+`]]}`), `%d`, 200_000},
	} {
		with := func(count int) string { return strings.Replace(list.around, "@", many(count, list.entry), 1) }
		parse(t, with(list.most))
		want := fmt.Sprintf("data.%s must have at most %d ", list.field, list.most)
		refusals{with(list.most + 1): want, with(list.most + 1<<20/len(list.entry)/4): want}.expect(t)
	}
}

func TestNestingAndAttributesAreBounded(t *testing.T) {
	extended := func(attributes string) string { return "{" + attributes + "," + settings(``)[1:] }
	parse(t, order(`"meta":`+nested(32)))
	parse(t, extended(`"trace":`+nested(32)))
	parse(t, extended(many(253, `"x%d":0`)))
	refusals{
		order(`"meta":` + nested(33)):                     "data.meta must be nested at most 32 deep",
		order(`"meta":` + nested(1_000_000)):              "data.meta must be nested at most 32 deep",
		order(`"meta":` + strings.Repeat(`{"a":`, 1<<20)): "data.meta must be nested at most 32 deep",
		order(`"skills":` + nested(20_000)):               "data must be nested at most 32 deep",
		extended(`"trace":` + nested(33)):                 "trace must be nested at most 32 deep",
		extended(`"trace":` + nested(1_000_000)):          "trace must be nested at most 32 deep",
		extended(many(254, `"x%d":0`)):                    "the event has 257 attributes, and the limit is 256",
		"{" + many(500_000, `"x%d":0`):                    "the event has 500000 attributes",
	}.expect(t)
}

func TestValuesAreBounded(t *testing.T) {
	text := func(bytes int) string { return `"` + strings.Repeat("x", bytes) + `"` }
	parse(t, order(`"product":`+text(256)+`,"meta":`+text(16<<10-2)))
	parse(t, order(`"meta":[1e308,1e-999,"1e999",123456789012345678901234567890],"quantity":{"kg":1e-999999999}`))
	refusals{
		order(`"product":` + text(257)):                                "data.product must be at most 256 bytes long",
		order(`"product":` + strings.Repeat("1", 257)):                 "data.product must be at most 256 bytes long",
		`{"id":1,"region":` + text(257) + `}`:                          "region must be at most 256 bytes long",
		order(`"meta":` + text(16<<10-1)):                              "data.meta must be at most 16384 bytes long",
		order(`"meta":{"a":-1E999}`):                                   "data.meta holds the number -1E999, which is too large",
		order(`"meta":` + strings.Repeat("9", 309)):                    "data.meta holds the number 9999",
		order(`"meta":"\ud800"`):                                       "not valid JSON at column",
		order(`"meta":{"a":1,"\u0061":2}`):                             "data.meta.a is given twice",
		order(`"service_s":1e999999999999999999999`):                   "data.service_s must be at most 31622400",
		order(`"revision":1e999999999`):                                "data.revision is out of range",
		order(`"split":{"min_share":1e999}`):                           "data.split.min_share is out of range",
		order(`"quantity":{"kg":1` + strings.Repeat("0", 1<<20) + `}`): "data.quantity.kg must be at most 10000000000",
	}.expect(t)
}

func TestTheLogKeepsWhatWasAcceptedBeforeALimit(t *testing.T) {
	read := func(text string) (record event.Record, err error) {
		err = record.UnmarshalJSON([]byte(`{"format":1,` + text[1:]))
		return record, err
	}
	const last = `"last"`
	for _, text := range []string{
		order(`"skills":[` + many(9000, `%d`) + `,` + last + `]`),
		order(`"depots":[` + many(1000, `%d`) + `,` + last + `]`),
		vehicle(`"skills":[` + many(1000, `%d`) + `,` + last + `],"shift":{"days":[` + many(15, `"mon"`) + `]}`),
		vehicle(`"compartments":[{"id":1,"capacity":{"l":1},"products":[` + many(1000, `%d`) + `,` + last + `]}]`),
		wrap(event.VehicleDeparted, `{"vehicle":"v","load":[`+many(10_000, `{"order":%d}`)+`,{"order":`+last+`}]}`),
	} {
		record, err := read(text)
		if written, _ := record.MarshalJSON(); err != nil || !strings.Contains(string(written), last) {
			t.Errorf("%.150s is not read whole (%v)", text, err)
		}
	}
	if _, err := read(order(`"depots":[` + many(1001, `%d`) + `],"split":{"max_parts":0}`)); err == nil || !strings.Contains(err.Error(), "max_parts") {
		t.Errorf("a long list hides another fault: %v", err)
	}
}
