package vroom

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// whole is VROOM's usual number: unsigned, in 32 bits.
type whole uint32

func (w *whole) UnmarshalJSON(text []byte) error {
	value, err := parseWhole(text, math.MaxUint32)
	*w = whole(value)
	return err
}

func (w *whole) or(fallback int64) int64 {
	if w == nil {
		return fallback
	}
	return int64(*w)
}

// identifier is unsigned, in 64 bits.
type identifier uint64

func (id *identifier) UnmarshalJSON(text []byte) error {
	value, err := parseWhole(text, math.MaxUint64)
	*id = identifier(value)
	return err
}

// parseWhole also reads 3.0 as 3, since data frames write that.
func parseWhole(text []byte, most uint64) (uint64, error) {
	if value, err := strconv.ParseUint(string(text), 10, 64); err == nil && value <= most {
		return value, nil
	}
	switch value, err := strconv.ParseFloat(string(text), 64); {
	case errors.Is(err, strconv.ErrSyntax) || value != math.Trunc(value):
		return 0, fmt.Errorf("must be a whole number, not %.40s", text)
	case value < 0:
		return 0, fmt.Errorf("must not be negative, but is %.40s", text)
	case value > float64(most):
		return 0, fmt.Errorf("must be at most %d, but is %.40s", most, text)
	case value > model.MaxRevision:
		return 0, fmt.Errorf("must be in plain digits and at most %d, but is %.40s", most, text)
	default:
		return uint64(value), nil
	}
}

// row is one row of a matrix.
type row []whole

// UnmarshalJSON is several times as fast as the decoder's way through a list. It may cut at every
// comma, since a cell that holds one is no number, and ends the reading.
func (r *row) UnmarshalJSON(text []byte) error {
	if jsontext.Value(text).Kind() != '[' {
		return fmt.Errorf("must be a list, not %.40s", text)
	}
	if text = bytes.TrimSpace(text[1 : len(text)-1]); len(text) == 0 {
		return nil
	}
	*r = make(row, 0, bytes.Count(text, []byte(","))+1)
	for cell := range bytes.SplitSeq(text, []byte(",")) {
		value, err := parseWhole(bytes.TrimSpace(cell), math.MaxUint32)
		if err != nil {
			return model.Within(fmt.Sprintf("[%d]", len(*r)), err)
		}
		*r = append(*r, whole(value))
	}
	return nil
}

// point is a longitude and a latitude. Beside matrices it may be any pair of numbers.
type point [2]float64

// UnmarshalJSON drops an altitude, as VROOM does.
func (p *point) UnmarshalJSON(text []byte) error {
	var numbers []*float64
	const longest = 1000
	if len(text) > longest || json.Unmarshal(text, &numbers) != nil || len(numbers) < 2 || numbers[0] == nil || numbers[1] == nil {
		return fmt.Errorf("must be [longitude, latitude], not %s", excerpt(text))
	}
	*p = point{*numbers[0], *numbers[1]}
	return nil
}

func (p *point) onGlobe() bool { return p != nil && math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90 }

// window is a stretch of time in seconds, both ends included.
type window struct{ start, end int64 }

var always = window{0, math.MaxUint32}

func (w *window) UnmarshalJSON(text []byte) error {
	var ends row
	err := ends.UnmarshalJSON(text)
	switch {
	case bytes.Count(text, []byte("[")) != 1 || err == nil && len(ends) != 2:
		return fmt.Errorf("must be [start, end], not %s", excerpt(text))
	case err != nil:
		return fmt.Errorf("must be [start, end] in whole seconds, from 0 to %d, not %s", always.end, excerpt(text))
	case ends[0] > ends[1]:
		return fmt.Errorf("must not end before it starts, but is %s", excerpt(text))
	}
	*w = window{int64(ends[0]), int64(ends[1])}
	return nil
}

// list stops reading at a length that no problem can have, since an entry of three bytes may take
// hundreds in memory.
type list[T any] []T

func (l *list[T]) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if decoder.PeekKind() != '[' {
		return errors.ErrUnsupported // the default handling says what it is instead
	}
	_, err := decoder.ReadToken()
	for *l = (list[T]{}); err == nil && decoder.PeekKind() != ']'; {
		if len(*l) == model.MaxRegionOrders {
			return &model.FieldError{Reason: fmt.Sprintf("is the last of the %d entries that a list may have", len(*l))}
		}
		*l = append(*l, *new(T))
		err = json.UnmarshalDecode(decoder, &(*l)[len(*l)-1])
	}
	if err == nil {
		_, err = decoder.ReadToken()
	}
	return err
}

// excerpt shortens a value that a message quotes, and puts it on one line.
func excerpt(text []byte) string {
	return fmt.Sprintf("%.60s", bytes.Join(bytes.Fields(text[:min(len(text), 400)]), []byte(" ")))
}

func fault(field, format string, args ...any) error {
	return &model.FieldError{Field: field, Reason: fmt.Sprintf(format, args...)}
}

func atMost[T int | int64](field string, value, most T, unit string) error {
	if value <= most {
		return nil
	}
	return fault(field, "is beyond the limit of %d%s, with %d", most, unit, value)
}
