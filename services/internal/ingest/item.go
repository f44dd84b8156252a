package ingest

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// excerptBytes is how much is kept of input that is too large for the rejected topic.
const excerptBytes = 1 << 10

// An item is one piece of input on its way to the log or, if it has a rejection, aside.
type item struct {
	text      []byte
	origin    event.Origin
	region    string
	entry     []byte // as the log holds it
	rejection *event.Rejection
	offset    int64 // once stored
}

func refused(text []byte, origin event.Origin, cause error) item {
	return item{text: text, origin: origin, rejection: new(event.Reject(text, origin, cause))}
}

func (in *Ingest) examine(text []byte, origin event.Origin) (examined item) {
	// A panic would come again at every restart, and block the partition for good.
	defer func() {
		if cause := recover(); cause != nil {
			in.log.Error("reading an event panicked", "cause", cause, "stack", string(debug.Stack()))
			// Not event.Reject, which reads the text again.
			examined = item{text: text, origin: origin, rejection: &event.Rejection{
				Reason: fmt.Sprintf("Waybill failed to read it, which is a bug: %.200v", cause), Origin: origin, OriginalBase64: text,
			}}
		}
	}()
	parsed, err := in.parse(text)
	if err != nil {
		return refused(text, origin, err)
	}
	entry, err := event.Record{Event: parsed, Origin: origin}.MarshalJSON()
	if err != nil {
		return refused(text, origin, err)
	}
	return item{text: text, origin: origin, region: parsed.Region, entry: entry}
}

// store writes each item to its topic, in order.
func (in *Ingest) store(ctx context.Context, items []item) (err error) {
	records := make([]kafka.Record, len(items))
	for i := range items {
		if records[i], err = in.recordOf(&items[i]); err != nil {
			return err
		}
	}
	if err := in.cluster.Write(ctx, records); err != nil && !errors.Is(err, kafka.ErrTooLarge) {
		return err
	}
	for i, record := range records {
		items[i].offset = record.Offset
		if record.Offset == kafka.Unwritten {
			if err := in.storeAlone(ctx, &items[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

// storeAlone writes an item that may be too large for its topic. An event that is gets rejected,
// and a rejection that is gets cut short.
func (in *Ingest) storeAlone(ctx context.Context, it *item) error {
	record, err := in.recordOf(it)
	if err != nil {
		return err
	}
	alone := []kafka.Record{record}
	switch err := in.cluster.Write(ctx, alone); {
	case !errors.Is(err, kafka.ErrTooLarge):
		it.offset = alone[0].Offset
		return err
	case it.rejection == nil:
		*it = refused(it.text, it.origin, fmt.Errorf("the event takes %d bytes, more than the max.message.bytes of %s", len(it.entry), record.Topic))
	case len(it.text) > excerptBytes:
		it.text = it.text[:excerptBytes]
		excerpt := event.Reject(it.text, it.origin, err)
		it.rejection.Original, it.rejection.OriginalBase64, it.rejection.Truncated = excerpt.Original, excerpt.OriginalBase64, true
		it.rejection.Reason = fmt.Sprintf("%.*s", excerptBytes, it.rejection.Reason)
		it.rejection.Field = fmt.Sprintf("%.*s", excerptBytes, it.rejection.Field)
	default:
		return err
	}
	return in.storeAlone(ctx, it)
}

func (in *Ingest) recordOf(it *item) (kafka.Record, error) {
	if it.rejection == nil {
		return kafka.Record{Topic: in.cluster.Topics.Log, Key: []byte(it.region), Value: it.entry}, nil
	}
	value, err := json.Marshal(it.rejection, jsontext.AllowInvalidUTF8(true)) // a reason may quote the input
	return kafka.Record{Topic: in.cluster.Topics.Rejected, Value: value}, err
}
