package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/format"
)

// Options settle what a file leaves open. Their JSON form is a mapping file.
type Options struct {
	Columns  map[string]string `json:"columns,omitempty"`  // a field, "meta" or "ignore", by header
	Defaults map[string]string `json:"defaults,omitempty"` // what an empty or missing cell stands for, by field
	Dates    string            `json:"dates,omitzero"`     // dmy, mdy or ymd
	Decimal  string            `json:"decimal,omitzero"`   // point or comma
	Date     string            `json:"date,omitzero"`      // of the rows that have none, as 2026-03-02
	Sheet    string            `json:"sheet,omitzero"`     // the only one to read

	// Timeless lets times of day fall on a fixed Monday, where it does not matter on which day they do.
	Timeless bool               `json:"-"`
	Progress func(done float64) `json:"-"` // from 0 to 1

	names func(header string) bool // of a [Grid]'s columns, in place of those of orders and vehicles
}

// ReadMapping reads options from a mapping file.
func ReadMapping(data []byte) (*Options, error) {
	text, err := format.Text(data)
	if err != nil {
		return nil, err
	}
	var o Options
	if err := event.Decode(text, &o); err != nil {
		return nil, err
	}
	return &o, o.Validate()
}

// Set lays one option over the others. Those named "column" and "default" add a pair, NAME=VALUE.
func (o *Options) Set(option, value string) error {
	pair := func(into *map[string]string, at int, form string) error {
		if at <= 0 {
			return fmt.Errorf("%s must be %s, not %.80q", option, form, value)
		}
		if *into = maps.Clone(*into); *into == nil {
			*into = map[string]string{}
		}
		(*into)[strings.TrimSpace(value[:at])] = strings.TrimSpace(value[at+1:])
		return nil
	}
	switch option {
	case "column":
		return pair(&o.Columns, strings.LastIndexByte(value, '='), "HEADER=FIELD")
	case "default":
		return pair(&o.Defaults, strings.IndexByte(value, '='), "FIELD=VALUE")
	case "dates":
		o.Dates = value
	case "decimal":
		o.Decimal = value
	case "date":
		o.Date = value
	case "sheet":
		o.Sheet = value
	default:
		return fmt.Errorf("there is no option %.40q", option)
	}
	return nil
}

// Validate refuses unknown fields and values.
func (o Options) Validate() error {
	if !slices.Contains([]string{"", "dmy", "mdy", "ymd"}, o.Dates) {
		return fmt.Errorf("dates must be dmy, mdy or ymd, not %.40q", o.Dates)
	}
	if !slices.Contains([]string{"", "point", "comma"}, o.Decimal) {
		return fmt.Errorf("decimal must be point or comma, not %.40q", o.Decimal)
	}
	if day, err := time.Parse(time.DateOnly, o.Date); o.Date != "" && (err != nil || !plausible(day)) {
		return fmt.Errorf("date must be a day such as 2026-03-02, not %.40q", o.Date)
	}
	for _, header := range slices.Sorted(maps.Keys(o.Columns)) {
		if name := o.Columns[header]; name != toMeta && name != ignored && !isField(name) {
			return fmt.Errorf("the column %.80q cannot be read as %.80q, which is not a field; did you mean %q?", header, name, nearestField(name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(o.Defaults)) {
		if !isField(name) {
			return fmt.Errorf("there is a default for %.80q, which is not a field; did you mean %q?", name, nearestField(name))
		}
	}
	return nil
}
