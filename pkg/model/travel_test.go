package model_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/model"
)

func leg(travel *model.Travel, from, to model.Location) model.Leg {
	return travel.Leg(new(travel.Place(from)), new(travel.Place(to)))
}

func TestEstimatesAgreeWithHaversine(t *testing.T) {
	travel := model.NewTravel(model.TravelSettings{SpeedKph: new(90.0)}, model.Table{})
	rapid.Check(t, func(t *rapid.T) {
		lat, lon := rapid.Float64Range(-90, 90), rapid.Float64Range(-180, 180)
		a, b := model.LatLon(lat.Draw(t, "lat"), lon.Draw(t, "lon")), model.LatLon(lat.Draw(t, "lat"), lon.Draw(t, "lon"))
		const radian = math.Pi / 180
		haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radian/2), 2) }
		h := haversine(*a.Lat-*b.Lat) + math.Cos(*a.Lat*radian)*math.Cos(*b.Lat*radian)*haversine(*a.Lon-*b.Lon)
		metres := 1.3 * 2 * 6_371_008.8 * math.Asin(math.Sqrt(min(h, 1)))

		got := leg(travel, a, b)
		// Half a unit is rounding. The rest is what both formulas lose between antipodes.
		if math.Abs(float64(got.Distance)-metres) > 1.2 || math.Abs(float64(got.Duration/model.Second)-metres/25) > 0.55 {
			t.Errorf("got %+v, want %.1f m in %.1f s", got, metres, metres/25)
		}
		expect(t, "the way back", leg(travel, b, a), got)
	})
}

func TestEstimatesOnAPlane(t *testing.T) {
	origin, usual := model.XY(0, 0), model.NewTravel(model.TravelSettings{}, model.Table{})
	expect(t, "defaults", leg(usual, origin, model.XY(3, -4)), model.Leg{Duration: 450 * model.Second, Distance: 5000})
	winding := model.NewTravel(model.TravelSettings{SpeedKph: new(60.0), Detour: new(2.0)}, model.Table{})
	expect(t, "settings", leg(winding, origin, model.XY(3, -4)), model.Leg{Duration: 10 * model.Minute, Distance: 10_000})
	expect(t, "too far", leg(usual, origin, model.XY(20_000, 0)), model.Leg{Road: model.Closed})
	expect(t, "to the globe", leg(usual, origin, model.LatLon(0, 0)), model.Leg{Road: model.Unknown})
	expect(t, "to a name", leg(usual, origin, model.Location{ID: "a"}), model.Leg{Road: model.Unknown})
}

func TestBenchmarkRounding(t *testing.T) {
	for rounding, want := range map[model.Rounding]int64{model.RoundNearest: 4000, model.RoundTrunc1: 3600, model.RoundNone: 3606} {
		got := leg(model.BenchmarkTravel(rounding), model.XY(1, 1), model.XY(3, 4)) // √13 is 3.60555
		expect(t, string(rounding), got, model.Leg{Duration: model.Duration(want), Distance: model.Distance(want)})
	}
	expect(t, "a tenth that floats miss", leg(model.BenchmarkTravel(model.RoundTrunc1), model.XY(0.1, 0), model.XY(0.3, 0)).Distance, 200)
}

func measured(table model.Table) *model.Travel {
	return model.NewTravel(model.TravelSettings{Source: model.Measured, SpeedKph: new(36.0)}, table)
}

// Every table in a history must go on answering as it did, since a search may still be reading it.
func TestTablesAgreeWithAMap(t *testing.T) {
	var ids []model.ID // enough of them for rows to be sparse
	for letter := range 16 {
		ids = append(ids, model.ID(rune('a'+letter)))
	}
	rapid.Check(t, func(t *rapid.T) {
		tables, maps := []model.Table{{}}, []map[[2]model.ID]model.Leg{{}}
		for range rapid.IntRange(1, 20).Draw(t, "measurements") {
			base := len(tables) - 1 - rapid.IntRange(0, min(len(tables)-1, 2)).Draw(t, "steps back")
			m, legs := drawMeasurement(t, ids)
			expect(t, "validity", m.Validate(), nil)
			for pair, leg := range maps[base] {
				if _, replaced := legs[pair]; !replaced {
					legs[pair] = leg
				}
			}
			tables, maps = append(tables, tables[base].With(m)), append(maps, legs)
		}
		for i, table := range tables {
			for _, from := range ids {
				for _, to := range ids {
					expect(t, string(from+to), leg(measured(table), model.Location{ID: from}, model.Location{ID: to}), lookUp(maps[i], from, to))
				}
			}
		}
	})
}

