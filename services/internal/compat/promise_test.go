package compat

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
)

var record = flag.Bool("record", false, "add what is new to testdata/surface")

// A surface is a list of promises, one a line. Most are kept only by the same line. One of the form
// "subject RELATION value" is also kept by a better value.
type surface []string

const (
	// These say that a bound may move one way, or go.
	orMore = " takes up to "
	orLess = " takes down to "
	// These say that a bound may move one way, but must stay.
	atLeast = " is at least "
	atMost  = " is at most "
	// This lists, in JSON, things of which there may be fewer but no others.
	noOthers = " has no more than "
)

func (s *surface) add(format string, args ...any) { *s = append(*s, fmt.Sprintf(format, args...)) }

func (s *surface) addSet(subject string, members []string) {
	list, _ := json.Marshal(slices.Sorted(slices.Values(members))) // text always marshals
	s.add("%s%s%s", subject, noOthers, list)
}

func (s surface) keeps(promise string) bool {
	if slices.Contains(s, promise) {
		return true
	}
	for _, relation := range []string{noOthers, orMore, orLess, atLeast, atMost} {
		subject, promised, found := strings.Cut(promise, relation)
		if !found {
			continue
		}
		for _, line := range s {
			if present, found := strings.CutPrefix(line, subject+relation); found {
				return betters(present, relation, promised)
			}
		}
		return relation == orMore || relation == orLess
	}
	return false
}

func betters(present, relation, promised string) bool {
	if relation == noOthers {
		var members, allowed []string
		return json.Unmarshal([]byte(present), &members) == nil && json.Unmarshal([]byte(promised), &allowed) == nil &&
			!slices.ContainsFunc(members, func(member string) bool { return !slices.Contains(allowed, member) })
	}
	now, errNow := strconv.ParseFloat(present, 64)
	then, errThen := strconv.ParseFloat(promised, 64)
	return errNow == nil && errThen == nil && now > then == (relation == orMore || relation == atLeast)
}

// lost returns the recorded promises that s does not keep.
func (s surface) lost(recorded surface) surface {
	return slices.DeleteFunc(slices.Clone(recorded), s.keeps)
}

func (s surface) unrecorded(recorded surface) surface {
	return slices.DeleteFunc(slices.Clone(s), func(line string) bool { return slices.Contains(recorded, line) })
}

func (s surface) String() string { return strings.Join(s, "\n") + "\n" }

// holdTo compares s with a file. If asked to, it first adds what is new, unless something is lost.
func (s surface) holdTo(path string, add bool) error {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	recorded := surface(strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' }))
	switch lost, fresh := s.lost(recorded), s.unrecorded(recorded); {
	case len(lost) > 0:
		return fmt.Errorf("users rely on what %s records, and these promises are broken:\n%s", path, lost)
	case len(fresh) == 0:
		return nil
	case !add:
		return fmt.Errorf("these are new:\n%sTo promise them for good, run: go test ./services/internal/compat -run Surface -record", fresh)
	default:
		all := surface(slices.Compact(slices.Sorted(slices.Values(append(recorded, fresh...)))))
		return errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(all.String()), 0o644))
	}
}

func expectRecorded(t *testing.T, name string, s surface) {
	t.Helper()
	must(t, s.holdTo(filepath.Join("testdata", "surface", name+".txt"), *record))
}

// An edit replaces old text by new. If that breaks a promise, loses is part of its line.
type edit struct{ old, new, loses string }

// expectVerdicts makes each edit to a source, and requires that just the harmful ones lose something.
func expectVerdicts(t *testing.T, source string, read func(string) surface, edits []edit) {
	t.Helper()
	recorded := read(source)
	for _, e := range edits {
		if !strings.Contains(source, e.old) {
			t.Fatalf("%q is not in the source", e.old)
		}
		lost := read(strings.Replace(source, e.old, e.new, 1)).lost(recorded)
		if len(lost) > 0 != (e.loses != "") || !strings.Contains(lost.String(), e.loses) {
			t.Errorf("%q in place of %q should lose %q, and loses:\n%s", e.new, e.old, e.loses, lost)
		}
	}
}

func TestRecordingAddsAndNeverRemoves(t *testing.T) {
	path := filepath.Join(t.TempDir(), "routes.txt")
	for _, step := range []struct {
		present   surface
		add       bool
		complaint string
	}{
		{surface{"GET /a", "a takes up to 5"}, true, ""},
		{surface{"GET /a", "GET /b", "a takes up to 9"}, false, "-run Surface -record"},
		{surface{"GET /a", "GET /b", "a takes up to 9"}, true, ""},
		{surface{"GET /a", "GET /b", "a takes up to 5"}, false, "broken:\na takes up to 9"},
		{surface{"GET /b", "GET /c"}, true, "broken:\nGET /a"},
	} {
		if err := step.present.holdTo(path, step.add); err != nil != (step.complaint != "") || !strings.Contains(fmt.Sprint(err), step.complaint) {
			t.Errorf("%q: got %v, want %q", step.present, err, step.complaint)
		}
	}
	if text, _ := os.ReadFile(path); string(text) != "GET /a\nGET /b\na takes up to 5\na takes up to 9\n" {
		t.Errorf("the file holds:\n%s", text)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
