package kafka_test

import (
	"context"
	"errors"
	"maps"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

func TestBookmarksAreSetFromOutsideOnlyWhileAGroupIsEmpty(t *testing.T) {
	each(t, 2, func(t *testing.T, b bench) {
		first, second := kafka.Partition{Topic: b.Topics.Plans}, kafka.Partition{Topic: b.Topics.Plans, Number: 1}
		expect := func(want map[kafka.Partition]kafka.Bookmark) {
			t.Helper()
			if got, err := b.Bookmarks(b.ctx, "readers", []kafka.Partition{first, second}); err != nil || !maps.Equal(got, want) {
				t.Errorf("got %.100v (%v), want %v", got, err, want)
			}
		}
		expect(nil)
		begun := map[kafka.Partition]kafka.Bookmark{first: {Note: "née"}}
		must(t, b.SetBookmarks(b.ctx, "readers", begun))
		expect(begun)

		var held kafka.Share
		member, leave := context.WithCancel(b.ctx)
		must(t, b.Consume(member, "readers", []string{b.Topics.Plans}, func(ctx context.Context, shares []kafka.Share) error {
			defer leave()
			if err := b.SetBookmarks(ctx, "readers", begun); !errors.Is(err, kafka.ErrNotHolder) {
				t.Errorf("an outsider's commit: %v", err)
			}
			held = shares[0]
			notes := []string{"short", strings.Repeat("long", 2000)}
			for _, share := range shares {
				if err := share.SetBookmark(ctx, kafka.Bookmark{Next: 7, Note: notes[share.Partition]}); err != nil {
					t.Error(err)
				}
			}
			return nil
		}))
		if err := held.SetBookmark(b.ctx, kafka.Bookmark{Next: 9}); !errors.Is(err, kafka.ErrNotHolder) {
			t.Errorf("a former member's commit: %v", err)
		}
		expect(map[kafka.Partition]kafka.Bookmark{first: {Next: 7, Note: "short"}, second: {Next: 7}})
	})
}
