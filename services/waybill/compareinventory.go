package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/inventory"
	"github.com/waybill-planner/waybill/services/internal/compare"
	"github.com/waybill-planner/waybill/services/internal/tables"
)

// inventoryFile is to an inventory problem what fleetFile is to that of a fleet.
type inventoryFile []byte

func (inventoryFile) Error() string { return `is a problem for "waybill plan inventory"` }

func (f *compareFlags) runInventory(command *cobra.Command, files []tables.File, began time.Time) error {
	if err := refuseRoutingFlags(command, "an inventory problem"); err != nil {
		return err
	}
	problem, err := parseInventory(command, files)
	if err != nil {
		return err
	}
	options := inventory.Options{Steps: f.search.Steps, Seed: f.search.Seed}
	if options.Steps == 0 {
		options.Time = inventoryTime(problem, f.search.Time-time.Since(began))
	}
	run := compare.Inventory
	if f.by == "method" {
		run = compare.InventoryMethods
	}
	comparison, err := run(command.Context(), problem, options)
	if err != nil {
		return err
	}
	return f.output.write(command, comparison)
}
