package vroom_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/services/internal/vroom"
)

const square = `[[0, 100, 200], [100, 0, 150], [200, 150, 0]]`

// problem has one vehicle and two jobs, and takes more fields for the vehicle, the first job and the top.
func problem(vehicle, job, top string) string {
	if !strings.Contains(top, "matrices") {
		top += `, "matrices": {"car": {"durations": ` + square + `}}`
	}
	return fmt.Sprintf(`{"vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "capacity": [10]%s}],
		"jobs": [{"id": 1, "location_index": 1%s}, {"id": 2, "location_index": 2, "delivery": [4]}]%s}`, vehicle, job, top)
}

const (
	priced   = `, "matrices": {"car": {"durations": ` + square + `, "costs": [[0, 90, 1], [1, 0, 90], [90, 1, 0]]}}`
	shipment = `, "shipments": [{"amount": [1], "pickup": {"id": 1, "location_index": 2}, "delivery": {"id": 1, "location_index": 1}}]`
	mapped   = `{"vehicles": [{"id": 1, "start": [-120.2, 38.5]}], "jobs": [{"id": 1, "location": [-120.95, 40.7, 12]}], "options": {"g": true}}`
)

func TestWhatCannotBeHonouredIsRefusedByName(t *testing.T) {
	for want, text := range map[string]string{
		`jobs[0].time_window is not a known field; did you mean "time_windows"`: problem("", `, "time_window": [0, 9]`, ""),
		`vehicles[0].maxTasks is not a known field; did you mean "max_tasks"`:   problem(`, "maxTasks": 1`, "", ""),

		"options.c cannot be used":                       problem("", "", `, "options": {"c": true}`),
		"options.g needs a longitude":                    problem("", "", `, "options": {"g": true}`),
		"vehicles[0].breaks[0].max_load cannot be used":  problem(`, "breaks": [{"id": 1, "max_load": [9]}]`, "", ""),
		"vehicles[0].breaks[0] does not fit":             problem(`, "time_window": [0, 9], "breaks": [{"id": 1, "service": 10}]`, "", ""),
		"vehicles[0].max_travel_time cannot be used":     problem(`, "max_travel_time": 9`, "", priced),
		"vehicles[0].costs.per_hour cannot be used":      problem(`, "costs": {"per_hour": 9}`, "", priced),
		"vehicles[1].costs.per_task_hour cannot be used": problem(`}, {"id": 2, "end_index": 0, "costs": {"per_task_hour": 1}`, "", ""),
		"max_distance needs matrices.car.distances":      problem(`, "max_distance": 9`, "", ""),
		"profile needs matrices.bike.durations":          problem(`, "profile": "bike"`, "", ""),
		"vehicles[1].id repeats 1 of vehicles[0]":        problem(`}, {"id": 1, "end_index": 0`, "", ""),
		"vehicles[1] must have a start or an end":        problem(`}, {"id": 2`, "", ""),
		"vehicles[0].steps[0] names pickup 1":            problem(`, "steps": [{"type": "pickup", "id": 1}]`, "", ""),
		"jobs[0].pickup cannot be used beside":           problem("", `, "delivery": [1], "pickup": [1]`, shipment),
		"jobs[0].delivery must be as long as":            problem("", `, "delivery": [1, 2]`, ""),
		"jobs[0].delivery[0] must be a whole number":     problem("", `, "delivery": [0.87]`, ""),
		"jobs[0].time_windows[0] must be [start, end]":   problem("", `, "time_windows": [0, 9]`, ""),
		"in whole seconds, from 0 to 4294967295":         problem("", `, "time_windows": [[1790000000000, 1790000009000]]`, ""),
		"jobs[0].priority is beyond the limit of 100":    problem("", `, "priority": 101`, ""),
		"jobs[0].skills must be a list":                  problem("", `, "skills": 1`, ""),
		"jobs[1].location_index is 2":                    problem("", "", `, "matrices": {"car": {"durations": [[0, 1], [1, 0]]}}`),
		"durations[1][0] must be a whole number":         problem("", "", `, "matrices": {"car": {"durations": [[0, 1], [null, 0]]}}`),
		"jobs[0].location must be [longitude, latitude]": strings.Replace(mapped, "-120.95, 40.7", "40.7, -120.95", 1),
	} {
		if _, err := vroom.Read([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOnlyWhatDiffersFromVROOMGetsANote(t *testing.T) {
	for text, want := range map[string]string{
		problem("", `, "setup": 60, "time_windows": [[0, 100]]`, ""):       "",
		problem("", `, "delivery": [3], "pickup": [2]`, ""):                "",
		problem("", `, "service_per_type": {"van": 5}`, ""):                "",
		problem("", `, "delivery": [2], "pickup": [3]`, ""):                "jobs[0].pickup stands beside a delivery",
		problem("", `, "setup": 60, "time_windows": [[0, 900]]`, shipment): "jobs[0].setup is planned to end within",
		problem("", `, "customer": {"name": "x"}`, ""):                     "jobs[0].customer is not a known field",
		mapped: `there are no road times for profile "car"`,
	} {
		file, _ := read(t, text)
		if got := strings.Join(file.Notes(), "\n"); !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q for %s", got, want, text)
		}
	}
}

// Each case is at the edge of a rule, so that a reading that is too strict loses a job.
func TestExactReadingsLoseNothing(t *testing.T) {
	for _, c := range []struct {
		text             string
		cost, unassigned float64
	}{
		{problem("", `, "setup": 60, "time_windows": [[100, 100]]`, ""), 450, 0},
		{problem("", `, "setup": 60, "time_windows": [[99, 99]]`, ""), 400, 1},
		{problem(`, "max_travel_time": 450`, `, "service": 5000`, ""), 450, 0},
		{problem(`, "max_travel_time": 449`, `, "priority": 1`, ""), 200, 1},
		{problem(`, "speed_factor": 3, "time_window": [0, 149]`, "", ""), 148, 0},
		{problem(`, "speed_factor": 3, "time_window": [0, 148]`, "", ""), 66, 1},
		{problem(`, "time_window": [0, 500], "breaks": [{"id": 1, "service": 50}]`, "", ""), 450, 0},
		{problem(`, "time_window": [0, 500], "breaks": [{"id": 1, "service": 51}]`, "", ""), 200, 1},
		{problem("", `, "delivery": [6], "pickup": [6]`, ""), 450, 0},
		{problem("", `, "delivery": [11]`, ""), 400, 1},
		{problem("", `, "time_windows": [[1790000000, 1790000000]]`, ""), 450, 0},
		{problem(`, "costs": {"fixed": 9}}, {"id": 2, "end_index": 0, "capacity": [4], "time_window": [9000000, 9000250]`, "", ""), 250, 0},
		{problem("", "", priced), 3, 0},
	} {
		if s := solve(t, c.text)["summary"]; at(s, "cost") != c.cost || at(s, "unassigned") != c.unassigned {
			t.Errorf("got %v, want cost %v and %v unassigned, for %s", s, c.cost, c.unassigned, c.text)
		}
	}
}

func TestStepsAreWhereTheSearchStarts(t *testing.T) {
	file, p := read(t, problem(`, "steps": [{"type": "start"}, {"type": "job", "id": 1}, {"type": "job", "id": 2}]`, "", priced))
	if cost := at(answer(t, file, p, must(routing.Repair(p, file.Start()))), "summary", "cost"); cost != 270.0 {
		t.Errorf("got cost %v, want that of the dear way round, 270", cost)
	}
}

func TestMeasuredTablesReplaceTheEstimate(t *testing.T) {
	file := must(vroom.Read([]byte(mapped)))
	s := &file.Scenario
	s.Region.Travel.Source = model.Measured
	s.Travel = []model.Measurement{{
		From: []model.ID{s.Depots[0].Location.ID}, To: []model.ID{s.Orders[0].Location.ID},
		Durations: [][]*model.Duration{{new(model.Duration(77_600))}}, Distances: [][]*model.Distance{{new(model.Distance(1234))}},
	}}
	p := must(file.Problem())
	route := at(answer(t, file, p, must(routing.Repair(p, nil))), "routes", 0)
	if !file.NeedsRoads() || at(route, "duration") != 78.0 || at(route, "distance") != 1234.0 || strings.Contains(file.Notes()[0], "estimated") {
		t.Errorf("got %v, with the notes %q", route, file.Notes())
	}
	// The two points are those of the example in the format's description, and the end repeats the second.
	if got := at(route, "geometry"); got != "_p~iF~ps|U_ulLnnqC??" {
		t.Errorf("got the geometry %v", got)
	}
}

func TestCheckNamesEachBrokenRule(t *testing.T) {
	const routes = `{"unassigned": [{"id": 9}], "routes": [{"vehicle": 1, "cost": 1, "steps": [
		{"type": "delivery", "id": 1}, {"type": "pickup", "id": 1}, {"type": "job", "id": 1}, {"type": "job", "id": 1}]}, {"vehicle": 5, "steps": []}]}`
	file, _ := read(t, problem(`, "max_tasks": 2, "max_travel_time": 499, "breaks": [{"id": 1}]`, `, "skills": [1], "delivery": [11], "time_windows": [[0, 399]]`, shipment))
	_, faults := must(file.ReadAnswer([]byte(routes))).Check()
	for _, want := range []string{
		"names job 1 a second time", "names vehicle 5", "unassigned[0] names job 9", "delivery 1 comes before pickup 1", "lacks the skills for job 1",
		"load after step 0 is [11]", "each of its breaks", "max_tasks is 2", "travels for 500.00 s", "job 1 cannot start before 400.00",
		"job 2 is neither on a route nor unassigned", "its cost is 1, but its steps come to 500",
	} {
		if !strings.Contains(fmt.Sprint(faults), want) {
			t.Errorf("%q is not among %v", want, faults)
		}
	}
}
