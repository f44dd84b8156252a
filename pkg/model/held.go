package model

import (
	"fmt"
	"time"
)

// Held says that an order waits at the depot for a fuller trip.
type Held struct {
	Since time.Time `json:"since"` // the first departure that it lets pass
	Until time.Time `json:"until"` // its trip leaves no earlier
	// Latest is the last departure at which a trip for it alone would be in time. It is zero if any is.
	Latest time.Time `json:"can_wait_until,omitzero"`
	// Saving is what sending it too would cost, less what it is expected to add to a later trip. It is
	// nil until that has been weighed.
	Saving *Money `json:"expected_saving,omitzero"`
}

// Detail says for a dispatcher why the order waits.
func (h *Held) Detail() string {
	text := fmt.Sprintf("it waits from %s until %s, to share a trip with orders that are still to come", h.Since.Format("15:04"), h.Until.Format("15:04"))
	if h.Saving != nil {
		text += fmt.Sprintf(", which is expected to save %.2f", float64(*h.Saving)/float64(Coin))
	}
	if layout := "15:04"; !h.Latest.IsZero() {
		if h.Latest.YearDay() != h.Until.YearDay() {
			layout += " on " + time.DateOnly
		}
		text += "; it can wait until " + h.Latest.Format(layout)
	}
	return text
}
