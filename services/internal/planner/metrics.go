package planner

import "github.com/prometheus/client_golang/prometheus"

// Collectors returns the planner's metrics.
func (p *Planner) Collectors() []prometheus.Collector { return nil }
