package state

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// shiftLayout has a fixed width, so that keys can be cut and compared as text.
const shiftLayout = "@2006-01-02T15:04:05.000Z"

// RouteKey returns a route's key in Routes.
func RouteKey(key model.RouteKey) string {
	return string(key.Vehicle) + key.ShiftStart.UTC().Format(shiftLayout)
}

// compareRouteKeys agrees with model.RouteKey.Compare.
func compareRouteKeys(a, b string) int {
	cutA, cutB := max(len(a)-len(shiftLayout), 0), max(len(b)-len(shiftLayout), 0)
	return cmp.Or(strings.Compare(a[:cutA], b[:cutB]), strings.Compare(a[cutA:], b[cutB:]))
}

// Plan joins the view's entries into the JSON of the plan. It returns nil if there is none.
func (t Tables) Plan() jsontext.Value {
	head := t[View][Head]
	if len(head) == 0 {
		return nil
	}
	plan := slices.Clone(head[:len(head)-1]) // reopens the object
	plan = appendList(append(plan, `,"routes":`...), t[Routes], compareRouteKeys)
	plan = appendList(append(plan, `,"unassigned":`...), t[Unassigned], strings.Compare)
	return append(plan, '}')
}

func appendList(to []byte, entries map[string]jsontext.Value, compare func(a, b string) int) []byte {
	to = append(to, '[')
	for i, key := range slices.SortedFunc(maps.Keys(entries), compare) {
		if i > 0 {
			to = append(to, ',')
		}
		to = append(to, entries[key]...)
	}
	return append(to, ']')
}
