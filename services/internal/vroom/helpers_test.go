package vroom_test

import (
	"context"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/pkg/verify"
	"github.com/waybill-planner/waybill/services/internal/vroom"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encode(value any) []byte { return must(json.Marshal(value, json.Deterministic(true))) }

func decode(text []byte) (value object) {
	err := json.Unmarshal(text, &value)
	return must(value, err)
}

// at follows keys and indexes into decoded JSON.
func at(value any, path ...any) any {
	for _, part := range path {
		if key, named := part.(string); named {
			value = value.(object)[key]
		} else {
			value = value.([]any)[part.(int)]
		}
	}
	return value
}

func read(t *testing.T, text string) (*vroom.File, *model.Problem) {
	t.Helper()
	file, err := vroom.Read([]byte(text))
	if err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return file, must(file.Problem())
}

func solve(t *testing.T, text string) object {
	t.Helper()
	file, p := read(t, text)
	return answer(t, file, p, must(routing.Solve(context.Background(), p, routing.Options{Steps: 300, Seed: 1, From: file.Start()})))
}

// answer requires that the plan is valid, and that its answer passes the check when it is read back.
func answer(t *testing.T, file *vroom.File, p *model.Problem, plan *model.Plan) object {
	t.Helper()
	if err := verify.Plan(p, plan); err != nil {
		t.Fatal(err)
	}
	a, err := file.Answer(plan)
	if err != nil {
		t.Fatal(err)
	}
	if _, faults := must(file.ReadAnswer(encode(a))).Check(); len(faults) > 0 {
		t.Fatalf("once written and read: %v", faults)
	}
	return decode(encode(a))
}
