package inventory

import (
	"bytes"
	"errors"

	"github.com/waybill-planner/waybill/pkg/internal/series"
)

// Series has a value for each day, or one for all of them.
type Series []float64

// UnmarshalJSON reads a list of numbers, or a number.
func (s *Series) UnmarshalJSON(text []byte) error {
	err := series.Unmarshal(text, (*[]float64)(s), maxDays, "day")
	// It would be read as zero, where it is likely to mean no limit.
	if err == nil && len(*s) > 0 && bytes.Contains(text, []byte("null")) {
		return errors.New("must not have null for a day")
	}
	return err
}

// on returns the value of a day that counts from 0, or fallback for an empty series.
func on(s Series, t int, fallback float64) float64 {
	if len(s) == 0 {
		return fallback
	}
	return s[min(t, len(s)-1)]
}
