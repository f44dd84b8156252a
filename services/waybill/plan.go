package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
)

func planCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "plan LEVEL FILE...",
		Short: "Plan a level above dispatch from JSON or from tables",
		Args:  unknown("plan", "LEVEL", "level", "fleet"),
		Run:   func(*cobra.Command, []string) {},
	}
	command.AddCommand(planFleetCommand(), planProductionCommand(), planInventoryCommand())
	return command
}

// unknown refuses the arguments of a command that only has others under it, which would otherwise print its
// help for any of them, and succeed.
func unknown(command, placeholder, noun, example string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return errors.New(command + " needs a " + placeholder + ", such as " + example)
		}
		return fmt.Errorf("there is no %s %q", noun, args[0])
	}
}
