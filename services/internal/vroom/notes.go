package vroom

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// note tells of fields that were not taken just as VROOM takes them. It names the first of them.
type note struct {
	field, text string
	others      int
}

const maxNotes = 50

func (f *File) note(field, text string) {
	key := func(field string) string { return field[strings.LastIndexByte(field, '.')+1:] }
	at := slices.IndexFunc(f.notes, func(n note) bool { return n.text == text && key(n.field) == key(field) })
	if at >= 0 {
		f.notes[at].others++
	} else {
		f.notes = append(f.notes, note{field: field, text: text})
	}
}

// Notes returns what the user should know of how the file was read, once [File.Problem] has run.
func (f *File) Notes() []string {
	var lines []string
	if f.estimate != "" {
		lines = append(lines, f.estimate)
	}
	for _, n := range f.notes {
		if n.others > 0 {
			n.field += fmt.Sprintf(" (and %d more)", n.others)
		}
		lines = append(lines, n.field+" "+n.text)
	}
	if f.untold > 0 {
		lines = append(lines, fmt.Sprintf("%d more keys are not known fields, and have no effect", f.untold))
	}
	return lines
}

// strangers deals with the keys of an entry that VROOM does not have. Files carry their owners' own
// keys, which get a note. A slip for a field that is absent is refused, since a rule would be lost.
func (f *File) strangers(path string, entry any, keys unknown) error {
	if len(keys) == 0 {
		return nil
	}
	value := reflect.ValueOf(entry).Elem()
	given := map[string]bool{}
	for _, field := range reflect.VisibleFields(value.Type()) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			given[name] = !value.FieldByIndex(field.Index).IsZero()
		}
	}
	known := slices.Sorted(maps.Keys(given))
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		key = fmt.Sprintf("%.60s", key)
		nearest := slices.MinFunc(known, func(a, b string) int { return cmp.Compare(edits(key, a), edits(key, b)) })
		field := strings.TrimPrefix(path+"."+key, ".")
		const shortest = 5 // one edit turns a shorter name into another word
		switch apart := edits(key, nearest); {
		case !given[nearest] && (apart == 0 || apart == 1 && len(nearest) >= shortest):
			return fault(field, "is not a known field; did you mean %q?", nearest)
		case len(f.notes) < maxNotes:
			f.note(field, fmt.Sprintf("is not a known field, and has no effect; the nearest is %q", nearest))
		default:
			f.untold++
		}
	}
	return nil
}

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

// edits counts neither case nor separators, and counts letters that are merely out of order as one.
func edits(key, name string) int {
	key, name = separators.Replace(strings.ToLower(key)), separators.Replace(name)
	if key != name && slices.Equal(slices.Sorted(slices.Values([]byte(key))), slices.Sorted(slices.Values([]byte(name)))) {
		return 1
	}
	return levenshtein.ComputeDistance(key, name)
}
