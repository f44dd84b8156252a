package tables

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/sheet"
)

var (
	indexed   = regexp.MustCompile(`^([\w.]+)(?:\[(\d+)\]\.?(.*))?$`)
	reference = regexp.MustCompile(`[\w.]+\[\d+\]$`)
)

// cutIndex parts a path such as demand[3].quantity. The index is -1 if there is none.
func cutIndex(path string) (name string, index int, rest string) {
	parts := indexed.FindStringSubmatch(path)
	if parts == nil || parts[2] == "" {
		return path, -1, ""
	}
	index, _ = strconv.Atoi(parts[2])
	return parts[1], index, parts[3]
}

// locate words a fault of the problem in terms of the tables.
func (r *reading) locate(err error) error {
	fault, ok := errors.AsType[*model.FieldError](err)
	if !ok || fault.Field == "" {
		return err
	}
	at, name, found := r.trace(fault.Field)
	if !found && r.baseName != "" {
		return fmt.Errorf("%s: %w", r.baseName, err)
	} else if !found {
		return err
	}
	reason := reference.ReplaceAllStringFunc(fault.Reason, func(path string) string {
		if other, _, found := r.trace(path); found {
			return fmt.Sprint("line ", other.Line)
		}
		return path
	})
	return fmt.Errorf("%v: %s", at, strings.TrimSpace(name+" "+reason))
}

// trace returns where a path's value came from, and what the tables call it.
func (r *reading) trace(path string) (at sheet.Place, name string, found bool) {
	head, index, rest := cutIndex(path)
	for _, t := range r.schema {
		switch l := r.lists[t]; {
		case t.path == head && l == nil:
			return sheet.Place{File: "there is no table " + t.name}, path, get(r.base, head) == nil
		case l == nil:
		case t.path == head && index >= 0 && index < len(l.entries):
			at, name, _ = l.trace(l.entries[index], rest)
			return at, cmp.Or(name, rest), true
		case t.path == head:
			return l.grid.Place, t.name, true
		case t.path == "" && len(l.entries) > 0:
			// A setting that nothing gives belongs among the others.
			if place, column, given := l.trace(l.entries[0], path); given || column != "" && !found && get(r.base, head) == nil {
				at, name, found = place, column, true
			}
		}
	}
	return at, name, found
}

func (l *list) trace(e *entry, path string) (at sheet.Place, name string, given bool) {
	field, index, _ := cutIndex(path)
	i := slices.IndexFunc(l.table.columns, func(c *column) bool { return c.field() == field })
	if i < 0 {
		return e.place, "", false
	}
	c := l.table.columns[i]
	return l.placeOf(e, c, index+1), c.name, slices.ContainsFunc(e.values, func(v value) bool { return v.column == c })
}
