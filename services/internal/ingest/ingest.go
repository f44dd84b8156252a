// Package ingest is the door to the log.
//
// Events come from the input topics, under any key and on any partition, or over HTTP. Each is
// validated on its own. A valid one is written to the log, keyed by its region, where its place is
// final; anything else is set aside on the rejected topic with the reason, so bad input never holds
// up good input. Input counts as taken only once both writes are confirmed. After a crash it may
// therefore reach the log twice, which the planner's rule for repeats makes harmless.
package ingest

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// Ingest validates events and writes them to the log. It is safe for concurrent use.
type Ingest struct {
	cluster *kafka.Cluster
	log     *slog.Logger
	parse   func([]byte) (event.Event, error)
	joined  atomic.Bool
	cursors atomic.Pointer[[]*cursor] // of the partitions that it reads now
	metrics metrics
}

// New returns an Ingest that takes submissions at once, and reads the input topics once it is Run.
func New(cluster *kafka.Cluster, log *slog.Logger) *Ingest {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	return &Ingest{cluster: cluster, log: log, parse: event.Parse, metrics: newMetrics()}
}

// Receipt says what became of submitted events.
type Receipt struct {
	Accepted int       `json:"accepted"`
	Rejected []Refusal `json:"rejected"`
	// Offsets holds, by region, the log offset of the last accepted event.
	Offsets map[string]int64 `json:"-"`
}

// Refusal says why one event was not accepted.
type Refusal struct {
	Index  int    `json:"index"` // among the submitted events, from 0
	Field  string `json:"field"`
	Reason string `json:"reason"` // a whole sentence, which begins with the field
}

// Sender is who submits events. The zero value is anonymous, and may write to any region.
type Sender struct {
	Token string // the name
	// Admit says why an event may not go to a region, in words that follow "region".
	Admit func(region string) error
}

// Submit takes events that came over HTTP. It returns once the accepted ones are in the log, in
// order, and the others on the rejected topic. After an error any of them may be stored or not.
func (in *Ingest) Submit(ctx context.Context, from Sender, events [][]byte) (Receipt, error) {
	received := model.TimeOf(time.Now())
	items := make([]item, len(events))
	for i, text := range events {
		items[i] = in.examine(text, event.Origin{Via: event.ViaHTTP, Received: received, Index: new(i), Token: from.Token})
		if from.Admit == nil || items[i].rejection != nil {
			continue
		}
		if err := from.Admit(items[i].region); err != nil {
			items[i] = refused(text, items[i].origin, model.Within("region", err))
		}
	}
	if err := in.store(ctx, items); err != nil {
		return Receipt{}, err
	}
	in.metrics.count(event.ViaHTTP, items)
	receipt := Receipt{Rejected: []Refusal{}, Offsets: map[string]int64{}}
	for i, item := range items {
		if item.rejection != nil {
			receipt.Rejected = append(receipt.Rejected, Refusal{i, item.rejection.Field, item.rejection.Reason})
			continue
		}
		receipt.Accepted++
		receipt.Offsets[item.region] = item.offset
	}
	return receipt, nil
}
