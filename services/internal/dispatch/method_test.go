package dispatch

import (
	"errors"
	"testing"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/services/internal/state"
)

func (r *rig) lastMethod() model.Method { return r.updates[len(r.updates)-1].Recipe.Steps[0].Method }

func TestARegionsMethodImprovesOnlyWhatIsFree(t *testing.T) {
	r := newDay(t, `,"method":"tabu","move_cost":0`, manyVans)
	r.scatter(0, 40)
	gone := r.region.Plan().Routes[0]
	departure := event.Departure{Vehicle: gone.Vehicle}
	for _, stop := range gone.Trips[0].Stops {
		departure.Load = append(departure.Load, event.Item{Order: stop.Order})
	}
	r.send(event.VehicleDeparted, string(state.Encode(departure)))
	before := r.region.Plan()
	r.improve(200_000)
	after := r.region.Plan()
	if after.Cost.Total >= before.Cost.Total || r.lastMethod() != model.Tabu || !sameRoute(after.Routes[0], before.Routes[0]) {
		t.Errorf("%q went from %v to %v, with the first route %+v", r.lastMethod(), before.Cost.Total, after.Cost.Total, after.Routes[0])
	}
	if r.improve(1); r.region.Plan() != after {
		t.Errorf("a poorer plan of %v has replaced one of %v", r.region.Plan().Cost.Total, after.Cost.Total)
	}
}

func TestTheSearchStandsInForAMethodThatCannotRun(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("WAYBILL_SOLVER", "")
	for method, c := range map[string]struct {
		vans string
		want error
	}{"fill": {`,"max_stops":9`, routing.ErrRefused}, "exact": {"", routing.ErrNoSolver}} {
		r := newDay(t, `,"method":"`+method+`"`, manyVans+c.vans)
		r.scatter(0, 40)
		result, err := r.region.NextRound(5000, 1).Run(t.Context(), nil)
		must(t, err)
		effects, err := r.region.Adopt(result)
		if must(t, err); !errors.Is(result.Refusal, c.want) || effects.Update == nil || effects.Update.Recipe.Steps[0].Method != "" {
			t.Errorf("%s: got %v and the update %+v", method, result.Refusal, effects.Update)
		}
	}
}

func TestARoundOfAMethodThatIsNoLongerNamedIsDropped(t *testing.T) {
	r := newDay(t, `,"method":"tabu","move_cost":0`, manyVans)
	r.scatter(0, 40)
	round := r.region.NextRound(200_000, 1)
	r.send(event.RegionConfigured, `{"clock":"manual","travel":{"speed_kph":60},"move_cost":0}`)
	before := r.region.Plan()
	if r.finish(round); r.region.Plan() != before {
		t.Errorf("a round by %q was adopted", r.lastMethod())
	}
}
