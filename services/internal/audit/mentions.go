package audit

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// orderOf returns the one order that an event is about, if there is one.
func orderOf(data event.Data) model.ID {
	switch d := data.(type) {
	case model.Order:
		return d.ID
	case event.Cancellation:
		return d.Order
	case event.Pin:
		return d.Order
	case event.Completion:
		return d.Order
	case event.Failure:
		return d.Order
	case event.Reversal:
		return d.Order
	default:
		return ""
	}
}

// subjectOf returns the order, or else the vehicle or the depot, that an event is about.
func subjectOf(data event.Data) model.ID {
	switch d := data.(type) {
	case model.Depot:
		return d.ID
	case model.Vehicle:
		return d.ID
	case event.Removal:
		return d.Vehicle
	case event.Breakdown:
		return d.Vehicle
	case event.Recovery:
		return d.Vehicle
	case event.Departure:
		return d.Vehicle
	case event.Position:
		return d.Vehicle
	case event.Return:
		return d.Vehicle
	case event.Rest:
		return d.Vehicle
	default:
		return orderOf(data)
	}
}

func names(data event.Data, order model.ID) bool {
	departure, _ := data.(event.Departure)
	return orderOf(data) == order || slices.ContainsFunc(departure.Load, func(item event.Item) bool { return item.Order == order })
}

// Refusals hands each record of the rejected topic to take.
type Refusals func(ctx context.Context, take func(event.Rejection)) error

// refused keeps a rejection that concerns the order, unless the log has told of it.
func (t *teller) refused(r event.Rejection) {
	// An event whose region could not be read may have been meant for this one.
	if (r.Region == t.Region || r.Region == "") && mentions(jsontext.Value(r.Original), t.Order) && !t.told[keyOf(r)] {
		t.told[keyOf(r)] = true
		t.Refused = append(t.Refused, r)
	}
}

func keyOf(r event.Rejection) string { return string(state.Encode(r.Origin)) + r.Reason }

func sameOrigin(a, b event.Origin) bool { return reflect.DeepEqual(a, b) }

// mentions reports whether an event that is not valid names an order. It may be the data alone, as
// in Kafka's binary mode.
func mentions(text jsontext.Value, order model.ID) bool {
	var members map[string]jsontext.Value
	if json.Unmarshal(text, &members, jsontext.AllowDuplicateNames(true)) != nil {
		return false
	}
	is := func(value jsontext.Value) bool {
		var id model.ID
		return json.Unmarshal(value, &id) == nil && id == order
	}
	var kind string
	if data := members["data"]; data != nil {
		_ = json.Unmarshal(members["type"], &kind)
		if members = nil; json.Unmarshal(data, &members, jsontext.AllowDuplicateNames(true)) != nil {
			return false
		}
	}
	var load []map[string]jsontext.Value
	_ = json.Unmarshal(members["load"], &load) // most events have none
	return is(members["order"]) || is(members["id"]) && !strings.HasPrefix(kind, "vehicle.") && !strings.HasPrefix(kind, "depot.") ||
		slices.ContainsFunc(load, func(item map[string]jsontext.Value) bool { return is(item["order"]) })
}
