package model

import (
	"cmp"
	"errors"
	"slices"
)

// Window bounds the start of service, both ends included. Either end may be absent.
type Window struct {
	Start Stamp `json:"start,omitzero"`
	End   Stamp `json:"end,omitzero"`
}

// Validate refuses a window that ends before it starts.
func (w Window) Validate() error {
	if w.Start.after(w.End) {
		return Within("end", errors.New("must not be before the start"))
	}
	return nil
}

func (p *Problem) period(w Window) Period {
	return Period{w.Start.Or(0, p.Zone), w.End.Or(Never, p.Zone)}
}

// Window returns when an order's first window opens and its last one closes.
func (p *Problem) Window(o *Order) Period {
	if len(o.Windows) == 0 {
		return Period{0, Never}
	}
	hull := Period{Never, 0}
	for _, w := range o.Windows {
		period := p.period(w)
		hull = Period{min(hull.Start, period.Start), max(hull.End, period.End)}
	}
	return hull
}

// Periods resolves windows, earliest first and with those that overlap joined. No windows are one
// period without bounds. One with local and absolute ends can turn out to end before it starts, and
// is kept only if there is no other.
func (p *Problem) Periods(windows []Window) []Period {
	if len(windows) == 0 {
		return []Period{{0, Never}}
	}
	periods := make([]Period, len(windows))
	for i, w := range windows {
		periods[i] = p.period(w)
	}
	if first := periods[0]; len(periods) > 1 {
		if periods = joined(periods); len(periods) == 0 {
			return []Period{first}
		}
	}
	return periods
}

// joined sorts periods in place, joins those that overlap, and drops empty ones.
func joined(periods []Period) []Period {
	slices.SortFunc(periods, func(a, b Period) int { return cmp.Compare(a.Start, b.Start) })
	kept := periods[:0]
	for _, period := range periods {
		switch last := len(kept) - 1; {
		case period.Start > period.End:
		case last >= 0 && period.Start <= kept[last].End:
			kept[last].End = max(kept[last].End, period.End)
		default:
			kept = append(kept, period)
		}
	}
	return kept
}

// Due reports whether an order is within the horizon: it is ready, and each of its stops has a
// window that opens, before that.
func (p *Problem) Due(o *Order) bool {
	opens := max(o.ReadyAt.Or(0, p.Zone), p.Window(o).Start)
	if o.Pickup != nil {
		opens = max(opens, p.Periods(o.Pickup.Windows)[0].Start)
	}
	return opens < p.Horizon
}
