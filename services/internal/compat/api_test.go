package compat

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/waybill-planner/waybill"

// versions are constants whose purpose is to change.
var versions = []string{"pkg/routing.Engine", "pkg/event.LogFormat"}

func TestSurfaceOfTheGoAPI(t *testing.T) {
	t.Parallel()
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName}, module+"/...")
	must(t, err)
	var public []string
	for _, p := range all {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			public = append(public, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, public...)
	if must(t, err); packages.PrintErrors(loaded) > 0 {
		t.FailNow()
	}
	var s surface
	for _, p := range loaded {
		s.addPackage(p.Types)
	}
	expectRecorded(t, "go", s)
}

func (s *surface) addPackage(p *types.Package) {
	for _, name := range p.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		subject := strings.TrimPrefix(p.Path(), module+"/") + "." + name
		switch object := p.Scope().Lookup(name).(type) {
		case *types.Const:
			s.addConstant(subject, object)
		case *types.Var:
			s.add("%s: var %s", subject, spell(object.Type()))
		case *types.Func:
			s.add("%s: %s", subject, spell(object.Type()))
		case *types.TypeName:
			s.addType(subject, object.Type())
		}
	}
}

func (s *surface) addConstant(subject string, c *types.Const) {
	s.add("%s: const %s", subject, spell(c.Type()))
	switch {
	case slices.Contains(versions, subject):
	case strings.HasPrefix(c.Name(), "Max") && c.Val().Kind() == constant.Int: // a limit may rise
		s.add("%s%s%s", subject, atLeast, c.Val().ExactString())
	default:
		s.add("%s = %s", subject, c.Val().ExactString())
	}
}

func (s *surface) addType(subject string, t types.Type) {
	switch shape := t.Underlying().(type) {
	case *types.Interface:
		// On one line, since a method more breaks users' own implementations.
		var methods []string
		for method := range shape.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(spell(method.Type()), "func"))
		}
		s.add("%s: interface{%s}", subject, strings.Join(methods, "; "))
		return
	case *types.Struct:
		s.add("%s: struct", subject)
		if types.Comparable(t) {
			s.add("%s: comparable", subject)
		}
		s.addFields(subject, shape)
	default:
		s.add("%s: type %s", subject, spell(shape))
	}
	onValues := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if name := method.Obj().Name(); onValues.Lookup(nil, name) != nil && token.IsExported(name) {
			s.add("%s.%s: method %s", subject, name, spell(method.Type()))
		} else if token.IsExported(name) {
			s.add("%s.%s: pointer method %s", subject, name, spell(method.Type()))
		}
	}
}

func (s *surface) addFields(subject string, shape *types.Struct) {
	for i := range shape.NumFields() {
		field, kind := shape.Field(i), "field"
		if field.Embedded() {
			kind = "embedded"
		}
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() && !field.Exported() {
			s.addFields(subject, inner)
		} else if field.Exported() {
			s.add("%s", strings.TrimSpace(fmt.Sprintf("%s.%s: %s %s %s", subject, field.Name(), kind, spell(field.Type()), shape.Tag(i))))
		}
	}
}

// spell writes a type without the names of parameters, which no caller depends on.
func spell(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple, variadic bool) string {
		var spelled []string
		for v := range tuple.Variables() {
			spelled = append(spelled, spell(v.Type()))
		}
		if last := len(spelled) - 1; variadic {
			spelled[last] = "..." + spelled[last][len("[]"):]
		}
		return "(" + strings.Join(spelled, ", ") + ")"
	}
	text := "func"
	for parameter := range signature.TypeParams().TypeParams() {
		text += fmt.Sprintf("[%s %s]", parameter, spell(parameter.Constraint()))
	}
	return text + list(signature.Params(), signature.Variadic()) + " " + list(signature.Results(), false)
}

func TestEachLossOfGoAPIIsCaught(t *testing.T) {
	const source = "package p\n" +
		"const Kind, MaxSize = `a`, 10\n var Err error\n type Metres int64\n" +
		"func Send(to string, n ...int) error { return nil }\n" +
		"type Order struct { ID string `json:\"id\"`; hidden int }\n" +
		"func (Order) Valid() bool { return true }\n func (*Order) Clear() {}\n" +
		"type Data interface { Valid() bool }\n"
	expectVerdicts(t, source, func(source string) (s surface) {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, "p.go", source, 0)
		must(t, err)
		p, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
		must(t, err)
		s.addPackage(p)
		return s
	}, []edit{
		{"func Send", "func send", "p.Send"}, {"n ...int", "n []int", "p.Send"}, {"to string", "region string", ""},
		{"`a`", "`b`", `p.Kind = "a"`}, {"10", "9", "p.MaxSize is at least 10"}, {"10", "11", ""},
		{"var Err error", "var Err string", "p.Err"}, {"Metres int64", "Metres int32", "p.Metres"},
		{"ID string", "Name string", "p.Order.ID"}, {`json:"id"`, `json:"name"`, "p.Order.ID"},
		{"hidden int", "hidden []int", "p.Order: comparable"}, {"hidden int", "Shown int", ""},
		{"(Order) Valid", "(*Order) Valid", "p.Order.Valid"}, {"Clear()", "Reset()", "p.Order.Clear"},
		{"{ Valid() bool }", "{ Valid() bool; Clear() }", "p.Data"}, {"{ Valid() bool }", "{}", "p.Data"},
	})
}
