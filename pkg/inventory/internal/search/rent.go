package search

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// rent returns the least that a rental costs if it drives its tours, and also on an extra day. If days is
// given, it marks there when the truck is hired.
func (s *searcher) rent(k, extra int, days network.Schedule) float64 {
	truck := &s.Trucks[k]
	var with, without uint64 // the days of hire, if it is hired on the last day so far, and if not
	hired, idle := math.Inf(1), 0.0
	if truck.Hired {
		hired = 0
	}
	for t := range s.days {
		u, cheaper, pattern := s.days[t].byTruck[k], idle, without
		if hired < idle {
			cheaper, pattern = hired, with
		}
		if anew := idle + truck.HireCost[t]; anew < hired {
			hired, with = anew, without
		}
		hired, with, idle, without = hired+truck.DayCost[t], with|1<<t, cheaper, pattern
		if u == nil {
			hired = math.Inf(1)
		} else if len(u.visits) > 0 || t == extra {
			idle = math.Inf(1)
		}
	}
	if hired < idle {
		idle, without = hired, with
	}
	for t := range days {
		days[t].Hired[k] = without>>t&1 == 1
	}
	return idle
}
