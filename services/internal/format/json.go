package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func readScenario(text []byte, split bool) (*File, error) {
	var scenario model.Scenario
	if err := event.Decode(text, &scenario); err != nil {
		switch names := topNames(text); {
		case names["jobs"] || names["shipments"]:
			return nil, errors.New("this is a VROOM file, which this version does not support")
		case names["type"] && names["data"]:
			return nil, errors.New(`these are events, not a problem; "waybill send" takes them`)
		case names["routes"]:
			return nil, errors.New("this is a plan, not a problem")
		}
		return nil, withLine(text, err)
	}
	for i := range scenario.Orders {
		if order := &scenario.Orders[i]; split && order.Split == nil {
			order.Split = &model.Split{}
		}
	}
	p, err := scenario.Problem()
	if err != nil {
		return nil, withLine(text, err)
	}
	return &File{Problem: p}, nil
}

func readJSONPlan(text []byte, zone *time.Location) (*model.Plan, error) {
	text, err := withStrictTimes(text, zone)
	if err != nil {
		return nil, err
	}
	var plan model.Plan
	err = event.Decode(text, &plan)
	switch {
	case err != nil && topNames(text)["orders"]:
		return nil, errors.New("this is a problem, not a plan")
	case err != nil:
		return nil, withLine(text, err)
	case plan.Routes == nil:
		return nil, errors.New("routes is required")
	default:
		return &plan, nil
	}
}

var planTime = regexp.MustCompile(`^/(now|routes/\d+/(shift_start|trips/\d+/(depart|return|stops/\d+/(arrive|start|leave))))$`)

// withStrictTimes respells as RFC 3339 the times of a plan that other tools have rewritten, so that
// a plan may spell them in all the ways that an event may. Lines keep their numbers.
func withStrictTimes(text []byte, zone *time.Location) ([]byte, error) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	var strict []byte
	copied := 0
	for {
		if decoder.PeekKind() != '"' {
			if _, err := decoder.ReadToken(); err != nil {
				return append(strict, text[copied:]...), nil // bad syntax is for the decoder to describe
			}
			continue
		}
		quoted, err := decoder.ReadValue()
		if err != nil {
			return text, nil
		}
		_, read := decoder.StackIndex(decoder.StackDepth())
		if isName := read%2 == 1; isName || new(time.Time).UnmarshalJSON(quoted) == nil || !planTime.MatchString(string(decoder.StackPointer())) {
			continue
		}
		end := int(decoder.InputOffset())
		var stamp model.Stamp
		spelled, _ := jsontext.AppendUnquote(nil, quoted) // the decoder has checked it
		if err := stamp.UnmarshalText(spelled); err != nil {
			return nil, faultAt(lineOf(text, end), "%s %w", decoder.StackPointer().LastToken(), err)
		}
		strict = append(strict, text[copied:end-len(quoted)]...)
		strict, copied = stamp.Or(0, zone).In(zone).AppendFormat(strict, `"`+time.RFC3339Nano+`"`), end
	}
}

// topNames returns the fields of the first value in text, to tell which other file it may be.
func topNames(text []byte) map[string]bool {
	var fields map[string]jsontext.Value
	_ = json.UnmarshalDecode(jsontext.NewDecoder(bytes.NewBuffer(text)), &fields) // no names, no hint
	names := map[string]bool{}
	for name := range fields {
		names[name] = true
	}
	return names
}

// withLine adds to a field's error the line of that field or, if it is missing, of its owner.
func withLine(text []byte, err error) error {
	fault, ok := errors.AsType[*model.FieldError](err)
	if !ok || fault.Field == "" {
		return err
	}
	wanted := jsontext.Pointer("/" + strings.NewReplacer(".", "/", "[", "/", "]", "").Replace(fault.Field))
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true))
	deepest, offset := 0, 0
	for deepest < len(wanted) {
		if _, err := decoder.ReadToken(); err != nil {
			break
		}
		if at := decoder.StackPointer(); len(at) > deepest && at.Contains(wanted) {
			deepest, offset = len(at), int(decoder.InputOffset())
		}
	}
	return faultAt(lineOf(text, offset), "%w", err)
}

func writeJSON(w io.Writer, value any, options ...json.Options) error {
	if err := json.MarshalWrite(w, value, options...); err != nil {
		return err
	}
	_, err := fmt.Fprintln(w)
	return err
}
