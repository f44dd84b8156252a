package audit

import (
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/internal/solvertest"
	"github.com/waybill-planner/waybill/pkg/model"
)

func TestAMethodsRoundIsRecomputedUnlessASolverHadAPart(t *testing.T) {
	solvertest.UseHiGHS(t)
	for _, method := range model.Methods()[1:] {
		s := crossedTown()
		s.say(`region.configured {"clock": "manual", "timezone": "Europe/Paris", "travel": {"speed_kph": 60}, "move_cost": 0, "method": "` + string(method) + `"}`)
		s.adopt(s.region.NextRound(500, 7))
		if last := updateIn(s.plans[len(s.plans)-1].Value); last.Recipe.Steps[0].Method != method || last.Cost.Total != 44*model.Coin || s.region.Plan().Bound != nil {
			t.Fatalf("%s: the last version costs %v, with the recipe %+v", method, last.Cost.Total, last.Recipe)
		}
		if !method.NeedsSolver() {
			agreed(t, s.history())
			continue
		}
		r := replayOf(t, s.history(), Options{Recompute: true})
		if r.Err() != nil || r.BySolver != 1 || r.Verified != r.Versions || r.Recomputed.Count != r.Versions.Count-1 || !strings.Contains(tableOf(r), "By a solver") {
			t.Errorf("%s: %v\n%s", method, r.Err(), tableOf(r))
		}
	}
}

func TestAForgedRecipeCannotHideBehindASolver(t *testing.T) {
	s := crossedTown()
	s.adopt(s.region.NextRound(500, 7))
	plans := edited(s.plans, len(s.plans)-1, func(u *model.Update) { u.Recipe.Steps[0].Method = model.Exact })
	if report := replayOf(t, FromRecords(region, partition, s.log, plans), Options{}); len(report.Findings) != 1 || report.Findings[0].Kind != Recipe {
		t.Errorf("got %v", report.Err())
	}
}
