package kafka_test

import (
	"context"
	"testing"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

func TestAGroupHasMembersOnlyWhileSomeoneConsumes(t *testing.T) {
	each(t, 1, func(t *testing.T, b bench) {
		want := func(when, group string, want bool) {
			t.Helper()
			if got, err := b.HasMembers(b.ctx, group); got != want || err != nil {
				t.Errorf("%s: got %v, %v", when, got, err)
			}
		}
		want("before the group exists", "planner", false)
		ctx, leave := context.WithCancel(b.ctx)
		defer leave()
		must(t, b.another().Consume(ctx, "planner", []string{b.Topics.Log}, func(context.Context, []kafka.Share) error {
			want("with a member", "planner", true)
			want("of another group", "ingest", false)
			leave()
			return nil
		}))
		want("after it has left", "planner", false)
	})
}
