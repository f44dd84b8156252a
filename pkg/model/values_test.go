package model_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/model"
)

func TestIDsAreKeptExactly(t *testing.T) {
	for text, want := range map[string]model.ID{
		`"007"`: "007", `7`: "7", `7.0`: "7.0", `12345678901234567890123`: "12345678901234567890123",
		`" a "`: " a ", `"S\u00e3o"`: "São", `null`: "",
	} {
		expect(t, text, read[model.ID](t, text), want)
	}
	expectUnreadable[model.ID](t, `true`, "must be text or a number, not true")
	expectUnreadable[model.ID](t, `"a\u001b[2J"`, "must not hold control characters")
	expectUnreadable[model.ID](t, `"`+strings.Repeat("é", 129)+`"`, "at most 256 bytes long, but has 258")
	expectError(t, model.ID("caf\xe9").Validate(), "must be UTF-8")
	expectError(t, model.ID("").Validate(), "is required")
}

func TestMetaKeepsItsValueThroughStorage(t *testing.T) {
	for text, want := range map[string]model.Meta{
		`{ "z": 12345678901234567890, "a": [1.50, null] }`: `{"z":12345678901234567890,"a":[1.50,null]}`,
		`"S\u00e3o \/ <b>"`: `"São / <b>"`, `""`: `""`, `null`: "",
	} {
		expect(t, text, read[model.Meta](t, text), want)
		expect(t, text+" stored", read[model.Meta](t, write(t, want)), want)
	}
	expectUnreadable[model.Meta](t, `[1e999]`, "too large; send it as text")
	expectUnreadable[model.Meta](t, strings.Repeat("[", 33)+strings.Repeat("]", 33), "nested at most 32 deep")
	expectUnreadable[model.Meta](t, `"`+strings.Repeat("x", 16<<10)+`"`, "at most 16384 bytes")
}

func TestQuantitiesNameTheirDimensions(t *testing.T) {
	q := read[model.Quantity](t, `{"pallets": 2, "kg": 120.5}`)
	expect(t, "JSON", write(t, q), `{"kg":120.5,"pallets":2}`)
	expect(t, "text", q.String(), "120.5 kg, 2 pallets")
	expect(t, "no JSON", write(t, model.Quantity(nil)), `{}`)
	expect(t, "no text", model.Quantity(nil).String(), "nothing")
	expect(t, "zero is empty", read[model.Quantity](t, `{"kg": 0}`).Empty(), true)

	expectUnreadable[model.Quantity](t, `12`, `must name its dimensions, as in {"kg": 120.5}`)
	expectUnreadable[model.Quantity](t, `{"kg": -1}`, "kg must not be negative")
	expectUnreadable[model.Quantity](t, `{"": 1}`, "has a dimension whose name is required")
	expectError(t, model.Quantity{q[1], q[0]}.Validate(), `"kg" out of place`)
	expectError(t, model.Quantity{{Dimension: "kg", Amount: -1}}.Validate(), "kg must be between 0 and")
	expectError(t, make(model.Quantity, 17).Validate(), "at most 16 dimensions")
}

func TestQuantityArithmeticAgreesWithMaps(t *testing.T) {
	dimensions := []string{"a", "b", "c", "d"}
	amounts := rapid.MapOf(rapid.SampledFrom(dimensions), rapid.Map(rapid.IntRange(0, 5), func(n int) model.Amount { return model.Amount(n) }))
	rapid.Check(t, func(t *rapid.T) {
		x, y := amounts.Draw(t, "x"), amounts.Draw(t, "y")
		p, q := model.QuantityOf(x), model.QuantityOf(y)
		within := true
		for _, d := range dimensions {
			expect(t, "plus", p.Plus(q).Of(d), x[d]+y[d])
			expect(t, "minus", p.Minus(q).Of(d), max(x[d]-y[d], 0))
			expect(t, "min", p.Min(q).Of(d), min(x[d], y[d]))
			within = within && x[d] <= y[d]
		}
		expect(t, "within", p.Within(q), within)
		expect(t, "a sum is sorted", p.Plus(q).Validate(), nil)
		expect(t, "operands are untouched", slices.Equal(p, model.QuantityOf(x)) && slices.Equal(q, model.QuantityOf(y)), true)
	})
}

func TestLocations(t *testing.T) {
	for text, want := range map[string]string{
		`{"lat": 0, "lon": 0}`: "0, 0", `{"x": -1.5, "y": 2}`: "-1.5, 2", `{"id": 7}`: "7", `{"id": "a", "x": 0, "y": 0}`: "a",
	} {
		l := read[model.Location](t, text)
		expect(t, text, l.Validate(), nil)
		expect(t, text, l.String(), want)
		expect(t, text+" stored", read[model.Location](t, write(t, l)).Equal(l), true)
	}
	expect(t, "globe and plane", model.LatLon(1, 2).Equal(model.XY(1, 2)), false)
	for text, want := range map[string]string{
		`{}`: "is required", `{"lat": 1}`: "lon is required", `{"y": 1}`: "x is required", `{"lat": 1, "y": 1}`: "but not both",
		`{"lat": -122.4, "lon": 37.8}`: "lat must be between -90 and 90", `{"x": 0, "y": 1e6}`: "y must be between",
	} {
		expectError(t, read[model.Location](t, text).Validate(), want)
	}
}

func TestPathsGrowFromTheLeaf(t *testing.T) {
	err := model.Within("data", model.Within("windows", model.Within("[0]", model.Within("end", errors.New("is wrong")))))
	expect(t, "nested", fmt.Sprint(err), "data.windows[0].end is wrong")
	expect(t, "the whole", fmt.Sprint(model.Within("", errors.New("is wrong"))), "is wrong")
	expect(t, "none", model.Within("data", nil), nil)
}
