package model_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// column measures a second from each of many places to two.
func column(places int, to ...model.ID) model.Measurement {
	m := model.Measurement{To: to, Durations: slices.Repeat([][]*model.Duration{{new(model.Second), new(model.Second)}}, places)}
	for i := range places {
		m.From = append(m.From, model.ID(fmt.Sprint(i)))
	}
	return m
}

// With a cell for every pair of places, this table would take 320 GB.
func TestATableHoldsOnlyWhatWasMeasured(t *testing.T) {
	m := column(199_999, "0", "last")
	expect(t, "admitted", model.Table{}.Admits(m), nil)
	table := model.Table{}.With(m)
	expect(t, "measured", leg(measured(table), model.Location{ID: "7"}, model.Location{ID: "last"}).Duration, model.Second)
	expect(t, "not measured", leg(measured(table), model.Location{ID: "7"}, model.Location{ID: "8"}).Road, model.Unknown)

	expect(t, "known places", table.Admits(column(5, "3", "4")), nil)
	expectError(t, table.Admits(column(5, "3", "new")), "to would bring the region's travel table above its limit of 200000 places")
}

func TestATableHasALimitOnProfiles(t *testing.T) {
	var table model.Table
	m := column(1, "a", "b")
	for i := range 32 {
		m.Profile = model.ID(fmt.Sprint(i))
		expect(t, "admitted", table.Admits(m), nil)
		table = table.With(m)
	}
	expect(t, "a known profile", table.Admits(m), nil)
	m.Profile = "bicycle"
	expectError(t, table.Admits(m), "profile would bring the region's travel table above its limit of 32 profiles")
}

func TestATableHasALimitOnLegs(t *testing.T) {
	m := column(20_000)
	m.To = m.From // only the ids are looked at
	expectError(t, model.Table{}.Admits(m), "duration_s would bring the region's travel table above its limit of 250000000 legs")
}
