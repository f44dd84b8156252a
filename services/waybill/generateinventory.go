package main

import (
	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/services/internal/generate"
	"github.com/waybill-planner/waybill/services/internal/tables"
)

func generateInventoryCommand() *cobra.Command {
	var g generate.Inventory
	var output templateFlag
	command := &cobra.Command{
		Use:   "inventory",
		Short: "Plants, sites and retailers with trucks and carriers, as a problem file for plan inventory",
		Long: `Prints a problem after the experiments of Hadi Sadrsadat's dissertation of 2012, whose own data is
published only in part. The category gives the size, from 6 retailers, 2 products and 3 days to
20 retailers, 3 products and 5 days. From category 3 on, the trucks cannot bring all that is ordered.`,
		Example: `  waybill generate inventory --category 2 --seed 5 | waybill plan inventory - --time 2s`,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			problem, err := g.Problem()
			if err != nil {
				return inputError{err}
			}
			return output.print(command.OutOrStdout(), tables.Inventory, problem)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Uint64Var(&g.Seed, "seed", 1, "seed of the random choices")
	flags.IntVar(&g.Category, "category", 1, "which of the seven sizes, from 1 to 7")
	output.register(command)
	return command
}
