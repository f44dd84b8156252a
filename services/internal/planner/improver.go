package planner

import (
	"context"
	"errors"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
)

// improver runs a region's rounds, one at a time.
type improver struct {
	pace   pace
	rounds uint64             // started so far; also the seed
	done   chan outcome       // nil unless a round is running
	cancel context.CancelFunc // of that round
	warned bool               // that the region's method refuses its problem
}

type outcome struct {
	result dispatch.Result
	err    error
}

func (i *improver) stir(orders int) {
	if i.pace.stir(orders) && i.done != nil {
		i.cancel()
	}
}

func (i *improver) wait() {
	if i.done != nil {
		<-i.done
	}
}

// improve starts a round, unless one is running or the region is at rest.
func (o *owner) improve(ctx context.Context) {
	i := &o.improver
	if i.done != nil || i.pace.resting || !o.showing {
		return
	}
	i.rounds++
	round := o.region.NextRound(i.pace.steps(), i.rounds)
	if round == nil {
		i.pace.rest()
		return
	}
	i.pace.begin(round.Orders())
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan outcome, 1)
	i.done, i.cancel = done, cancel
	go func() {
		defer cancel()
		var out outcome
		out.err = guarded(func() error {
			return o.inBackground(ctx, func(yield func()) (err error) {
				out.result, err = round.Run(ctx, yield)
				return err
			})
		})
		done <- out
	}()
}

func (o *owner) adopt(ctx context.Context, outcome outcome) error {
	o.improver.done = nil
	if errors.Is(outcome.err, context.Canceled) {
		o.improver.pace.restart()
		return nil
	}
	before := o.region.Plan()
	effects, err := o.region.Adopt(outcome.result)
	if err = errors.Join(outcome.err, err); err != nil {
		o.log.Error("a round of search came to nothing", "cause", err)
	}
	refusal := outcome.result.Refusal
	if refusal != nil && !o.improver.warned {
		o.log.Warn("the default search stands in for the region's method", "cause", refusal)
	}
	o.improver.warned = refusal != nil
	if pace := &o.improver.pace; outcome.result.Proved && pace.stirred == 0 {
		pace.rest()
	} else {
		pace.end(gained(before, o.region.Plan()))
	}
	return o.carryOut(ctx, effects)
}

// gained reports whether a round was worth another: it saved a two-thousandth, or paid for
// something that ranks above cost.
func gained(before, after *model.Plan) bool {
	saving := before.Cost.Total - after.Cost.Total
	return len(after.Unassigned) != len(before.Unassigned) || saving < 0 || saving > before.Cost.Total/2000
}
