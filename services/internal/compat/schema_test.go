package compat

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/schemas"
)

func TestSurfaceOfTheSchemas(t *testing.T) {
	t.Parallel()
	expectRecorded(t, "schemas", schemaSurface(t, schemas.FS, "event.json", "problem.json", "enquiry.json"))
}

type node = map[string]any

// schemaSurface treats as input the definitions that some files lead to, and all others as output.
// Input may come to allow more, and output to allow less.
func schemaSurface(t *testing.T, files fs.FS, inputFiles ...string) (s surface) {
	names, err := fs.Glob(files, "*.json")
	names = slices.DeleteFunc(names, func(name string) bool { return name == "openapi.json" }) // the routes have a surface of their own
	must(t, err)
	definitions := map[string]node{} // by reference
	for _, name := range names {
		text, err := fs.ReadFile(files, name)
		must(t, err)
		var root node
		must(t, json.Unmarshal([]byte(strings.ReplaceAll(string(text), `"#/`, `"`+name+`#/`)), &root))
		named, _ := root["$defs"].(node)
		for key, definition := range named {
			definitions[name+"#/$defs/"+key] = definition.(node)
		}
		delete(root, "$defs")
		definitions[name] = root
	}
	input := slices.Clone(inputFiles)
	for i := 0; i < len(input); i++ {
		text := compact(definitions[input[i]])
		for reference := range definitions {
			if strings.Contains(text, `"$ref":"`+reference+`"`) && !slices.Contains(input, reference) {
				input = append(input, reference)
			}
		}
	}
	for reference, definition := range definitions {
		s.addSchema(strings.Replace(reference, ".json#/$defs/", "#", 1), definition, slices.Contains(input, reference))
	}
	return s
}

func compact(value any) string {
	text, _ := json.Marshal(value, json.Deterministic(true)) // it was read from JSON
	return string(text)
}

func listOf(value any) []any {
	if list, ok := value.([]any); ok {
		return list
	}
	return []any{value}
}

var remarks = []string{"$schema", "$id", "$comment", "title", "description", "examples", "deprecated"}

// addSchema records what a schema offers, which must stay, and its rules. For input there may be no
// further rule, and for output none may go.
func (s *surface) addSchema(place string, schema node, input bool) {
	var rules []string
	for keyword, value := range schema {
		switch {
		case slices.Contains(remarks, keyword):
		case keyword == "default":
			s.add("%s: default %s", place, compact(value))
		case strings.HasPrefix(keyword, "max") || strings.HasPrefix(keyword, "min"):
			rules = append(rules, keyword)
			s.addBound(place+": "+keyword, keyword[:3] == "max", compact(value), input)
		default:
			rules = append(rules, s.addKeyword(place, keyword, value, input)...)
		}
	}
	if input {
		s.addSet(place+": input", rules)
		return
	}
	s.add("%s: output", place)
	for _, rule := range rules {
		if strings.Contains(rule, "=") {
			s.add("%s: %s", place, rule)
		}
	}
}

func (s *surface) addBound(subject string, upper bool, value string, input bool) {
	relation := map[[2]bool]string{{true, true}: orMore, {true, false}: orLess, {false, true}: atMost, {false, false}: atLeast}[[2]bool{input, upper}]
	s.add("%s%s%s", subject, relation, value)
}

// addKeyword returns the rules that a keyword sets.
func (s *surface) addKeyword(place, keyword string, value any, input bool) (rules []string) {
	inner, isSchema := value.(node)
	switch {
	case keyword == "properties":
		for name, property := range inner {
			schema, _ := property.(node)
			s.addSchema(place+"."+name, schema, input)
		}
		return nil
	case isSchema && slices.Contains([]string{"items", "additionalProperties", "propertyNames", "then", "else"}, keyword):
		s.addSchema(place+"/"+keyword, inner, input)
		return []string{keyword}
	case keyword == "allOf" || keyword == "anyOf" || keyword == "oneOf":
		return s.addBranches(place, keyword, listOf(value), input)
	case keyword == "required":
		for _, name := range listOf(value) {
			rules = append(rules, fmt.Sprint("required=", name))
		}
		return rules
	case keyword == "type" || keyword == "enum":
		var offered []string
		for _, member := range listOf(value) {
			s.add("%s: %s %s", place, keyword, compact(member))
			offered = append(offered, fmt.Sprint(member))
		}
		// Readers are told to expect further values of an enum, but not another type.
		if keyword == "type" && !input {
			s.addSet(place+": type", offered)
		}
		return []string{keyword}
	default:
		return []string{keyword + "=" + strings.ReplaceAll(compact(value), `"`, "")}
	}
}

