package simulate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

// ErrRegionInUse reports that a server already has the region that a script is to play in.
var ErrRegionInUse = errors.New("the server already has this region")

type remote struct {
	waybill *client.Client
	region  string
	held    int64 // the latest version handed on
	stream  chan arrival
	levels  remoteLevels
}

type arrival struct {
	version *client.Version
	err     error
}

// NewRemote returns a planner that is a server, whose plan it follows until ctx ends. The region
// must be new: simulated drivers would otherwise report on behalf of real ones.
func NewRemote(ctx context.Context, waybill *client.Client, region string) (LevelPlanner, error) {
	switch _, err := waybill.Plan(ctx, region); {
	case err == nil:
		return nil, ErrRegionInUse
	case !errors.Is(err, client.ErrNotFound):
		return nil, err
	}
	r := &remote{waybill: waybill, region: region, stream: make(chan arrival, 64), levels: remoteLevels{types: map[model.ID]bool{}}}
	go func() {
		for version, err := range waybill.Follow(ctx, region) {
			select {
			case r.stream <- arrival{version, err}:
			case <-ctx.Done():
			}
		}
	}()
	return r, nil
}

func (r *remote) Send(ctx context.Context, events []event.Event) (outcome Outcome, err error) {
	var wanted int64
	r.levels.note(events)
	levelled := r.levels.configured && len(events) > 0
	for len(events) > 0 {
		batch := events[:batchSize(events)]
		receipt, err := r.waybill.SendAndWait(ctx, batch...)
		if err != nil {
			return outcome, err
		}
		wanted, events = receipt.Versions[r.region], events[len(batch):]
	}
	if levelled {
		var version int64
		if outcome.Released, version, err = r.awaitLevels(ctx); err != nil {
			return outcome, err
		}
		wanted = max(wanted, version)
	}
	const streamWait = time.Minute
	for r.held < wanted || len(r.stream) > 0 {
		select {
		case next := <-r.stream:
			if next.err != nil {
				return outcome, next.err
			}
			outcome.Versions, r.held = append(outcome.Versions, next.version), next.version.Plan.Version
		case <-time.After(streamWait):
			return outcome, fmt.Errorf("the plan stream did not bring version %d", wanted)
		case <-ctx.Done():
			return outcome, ctx.Err()
		}
	}
	return outcome, nil
}

// batchSize keeps a request within the server's limit. Travel tables are the only large events, so
// one ends its batch.
func batchSize(events []event.Event) int {
	events = events[:min(len(events), 2000)]
	if table := slices.IndexFunc(events, func(e event.Event) bool { return e.Type == event.TravelMeasured }); table >= 0 {
		return table + 1
	}
	return len(events)
}

func (r *remote) State(ctx context.Context, order model.ID) (model.OrderState, error) {
	status, err := r.waybill.Order(ctx, r.region, order)
	if errors.Is(err, client.ErrNotFound) {
		return "", nil
	}
	return status.State, err
}
