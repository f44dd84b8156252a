package timetable

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

const minute = model.Time(model.Minute)

// earliestReturn goes through one trip minute by minute, and tries the break at each minute of it.
func earliestReturn(calls []Call, rest model.Rest) model.Time {
	within := func(windows []model.Period, t model.Time) bool {
		return slices.ContainsFunc(windows, func(w model.Period) bool { return w.Start <= t && t <= w.End })
	}
	best := model.Never
	for restAt := model.Time(0); restAt < 600*minute; restAt += minute {
		now, rested, ok := model.Time(0), false, within(rest.Windows, restAt)
		pause := func() {
			if now == restAt && !rested {
				now, rested = now.Add(rest.Duration), true
			}
		}
		for _, call := range calls[1:] {
			for left := call.Leg.Duration; left > 0; left -= model.Minute {
				pause()
				now += minute
			}
			if call.Kind == Home {
				break
			}
			// Service must not run into the break.
			for pause(); ok && (!within(call.Windows, now) || !rested && now.Add(call.Service) > restAt); pause() {
				now, ok = now+minute, now < 700*minute
			}
			now = now.Add(call.Service)
		}
		if ok {
			best = min(best, now)
		}
	}
	return best
}

func TestAScheduleIsFoundWheneverThereIsOne(t *testing.T) {
	draw, feasible := rand.New(rand.NewPCG(1, 1)), 0
	minutes := func(most int) model.Duration { return model.Duration(draw.IntN(most)) * model.Minute }
	windows := func(from model.Time) []model.Period {
		first := from.Add(minutes(60))
		second := first.Add(model.Hour + minutes(60))
		return []model.Period{{Start: first, End: first.Add(minutes(50))}, {Start: second, End: second.Add(minutes(50))}}[:1+draw.IntN(2)]
	}
	const cases = 400
	for i := range cases {
		calls := []Call{{Kind: Leave}}
		for stop := range model.Time(4) {
			calls = append(calls, Call{Leg: model.Leg{Duration: minutes(50)}, Site: &Site{Windows: windows(stop * 50 * minute), Service: minutes(25)}})
		}
		calls = append(calls, Call{Kind: Home, Leg: model.Leg{Duration: minutes(50)}})
		rest := model.Rest{Duration: 10*model.Minute + minutes(40), Windows: windows(80 * minute)}
		terms := Terms{Kind: new(model.Vehicle{}.WithDefaults()), ShiftEnd: model.Never, Deadline: earliestReturn(calls, rest), Rests: []model.Rest{rest}}
		if _, ok := terms.Schedule(calls, true); ok != (terms.Deadline < model.Never) {
			t.Fatalf("case %d: found a schedule: %v; the earliest return is at minute %d", i, ok, terms.Deadline/minute)
		} else if !ok {
			continue
		}
		feasible, terms.Deadline = feasible+1, terms.Deadline-1
		if _, ok := terms.Schedule(calls, true); ok {
			t.Fatalf("case %d: a schedule ends before minute %d, which none can", i, (terms.Deadline+1)/minute)
		}
	}
	if feasible < cases/10 || feasible > cases*9/10 {
		t.Errorf("%d of %d cases were feasible, which proves little", feasible, cases)
	}
}
