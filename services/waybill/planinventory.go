package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/inventory"
	"github.com/waybill-planner/waybill/services/internal/format"
)

type inventoryFlags struct {
	inventory.Options
	from, format string
}

func planInventoryCommand() *cobra.Command {
	var f inventoryFlags
	command := &cobra.Command{
		Use:   "inventory FILE...",
		Short: "Plan each day's production, refills, rented trucks and carriers",
		Long: `Prints, day by day, what each site makes, the tours with their loads, the trucks to rent, what goes
by carrier, and the stock and backlog that are left. It seeks the greatest profit or, without prices,
the least cost. It also reads the DIMACS files of the classic inventory routing problem.`,
		Example: `  waybill generate inventory --category 2 | waybill plan inventory - --format json`,
		Args:    cobra.MinimumNArgs(1),
		RunE:    f.run,
	}
	flags := command.Flags()
	addBudgetFlags(command, &f.Time, &f.Steps, &f.Seed, searchSteps)
	flags.StringVar((*string)(&f.Method), "method", string(inventory.Search), "how to plan: search, exact, fix-and-run-arcs, fix-and-run-tours or by-level")
	flags.BoolVar(&f.Bound, "bound", false, "spend up to a third of the time on a bound that no plan can beat; needs HiGHS or CBC")
	flags.StringVar(&f.from, "from", "", "start from the JSON plan in this `FILE`, which need not fit any more")
	flags.StringVar(&f.format, "format", "table", "table, json or csv")
	return command
}

func (f *inventoryFlags) validate(command *cobra.Command, paths []string) error {
	switch {
	case !slices.Contains([]string{"table", "json", "csv"}, f.format):
		return fmt.Errorf("--format must be table, json or csv, not %q", f.format)
	case slices.Contains(paths, "-") && f.from == "-":
		return errors.New("the problem and --from cannot both be standard input")
	}
	return cmp.Or(validateBudget(command, f.Time, f.Steps, 0), f.Validate())
}

func (f *inventoryFlags) run(command *cobra.Command, args []string) error {
	began := time.Now()
	if err := f.validate(command, args); err != nil {
		return inputError{err}
	}
	problem, err := parseArgument(command, args[0], format.ReadInventory)
	if err == nil && f.from != "" {
		f.From, err = parseArgument(command, f.from, format.ReadInventoryPlan)
	}
	if err != nil {
		return err
	}
	// Checking and printing the plan come after the search.
	const startAndExit, outputPerDemand = 20 * time.Millisecond, 25 * time.Microsecond
	output := time.Duration(len(problem.Demand)*problem.Days) * outputPerDemand
	if f.Time = max(f.Time-time.Since(began)-startAndExit-output, time.Millisecond); f.Steps > 0 {
		f.Time = 0
	}
	plan, err := inventory.Solve(command.Context(), problem, f.Options)
	if errors.Is(err, inventory.ErrRefused) {
		return inputError{err}
	} else if err != nil {
		return err
	}
	if command.Context().Err() != nil {
		command.PrintErrln("Interrupted: this is the best plan so far.")
	}
	return format.WriteInventory(command.OutOrStdout(), f.format, plan)
}
