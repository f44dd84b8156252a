// Package series reads the numbers of a problem that may differ from period to period.
package series

import (
	"fmt"

	"github.com/go-json-experiment/json"
)

// Unmarshal reads a list of numbers, or a number as a list of one. It refuses what is far more than most
// before that takes memory, and leaves the exact count to validation. Its errors call a period by the word.
func Unmarshal(text []byte, into *[]float64, most int, word string) error {
	if string(text) == "null" {
		*into = nil
		return nil
	}
	if len(text) > 0 && text[0] != '[' {
		text = fmt.Appendf(nil, "[%s]", text)
	}
	if len(text) > 1000*most {
		return fmt.Errorf("must have at most %d numbers", most)
	}
	if json.Unmarshal(text, into) != nil {
		return fmt.Errorf("must be a number, or a list with a number for each %s", word)
	}
	return nil
}
