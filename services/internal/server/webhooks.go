package server

import (
	"context"
	"fmt"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/waybill-planner/waybill/services/internal/webhook"
)

func (c Config) endpoints() ([]webhook.Endpoint, error) {
	if c.Webhooks == "" {
		return nil, nil
	}
	endpoints, err := webhook.Load(c.Webhooks, c.Log)
	if err != nil {
		return nil, fmt.Errorf("--webhooks: %w", err)
	}
	return endpoints, nil
}

// enrolWebhooks fixes where new endpoints begin, before this process can cause a version. One without
// the gateway role does that too, since its planner may be up before any gateway.
func (s *Server) enrolWebhooks(ctx context.Context) error {
	endpoints, err := s.config.endpoints()
	if err != nil || len(endpoints) == 0 {
		return err
	}
	if !s.config.has(Gateway) {
		s.config.Log.Info("this process calls no webhooks, since that takes the gateway role")
	}
	s.webhooks, err = webhook.Enrol(ctx, s.cluster, endpoints, s.config.Log)
	return err
}

func (s *Server) addWebhooks(metrics prometheus.Registerer) {
	if s.webhooks == nil {
		return
	}
	metrics.MustRegister(s.webhooks.Collectors()...)
	// A receiver's trouble must not take a gateway out of service.
	s.workers = append(s.workers, worker{Gateway, s.webhooks.Run, func() bool { return true }})
}
