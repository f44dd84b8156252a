package model_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// In 2026 Berlin skips from 02:00 to 03:00 on 29 March, and repeats that hour on 25 October.
var berlin = model.Settings{Timezone: "Europe/Berlin"}.Zone()

func instant(t tester, text string) model.Time { return read[model.Time](t, strconv.Quote(text)) }

func TestStampsResolveInTheRegionsZone(t *testing.T) {
	for text, want := range map[string]string{
		"2026-03-02T08:00:00-05:00":   "2026-03-02T13:00:00Z",
		"2026-03-02T08:00:00-0500":    "2026-03-02T13:00:00Z",
		"2026-03-02T08:00-05:00":      "2026-03-02T13:00:00Z",
		"2026-03-02t08:00:00.123456z": "2026-03-02T08:00:00.123Z",
		"2026-03-02T08:00:00":         "2026-03-02T07:00:00Z",
		" 2026-07-02 08:00 ":          "2026-07-02T06:00:00Z",
		"2026-03-29T01:59":            "2026-03-29T00:59:00Z",
		"2026-03-29T02:30":            "2026-03-29T01:30:00Z", // skipped, so read as winter time
		"2026-03-29T03:00":            "2026-03-29T01:00:00Z",
		"2026-10-25T02:30":            "2026-10-25T00:30:00Z", // the first of the two
		"2026-10-25T03:00":            "2026-10-25T02:00:00Z",
		"1970-01-01T00:00:00Z":        "1970-01-01T00:00:00Z",
	} {
		stamp := read[model.Stamp](t, strconv.Quote(text))
		expect(t, text, stamp.Or(model.Never, berlin), instant(t, want))
		expect(t, text+" stored", read[model.Stamp](t, write(t, stamp)), stamp)
	}
	expect(t, "absent", model.Stamp{}.Or(5, berlin), 5)
}

func TestStampsThatCouldBeMisreadAreRefused(t *testing.T) {
	for _, text := range []string{"", "08:00", "2026-03-02", "02/03/2026 08:00", "2026-02-30T08:00", "1772438400"} {
		expectUnreadable[model.Stamp](t, strconv.Quote(text), "must be a time such as")
	}
	for _, text := range []string{"9999-12-31T23:59:59Z", "0001-01-01T00:00:00Z"} {
		expectUnreadable[model.Stamp](t, strconv.Quote(text), "must lie in the years 1970 to 2199")
	}
}

func TestMidnight(t *testing.T) {
	for _, c := range []struct{ zone, at, want string }{
		{"Europe/Berlin", "2026-03-29T23:59:00+02:00", "2026-03-29T00:00:00+01:00"},
		{"America/Santiago", "2026-09-06T12:00:00-03:00", "2026-09-06T01:00:00-03:00"}, // this day has no 00:00
		{"America/Bogota", "1970-01-01T00:00:00Z", "1969-12-31T00:00:00-05:00"},
	} {
		expect(t, c.zone, instant(t, c.at).Midnight(model.Settings{Timezone: c.zone}.Zone()), instant(t, c.want))
	}
}

