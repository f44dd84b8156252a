package format

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Writer returns the function that writes this file's plans as "table", "json" or "vrplib". It is
// apart from the writing so that a wrong choice is known before a search, not after it.
func (f *File) Writer(name string) (func(io.Writer, *model.Plan) error, error) {
	switch {
	case name == "table":
		return f.writeTable, nil
	case name == "json":
		return writeJSON, nil
	case name == "vrplib" && f.benchmark:
		return f.writeSolution, nil
	case name == "vrplib":
		return nil, errors.New("vrplib needs a VRPLIB or Solomon file, whose customers are numbered; use table or json")
	default:
		return nil, fmt.Errorf("%q is not table, json or vrplib", name)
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
