package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// RefuseNulls names the first null of a JSON text, which decoding would take for a zero. Some fields may be
// null. Faults of syntax are left to the decoder.
func RefuseNulls(text []byte, optional ...string) error {
	if !bytes.Contains(text, []byte("null")) {
		return nil
	}
	decoder := jsontext.NewDecoder(bytes.NewReader(text))
	for token, err := decoder.ReadToken(); err == nil; token, err = decoder.ReadToken() {
		if token.Kind() != 'n' || slices.Contains(optional, decoder.StackPointer().LastToken()) {
			continue
		}
		var path string
		for name := range decoder.StackPointer().Tokens() {
			if _, err := strconv.Atoi(name); err == nil {
				path += "[" + name + "]"
			} else {
				path += "." + name
			}
		}
		return &model.FieldError{Field: strings.TrimPrefix(path, "."), Reason: "must not be null"}
	}
	return nil
}