func TestShifts(t *testing.T) {
	for _, c := range []struct{ name, hours, from, want string }{
		{"into summer time", `{"start": "07:00", "end": "15:00"}`, "2026-03-28T00:00:00+01:00", "Sat 07:00 8h0m0s, Sun 07:00 8h0m0s"},
		{"out of summer time", `{"start": "07:00", "end": "15:00"}`, "2026-10-24T00:00:00+02:00", "Sat 07:00 8h0m0s, Sun 07:00 8h0m0s"},
		{"a short night", `{"start": "22:00", "end": "06:00"}`, "2026-03-28T12:00:00+01:00", "Sat 22:00 7h0m0s, Sun 22:00 8h0m0s"},
		{"a long night", `{"start": "22:00", "end": "06:00"}`, "2026-10-24T12:00:00+02:00", "Sat 22:00 9h0m0s, Sun 22:00 8h0m0s"},
		{"a night that has begun", `{"start": "22:00", "end": "06:00", "days": ["mon"]}`, "2026-03-03T06:00:00+01:00", "Mon 22:00 8h0m0s, Mon 22:00 8h0m0s"},
		{"a start that is skipped", `{"start": "02:30", "end": "10:00"}`, "2026-03-29T00:00:00+01:00", "Sun 03:30 6h30m0s, Mon 02:30 7h30m0s"},
		{"a shift that is skipped", `{"start": "02:30", "end": "03:00"}`, "2026-03-29T00:00:00+01:00", "Mon 02:30 30m0s, Tue 02:30 30m0s"},
		{"over the weekend", `{"start": "7:00", "end": "24:00", "days": ["Friday", "MON"]}`, "2026-03-05T12:00:00+01:00", "Fri 07:00 17h0m0s, Mon 07:00 17h0m0s"},
		{"whole days", `{"days": ["sun"]}`, "2026-03-28T12:00:00+01:00", "Sun 00:00 23h0m0s, Sun 00:00 24h0m0s"},
		{"once", `{"start": "2026-03-02T08:00", "end": "2026-03-03T08:00"}`, "2026-03-02T12:00:00+01:00", "Mon 08:00 24h0m0s"},
		{"once, without a start", `{"end": "2026-03-02T16:00"}`, "2026-03-02T12:00:00+01:00", "Mon 00:00 16h0m0s"},
		{"once, and over", `{"end": "2026-03-02T11:59"}`, "2026-03-02T12:00:00+01:00", ""},
	} {
		hours := read[model.Hours](t, c.hours)
		expect(t, c.name, hours.Validate(), nil)
		var got []string
		for period := range read[model.Hours](t, write(t, hours)).Periods(instant(t, c.from), berlin) {
			if got = append(got, period.Start.In(berlin).Format("Mon 15:04 ")+period.End.Sub(period.Start).String()); len(got) == 2 {
				break
			}
		}
		expect(t, c.name, strings.Join(got, ", "), c.want)
	}
}

func TestShiftsThatMakeNoSenseAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"start": "2026-03-02T08:00", "end": "16:00"}`:            "both as timestamps or both as times of day",
		`{"start": "2026-03-02T08:00", "days": ["mon"]}`:           "days needs start and end as times of day",
		`{"start": "2026-03-02T08:00", "end": "2026-03-02T07:00"}`: "end must not be before the start",
	} {
		expectError(t, read[model.Hours](t, text).Validate(), want)
	}
	expectUnreadable[model.Hours](t, `{"start": "7am"}`, "must be a time of day such as 07:00")
	expectUnreadable[model.Hours](t, `{"days": [null]}`, "must be one of mon")
	expectUnreadable[model.Hours](t, `{"days": [1]}`, "must be one of mon")
}

func TestDaysAreCountedByTheCalendar(t *testing.T) {
	p := model.Problem{Zone: berlin, Now: instant(t, "2026-03-28T23:30:00+01:00")}
	for text, want := range map[string]int{
		"2026-03-20T12:00:00+01:00": 0, "2026-03-28T23:59:59+01:00": 0, "2026-03-29T00:00:00+01:00": 1, "2026-03-30T00:00:00+02:00": 2,
	} {
		expect(t, text, p.DayOf(instant(t, text)), want)
	}
}

func TestZonesDoNotDependOnTheMachine(t *testing.T) {
	for _, name := range []string{"Local", "localtime", "posixrules", "./UTC", "Europe//Berlin", "Mars/Olympus", "+01:00"} {
		expectError(t, model.Settings{Timezone: name}.Validate(), "timezone must be an IANA zone")
		expect(t, name, model.Settings{Timezone: name}.Zone(), time.UTC)
	}
	for _, name := range []string{"UTC", "Etc/GMT+5", "America/Port-au-Prince", "America/Argentina/Buenos_Aires"} {
		expect(t, name, model.Settings{Timezone: name}.Zone().String(), name)
	}
}
