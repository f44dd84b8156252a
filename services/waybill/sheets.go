package main

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/waybill-planner/waybill/pkg/model"
)

func sheetsCommand() *cobra.Command {
	var remote serverFlags
	var region, output, vehicle string
	var version int64
	command := &cobra.Command{
		Use:   "sheets",
		Short: "Print a region's route sheets and loading lists, as XLSX or CSV",
		Example: `  waybill sheets --region lyon > lyon.xlsx
  waybill sheets --region lyon --vehicle van-1 --format loading-list`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			asked, known := map[string]url.Values{
				"xlsx": {"format": {"xlsx"}}, "route-sheet": {"format": {"csv"}}, "loading-list": {"format": {"csv"}, "list": {"loading"}},
			}[output]
			if !known {
				return inputError{fmt.Errorf("--format must be xlsx, route-sheet or loading-list, not %q", output)}
			}
			if err := errors.Join(validateRegion(command, region), refuseTerminal(output)); err != nil {
				return err
			}
			if vehicle != "" {
				asked.Set("vehicle", vehicle)
			}
			if command.Flags().Changed("version") {
				asked.Set("version", strconv.FormatInt(version, 10))
			}
			waybill, err := remote.client(command)
			if err != nil {
				return err
			}
			file, err := waybill.Get(command.Context(), region, "sheets", asked)
			if err != nil {
				return explainTrust(err)
			}
			_, err = command.OutOrStdout().Write(file)
			return err
		},
	}
	remote.register(command, defaultServer, serverUsage)
	flags := command.Flags()
	flags.StringVar(&region, "region", model.DefaultRegion, "the region")
	flags.StringVar(&output, "format", "xlsx", "what to print: xlsx, which has both, or route-sheet or loading-list, which are CSV")
	flags.StringVar(&vehicle, "vehicle", "", "only the vehicle of this `ID`")
	flags.Int64Var(&version, "version", 0, "an earlier version of the plan")
	return command
}

// refuseTerminal keeps a workbook's bytes off the screen.
func refuseTerminal(output string) error {
	if output == "xlsx" && term.IsTerminal(int(os.Stdout.Fd())) {
		return inputError{errors.New("a workbook is not text; send it to a file, as with > sheets.xlsx")}
	}
	return nil
}
