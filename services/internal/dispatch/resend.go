package dispatch

import (
	"net/url"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// SplitKey returns the region and the vehicle or order that a key of Routes or Orders names.
func SplitKey(key string) (region string, id model.ID, ok bool) {
	escaped, rest, found := strings.Cut(key, "/")
	region, err := url.PathUnescape(escaped)
	return region, model.ID(rest), found && err == nil
}

// Resend returns the message that belongs under a vehicle's or an order's key, for when a replaced
// owner has written over it. All effects must have been carried out. There is none for an order
// that is forgotten.
func (r *Region) Resend(stream Stream, id model.ID) (Message, bool) {
	if stream == Routes {
		return Message{Routes, r.key(id), r.vehicleRoute(id)}, true
	}
	if r.statuses[id] == nil {
		return Message{}, false
	}
	status := *r.statuses[id]
	status.Epoch, status.Version = r.epoch, r.current.plan.Version
	return Message{Orders, r.key(id), state.Encode(status)}, true
}
