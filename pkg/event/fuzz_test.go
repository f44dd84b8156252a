package event

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

const (
	plainPosition = `{"id":"p-1","source":"gps","type":"vehicle.located","region":"north","time":"2026-03-02T08:00:00.25-05:00",` +
		`"data":{"vehicle":"van-1","location":{"lat":4.5,"lon":-74}}`
	plainExtras = `,"format":1,"origin":{"via":"kafka","received_at":"2026-03-02T13:00:01.5Z","topic":"t","partition":0,"offset":7,"index":1,"token":"erp"}}`
)

// FuzzQuickWays holds the readers and writers without reflection to the results of the general ones.
func FuzzQuickWays(f *testing.F) {
	for _, change := range [][2]string{
		{"", ""}, {`"p-1"`, `-0.50`}, {`"p-1"`, `01`}, {`"p-1"`, `1.`}, {`"p-1"`, `- 1`}, {`"p-1"`, `1 .5`}, {`"p-1"`, `"é\u2028<"`}, {`"p-1"`, "\"\xff\""},
		{`"gps"`, `""`}, {`"gps"`, `null`}, {`"source"`, `"id"`}, {`"source"`, `"subject"`}, {`"source"`, `"specversion"`}, {`"region"`, `"regoin"`},
		{`4.5`, `-0`}, {`4.5`, `0.00000001`}, {`4.5`, `91`}, {`4.5`, `4e0`}, {`"lon"`, `"y"`}, {`"lat":4.5,"lon"`, `"id":7,"x":1,"y"`}, {`-74`, `-74,`},
		{`-05:00`, ``}, {`.25-05:00`, ``}, {`T08`, `t8`}, {`:`, " :\r\n\t"}, {`{"vehicle"`, `[{"vehicle"`}, {`-74}`, `-74]`}, {`}}`, "}}\x00"},
		{`"format":1`, `"format":2`}, {`"format":1`, `"format":1.0`}, {`"offset":7`, `"offset":-0`}, {`"offset":7`, `"offset":7.0`}, {`"topic"`, `"later"`},
		{`vehicle.located`, `depot.upserted`}, {`vehicle.located","region":"north`, `order.upserted`},
	} {
		f.Add([]byte(strings.Replace(plainPosition+"}", change[0], change[1], 1)))
		f.Add([]byte(strings.Replace(plainPosition+plainExtras, change[0], change[1], 1)))
	}
	f.Add([]byte(`{"data":{"id":"a","location":{"id":"]"},"quantity":{"kg":1},"meta":["}\"",{}]},"type":"order.upserted","id":1}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		general, err := arriving.event(text)
		if quick, ok := quickEvent(text); ok && (err != nil || !reflect.DeepEqual(quick, general)) {
			t.Errorf("%q is read as %+v, want %+v (%v)", text, quick, general, err)
		}
		if err == nil {
			expectSameText(t, Record{Event: general})
		}
		record, err := readRecord(text)
		if quick, ok := quickRecord(text); ok && (err != nil || !reflect.DeepEqual(quick, record)) {
			t.Errorf("%q is read as %+v, want %+v (%v)", text, quick, record, err)
		}
		if err == nil {
			expectSameText(t, record)
		} else if err.Error() == "" || errors.Is(err, ErrNewerFormat) && !strings.HasPrefix(err.Error(), "log format ") {
			t.Errorf("%q is refused with %q", text, err)
		}
	})
}

func expectSameText(t *testing.T, r Record) {
	t.Helper()
	same := func(quick []byte, ok bool, general []byte, err error) {
		if ok != (err == nil) || ok && !bytes.Equal(quick, general) {
			t.Errorf("written as %s (%v), want %s (%v)", quick, ok, general, err)
		}
	}
	quick, ok := quickEventText(r.Event)
	general, err := json.Marshal(r.Event)
	same(quick, ok, general, err)
	quick, ok = quickRecordText(r)
	general, err = writeRecord(r)
	same(quick, ok, general, err)
}

// A field that is added to one of these types would be lost on the quick way, unless it is added there too.
func TestTheQuickWaysTakeEveryField(t *testing.T) {
	record, ok := quickRecord([]byte(strings.Replace(plainPosition, `"lat"`, `"id":"p","lat"`, 1) + plainExtras))
	if !ok {
		t.Fatal("the plainest record is left to the general way")
	}
	position := record.Event.Data.(Position)
	position.Location.X, position.Location.Y = new(1.0), new(2.0)
	record.Event.Data = position
	for _, value := range []any{record.Event, record.Origin, position, position.Location} {
		for field, content := range reflect.ValueOf(value).Fields() {
			if content.IsZero() {
				t.Errorf("%T.%s is not read", value, field.Name)
			}
		}
	}
	expectSameText(t, record)
}

func TestEventsThatAProgramMadeAreWrittenAlike(t *testing.T) {
	for _, e := range []Event{
		{}, {ID: "\xff"}, {Data: Position{}}, {Data: &Position{}}, {Time: model.At(1 << 60)},
		{Data: Position{Location: model.XY(math.NaN(), 0)}}, {Data: Position{Location: model.XY(1e21, math.Inf(1))}},
		{Data: Position{Location: model.XY(1e21, 1e-7)}}, {Data: model.Order{Meta: "{"}},
	} {
		expectSameText(t, Record{Event: e})
	}
}