// addBranches names a branch by its position or, if it is for one type of event, by that.
func (s *surface) addBranches(place, keyword string, branches []any, input bool) (rules []string) {
	for i, branch := range branches {
		name, schema := fmt.Sprintf("%s[%d]", keyword, i), branch.(node)
		kind := any(schema)
		for _, key := range []string{"if", "properties", "type", "const"} {
			inner, _ := kind.(node)
			kind = inner[key]
		}
		if kind != nil {
			name = fmt.Sprint(kind)
		} else if keyword == "allOf" {
			rules = append(rules, name)
		}
		s.addSchema(place+"/"+name, schema, input)
	}
	return append(rules, keyword)
}

func TestEachLossOfASchemaIsCaught(t *testing.T) {
	const source = `{"type": "object", "required": ["id"], "properties": {
		"id": {"$ref": "#/$defs/id"}, "kind": {"enum": ["a", "b"], "default": "a"}, "list": {"items": {"minimum": 1}}},
		"$defs": {"id": {"type": ["string", "number"], "maxLength": 9, "description": "A name."}}}`
	read := func(inputs ...string) func(string) surface {
		return func(text string) surface {
			return schemaSurface(t, fstest.MapFS{"s.json": {Data: []byte(text)}}, inputs...)
		}
	}
	either := []edit{
		{`"kind":`, `"sort":`, "s.json.kind"}, {`"a", "b"`, `"a"`, `enum "b"`}, {`"a", "b"`, `"a", "b", "c"`, ""}, {`"default": "a"`, `"default": "b"`, "default"},
		{`"string", "number"`, `"string"`, `type "number"`}, {`A name.`, `An id.`, ""}, {`"kind":`, `"more": {"maxLength": 1}, "kind":`, ""},
		{`{"$ref": "#/$defs/id"}`, `{"$ref": "#/$defs/id2"}`, "s.json.id"},
	}
	expectVerdicts(t, source, read("s.json"), slices.Concat(either, []edit{
		{`["id"]`, `["id", "kind"]`, "s.json: input"}, {`["id"]`, `[]`, ""},
		{`"maxLength": 9`, `"maxLength": 8`, "takes up to 9"}, {`"maxLength": 9`, `"maxLength": 10`, ""}, {`"maxLength": 9,`, ``, ""},
		{`"minimum": 1`, `"minimum": 2`, "takes down to 1"}, {`"minimum": 1`, `"minimum": 0`, ""},
		{`{"items"`, `{"maxItems": 5, "items"`, "s.json.list"}, {`"maxLength": 9`, `"maxLength": 9, "pattern": "a"`, "s#id"},
		{`"type": "object"`, `"type": "object", "additionalProperties": false`, "s.json: input"}, {`"string", "number"`, `"string", "number", "null"`, ""},
	}))
	expectVerdicts(t, source, read(), slices.Concat(either, []edit{
		{`["id"]`, `["id", "kind"]`, ""}, {`["id"]`, `[]`, "required=id"},
		{`"maxLength": 9`, `"maxLength": 8`, ""}, {`"maxLength": 9`, `"maxLength": 10`, "is at most 9"}, {`"maxLength": 9,`, ``, "is at most 9"},
		{`"minimum": 1`, `"minimum": 0`, "is at least 1"}, {`"string", "number"`, `"string", "number", "null"`, "s#id: type"},
	}))
}
