package planner

import (
	"context"
	"sync"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
)

// leveller runs the levels above dispatch in the background, each one job at a time.
type leveller struct {
	done    chan levelled // has room for all levels
	running sync.WaitGroup
	due     *time.Timer
	news    int64     // the region's, when the timer was last set
	since   time.Time // when a level became due; zero if none is
}

type levelled struct {
	kind model.Kind
	out  levels.Outcome
	err  error
}

// A level waits for a lull, so that a file of events makes few versions.
const lull, longestLull = 100 * time.Millisecond, 2 * time.Second

func newLeveller() *leveller {
	l := &leveller{done: make(chan levelled, len(levels.Kinds())), due: time.NewTimer(lull)}
	l.due.Stop()
	return l
}

func (o *owner) awaitLull() {
	l, due := o.leveller, false
	for _, kind := range levels.Kinds() {
		due = due || o.region.LevelDue(kind)
	}
	if !due || !o.showing || !l.since.IsZero() && l.news == o.region.News() {
		return
	}
	if l.news = o.region.News(); l.since.IsZero() {
		l.since = time.Now()
	}
	l.due.Reset(min(lull, longestLull-time.Since(l.since)))
}

func (o *owner) startLevels(ctx context.Context) {
	l := o.leveller
	if l.since = (time.Time{}); o.holding {
		return // a level would take the stops that are being assumed for missed; awaitLull comes again
	}
	for _, kind := range levels.Kinds() {
		if !o.region.LevelDue(kind) {
			continue
		}
		job := o.region.NextLevel(kind)
		l.running.Go(func() {
			result := levelled{kind: kind}
			result.err = guarded(func() error {
				return o.inBackground(ctx, func(yield func()) (err error) {
					result.out, err = levels.Next(ctx, job, yield)
					return err
				})
			})
			l.done <- result
		})
	}
}

// adoptLevel publishes a version before it releases anything of it.
func (o *owner) adoptLevel(ctx context.Context, result levelled) (err error) {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if o.region.Overtaken(result.kind) {
		result.out = levels.Outcome{}
	}
	if result.err != nil {
		o.metrics.levelFaults.Inc()
		o.log.Error("a level stays as it is until its next event", "level", result.kind, "cause", result.err)
	}
	if err := o.carryOut(ctx, o.region.AdoptLevel(result.out)); err != nil {
		return err
	}
	releasedTo := int64(-1)
	if releases := result.out.Releases; len(releases) > 0 {
		if releasedTo, err = o.logDecided(ctx, event.ViaLevel, releases); err != nil {
			return err
		}
	}
	return o.carryOut(ctx, o.region.EndLevel(result.kind, releasedTo, result.err))
}
