package audit

import (
	"fmt"
	"io"
	"strconv"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/format"
	"github.com/waybill-planner/waybill/services/internal/simulate"
)

// WriteTable writes the comparison for people.
func (c *Comparison) WriteTable(w io.Writer) error {
	s := format.NewColumns()
	const day = "Mon 2006-01-02 15:04"
	s.Row(fmt.Sprintf("Region %s, recorded from %s to %s", c.Recorded.Region, c.Recorded.From.Format(day), c.Recorded.Until.Format(day)))
	s.Row()
	s.Row("", "RECORDED", "BASELINE", "WHAT-IF", "DIFFERENCE")
	row := func(label string, decimals int, of func(*simulate.Summary) float64) {
		show := func(summary *simulate.Summary) string { return strconv.FormatFloat(of(summary), 'f', decimals, 64) }
		s.Row(label, show(c.Recorded), show(c.Baseline), show(c.WhatIf), fmt.Sprintf("%+.*f", decimals, of(c.WhatIf)-of(c.Baseline)))
	}
	tally := func(label string, of func(*simulate.Summary) int) {
		row(label, 0, func(s *simulate.Summary) float64 { return float64(of(s)) })
	}
	row("Cost", 2, func(s *simulate.Summary) float64 { return float64(s.Cost.Total) / float64(model.Coin) })
	row("Distance, km", 1, func(s *simulate.Summary) float64 { return float64(s.Distance) / float64(model.Kilometre) })
	tally("Trips", func(s *simulate.Summary) int { return s.Trips })
	tally("Orders served", func(s *simulate.Summary) int { return s.Delivered })
	tally("  failed", func(s *simulate.Summary) int { return s.Failed })
	tally("  cancelled", func(s *simulate.Summary) int { return s.Cancelled })
	tally("  left open", func(s *simulate.Summary) int { return s.Open })
	tally("Orders late", func(s *simulate.Summary) int { return len(s.Late) })
	row("Lateness, min", 1, func(s *simulate.Summary) (minutes float64) {
		for _, late := range s.Late {
			minutes += float64(late.By) / float64(model.Minute)
		}
		return minutes
	})
	tally("Orders moved", func(s *simulate.Summary) int { return s.Moves })
	tally("Plan versions", func(s *simulate.Summary) int { return int(s.Versions) })
	s.Row()
	s.Row("RECORDED is what drivers reported, priced from stop to stop. BASELINE is the recorded fleet and")
	s.Row("settings with simulated drivers, who keep to the plan, never fail, and finish all that they can.")
	s.Row("WHAT-IF has the same drivers and search. DIFFERENCE is WHAT-IF less BASELINE.")
	if planned := c.Recorded.Open - len(c.Recorded.Unassigned); planned > 0 {
		s.Row(fmt.Sprintf("The record ends with %s still to be served, whose driving RECORDED lacks.", format.Count(planned, "order")))
	}
	if c.WhatIf.Delivered != c.Baseline.Delivered {
		s.Row("The two do not serve equally many orders, so their costs are for different work.")
	}
	if c.LevelOrders > 0 {
		s.Row(fmt.Sprintf("The levels above dispatch do not plan again: their %s come as recorded, whatever the fleet,", format.Count(c.LevelOrders, "order")))
		s.Row("with those that made up for a delivery which really failed.")
	}
	if c.DroppedPins > 0 {
		s.Row(fmt.Sprintf("WHAT-IF leaves out %s to vehicles that it lacks.", format.Count(c.DroppedPins, "pin")))
	}
	for _, refusal := range c.WhatIf.Rejected {
		s.Row("WHAT-IF refused an event: " + refusal.Reason)
	}
	return s.Print(w)
}
