package main

import (
	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/services/internal/generate"
	"github.com/waybill-planner/waybill/services/internal/tables"
)

func generateProductionCommand() *cobra.Command {
	var g generate.Production
	var output templateFlag
	command := &cobra.Command{
		Use:   "production",
		Short: "A plant with depots and customers, as a problem file for plan production",
		Long: `Prints a problem after the experiments of Demet Özgür's thesis of 1997, whose own data is not
published. The set gives the size. The scenario has three parts: steady (DD) or erratic (dd) demand;
tight (cc) or ample (CC) hours; and fixed costs of transport that are like the set-ups (ss), five
times as high (sS) or a fifth (Ss).`,
		Example: `  waybill generate production --set 3 --scenario dd/cc/sS > plant.json
  waybill generate production --customers 200 --products 10 --depots 5 --periods 12`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			problem, err := g.Problem()
			if err != nil {
				return inputError{err}
			}
			return output.print(command.OutOrStdout(), tables.Production, problem)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Uint64Var(&g.Seed, "seed", 1, "seed of the random choices")
	flags.IntVar(&g.Set, "set", 1, "which of the ten sizes, from 1 to 10")
	flags.StringVar(&g.Scenario, "scenario", "DD/cc/ss", "demand, hours and fixed costs")
	flags.IntVar(&g.Customers, "customers", 0, "how many there are (default: as in the set)")
	flags.IntVar(&g.Products, "products", 0, "how many there are (default: as in the set)")
	flags.IntVar(&g.Depots, "depots", 0, "how many there are (default: as in the set)")
	flags.IntVar(&g.Periods, "periods", 0, "how many there are (default: as in the set)")
	output.register(command)
	return command
}
