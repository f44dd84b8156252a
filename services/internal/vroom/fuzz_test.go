package vroom_test

import (
	"testing"

	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/services/internal/vroom"
)

// FuzzFile requires that a file is refused in few words, or else has an answer that keeps VROOM's
// rules, and that any answer to it can be checked and started from.
func FuzzFile(f *testing.F) {
	claim := []byte(`{"routes": [{"vehicle": 0, "steps": [{"type": "break", "id": 1}, {"type": "job", "id": 1}, {"type": "delivery", "id": 1}]}]}`)
	for _, text := range []string{mapped, problem("", "", priced+shipment)} {
		f.Add([]byte(text), claim)
	}
	for seed := range uint64(20) {
		ours, _ := sample(seed)
		f.Add(encode(ours), claim)
	}
	f.Fuzz(func(t *testing.T, text, claimed []byte) {
		file, err := vroom.Read(text)
		if err != nil {
			if len(err.Error()) > 1000 {
				t.Errorf("the error is long: %.2000s", err)
			}
			return
		}
		p, err := file.Problem()
		if err != nil {
			t.Fatalf("the model refuses what the reader took: %v", err)
		}
		start := file.Start()
		if c, err := file.ReadAnswer(claimed); err == nil {
			c.Check()
			start = c.Start()
		}
		answer(t, file, p, must(routing.Repair(p, start)))
	})
}
