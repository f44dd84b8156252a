package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/ingest"
	"github.com/waybill-planner/waybill/services/internal/sheet"
)

// read returns the events of all files, and how many events and rows it has complained of. It fails only
// if a whole file is of no use.
func (f *sendFlags) read(command *cobra.Command, paths []string) (events []fileEvent, bad int, err error) {
	options, err := f.sheets.options(command)
	if err != nil {
		return nil, 0, err
	}
	var content sheet.Content
	for _, path := range paths {
		pieces, err := parseArgument(command, path, func(data []byte) (*[]ingest.Piece, error) {
			if sheet.Holds(data) {
				return new([]ingest.Piece), readSheet(&content, path, data, *options)
			}
			return splitEventFile(data)
		})
		if err != nil {
			return nil, 0, err
		}
		good := parsePieces(command, path, *pieces)
		events, bad = append(events, good...), bad+len(*pieces)-len(good)
	}
	for i := range events {
		events[i].Region = cmp.Or(f.region, events[i].Region)
	}
	if len(content.Columns) == 0 {
		if f.cancelMissing {
			return nil, 0, inputError{errors.New("--cancel-missing needs a spreadsheet of orders; a file of events can hold orders.listed")}
		}
		return events, bad, nil
	}
	rows, err := f.rowEvents(command, &content, events)
	return append(events, rows...), bad + len(content.Rejected), err
}

// rowEvents turns spreadsheets into events, which follow some others.
func (f *sendFlags) rowEvents(command *cobra.Command, content *sheet.Content, others []fileEvent) ([]fileEvent, error) {
	if err := model.ID(f.source).Validate(); err != nil {
		return nil, inputError{fmt.Errorf("--source %w", err)}
	}
	sending := sheet.Sending{Region: f.region, Source: f.source, CancelMissing: f.cancelMissing}
	for _, e := range others {
		if sending.Region = cmp.Or(sending.Region, e.Region); e.Region != sending.Region {
			return nil, inputError{errors.New("the events are for several regions, so --region must say which one the spreadsheets are for")}
		}
	}
	if sending.Region = cmp.Or(sending.Region, model.DefaultRegion); !f.dryRun {
		sending.Nonce = rand.Text()[:12]
	}
	fleet := f.fleetOf(command, sending.Region)
	for _, e := range others {
		switch data := e.Data.(type) {
		case model.Depot:
			fleet.Depots = append(fleet.Depots, data)
		case model.Vehicle:
			fleet.Types = append(fleet.Types, data)
		}
	}
	content.Settle(fleet.Depots, fleet.Types)
	rows, uncancelled := content.Events(sending)
	if reportSheets(command.ErrOrStderr(), content); uncancelled != nil {
		command.PrintErrln("warning:", uncancelled)
	}
	const usualBytes = 512 // of an event, beside its meta
	events := make([]fileEvent, len(rows))
	for i, row := range rows {
		order, _ := row.Value.Data.(model.Order)
		events[i] = fileEvent{row.Value, row.Place, usualBytes + len(order.Meta)}
	}
	return events, nil
}

// fleetOf asks the server for a region's depots and vehicles. They only make for better warnings, so it
// does without them if the region is new, the token may only write, or the server is slow.
func (f *sendFlags) fleetOf(command *cobra.Command, region string) (fleet dispatch.Fleet) {
	if f.brokers != nil || f.dryRun {
		return fleet
	}
	hasty := f.serverFlags
	hasty.retry = time.Nanosecond
	waybill, err := hasty.client(command)
	if err != nil {
		return fleet
	}
	ctx, cancel := context.WithTimeout(command.Context(), 5*time.Second)
	defer cancel()
	if text, err := waybill.Get(ctx, region, "fleet", nil); err == nil {
		_ = json.Unmarshal(text, &fleet) // what was read before a fault is still of use
	}
	return fleet
}
