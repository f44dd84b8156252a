package planner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// oneRegionTooMany rejects a record. A partition never loses a region, so it would do so again.
func (p *partition) oneRegionTooMany(record kafka.Record) kafka.Record {
	original, logged := record.Value, event.Record{}
	if logged.UnmarshalJSON(record.Value) == nil {
		original = state.Encode(logged.Event)
	} else {
		logged.Origin = event.Origin{Via: event.ViaKafka, Received: model.TimeOf(time.Now())}
	}
	cause := &model.FieldError{Field: "region", Reason: fmt.Sprintf("is new, and the limit of %d regions is reached", p.mostRegions)}
	return kafka.Record{Topic: p.cluster.Topics.Rejected, Key: record.Key, Value: state.Encode(event.Reject(original, logged.Origin, cause))}
}

// writeRejections cuts short those that are too large for their topic. The log has their events whole.
func (p *Planner) writeRejections(ctx context.Context, records []kafka.Record) error {
	if err := p.cluster.Write(ctx, records); !errors.Is(err, kafka.ErrTooLarge) {
		return err
	}
	for _, record := range records {
		if record.Offset != kafka.Unwritten {
			continue
		}
		err := p.cluster.Write(ctx, []kafka.Record{record})
		if errors.Is(err, kafka.ErrTooLarge) {
			record.Value = excerpt(record.Value)
			err = p.cluster.Write(ctx, []kafka.Record{record})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func excerpt(rejection []byte) []byte {
	const most = 1000
	var r event.Rejection
	_ = json.Unmarshal(rejection, &r) // it has just been encoded
	r.Original, r.Reason, r.Field = fmt.Sprintf("%.*s", most, r.Original), fmt.Sprintf("%.*s", most, r.Reason), fmt.Sprintf("%.*s", most, r.Field)
	r.OriginalBase64, r.Truncated = r.OriginalBase64[:min(len(r.OriginalBase64), most)], true
	return state.Encode(r)
}
