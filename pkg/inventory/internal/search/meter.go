package search

import (
	"context"
	"time"
)

// Work is counted in turns of an inner loop.
const (
	perStep = 6000
	slice   = 300_000    // about a millisecond
	grace   = 20 * slice // is worked whatever the context says, to have a first plan
)

// meter counts work, yields after each slice of it, and knows how much of the budget is spent.
type meter struct {
	ctx          context.Context
	budget       Options
	began        time.Time
	span         time.Duration
	work, paused int64
	opening      int64   // the work before the first step
	elapsed      float64 // the share of the time
	stopped      bool
}

// newMeter leaves time to word and verify a plan with so many stocks.
func newMeter(ctx context.Context, o Options, stocks int) *meter {
	m := &meter{ctx: ctx, budget: o, began: time.Now()}
	if deadline, ok := ctx.Deadline(); ok {
		all := deadline.Sub(m.began)
		m.span = max(all-min(all/100+time.Duration(stocks)*5*time.Microsecond, all/3), 1)
	}
	return m
}

// spend reports whether work may go on.
func (m *meter) spend(turns int) bool {
	if m.work += int64(turns); m.work >= m.paused+slice {
		m.pause()
	}
	return !m.stopped
}

func (m *meter) pause() {
	if m.paused = m.work; m.budget.Yield != nil {
		m.budget.Yield()
	}
	if m.span > 0 {
		m.elapsed = float64(time.Since(m.began)) / float64(m.span)
	}
	m.stopped = m.work >= grace && (m.ctx.Err() != nil || m.elapsed >= 1 && m.budget.Steps == 0)
}

// spent returns the share of the budget that is. With steps, the clock has no say in it.
func (m *meter) spent() float64 {
	switch {
	case m.stopped:
		return 1
	case m.budget.Steps > 0:
		return float64(m.work-m.opening) / perStep / float64(m.budget.Steps)
	default:
		return m.elapsed
	}
}
