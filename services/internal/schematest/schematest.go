// Package schematest lets tests hold real output to the published schemas.
//
// It is stricter than they are in two ways: formats are asserted, and output may have no field that
// its schema does not describe. So a field cannot be added to the code and forgotten in the schema.
package schematest

import (
	"bytes"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/waybill-planner/waybill/schemas"
)

// Validate fails the test unless text is valid by the schema of a name, such as order-status.
func Validate(t testing.TB, name string, text []byte) {
	t.Helper()
	if err := Check(name, text); err != nil {
		t.Errorf("not a valid %s: %v\n%.2000s", name, err, text)
	}
}

// Check is [Validate] for a caller that wants the error.
func Check(name string, text []byte) error {
	all, err := compiled()
	if err != nil {
		return err
	}
	schema, known := all[name]
	if !known {
		return fmt.Errorf("there is no schema %q", name)
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

var compiled = sync.OnceValues(func() (map[string]*jsonschema.Schema, error) {
	const base = "embedded:///"
	files, err := fs.Glob(schemas.FS, "*.json")
	if err != nil {
		return nil, err
	}
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	compiler.UseLoader(loader{base})
	all := map[string]*jsonschema.Schema{}
	for _, file := range slices.DeleteFunc(files, func(file string) bool { return file == "openapi.json" }) {
		if all[strings.TrimSuffix(file, ".json")], err = compiler.Compile(base + file); err != nil {
			return nil, err
		}
	}
	return all, nil
})

// loader reads the embedded files and nothing else.
type loader struct{ base string }

func (l loader) Load(url string) (any, error) {
	text, err := schemas.FS.ReadFile(strings.TrimPrefix(url, l.base))
	if err != nil {
		return nil, err
	}
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	closeObjects(document)
	return document, err
}

// closeObjects forbids unknown fields in every object that lists its own and leaves the rest open.
func closeObjects(node any) {
	switch node := node.(type) {
	case []any:
		for _, child := range node {
			closeObjects(child)
		}
	case map[string]any:
		for _, child := range node {
			closeObjects(child)
		}
		if node["type"] == "object" && node["properties"] != nil && node["additionalProperties"] == nil {
			node["additionalProperties"] = false
		}
	}
}
