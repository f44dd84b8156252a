package ingest

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

func FuzzSplit(f *testing.F) {
	for _, seed := range []string{"{}\n[{},1]", "[\n {\n  \"a\": x\n },\n{}]", "\ufeff{\"a\":\n\"b\"\r\n}", "[", "[{}] ]", "[[],\n2]"} {
		f.Add([]byte(seed), uint8(2))
	}
	f.Fuzz(func(t *testing.T, body []byte, most uint8) {
		before, lines := bytes.Clone(body), bytes.SplitAfter(body, []byte("\n"))
		pieces := Split(body)
		if !bytes.Equal(body, before) {
			t.Fatal("the body was changed")
		}
		var joined []byte
		for _, piece := range pieces {
			first, _, _ := bytes.Cut(piece.Text, []byte("\n"))
			if len(piece.Text) == 0 || !bytes.Contains(lines[piece.Line-1], first) {
				t.Fatalf("%q is not on line %d", piece.Text, piece.Line)
			}
			joined = append(append(joined, piece.Text...), '\n')
		}
		if substance(joined) != substance(body) {
			t.Fatalf("%q became %q", body, joined)
		}
		var elements []jsontext.Value
		switch whole := jsontext.Value(body); {
		case whole.IsValid() && whole.Kind() == '{' && len(pieces) != 1:
			t.Fatalf("one object became %d pieces", len(pieces))
		case whole.Kind() == '[' && json.Unmarshal(body, &elements) == nil && len(pieces) != len(elements):
			t.Fatalf("%d elements became %d pieces", len(elements), len(pieces))
		}
		if some, more := SplitAtMost(body, int(most)); len(some) > int(most) || !more && !reflect.DeepEqual(some, pieces) {
			t.Fatalf("with at most %d, %q became %d pieces", most, body, len(some))
		}
	})
}

// substance leaves out what may stand between events.
func substance(text []byte) string {
	return strings.NewReplacer("\ufeff", "", " ", "", "\t", "", "\r", "", "\n", "", ",", "", "[", "", "]", "").Replace(string(text))
}

// FuzzBinaryMode requires that a record gives one thing to store, and that a value cannot reach out
// of data into the envelope.
func FuzzBinaryMode(f *testing.F) {
	f.Add("ce_region", "north", []byte(`{"vehicle":"v"}`))
	f.Add("CE_time", "2026-03-02 08:00", []byte("\ufeff{\"vehicle\":7} "))
	f.Add("ce_x", "\xff", []byte(`{"vehicle":"v"},"region":"south"`))
	f.Add("ce_data", "{}", []byte(`null`))
	in := New(nil, nil)
	f.Fuzz(func(t *testing.T, name, content string, value []byte) {
		headers := map[string]string{name: content, "ce_id": "e", "ce_type": string(event.VehicleReturned)}
		attributes := attributesOf(headers)
		if attributes == nil {
			return
		}
		items := in.itemsOf(kafka.Record{Value: value, Headers: headers}, 0)
		if len(items) != 1 {
			t.Fatalf("got %d items", len(items))
		}
		if r := items[0].rejection; r != nil {
			if _, err := json.Marshal(r); err != nil || r.Reason == "" || strings.Contains(r.Reason, "which is a bug") {
				t.Fatalf("the rejection is %+v (%v)", r, err)
			}
			return
		}
		var record event.Record
		if err := record.UnmarshalJSON(items[0].entry); err != nil {
			t.Fatal(err)
		}
		if region, _ := attributes["region"].(string); record.Event.Region != region && (region != "" || record.Event.Region != "default") {
			t.Fatalf("the headers name the region %q, and the log %q", region, record.Event.Region)
		}
	})
}
