package model

import (
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// comesBack reads a value and, if that works, requires that it comes back from its own JSON.
func comesBack[T any](t *testing.T, text []byte) (value T, ok bool) {
	t.Helper()
	if json.Unmarshal(text, &value) != nil {
		return value, false
	}
	var back T
	written, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(written, &back)
	}
	if err != nil || !reflect.DeepEqual(value, back) {
		t.Fatalf("%s is read as %+v, written as %s, and comes back as %+v (%v)", text, value, written, back, err)
	}
	return value, true
}

// FuzzDecimals holds the units to exact arithmetic.
func FuzzDecimals(f *testing.F) {
	for _, seed := range []string{"0", "-0", "-0.0", "0.0005", "120.5", "1e3", "0.30000000000000004", "8999999999999.999999", "9000000000000.0007", "9e15", "1e-400", "31622400.0004", "null"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, exponent, _ := strings.Cut(strings.ToLower(text), "e")
		if len(exponent) > 4 {
			t.Skip("too slow for exact arithmetic")
		}
		exact, isNumber := new(big.Rat).SetString(strings.TrimSpace(text))
		check := func(steps int64, ok bool, s scale) {
			if !ok || !isNumber {
				return
			}
			want := new(big.Rat).Mul(exact, big.NewRat(int64(s.perUnit), 1))
			off, _ := want.Sub(want, big.NewRat(steps, 1)).Abs(want).Float64()
			allowed := 0.5
			if s.exact {
				allowed = 2e-6
			}
			if steps < 0 || float64(steps) > s.max*s.perUnit || off > allowed+1e-9+float64(steps)*2e-14 {
				t.Errorf("%s is read as %d steps of 1/%v", text, steps, s.perUnit)
			}
		}
		duration, ok := comesBack[Duration](t, []byte(text))
		check(int64(duration), ok, seconds)
		distance, ok := comesBack[Distance](t, []byte(text))
		check(int64(distance), ok, metres)
		amount, ok := comesBack[Amount](t, []byte(text))
		check(int64(amount), ok, amounts)
		price, ok := comesBack[Money](t, []byte(text))
		check(int64(price), ok, money)
	})
}

func FuzzTimes(f *testing.F) {
	for _, seed := range []string{
		"2026-03-02T08:00:00-05:00", "2026-03-02T08:00:00", "2026-03-02 8:00", "2026-03-02t08:00:00,1239z", "2026-03-02T08:00:00+0530",
		"1970-01-01T00:00:00+00:01", "2199-12-31T23:59:59.9999", "2026-03-02T8:00:00Z", "2026-02-30T08:00:00", "7:05", "24:00", "1:2:3.5",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if usual, form := readUsualTime(text); form != absent {
			if general, want := readAnyTime(text); form != want || !usual.Equal(general) {
				t.Errorf("%q is read as %v in form %d, want %v in form %d", text, usual, form, general, want)
			}
		}
		quoted, _ := jsontext.AppendQuote(nil, text)
		if stamp, ok := comesBack[Stamp](t, quoted); ok && (stamp.IsZero() || stamp.at < 0 || stamp.at >= Never) {
			t.Errorf("%q is read as %+v", text, stamp)
		}
		if b, ok := comesBack[Boundary](t, quoted); ok && (b.IsZero() || b.sinceMidnight > Day) {
			t.Errorf("%q is read as %+v", text, b)
		}
	})
}

// FuzzHours requires that valid hours give shifts in order, also where clocks skip an hour or a day.
func FuzzHours(f *testing.F) {
	f.Add([]byte(`{"start":"22:00","end":"06:00","days":["sun","Friday"]}`), uint32(1_774_740_000), uint8(1))
	f.Add([]byte(`{"start":"02:30","end":"03:00"}`), uint32(1_774_740_000), uint8(1))
	f.Add([]byte(`{"start":"24:00","end":"00:00"}`), uint32(1_325_100_000), uint8(2))
	f.Add([]byte(`{"start":"2026-03-02T08:00","end":"2026-03-02T07:00Z"}`), uint32(0), uint8(3))
	zones := []string{"UTC", "Europe/Madrid", "Pacific/Apia", "America/Bogota", "Australia/Lord_Howe"}
	f.Fuzz(func(t *testing.T, text []byte, since uint32, zoneNumber uint8) {
		var hours Hours
		if json.Unmarshal(text, &hours) != nil || hours.Validate() != nil {
			return
		}
		zone, from := Settings{Timezone: zones[int(zoneNumber)%len(zones)]}.Zone(), TimeOf(time.Unix(int64(since), 0))
		last, count := Period{Start: -Never}, 0
		for shift := range hours.Periods(from, zone) {
			if shift.End < max(shift.Start, from) || shift.Start < last.Start || hours.Daily() && shift.End.Sub(shift.Start) > 2*Day {
				t.Fatalf("%s in %v from %d: %v follows %v", text, zone, from, shift, last)
			}
			if last, count = shift, count+1; count == 10 {
				break
			}
		}
		if count > 1 != hours.Daily() {
			t.Errorf("%s gives %d shifts", text, count)
		}
	})
}

func FuzzQuantity(f *testing.F) {
	for _, seed := range []string{`{"kg":1.5, "b" : null}`, `{"a,b":1,"c:":2}`, `{"\u006bg":1}`, `{"kg":{"a":1}}`, `{"a":1,"a":1}`, `{"a":"1,\"b\":2"}`, `{}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var named map[string]Amount
		err := json.Unmarshal(text, &named)
		if plain, ok := plainQuantity(text); ok && (err != nil || !reflect.DeepEqual(plain, QuantityOf(named))) {
			t.Errorf("%s is read as %v, want %v (%v)", text, plain, named, err)
		}
		if q, ok := comesBack[Quantity](t, text); ok && !reflect.DeepEqual(q, QuantityOf(named)) {
			t.Errorf("%s is read as %v, want %v", text, q, named)
		}
	})
}

// FuzzMeta requires that any meta that is taken can be hashed, and keeps its value through RFC 8785.
func FuzzMeta(f *testing.F) {
	for _, seed := range []string{`{"a":[1e308,"\u00e9"]}`, `1E+309`, `1.5e400`, `"\udc00"`, `-0`, strings.Repeat("1", 310), strings.Repeat("[", 33) + strings.Repeat("]", 33)} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		meta, ok := comesBack[Meta](t, text)
		if !ok {
			return
		}
		if _, err := (Plan{Routes: []Route{{Trips: []Trip{{Stops: []Stop{{Meta: meta}}}}}}}).ComputeHash(); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		var given, kept any
		canonical := jsontext.Value(text).Clone()
		for _, err := range []error{canonical.Canonicalize(), json.Unmarshal(text, &given), json.Unmarshal(canonical, &kept)} {
			if err != nil || !reflect.DeepEqual(given, kept) {
				t.Fatalf("%s becomes %s (%v)", text, canonical, err)
			}
		}
	})
}