func drawMeasurement(t *rapid.T, ids []model.ID) (model.Measurement, map[[2]model.ID]model.Leg) {
	some := rapid.SliceOfN(rapid.SampledFrom(ids), 1, 4)
	m, legs := model.Measurement{From: some.Draw(t, "from"), To: some.Draw(t, "to")}, map[[2]model.ID]model.Leg{}
	withDistances := rapid.Bool().Draw(t, "with distances")
	for _, from := range m.From {
		durations, distances := make([]*model.Duration, len(m.To)), make([]*model.Distance, len(m.To))
		for j, to := range m.To {
			leg := model.Leg{Road: model.Closed}
			if seconds := rapid.Int64Range(-1, 3).Draw(t, "seconds"); seconds >= 0 {
				leg = model.Leg{Duration: model.Duration(seconds) * model.Second, Distance: model.Distance(seconds * 10)}
				if withDistances {
					leg.Distance = model.Distance(rapid.Int64Range(0, 2e9).Draw(t, "metres"))
				}
				durations[j], distances[j] = &leg.Duration, &leg.Distance
			}
			legs[[2]model.ID{from, to}] = leg
		}
		if m.Durations = append(m.Durations, durations); withDistances {
			m.Distances = append(m.Distances, distances)
		}
	}
	return m, legs
}

// lookUp adds the one rule that a map lacks: a known place can always be reached from itself.
func lookUp(legs map[[2]model.ID]model.Leg, from, to model.ID) model.Leg {
	leg, given := legs[[2]model.ID{from, to}]
	if !given {
		leg.Road = model.Unknown
	}
	for pair := range legs {
		if from == to && leg.Road != model.Open && (pair[0] == from || pair[1] == from) {
			return model.Leg{}
		}
	}
	return leg
}

func TestADriveThatIsAFactFallsBackOnAnEstimate(t *testing.T) {
	travel := measured(model.Table{}.With(read[model.Measurement](t, `{"from": ["a"], "to": ["b", "c"], "duration_s": [[7, null]]}`)))
	a := travel.Place(read[model.Location](t, `{"id": "a", "x": 0, "y": 0}`))
	for text, want := range map[string]model.Leg{
		`{"id": "b", "x": 1, "y": 0}`: {Duration: 7 * model.Second, Distance: 70},
		`{"id": "c", "x": 1, "y": 0}`: {Duration: 100 * model.Second, Distance: 1000},
		`{"x": 1, "y": 0}`:            {Duration: 100 * model.Second, Distance: 1000},
		`{"id": "c"}`:                 {Road: model.Closed},
		`{"id": "d"}`:                 {Road: model.Unknown},
	} {
		expect(t, text, travel.Driven(&a, new(travel.Place(read[model.Location](t, text)))), want)
	}
}

func TestMeasurementsMustMatchTheirIDs(t *testing.T) {
	for text, want := range map[string]string{
		`{"to": ["a"]}`:   "from is required",
		`{"from": ["a"]}`: "to is required",
		`{"from": ["a", "b"], "to": ["a"], "duration_s": [[0]]}`:                   "duration_s must have a row for each of the 2 ids in from, but has 1",
		`{"from": ["a"], "to": ["a", "b"], "duration_s": [[0]]}`:                   "duration_s[0] must have a value for each of the 2 ids in to, but has 1",
		`{"from": ["a"], "to": ["b"], "duration_s": [[9999999]]}`:                  "null is unreachable",
		`{"from": ["a"], "to": ["b"], "duration_s": [[1]], "distance_m": [[3e9]]}`: "distance_m[0][0] must be between 0 and 2000000000",
	} {
		expectError(t, read[model.Measurement](t, text).Validate(), want)
	}
}
