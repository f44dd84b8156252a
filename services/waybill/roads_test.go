package main

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// The way to both stops and back is once round a block, since the street between them is one-way.
func TestSolveMeasuresRoadsForASpreadsheetAndForAVROOMFile(t *testing.T) {
	t.Parallel()
	roads := testbed.Town(t)
	hub, east, west := testbed.Corner(2, 1), testbed.Corner(1.75, 0), testbed.Corner(1.25, 0)
	solve := func(file string, flags ...string) (string, error) {
		var out bytes.Buffer
		command := solveCommand()
		command.SetArgs(append([]string{"-", "--osrm", roads.Address, "--steps", "200"}, flags...))
		command.SetIn(strings.NewReader(file))
		command.SetOut(&out)
		command.SetErr(t.Output())
		err := command.ExecuteContext(t.Context())
		return strings.Join(strings.Fields(out.String()), ""), err
	}
	table := fmt.Sprintf("id,lat,lon\neast,%v\nwest,%v\nisland,%v", east, west, testbed.Island)
	got, err := solve(table, "--depot", hub.String(), "--format", "json")
	if err != nil || !strings.Contains(got, `"distance_m":44`) || !strings.Contains(got, `"order":"island","quantity":{},"reason":"unreachable"`) {
		t.Error(got, err)
	}
	got, err = solve(fmt.Sprintf(`{"vehicles": [{"id": 1, "start": [%[2]v, %[1]v], "end": [%[2]v, %[1]v]}], "jobs": [{"id": 1, "location": [%[4]v, %[3]v]}, {"id": 2, "location": [%[6]v, %[5]v]}]}`,
		*hub.Lat, *hub.Lon, *east.Lat, *east.Lon, *west.Lat, *west.Lon))
	if err != nil || !strings.Contains(got, `"code":0`) || !strings.Contains(got, `"distance":44`) {
		t.Error(got, err)
	}
	roads.Kill()
	if _, err := solve(table, "--depot", hub.String()); err == nil || !strings.HasPrefix(err.Error(), "OSRM at 127.0.0.1") {
		t.Error(err)
	}
}
