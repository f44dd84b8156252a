package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// maxRejections bounds what one Kafka record can cause, so that a large file sent by mistake does
// not become a rejection for each of its lines.
const maxRejections = 1000

// maxRecordEvents is more than a record of the largest size can hold of valid ones.
const maxRecordEvents = 500_000

// itemsOf examines all that a record of an input topic holds.
func (in *Ingest) itemsOf(record kafka.Record, received model.Time) []item {
	origin := event.Origin{Via: event.ViaKafka, Received: received, Topic: record.Topic, Partition: &record.Partition, Offset: &record.Offset}
	if record.Value == nil {
		return []item{refused(nil, origin, errors.New("the record is a tombstone; to withdraw an order, send order.cancelled"))}
	}
	if attributes := attributesOf(record.Headers); attributes != nil {
		return []item{in.examineBinaryMode(attributes, record.Value, origin)}
	}
	if !isText(record.Value) {
		return []item{refused(record.Value, origin, errors.New("the record is not JSON text in UTF-8; is the producer using Avro, Protobuf or a schema registry?"))}
	}
	switch pieces, more := SplitAtMost(record.Value, maxRecordEvents); {
	case more:
		return []item{refused(record.Value, origin, fmt.Errorf("the record holds more than %d events; send them in several records", maxRecordEvents))}
	case len(pieces) == 0:
		return []item{refused(record.Value, origin, errors.New("the record holds no event"))}
	case len(pieces) == 1:
		return []item{in.examine(pieces[0].Text, origin)}
	default:
		return in.examineAll(record.Value, pieces, origin)
	}
}

func (in *Ingest) examineAll(value []byte, pieces []Piece, origin event.Origin) []item {
	var items []item
	rejections := 0
	for i, piece := range pieces {
		within := origin
		within.Index = new(i)
		examined := in.examine(piece.Text, within)
		if examined.rejection != nil {
			if rejections++; rejections > maxRejections {
				continue
			}
		}
		items = append(items, examined)
	}
	if more := rejections - maxRejections; more > 0 {
		items = append(items, refused(value, origin, fmt.Errorf("%d more events of this record were refused", more)))
	}
	return items
}

// isText tells input that is worth cutting into lines from a binary format. JSON with a stray byte
// of another encoding is, since its other lines may be sound.
func isText(value []byte) bool {
	start := bytes.TrimLeft(bytes.TrimPrefix(value, byteOrderMark), blanks+"\n")
	return bytes.HasPrefix(start, []byte("{")) || bytes.HasPrefix(start, []byte("[")) ||
		utf8.Valid(value) && bytes.IndexByte(value, 0) < 0
}

// attributesOf returns the envelope of a record in CloudEvents' binary mode, which has it in
// headers and only the data in its value. It returns nil for the structured mode.
func attributesOf(headers map[string]string) map[string]any {
	attributes := map[string]any{}
	for name, value := range headers {
		name = strings.ToLower(name)
		if name == "content-type" && strings.HasPrefix(strings.ToLower(value), "application/cloudevents") {
			return nil
		}
		if attribute, ok := strings.CutPrefix(name, "ce_"); ok && attribute != "data" {
			attributes[attribute] = value
		}
	}
	if attributes["type"] == nil && attributes["id"] == nil && attributes["specversion"] == nil {
		return nil
	}
	return attributes
}

// examineBinaryMode examines an event in its structured form. That is also what a rejection keeps
// where it can, since the value alone could not be sent again.
func (in *Ingest) examineBinaryMode(attributes map[string]any, value []byte, origin event.Origin) item {
	envelope, err := json.Marshal(attributes, json.Deterministic(true))
	if err != nil {
		return refused(value, origin, errors.New("the ce_ headers must be text in UTF-8"))
	}
	var data jsontext.Value
	if err := event.Decode(value, &data); err != nil {
		named, broken := event.Reject(envelope, origin, err), refused(value, origin, model.Within("data", err))
		broken.rejection.Region, broken.rejection.Source, broken.rejection.ID = named.Region, named.Source, named.ID
		return broken
	}
	return in.examine(fmt.Appendf(envelope[:len(envelope)-1], `,"data":%s}`, []byte(data)), origin)
}
