package simulate

import (
	"fmt"
	"strconv"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Figure is one row of a table that sets summaries side by side.
type Figure struct {
	Label    string
	decimals int
	of       func(*Summary) float64
}

// Text writes a summary's figure.
func (f Figure) Text(s *Summary) string { return strconv.FormatFloat(f.of(s), 'f', f.decimals, 64) }

// Difference writes by how much a summary's figure is above that of a base.
func (f Figure) Difference(base, s *Summary) string {
	return fmt.Sprintf("%+.*f", f.decimals, f.of(s)-f.of(base))
}

// Figures lists those by which runs are compared.
func Figures() []Figure {
	tally := func(label string, of func(*Summary) int) Figure {
		return Figure{label, 0, func(s *Summary) float64 { return float64(of(s)) }}
	}
	return []Figure{
		{"Cost", 2, func(s *Summary) float64 { return coins(s.Cost.Total) }},
		{"Distance, km", 1, func(s *Summary) float64 { return float64(s.Distance) / float64(model.Kilometre) }},
		tally("Trips", func(s *Summary) int { return s.Trips }),
		tally("Orders served", func(s *Summary) int { return s.Delivered }),
		tally("  failed", func(s *Summary) int { return s.Failed }),
		tally("  cancelled", func(s *Summary) int { return s.Cancelled }),
		tally("  left open", func(s *Summary) int { return s.Open }),
		tally("Orders late", func(s *Summary) int { return len(s.Late) }),
		{"Lateness, min", 1, func(s *Summary) (minutes float64) {
			for _, late := range s.Late {
				minutes += float64(late.By) / float64(model.Minute)
			}
			return minutes
		}},
		tally("Orders moved", func(s *Summary) int { return s.Moves }),
		tally("Plan versions", func(s *Summary) int { return int(s.Versions) }),
	}
}
