package format_test

import (
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/verify"
	"github.com/waybill-planner/waybill/services/internal/format"
)

// A file is read rightly if a known solution has the cost, or the fault, that arithmetic gives it.
func TestBenchmarksMeanWhatTheirFilesSay(t *testing.T) {
	const both = "Route #1: 2 1\nRoute #2: 3" // 20, and twice the root of 8
	with := func(sections string) string { return edit(t, capacitated, "EOF", sections) }
	const windows = "TIME_WINDOW_SECTION\n1 0 1e30\n2 0 20\n3 0 99\n4 0 99\n"
	// Customer 2 closes at 20 and customer 1 opens at 50, so their route leaves at 10 and is back at 55.
	const waiting = "TIME_WINDOW_SECTION\n1 0 99\n2 50 60\n3 0 20\n4 0 99\n"
	divisible := edit(t, capacitated, "CVRP", "SDVRP")
	for _, c := range []struct {
		name, file, solution string
		rounding             model.Rounding
		cost, fault          string
	}{
		{name: "CVRP rounds to the nearest", file: capacitated, solution: both, cost: "26"},
		{name: "truncated", file: capacitated, rounding: model.RoundTrunc1, solution: both, cost: "25.6"},
		{name: "not rounded", file: capacitated, rounding: model.RoundNone, solution: both, cost: "25.656"},
		{name: "typed loosely", file: "# remark\n" + strings.ToLower(strings.ReplaceAll(capacitated, " : ", ":\t")) + "\x1a", solution: both, cost: "26"},
		{name: "capacity", file: capacitated, solution: "Route #1: 1 2 3", fault: "capacity"},
		{name: "fleet size", file: with("VEHICLES : 1"), solution: both, fault: "shift"},
		{name: "windows kept", file: with(windows + "SERVICE_TIME : 5"), solution: both, cost: "26"},
		{name: "service makes it late", file: with(windows + "SERVICE_TIME : 6"), solution: both, fault: "window"},
		{name: "release makes it late", file: with(windows + "RELEASE_TIME_SECTION\n1 0\n2 0\n3 6\n4 0"), solution: both, fault: "window"},
		{name: "reloading", file: with("VEHICLES : 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1"), solution: "Route #1: 1 2 0 3", cost: "26"},
		{name: "no reloading", file: capacitated, solution: "Route #1: 1 2 0 3", fault: "trips"},
		{
			name: "costs in cents", solution: both, cost: "49", // 3 + 20 * 2, and 6 * 1
			file: with("VEHICLES : 2\nVEHICLES_FIXED_COST_SECTION\n1 300\n2 0\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 200\n2 100"),
		},
		{
			name: "two depots", solution: "Route #1: 3\nRoute #2: 2", cost: "16",
			file: edit(t, with("VEHICLES : 2\nVEHICLES_DEPOT_SECTION\n1 1\n2 2"), "2 5\n", "2 0\n", "1\n-1", "1\n2\n-1"),
		},
		{name: "a duration limit is kept", file: with("DISTANCE : 30\nSERVICE_TIME : 5"), solution: both, cost: "26"},
		{name: "service counts towards it", file: with("DISTANCE : 29\nSERVICE_TIME : 5"), solution: both, fault: "max_duration_s"},
		{name: "the tighter limit holds", file: with("DISTANCE : 19\nVEHICLES_MAX_DURATION : 99"), solution: both, fault: "max_duration_s"},
		{name: "zero is no limit", file: with("DISTANCE : 0"), solution: both, cost: "26"},
		{name: "leaving later saves waiting", file: with(waiting + "VEHICLES_MAX_DURATION : 45"), solution: both, cost: "26"},
		{name: "but must not make it late", file: with(waiting + "VEHICLES_MAX_DURATION : 44"), solution: both, fault: "max_duration_s"},
		{name: "parts", file: divisible, solution: "Route #1: 1(4) 2\nRoute #2: 1 ( 1 ) 3", cost: "36"},
		{name: "parts add up", file: divisible, solution: "Route #1: 1(4) 2\nRoute #2: 3", fault: "order"},
		{
			name: "a large demand has vehicles enough", file: edit(t, divisible, "4 4", "4 25"), cost: "38",
			solution: "Route #1: 2 1\nRoute #2: 3(10)\nRoute #3: 3(10)\nRoute #4: 3(5)",
		},
		{name: "lower row", file: explicit, solution: "Route #1: 1 2", cost: "20"},
		{
			name: "a full matrix has a row for each origin", solution: "Route #1: 1 2", cost: "7",
			file: edit(t, explicit, "LOWER_ROW", "FULL_MATRIX", "5 10\n5\n", "1e99 1 50\n50 1e99 2\n4 50 1e99\n"),
		},
		{name: "Solomon truncates", file: solomon, solution: both, cost: "25.6"},
		{name: "Solomon's windows", file: solomon, solution: "Route #1: 1 2\nRoute #2: 3", fault: "window"},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := read(t, c.file, c.rounding)
			plan := readPlan(t, file, c.solution)
			if err := verify.Plan(file.Problem, plan); c.fault != "" {
				refused(t, err, c.fault)
			} else if err != nil || plan.Cost.Total.String() != c.cost {
				t.Errorf("got a cost of %v and %v, want %s", plan.Cost.Total, err, c.cost)
			}
		})
	}
}

