package planner

import (
	"slices"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

func TestARegionIsImprovedByItsMethodOrWarnedOnce(t *testing.T) {
	each(t, 1, func(b *bench) {
		stop := b.start()
		for region, want := range map[string]model.Method{"taken": model.Tabu, "refused": ""} {
			setup := fleet()
			setup[0] = model.Settings{Clock: model.ManualClock, Method: model.Tabu, MoveCost: new(model.Money(0))}
			if van, _ := setup[3].(model.Vehicle); want == "" {
				van.MaxStops = new(8)
				setup[3] = van
			}
			b.send(region, setup...)
			for batch := range 2 { // the second is inserted order by order, which leaves much to gain
				b.send(region, orders(batch*20, 20, "")...)
			}
			b.until("a round has improved "+region, func() bool {
				return slices.ContainsFunc(b.check(region, 40), func(u model.Update) bool {
					return u.Recipe.Steps[0].Kind == model.Round && u.Recipe.Steps[0].Method == want
				})
			})
		}
		stop()
		if logs := b.logs.text.String(); strings.Count(logs, "stands in") != 1 || !strings.Contains(logs, "max_stops") {
			b.Error("want one warning of max_stops")
		}
	})
}
