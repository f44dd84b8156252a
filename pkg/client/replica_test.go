package client_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/model"
)

// drawTopic returns a history as Kafka may hold it: in parts, with retried writes, with the
// records of others, and with owners that die between two parts and then write on as zombies.
func drawTopic(t *rapid.T, h history) (records [][]byte) {
	epoch := int64(1)
	chance := func(what string) bool { return rapid.IntRange(0, 2).Draw(t, what) == 2 }
	for _, update := range h.updates {
		if chance("handover") {
			doomed := inParts(difference(model.Plan{}, drawPlan(t, update.Version)), epoch, 3)
			for i := range doomed {
				doomed[i] = bytes.Replace(doomed[i], []byte(`"previous_hash":"`), []byte(`"previous_hash":"`+update.PreviousHash), 1)
			}
			written := rapid.IntRange(0, 2).Draw(t, "written")
			epoch++
			claim := fmt.Appendf(nil, `{"kind":"claim","region":"north","epoch":%d}`, epoch)
			records = slices.Concat(records, doomed[:written], [][]byte{claim}, doomed[written:])
		}
		for _, part := range inParts(update, epoch, rapid.IntRange(1, 4).Draw(t, "parts")) {
			records = append(records, part)
			if chance("retry") {
				records = append(records, records[max(len(records)-rapid.IntRange(1, 3).Draw(t, "batch"), 0):]...)
			}
			if chance("others") {
				records = append(records,
					[]byte(`{"kind":"dispatch","region":"south","epoch":99,"version":99}`),
					fmt.Appendf(nil, `{"kind":"fleet","region":"north","epoch":%d,"version":"x","routes":7}`, epoch))
			}
		}
	}
	return records
}

func TestAReplicaYieldsEveryVersionOnceWhateverTheTopicHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := histories.Draw(t, "history")
		replica := client.NewReplica("north")
		start := rapid.IntRange(0, 2).Draw(t, "start")
		if start > 0 {
			must(replica.Reset(text(h.plans[start-1])))
		}
		var versions []*client.Version
		for _, record := range drawTopic(t, h) {
			if version := must(replica.Apply(record)); version != nil {
				versions = append(versions, version)
			}
		}
		if len(versions) != len(h.plans)-start {
			t.Fatalf("got %d versions, want %d", len(versions), len(h.plans)-start)
		}
		// They are compared only now, to show that later versions leave earlier ones alone.
		for i, version := range versions {
			var shown model.Plan
			if err := json.Unmarshal(must(version.JSON()), &shown); err != nil {
				t.Fatal(err)
			}
			if want := text(h.plans[start+i]); !bytes.Equal(text(version.Plan), want) || !bytes.Equal(text(shown), want) {
				t.Fatalf("got\n%s\nshown as\n%s\nwant\n%s", text(version.Plan), text(shown), want)
			}
			want := h.updates[start+i]
			if want.Epoch = version.Update.Epoch; !bytes.Equal(text(version.Update), text(want)) {
				t.Fatalf("the parts add up to\n%s\nwant\n%s", text(version.Update), text(want))
			}
		}
	})
}

func TestAFaultyUpdateIsReportedAndChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := histories.Draw(t, "history")
		replica := client.NewReplica("north")
		must(replica.Apply(text(h.updates[0])))

		altered, forked, misnumbered := h.updates[1], h.updates[1], h.updates[1]
		altered.Cost.Total++
		forked.PreviousHash = h.plans[2].Hash
		misnumbered.Part = 2
		for _, c := range []struct {
			record []byte
			want   error
		}{
			{text(h.updates[2]), client.ErrGap},
			{text(altered), client.ErrHashMismatch},
			{text(forked), client.ErrHashMismatch},
			{text(misnumbered), nil},
			{[]byte("{"), nil},
		} {
			if version, err := replica.Apply(c.record); version != nil || err == nil || c.want != nil && !errors.Is(err, c.want) {
				t.Fatalf("got %v and %v, want %v", version, err, c.want)
			}
		}
		if version := must(replica.Apply(text(h.updates[1]))); version.Plan.Hash != h.plans[1].Hash {
			t.Fatal("the true update no longer applies")
		}
	})
}

func TestAWholePlanIsChecked(t *testing.T) {
	plan := histories.Example(1).plans[0]
	if _, err := client.NewReplica("south").Reset(text(plan)); err == nil {
		t.Error("the plan of another region was taken")
	}
	plan.Version++
	if _, err := client.NewReplica("north").Reset(text(plan)); !errors.Is(err, client.ErrHashMismatch) {
		t.Errorf("got %v for an altered plan", err)
	}
	for _, junk := range []string{"", "null", "{}", `{"version":1,"routes":[null]}`} {
		if _, err := client.NewReplica("north").Reset([]byte(junk)); err == nil {
			t.Errorf("%q was taken for a plan", junk)
		}
	}
}

func TestFieldsOfLaterReleasesAreHashedAndKept(t *testing.T) {
	const content = `"region": "north", "version": 1, "now": "2026-03-02T08:00:00Z",
		"cost": {"total": 1.50, "tolls": 1e2},
		"routes": [{"vehicle": "van", "shift_start": "2026-03-02T07:00:00Z", "trips": [], "driver": {"b": 1, "a": "\u00e9"}}],
		"unassigned": [{"order": "o", "since": 12345678901234567890}], "violations": [{"rule": "new", "by_s": 4}]`
	canonical := jsontext.Value("{" + content + "}")
	if err := canonical.Canonicalize(); err != nil {
		t.Fatal(err)
	}
	hashed := fmt.Sprintf(`{%s, "hash": "%x"`, content, sha256.Sum256(canonical))

	whole := must(client.NewReplica("north").Reset([]byte(hashed + "}")))
	updated := must(client.NewReplica("north").Apply([]byte(hashed + `, "kind": "dispatch", "part": 1, "parts": 1, "mood": "new"}`)))
	for _, version := range []*client.Version{whole, updated} {
		shown := string(must(version.JSON()))
		for _, part := range []string{`"tolls":1e2`, `"driver":{"b":1`, `"since":12345678901234567890`, `"by_s":4`} {
			if !strings.Contains(shown, part) || strings.Contains(shown, "\n") {
				t.Errorf("%s is not one line with %s", shown, part)
			}
		}
	}
}