func TestABadFileIsRefusedWithItsCauseAndLine(t *testing.T) {
	for _, c := range []struct{ file, old, new, cause string }{
		{capacitated, "3 6 8", "3 6,5 8", `line 9: x must be a number such as 12 or 12.5, not "6,5"`},
		{capacitated, "3 6 8", "3 NaN 8", "line 9: x must be a number"},
		{capacitated, "3 6 8", "3 6", "line 9: a row of NODE_COORD_SECTION needs 3 values, but has 2"},
		{capacitated, "3 6 8", "2 6 8", "line 9: NODE_COORD_SECTION has a second row for 2"},
		{capacitated, "3 6 8\n", "", "line 6: NODE_COORD_SECTION needs 4 rows, but has none for 3"},
		{capacitated, "4 4", "4 -4", "line 15: the demand must be between 0 and"},
		{capacitated, "4 4", "4 11", "line 15: the demand of 11 is above the largest capacity, 10"},
		{capacitated, "1 0\n2 5", "1 1\n2 5", "line 12: the depot cannot be used"},
		{capacitated, "1\n-1", "3\n-1", "line 17: the depots must be the first nodes"},
		{capacitated, "CAPACITY : 10\n", "", "CAPACITY or CAPACITY_SECTION is missing"},
		{capacitated, "CVRP", "VRPTW", "TIME_WINDOW_SECTION is missing"},
		{capacitated, "CVRP", "PDPTW", "line 2: TYPE PDPTW cannot be used"},
		{capacitated, "EUC_2D", "GEO", "line 4: EDGE_WEIGHT_TYPE GEO cannot be used"},
		{capacitated, "EOF", "DISTANCE : -50", "line 19: DISTANCE must be between 0 and"},
		{capacitated, "EOF", "PRIZE_SECTION", `line 19: "PRIZE_SECTION" is not a key or section`},
		{capacitated, "EOF", "CAPACITY : 9", "line 19: CAPACITY is given twice, first on line 5"},
		{capacitated, "EOF", "EOF\nNAME : next", "line 20: there is text after EOF"},
		{explicit, "5 10\n", "5\n", "line 6: EDGE_WEIGHT_SECTION needs 3 values for a LOWER_ROW of 3 nodes, but has 2"},
		{explicit, "LOWER_ROW", "UPPER_ROW", "line 5: EDGE_WEIGHT_FORMAT UPPER_ROW cannot be used"},
		{solomon, "50 60 10", "50 60", "line 10: a customer's row needs 7 values, but has 6"},
		{solomon, "50 60", "60 50", "line 10: the window ends at 50, before it starts at 60"},
		{solomon, "2 6 8", "5 6 8", "line 11: customer 5 stands where 2 should"},
		{solomon, "2 10\n", "2.5 10\n", "line 5: NUMBER must be a whole number"},
		{problem, `"capacity"`, `"capacty"`, `line 5: vehicles[0].capacty is not a known field; did you mean "capacity"?`},
		{problem, `"depot": "hub"`, `"depot": "Hub"`, `line 5: vehicles[0].depot names "Hub", which is not among the depots`},
		{problem, `"far"`, `"007"`, `line 8: orders[1].id repeats "007"`},
		{problem, `"location": {"x": 6, "y": 8}, `, "", "line 8: orders[1].location is required"},
		{problem, "5}}\n", "5}},\n", "not valid JSON at line 8"},
		{problem, "{", "\n// Monday\n{", "line 2: JSON has no comments or code fences; remove what starts with //"},
		{problem, "{", "```json\n{", "line 1: JSON has no comments or code fences"},
	} {
		_, err := format.Read([]byte(edit(t, c.file, c.old, c.new)), format.Options{})
		refused(t, err, c.cause)
	}
}

func TestAFileOfAnotherKindIsNamed(t *testing.T) {
	for text, cause := range map[string]string{
		" \r\n":                        "the file is empty",
		"id,lat,lon\n1,2,3":            "not a problem file (JSON), a spreadsheet, a VROOM file, a VRPLIB file or a Solomon file",
		"Route #1: 1 2":                "this is a VRPLIB solution",
		`{"routes": []}`:               "this is a plan",
		`{"jobs": [], "vehicles": []}`: "vehicles must list at least one vehicle",
		`{"type": "a", "data": {}}`:    "these are events",
	} {
		_, err := format.Read([]byte(text), format.Options{})
		refused(t, err, cause)
	}
}

// A Solomon file is left out: it does not say how many customers it has.
func TestAFileThatIsCutShortIsRefused(t *testing.T) {
	for text, complete := range map[string]int{
		capacitated: strings.Index(capacitated, "\nDEPOT_SECTION"),
		explicit:    len(explicit) - 1,
		problem:     len(problem),
	} {
		for length := range complete {
			if _, err := format.Read([]byte(text[:length]), format.Options{}); err == nil {
				t.Errorf("took:\n%s", text[:length])
			}
		}
	}
}
