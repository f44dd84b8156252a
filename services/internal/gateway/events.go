package gateway

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/waybill-planner/waybill/services/internal/ingest"
)

const (
	maxBodyBytes = 64 << 20
	// maxEvents keeps a body of very many tiny lines from causing a far larger answer.
	maxEvents = 100_000
	logWait   = 20 * time.Second // for Kafka to take the events
	planWait  = 30 * time.Second // for the planner to publish their outcome
)

type receipt struct {
	Accepted int              `json:"accepted"`
	Rejected []ingest.Refusal `json:"rejected"`
	Versions map[string]int64 `json:"versions,omitzero"`
}

func (g gateway) postEvents(w http.ResponseWriter, r *http.Request) error {
	given := r.URL.Query().Get("wait")
	wait, err := strconv.ParseBool(cmp.Or(given, "false"))
	if err != nil {
		return refuse(http.StatusBadRequest, "wait must be true or false, not %.40q", given)
	}
	events, err := readEvents(w, r)
	if err != nil {
		return err
	}

	ctx, cancel := context.WithTimeout(r.Context(), logWait)
	defer cancel()
	logged, err := g.Ingest.Submit(ctx, events)
	if err != nil {
		if r.Context().Err() == nil {
			g.Log.Warn("Kafka did not take events", "events", len(events), "error", err)
		}
		return fmt.Errorf("the events did not reach the log in Kafka (%w); send them again, which is safe", err)
	}

	answer := receipt{Accepted: logged.Accepted, Rejected: logged.Rejected}
	if logged.Accepted == 0 && len(logged.Rejected) > 0 {
		return reply(w, http.StatusUnprocessableEntity, answer)
	}
	if wait {
		answer.Versions = g.awaitPlans(r.Context(), logged.Offsets)
	}
	switch {
	case len(answer.Rejected) > 0:
		return reply(w, http.StatusMultiStatus, answer)
	case answer.Versions != nil:
		return reply(w, http.StatusOK, answer)
	default:
		return reply(w, http.StatusAccepted, answer)
	}
}

func readEvents(w http.ResponseWriter, r *http.Request) ([][]byte, error) {
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return nil, refuse(http.StatusUnsupportedMediaType, "the body must not be compressed, but its Content-Encoding is %.40q", encoding)
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	switch _, tooLarge := errors.AsType[*http.MaxBytesError](err); {
	case tooLarge:
		return nil, refuse(http.StatusRequestEntityTooLarge, "the body is larger than %d MiB; send the events in several requests", maxBodyBytes>>20)
	case err != nil:
		return nil, refuse(http.StatusBadRequest, "cannot read the body: %v", err)
	case len(bytes.TrimSpace(body)) == 0:
		return nil, refuse(http.StatusBadRequest, "the body is empty; send one event, an array of events, or one event a line")
	}
	pieces := ingest.Split(body)
	if len(pieces) > maxEvents {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the body holds %d events, and the limit is %d; send them in several requests", len(pieces), maxEvents)
	}
	events := make([][]byte, len(pieces))
	for i, piece := range pieces {
		events[i] = piece.Text
	}
	return events, nil
}

// awaitPlans returns each region's version once the outcome of its log offset is published, or nil
// if that takes too long for any of them.
func (g gateway) awaitPlans(ctx context.Context, offsets map[string]int64) map[string]int64 {
	ctx, cancel := context.WithTimeout(ctx, planWait)
	defer cancel()
	versions := make(map[string]int64, len(offsets))
	for region, wanted := range offsets {
		for range g.changes(ctx, region) {
			// The events are safe in the log, so a failed read is only a reason to look again.
			if offset, version, err := g.Views.Progress(ctx, region); err == nil && offset >= wanted {
				versions[region] = version
				break
			}
		}
	}
	if len(versions) < len(offsets) {
		return nil
	}
	return versions
}
