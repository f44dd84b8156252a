package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/services/internal/tables"
)

// fleetTables returns compare's files if they are the tables of a fleet problem, and otherwise leaves
// them to be read again.
func fleetTables(command *cobra.Command, args []string) ([]tables.File, error) {
	folder := slices.ContainsFunc(args, isFolder)
	if !folder && len(args) <= 2 && slices.ContainsFunc(args, isPipe) {
		return nil, nil
	}
	files, err := loadFiles(command, args)
	if err != nil {
		return nil, err
	}
	if at := slices.Index(args, "-"); at >= 0 && !folder {
		command.SetIn(bytes.NewReader(files[at].Data))
	}
	options, _ := tableOptionsOf(command) // whichever reads the files reports a fault in these
	switch fits := folder || (len(files) > 1 || !files[0].IsJSON()) && tables.Fleet.Fits(files, options); {
	case !fits && len(args) > 2:
		return nil, inputError{errors.New("compare takes more than two files only for a fleet problem, with vehicle_types and customers")}
	case !fits:
		return nil, nil
	}
	if name := firstGiven(command, append([]string{"mapping", "default", "dates", "date", "fleet"}, fleetFlagNames...)); name != "" {
		return nil, inputError{fmt.Errorf("--%s does not apply to a fleet problem", name)}
	}
	return files, nil
}

// isPipe tells what can be read only once.
func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}
