package model

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
)

// FieldError says what is wrong with input, and where.
type FieldError struct {
	Field  string // a path such as "data.windows[0].end"; empty for the input as a whole
	Reason string // completes a sentence that begins with the field
}

func (e *FieldError) Error() string { return strings.TrimSpace(e.Field + " " + e.Reason) }

// Within places an error inside a field, so that paths grow from the leaf outwards. It returns nil
// for nil and a *[FieldError] for anything else.
func Within(field string, err error) error {
	if err == nil {
		return nil
	}
	inner, ok := errors.AsType[*FieldError](err)
	switch {
	case !ok:
		return &FieldError{field, err.Error()}
	case field == "" || inner.Field == "" || inner.Field[0] == '[':
		return &FieldError{field + inner.Field, inner.Reason}
	default:
		return &FieldError{field + "." + inner.Field, inner.Reason}
	}
}

func between[T cmp.Ordered](value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("must be between %v and %v, but is %v", least, most, value)
}

func optional[T cmp.Ordered](value *T, least, most T) error {
	if value == nil {
		return nil
	}
	return between(*value, least, most)
}

func validateEach[T interface{ Validate() error }](field string, items []T, most int) error {
	if err := limit.Entries(len(items), most); err != nil {
		return Within(field, err)
	}
	for i, item := range items {
		if err := item.Validate(); err != nil {
			return Within(fmt.Sprintf("%s[%d]", field, i), err)
		}
	}
	return nil
}
