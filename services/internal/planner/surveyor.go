package planner

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/cenkalti/backoff/v4"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/osrm"
)

// surveyor has OSRM measure what a region lacks, in the background and by way of the log.
type surveyor struct {
	survey   osrm.Survey
	done     chan surveyed // nil unless it is measuring
	cancel   context.CancelFunc
	loggedTo int64     // the offset of its last measurement
	last     string    // describes the gaps that it last filled
	since    time.Time // when repairs began to wait for it
	pauses   backoff.BackOff
	retryAt  time.Time // zero unless its last attempt failed
}

type surveyed struct {
	loggedTo int64
	err      error
}

// surveyWait is how long a repair waits for measurements. Without any wait, each new order would be
// published as unassigned first.
const surveyWait = time.Second

func newSurveyor() surveyor {
	return surveyor{loggedTo: -1, pauses: backoff.NewExponentialBackOff(backoff.WithMaxInterval(15*time.Second), backoff.WithMaxElapsedTime(0))}
}

func (s *surveyor) stop() {
	if s.done != nil {
		s.cancel()
		<-s.done
	}
}

// survey starts to measure if there is need, and reports whether a repair should wait for that.
func (o *owner) survey(ctx context.Context) (wait bool) {
	s := &o.surveyor
	busy := func() bool { return s.done != nil || o.region.Offset() < s.loggedTo }
	if !busy() && !time.Now().Before(s.retryAt) {
		var gaps []osrm.Gap
		if p := o.region.OnRoads(); p != nil {
			gaps = s.survey.Gaps(p)
		}
		o.startSurvey(ctx, gaps)
	}
	if !busy() || !s.retryAt.IsZero() {
		s.since = time.Time{}
		return false
	}
	if s.since.IsZero() {
		s.since = time.Now()
		time.AfterFunc(surveyWait, o.feed.signal)
	}
	return time.Since(s.since) < surveyWait
}

var errNoRoom = errors.New("the region's travel table has no room for them; see the rejected topic")

func (o *owner) startSurvey(ctx context.Context, gaps []osrm.Gap) {
	s := &o.surveyor
	if len(gaps) == 0 {
		s.last, s.retryAt = "", time.Time{}
		s.pauses.Reset()
		return
	}
	first, final := gaps[0], gaps[len(gaps)-1]
	described := fmt.Sprint(len(gaps), first.From[0], first.To[0], len(first.From), len(first.To), final.From[0], len(final.From), len(final.To))
	if described == s.last {
		const rest = 10 * time.Minute // since each attempt adds to the log
		o.pauseSurvey(errNoRoom, rest)
		return
	}
	done := make(chan surveyed, 1)
	ctx, s.cancel = context.WithCancel(ctx)
	s.done, s.last = done, described
	go func() {
		result := surveyed{loggedTo: -1}
		result.err = guarded(func() error {
			return o.Roads.Measure(ctx, gaps, func(measured []model.Measurement) (err error) {
				events := make([]event.Event, len(measured))
				for i, m := range measured {
					events[i] = event.New(o.name, dispatch.SourceOSRM, model.ID(rand.Text()), m)
				}
				result.loggedTo, err = o.logOwn(ctx, event.Origin{Via: event.ViaOSRM, Received: model.TimeOf(time.Now())}, events...)
				return err
			})
		})
		done <- result
	}()
}

func (o *owner) endSurvey(result surveyed) {
	s := &o.surveyor
	s.cancel()
	s.done, s.loggedTo, s.retryAt = nil, max(s.loggedTo, result.loggedTo), time.Time{}
	if result.err != nil {
		o.pauseSurvey(result.err, s.pauses.NextBackOff())
	}
	o.feed.signal()
}

func (o *owner) pauseSurvey(cause error, pause time.Duration) {
	o.log.Warn("new places stay unmeasured, and their orders unassigned", "cause", cause, "retry_in", pause.Round(time.Millisecond))
	o.surveyor.last, o.surveyor.retryAt = "", time.Now().Add(pause)
	time.AfterFunc(pause, o.feed.signal)
}
