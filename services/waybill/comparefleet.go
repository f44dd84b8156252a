package main

import (
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/fleet"
	"github.com/waybill-planner/waybill/services/internal/compare"
	"github.com/waybill-planner/waybill/services/internal/format"
	"github.com/waybill-planner/waybill/services/internal/tables"
)

// fleetFile is the error of reading a fleet problem as one of routing. It holds the file's content,
// since standard input cannot be read again.
type fleetFile []byte

func (fleetFile) Error() string {
	return `has vehicle_types and customers, as a problem for "waybill plan fleet" does`
}

func isFleetProblem(data []byte) bool {
	var marks struct {
		Types     jsontext.Value `json:"vehicle_types"`
		Customers jsontext.Value `json:"customers"`
	}
	text, err := format.Text(data)
	return err == nil && json.Unmarshal(text, &marks) == nil && marks.Types != nil && marks.Customers != nil
}

func (f *compareFlags) runFleet(command *cobra.Command, files []tables.File, began time.Time) error {
	if err := refuseRoutingFlags(command, "a fleet problem"); err != nil {
		return err
	}
	problem, err := parseLevel(command, files, tables.Fleet, parseFleetProblem)
	if err != nil {
		return err
	}
	options := fleet.Options{Steps: f.search.Steps, Seed: f.search.Seed}
	if options.Steps == 0 {
		options.Time = max(f.search.Time-time.Since(began), time.Millisecond)
	}
	run := compare.Fleet
	if f.by == "method" {
		run = compare.FleetMethods
	}
	comparison, err := run(command.Context(), problem, options)
	if err != nil {
		return err
	}
	return f.output.write(command, comparison)
}
