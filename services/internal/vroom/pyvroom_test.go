package vroom_test

import (
	"bytes"
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/gofrs/flock"
)

var samples = flag.Uint64("samples", 300, "how many random problems pyvroom judges")

const tools = "../../../tools/bench/"

// pyvroom returns the Python of an environment with the pinned pyvroom, which it makes on first use.
func pyvroom(t *testing.T) string {
	t.Helper()
	if err := exec.Command("python3", "-c", "import ensurepip").Run(); err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("pyvroom needs python3 with venv: %v", err)
	} else if err != nil {
		t.Skipf("pyvroom needs python3 with venv: %v", err)
	}
	pin := regexp.MustCompile(`pyvroom==\S+`).FindString(string(must(os.ReadFile(tools + "requirements.txt"))))
	home := filepath.Join(must(os.UserCacheDir()), "waybill", strings.Replace(pin, "==", "-", 1))
	python, lock := filepath.Join(home, "bin", "python"), flock.New(home+".lock")
	if err := os.MkdirAll(filepath.Dir(home), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := lock.Lock(); err != nil {
		t.Fatal(err)
	}
	defer lock.Close()
	if exec.Command(python, "-c", "import vroom").Run() == nil {
		return python
	}
	for _, step := range [][]string{{"python3", "-m", "venv", "--clear", home}, {python, "-m", "pip", "install", "--quiet", pin}} {
		if output, err := exec.Command(step[0], step[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("installing %s: %v\n%s", pin, err, output)
		}
	}
	return python
}

type submission struct {
	Problem object `json:"problem"`
	Answer  object `json:"answer"`
}

type verdict struct {
	Objections [][]string `json:"objections"`
	Routes     int        `json:"routes"`
	Timed      int        `json:"timed"` // routes of which every figure was compared
}

func judge(t *testing.T, python string, submissions []submission) (v verdict) {
	t.Helper()
	var complaints bytes.Buffer
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute+time.Duration(len(submissions))*time.Second/10)
	defer cancel()
	command := exec.CommandContext(ctx, python, tools+"judge_vroom.py")
	command.Stdin, command.Stderr = bytes.NewReader(encode(submissions)), &complaints
	output, err := command.Output()
	if err != nil || json.Unmarshal(output, &v) != nil || len(v.Objections) != len(submissions) {
		t.Fatalf("the judge failed: %v\n%s%.2000s", err, &complaints, output)
	}
	return v
}

func TestPyvroomAgreesWithOurAnswers(t *testing.T) {
	t.Parallel()
	python := pyvroom(t)
	example := must(os.ReadFile("../../../examples/vroom.json"))
	var submissions []submission
	for seed := range *samples {
		ours, theirs := sample(seed)
		submissions = append(submissions, submission{theirs, solve(t, string(encode(ours)))})
	}
	v := judge(t, python, append(submissions, submission{decode(example), solve(t, string(example))}))
	for seed, objections := range v.Objections {
		if len(objections) > 0 {
			t.Errorf("sample %d: %s", seed, strings.Join(objections, "\n"))
		}
	}
	if t.Logf("%d routes, of which %d were compared in every figure", v.Routes, v.Timed); v.Routes < len(submissions) || v.Timed < v.Routes*3/4 {
		t.Error("that is too few to show anything")
	}
}

func TestPyvroomObjectsToSpoiledAnswers(t *testing.T) {
	t.Parallel()
	python := pyvroom(t)
	example := must(os.ReadFile("../../../examples/vroom.json"))
	raise := func(entry any, key string) { entry.(object)[key] = entry.(object)[key].(float64) + 1 }
	van := func(s submission) object { return at(s.Problem, "vehicles", 0).(object) }
	spoilers := []struct {
		objection string
		spoil     func(submission)
	}{
		{"vehicle 1: cost is", func(s submission) { raise(at(s.Answer, "routes", 0), "cost") }},
		{"summary: cost is", func(s submission) { raise(s.Answer["summary"], "cost") }},
		{"step 7: arrival is", func(s submission) { // the one that waits, so that its start stays
			step := at(s.Answer, "routes", 0, "steps", 7).(object)
			step["arrival"], step["waiting_time"] = step["arrival"].(float64)+1, step["waiting_time"].(float64)-1
		}},
		{"step 1: load is", func(s submission) { at(s.Answer, "routes", 0, "steps", 1).(object)["load"] = []int{0, 0} }},
		{"violates precedence", func(s submission) {
			steps := at(s.Answer, "routes", 0, "steps").([]any)
			slices.Reverse(steps[1 : len(steps)-1])
		}},
		{"violates load", func(s submission) { van(s)["capacity"] = []int{5, 400} }},
		{"violates delay", func(s submission) { van(s)["time_window"] = []int{34000, 36000} }},
	}
	var submissions []submission
	for _, spoiler := range spoilers {
		s := submission{decode(example), solve(t, string(example))}
		spoiler.spoil(s)
		submissions = append(submissions, s)
	}
	for i, objections := range judge(t, python, submissions).Objections {
		if !strings.Contains(strings.Join(objections, "\n"), spoilers[i].objection) {
			t.Errorf("got %q, want %q", objections, spoilers[i].objection)
		}
	}
}
