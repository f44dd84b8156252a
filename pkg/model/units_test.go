package model_test

import (
	"math/big"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/model"
)

// tester is what both testing.T and rapid.T offer.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

func read[T any](t tester, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}

func write(t tester, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatalf("%v: %v", value, err)
	}
	return string(text)
}

func expect[T comparable](t tester, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func expectError(t tester, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("want an error with %q, got %v", want, err)
	}
}

func expectUnreadable[T any](t tester, text, want string) {
	t.Helper()
	expectError(t, json.Unmarshal([]byte(text), new(T)), want)
}

func TestDecimalsAreReadInTheirUnits(t *testing.T) {
	for text, want := range map[string]model.Amount{
		"0.87": 870, "120.5": 120_500, "2": 2000, "1e3": 1_000_000, "1.5E-2": 15, "0.1000": 100, "-0": 0, "null": 0,
		"0.30000000000000004": 300, "9999999999.999": 9_999_999_999_999,
	} {
		expect(t, text, read[model.Amount](t, text), want)
	}
	expect(t, "seconds", read[model.Duration](t, "90.0006"), 90*model.Second+1)
	expect(t, "metres", read[model.Distance](t, "12.5"), 13)
	expect(t, "money", read[model.Money](t, "1.4000004"), 1_400_000)
}

func TestDecimalsAreBounded(t *testing.T) {
	expectUnreadable[model.Amount](t, "0.0005", "has more than three decimals: 0.0005")
	expectUnreadable[model.Amount](t, "-0.5", "must not be negative")
	expectUnreadable[model.Amount](t, "10000000000.001", "must be at most 10000000000")
	expectUnreadable[model.Amount](t, `"12"`, `must be a number, not "12"`)
	expectUnreadable[model.Duration](t, "9223372036854775807", "must be at most 31622400")
	expectUnreadable[model.Money](t, "1e999", "must be at most")
	expectUnreadable[model.Money](t, strings.Repeat("9", 500), strings.Repeat("9", 40)+"…")
}

// A plan is stored as JSON, so even its largest numbers must come back exactly.
func TestDecimalsSurviveJSON(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		money := model.Money(rapid.Int64Range(0, 8e18).Draw(t, "money"))
		exact := strings.TrimSuffix(strings.TrimRight(big.NewRat(int64(money), int64(model.Coin)).FloatString(6), "0"), ".")
		expect(t, "text", write(t, money), exact)
		expect(t, "money", read[model.Money](t, exact), money)

		amount := model.Amount(rapid.Int64Range(0, 1e13).Draw(t, "amount"))
		expect(t, "amount", read[model.Amount](t, write(t, amount)), amount)
		duration := model.Duration(rapid.Int64Range(0, int64(366*model.Day)).Draw(t, "duration"))
		expect(t, "duration", read[model.Duration](t, write(t, duration)), duration)
		distance := model.Distance(rapid.Int64Range(0, 1e14).Draw(t, "distance"))
		expect(t, "distance", read[model.Distance](t, write(t, distance)), distance)
	})
}

func TestUnitsAsText(t *testing.T) {
	expect(t, "duration", (65*model.Minute + 400).String(), "1h5m0s")
	expect(t, "amount", model.Amount(1050).String(), "1.05")
	expect(t, "a saving", model.Money(-500).String(), "-0.0005")
}

func TestPriceAgreesWithBigIntegers(t *testing.T) {
	const limit = 1_000_000_000_000 * model.Coin
	oracle := func(rate model.Money, used, per int64) model.Money {
		thousandths := new(big.Rat).SetFrac(new(big.Int).Mul(big.NewInt(int64(rate)), big.NewInt(used)), big.NewInt(per*1000))
		thousandths.Add(thousandths, big.NewRat(1, 2))
		rounded := new(big.Int).Div(thousandths.Num(), thousandths.Denom())
		if rounded.Mul(rounded, big.NewInt(1000)).Cmp(big.NewInt(int64(limit))) > 0 {
			return limit
		}
		return model.Money(rounded.Int64())
	}
	rapid.Check(t, func(t *rapid.T) {
		rate := func(name string) model.Money { return model.Money(rapid.Int64Range(0, 1e15).Draw(t, name)) }
		used := func(name string) int64 { return rapid.Int64Range(0, int64(model.Never)).Draw(t, name) }
		rates := model.Rates{Fixed: rate("fixed"), PerKm: rate("per km"), PerDrivingHour: rate("per driving hour"), PerHour: rate("per hour")}
		length, driving, span := used("length"), used("driving"), used("span")
		want := model.Cost{
			Fixed: oracle(rates.Fixed, 1, 1), Distance: oracle(rates.PerKm, length, 1000),
			Driving: oracle(rates.PerDrivingHour, driving, 3_600_000), Time: oracle(rates.PerHour, span, 3_600_000),
		}
		want.Total = want.Fixed + want.Distance + want.Driving + want.Time
		expect(t, "price", rates.Price(model.Distance(length), model.Duration(driving), model.Duration(span)), want)
	})
}

func TestCostsCannotOverflow(t *testing.T) {
	const dearest = 1_000_000_000 * model.Coin
	route := model.Rates{Fixed: dearest, PerKm: dearest, PerDrivingHour: dearest, PerHour: dearest}.Price(1<<44, 1<<44, 1<<44)
	route.Overtime, route.Late, route.Outsourced = dearest.For(1<<44), dearest.For(1<<44), dearest
	var sum model.Cost
	for range 3000 {
		sum = sum.Plus(route)
	}
	expect(t, "total", sum.Total, 7_000_000_000_000*model.Coin)
	expect(t, "read back", read[model.Cost](t, write(t, sum)), sum)
}
