package client

import (
	"bufio"
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

// seedRecords returns a first plan, and the update that follows it in two parts.
func seedRecords(f *testing.F) (plan []byte, parts [2][]byte) {
	now := time.Date(2026, time.March, 2, 8, 0, 0, 0, time.UTC)
	first := model.Plan{Region: "r", Version: 1, Now: now, Unassigned: []model.Unassigned{{Order: "a"}}}
	second := model.Plan{Region: "r", Version: 2, Now: now, Routes: []model.Route{{Trips: []model.Trip{{Stops: []model.Stop{{Order: "a", Meta: "[1.50]"}}}}}}}
	first.Hash, _ = first.ComputeHash()
	second.Hash, _ = second.ComputeHash()
	head := model.Update{Kind: model.Dispatch, Region: "r", Epoch: 1, Version: 2, Parts: 2, Hash: second.Hash, PreviousHash: first.Hash, Now: now}
	one, two := head, head
	one.Part, one.Routes, two.Part, two.Resolved = 1, second.Routes, 2, []model.ID{"a"}
	plan, _ = json.Marshal(first)
	parts[0], _ = json.Marshal(one)
	parts[1], _ = json.Marshal(two)

	replica := NewReplica("r")
	_, _ = replica.Reset(plan)
	_, _ = replica.Apply(parts[0])
	if version, err := replica.Apply(parts[1]); version == nil {
		f.Fatalf("the seeds lead to no second version: %v", err)
	}
	return plan, parts
}

// expectSound requires that a version is a whole plan that any other subscriber would take.
func expectSound(t *testing.T, version *Version) {
	t.Helper()
	text, _ := version.JSON()
	if again, err := NewReplica("r").Reset(text); err != nil || again.Plan.Hash != version.Plan.Hash {
		t.Fatalf("%s is not taken again: %v", text, err)
	}
}

// FuzzReplica requires that a record either gives the next version, or leaves the plan as it was.
func FuzzReplica(f *testing.F) {
	plan, parts := seedRecords(f)
	f.Add(parts[0], parts[1])
	f.Add(parts[1], []byte(`{"kind":"dispatch","region":"r","epoch":1,"version":2,"part":1,"parts":9007199254740991}`))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		replica := NewReplica("r")
		if _, err := replica.Reset(plan); err != nil {
			t.Fatal(err)
		}
		for _, record := range [][]byte{first, second} {
			held := replica.plan
			switch version, err := replica.Apply(record); {
			case version == nil && replica.plan != held:
				t.Fatalf("the plan changed without a version (%v)", err)
			case version != nil && (err != nil || version.Plan.Version != held.version+1):
				t.Fatalf("version %d follows %d (%v)", version.Plan.Version, held.version, err)
			case version != nil:
				expectSound(t, version)
			}
		}
	})
}

// FuzzStream requires that no stream makes a follower yield a plan that does not match its hash.
func FuzzStream(f *testing.F) {
	plan, parts := seedRecords(f)
	f.Add(fmt.Appendf(nil, ": hello\r\n\r\nevent: plan\nid: 1\ndata: %s\n\nevent:update\ndata:%s\n\nevent: update\nid: 2\ndata: %s\n\n", plan, parts[0], parts[1]))
	f.Add([]byte("event: plan\ndata: {\ndata: \"version\":1}\n\nevent: update\nid: x\ndata: null\n\ndata"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		follower, reader := follower{region: "r"}, bufio.NewReader(bytes.NewReader(stream))
		follower.startOver()
		for message, err := readMessage(reader); err == nil; message, err = readMessage(reader) {
			if version, _ := follower.take(message); version != nil {
				expectSound(t, version)
			}
		}
	})
}
