package gateway

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// slowViews take a second to answer with the version that was current when they were asked.
type slowViews struct {
	Views
	version, reads atomic.Int64
}

func (v *slowViews) look(ctx context.Context) (int64, error) {
	v.reads.Add(1)
	version := v.version.Load()
	select {
	case <-time.After(time.Second):
		return version, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

func (v *slowViews) Plan(ctx context.Context, _ string) ([]byte, int64, error) {
	version, err := v.look(ctx)
	return fmt.Append(nil, "plan ", version), version, err
}

func (v *slowViews) Updates(ctx context.Context, _ string, after int64) (updates [][]byte, kept bool, err error) {
	version, err := v.look(ctx)
	if after > version || after < version-3 {
		return nil, false, err
	}
	for after++; after <= version; after++ {
		updates = append(updates, fmt.Append(nil, after))
	}
	return updates, true, err
}

func sharing(version int64) (*slowViews, Views) {
	source := &slowViews{}
	source.version.Store(version)
	return source, newGateway(Config{Views: source}).Views
}

// later begins a call, and returns once that waits.
func later[T any](call func() T) <-chan T {
	outcome := make(chan T, 1)
	go func() { outcome <- call() }()
	synctest.Wait()
	return outcome
}

func askPlan(ctx context.Context, views Views, region string) <-chan []byte {
	return later(func() []byte {
		plan, _, err := views.Plan(ctx, region)
		if err != nil {
			return []byte(err.Error())
		}
		return plan
	})
}

func TestACrowdSharesOneReadAndOneCopyOfTheNewestPlan(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, views := sharing(1)
		askPlan(t.Context(), views, "north")
		source.version.Store(2)
		var crowd []<-chan []byte
		for range 100 {
			crowd = append(crowd, askPlan(t.Context(), views, "north"))
		}
		time.Sleep(30 * time.Second)
		latecomer := <-askPlan(t.Context(), views, "north")
		for i, answer := range crowd {
			if plan := <-answer; string(plan) != "plan 2" || &plan[0] != &latecomer[0] {
				t.Fatalf("reader %d got %q, or a copy of its own", i, plan)
			}
		}
		if reads := source.reads.Load(); reads != 3 {
			t.Errorf("%d reads", reads)
		}
		time.Sleep(writeWait)
		shared := views.(*sharedViews)
		shared.mu.Lock()
		defer shared.mu.Unlock()
		if left := len(shared.regions); left > 0 {
			t.Errorf("the plans of %d regions are still held", left)
		}
	})
}

func TestAReaderThatLeavesTakesNothingFromTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, views := sharing(1)
		brief, cancel := context.WithTimeout(t.Context(), 1500*time.Millisecond)
		defer cancel()
		askPlan(t.Context(), views, "north")
		askPlan(brief, views, "north")
		if plan := <-askPlan(t.Context(), views, "north"); string(plan) != "plan 1" {
			t.Errorf("got %q", plan)
		}
	})
}

func TestSharedUpdatesBeginWhereEachSubscriberStands(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, views := sharing(10)
		subscribers := []struct {
			after int64
			want  string
		}{
			{10, "[] true"}, // the others queue up behind this one
			{8, "[9 10] true"}, {8, "[9 10] true"}, {9, "[10] true"}, {10, "[] true"},
			{11, "[] false"},
			{2, "[] false"}, {2, "[] false"},
			{7, "[8 9 10] true"},
		}
		var answers []<-chan string
		for _, s := range subscribers {
			answers = append(answers, later(func() string {
				updates, kept, _ := views.Updates(t.Context(), "north", s.after)
				return fmt.Sprintf("%s %v", updates, kept)
			}))
		}
		for i, s := range subscribers {
			if got := <-answers[i]; got != s.want {
				t.Errorf("after %d: got %s, want %s", s.after, got, s.want)
			}
		}
		if reads := source.reads.Load(); reads != 5 {
			t.Errorf("%d reads", reads)
		}
	})
}
