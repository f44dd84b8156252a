package gateway

import (
	"bytes"
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// sharedViews lets the readers of a region share what is read of its plan and its updates.
//
// Otherwise a crowd of subscribers would each have Redis copy out the whole plan, ahead of the
// planner's writes, and each slow one would hold a copy in memory.
type sharedViews struct {
	Views

	mu      sync.Mutex
	regions map[string]*readings // that are in use
}

type readings struct {
	users   int
	plan    relay[shownPlan]
	updates relay[shownUpdates]
}

type shownPlan struct {
	text    []byte
	version int64
}

type shownUpdates struct {
	after int64
	texts [][]byte
	kept  bool
}

// use returns a region's readings, which last until their last user is done.
func (v *sharedViews) use(region string) (r *readings, done func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if r = v.regions[region]; r == nil {
		r = &readings{plan: relay[shownPlan]{baton: make(chan struct{}, 1)}, updates: relay[shownUpdates]{baton: make(chan struct{}, 1)}}
		v.regions[region] = r
	}
	r.users++
	return r, func() {
		v.mu.Lock()
		defer v.mu.Unlock()
		if r.users--; r.users == 0 {
			delete(v.regions, region)
		}
	}
}

func (v *sharedViews) Plan(ctx context.Context, region string) ([]byte, int64, error) {
	r, done := v.use(region)
	defer done()
	plan, err := r.plan.read(ctx, func(shownPlan) bool { return true }, func(last shownPlan) (shownPlan, error) {
		text, version, err := v.Views.Plan(ctx, region)
		if text != nil && bytes.Equal(text, last.text) {
			text = last.text
		} else if text != nil {
			_, done := v.use(region)
			time.AfterFunc(writeWait, done) // for as long as a slow reader may hold this copy
		}
		return shownPlan{text, version}, err
	})
	return plan.text, plan.version, err
}

func (v *sharedViews) Updates(ctx context.Context, region string, after int64) ([][]byte, bool, error) {
	r, done := v.use(region)
	defer done()
	covers := func(u shownUpdates) bool {
		return after == u.after || u.kept && after > u.after && after-u.after <= int64(len(u.texts))
	}
	updates, err := r.updates.read(ctx, covers, func(shownUpdates) (shownUpdates, error) {
		texts, kept, err := v.Views.Updates(ctx, region, after)
		return shownUpdates{after, texts, kept}, err
	})
	if err != nil || !updates.kept {
		return nil, false, err
	}
	return updates.texts[after-updates.after:], true, nil
}

// A relay makes one read at a time, and hands its outcome to all who were waiting when it began.
// Those who came later get the next one, or they could miss the change that they were told of.
type relay[T any] struct {
	begun atomic.Uint64
	baton chan struct{} // its holder alone touches the rest

	ended uint64 // which read the outcome is of
	value T
	err   error
}

func (r *relay[T]) read(ctx context.Context, suits func(T) bool, fetch func(last T) (T, error)) (value T, err error) {
	before := r.begun.Load()
	select {
	case r.baton <- struct{}{}:
		defer func() { <-r.baton }()
	case <-ctx.Done():
		return value, ctx.Err()
	}
	if r.ended > before && suits(r.value) {
		return r.value, r.err
	}
	number := r.begun.Add(1)
	if value, err = fetch(r.value); ctx.Err() == nil { // that one reader has left is nothing to the others
		r.ended, r.value, r.err = number, value, err
	}
	return value, err
}
