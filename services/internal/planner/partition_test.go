package planner

import (
	"testing"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

func TestTheCommitStopsAtTheFirstRecordWithoutACheckpoint(t *testing.T) {
	feedOf := func(covered, floor, last int64) *feed {
		f := &feed{floor: floor, last: last}
		f.covered.Store(covered)
		return f
	}
	for name, c := range map[string]struct {
		feed *feed
		want int64
	}{
		"all covered":                {feedOf(80, 70, 80), 100},
		"partly covered":             {feedOf(75, 70, 80), 76},
		"woken after a long silence": {feedOf(5, 70, 80), 70},
	} {
		share := &kafka.Share{From: 10, Commit: func(int64) error { return nil }}
		p := &partition{share: share, next: 100, feeds: map[string]*feed{"a": c.feed, "idle": feedOf(2, 0, -1)}}
		if p.commit(); share.From != c.want {
			t.Errorf("%s: committed %d, want %d", name, share.From, c.want)
		}
	}
}
