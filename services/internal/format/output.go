package format

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Writer returns the function that writes this file's plans in a format. It is apart from the
// writing so that a wrong choice is known before a search, not after it. Only "table" and "json"
// work without a Problem.
func (f *File) Writer(name string) (func(io.Writer, *model.Plan) error, error) {
	switch {
	case name == "table":
		return f.writeTable, nil
	case name == "json":
		return func(w io.Writer, plan *model.Plan) error { return writeJSON(w, plan, jsontext.WithIndent("  ")) }, nil
	case name == "csv":
		return f.writeCSV, nil
	case name == "geojson" && mappable(f.Problem):
		return func(w io.Writer, plan *model.Plan) error { return writeJSON(w, f.features(plan)) }, nil
	case name == "geojson":
		return nil, errors.New("geojson needs locations with lat and lon, and no order has them; use csv or json")
	case name == "vrplib" && f.benchmark:
		return f.writeSolution, nil
	case name == "vrplib":
		return nil, errors.New("vrplib needs a VRPLIB or Solomon file, whose customers are numbered; use table or json")
	default:
		return nil, fmt.Errorf("%q is not table, json, csv, geojson or vrplib", name)
	}
}

// Printable escapes the characters with which users' text could steer a terminal or disguise a line.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || r > unicode.MaxASCII && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Count gives a number with its noun, as in "1 stop" and "2 stops".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
