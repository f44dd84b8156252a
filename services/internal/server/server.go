// Package server wires the roles of one Waybill process to Kafka, Redis and HTTP.
//
// Roles talk to each other only through Kafka and Redis, so any mix of them can run in any number of
// processes. A process stops from the outside in: HTTP first, while the planner can still answer
// requests that wait for a plan, then the roles, and last the servers that they stand on.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/redis/go-redis/v9/logging"
	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/services/internal/board"
	"github.com/waybill-planner/waybill/services/internal/desk"
	"github.com/waybill-planner/waybill/services/internal/embedded"
	"github.com/waybill-planner/waybill/services/internal/gateway"
	"github.com/waybill-planner/waybill/services/internal/ingest"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/osrm"
	"github.com/waybill-planner/waybill/services/internal/planner"
	"github.com/waybill-planner/waybill/services/internal/store"
	"github.com/waybill-planner/waybill/services/internal/webhook"
)

const (
	answerTimeout = 3 * time.Second // for a server to show that it is there
	topicsTimeout = time.Minute
)

// go-redis prints, past our logger, faults that it also returns.
func init() { logging.Disable() }

// Server is a running process's share of Waybill.
type Server struct {
	URL     string   // of its HTTP routes
	Brokers []string // where Kafka clients reach its broker

	config     Config
	encryption *tls.Config  // of HTTP, or nil
	diskFault  func() error // of the embedded broker, or nil
	cluster    *kafka.Cluster
	store      *store.Store // nil if no role needs it
	webhooks   *webhook.Sender
	workers    []worker
	closers    []func()

	stopped chan struct{}
	err     error
}

// A worker is a role that runs by itself rather than on request.
type worker struct {
	role  string
	run   func(context.Context) error
	ready func() bool
}

// Start returns once the servers are reached, the topics exist and HTTP is served. The roles may
// still be joining their groups or catching up, which /readyz tells; events are taken meanwhile.
// It runs until ctx ends or a role fails.
func Start(ctx context.Context, config Config) (*Server, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	config.Prefix = cmp.Or(config.Prefix, kafka.DefaultPrefix)
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	encryption, access, err := config.protection(config.Log)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", cmp.Or(config.Listen, "127.0.0.1:0"))
	if err != nil {
		return nil, fmt.Errorf("cannot serve HTTP: %w; choose another address with --listen", err)
	}
	s := &Server{URL: urlOf(listener, encryption != nil), config: config, encryption: encryption, stopped: make(chan struct{})}
	if err := s.connect(ctx); err != nil {
		_ = listener.Close()
		s.release()
		return nil, err
	}
	handler := s.assemble(access)
	s.announce()
	go func() {
		defer close(s.stopped)
		defer s.release()
		s.err = s.run(ctx, listener, handler)
	}()
	return s, nil
}

// Wait returns when the server has stopped and released all that it held. The error is nil if the
// end of its context stopped it.
func (s *Server) Wait() error {
	<-s.stopped
	return s.err
}

func (s *Server) connect(ctx context.Context) error {
	c := s.config
	if c.isEmbedded() {
		servers, err := embedded.Start(embedded.Config{Dir: c.Data, KafkaListen: c.KafkaListen, Log: c.Log})
		if listen, ok := errors.AsType[*net.OpError](err); ok && listen.Op == "listen" {
			return fmt.Errorf("%w; choose another address with --kafka-listen, or use a running Kafka with --kafka", err)
		} else if err != nil {
			return err
		}
		s.closers, s.diskFault = append(s.closers, servers.Close), servers.Fault
		c.Brokers, c.RedisURL, c.Partitions = []string{servers.Kafka}, servers.RedisURL, cmp.Or(c.Partitions, embedded.Partitions)
	}
	s.Brokers = c.Brokers

	// Both are tried, so that one message names all that is wrong.
	if err := errors.Join(s.reachKafka(ctx, c), s.reachRedis(ctx, c)); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, topicsTimeout)
	defer cancel()
	if err := s.cluster.EnsureTopics(ctx); err != nil {
		return err
	}
	return s.enrolWebhooks(ctx)
}

func (s *Server) reachKafka(ctx context.Context, c Config) (err error) {
	s.cluster, err = kafka.Connect(ctx, kafka.Config{Brokers: c.Brokers, Prefix: c.Prefix, Partitions: c.Partitions, Security: c.Kafka, Log: c.Log})
	if err == nil {
		s.closers = append(s.closers, s.cluster.Close)
	}
	return err
}

func (s *Server) reachRedis(ctx context.Context, c Config) (err error) {
	if !c.needsRedis() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	if s.store, err = c.Redis.Open(ctx, c.RedisURL, c.Prefix, c.Log); err != nil {
		return err
	}
	s.closers = append(s.closers, s.store.Close)
	return nil
}

func (s *Server) release() {
	for _, closer := range slices.Backward(s.closers) {
		closer()
	}
}

// assemble makes the roles, and returns the HTTP routes that go with them.
func (s *Server) assemble(access gateway.Access) http.Handler {
	c, metrics := s.config, prometheus.NewRegistry()
	metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	door := ingest.New(s.cluster, c.Log) // a gateway submits through it even without the ingest role
	if c.has(Ingest) || c.has(Gateway) {
		metrics.MustRegister(door.Collectors()...)
	}
	if c.has(Ingest) {
		s.workers = append(s.workers, worker{Ingest, door.Run, door.Ready})
	}
	roads, _ := osrm.New(c.OSRM) // which Validate has tried
	if roads != nil {
		metrics.MustRegister(roads.Collector())
	}
	if c.has(Planner) {
		plans := planner.New(s.cluster, s.store, c.Log)
		plans.Roads = roads
		metrics.MustRegister(plans.Collectors()...)
		s.workers = append(s.workers, worker{Planner, plans.Run, plans.Ready})
	}
	web := gateway.Config{Ready: s.ready, Access: access, RateLimit: c.RateLimit, MaxStreams: c.MaxStreams, Metrics: metrics, Log: c.Log}
	if !c.has(Gateway) {
		return gateway.Health(web)
	}
	s.addWebhooks(metrics)
	web.Views, web.Ingest, web.Writable, web.Board = s.store, door, s.diskFault, board.New(c.Board)
	web.Desk = desk.New(s.cluster, s.store, roads)
	return gateway.New(web)
}

func (s *Server) ready(ctx context.Context) error {
	if s.diskFault != nil {
		if err := s.diskFault(); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	if err := s.cluster.Ping(ctx); err != nil {
		return err
	}
	if s.store != nil {
		if err := s.store.Ping(ctx); err != nil {
			return err
		}
	}
	for _, w := range s.workers {
		if !w.ready() {
			return fmt.Errorf("the %s role is still joining its group or catching up", w.role)
		}
	}
	return nil
}

func (s *Server) run(ctx context.Context, listener net.Listener, handler http.Handler) error {
	working, stopWork := context.WithCancel(context.WithoutCancel(ctx))
	group, serving := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer stopWork()
		return serveHTTP(serving, listener, s.encryption, handler, s.config.Log)
	})
	for _, w := range s.workers {
		group.Go(func() error {
			if err := w.run(working); working.Err() == nil {
				return fmt.Errorf("the %s role stopped: %w", w.role, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (s *Server) announce() {
	c := s.config
	facts := []any{"http", s.URL, "kafka", strings.Join(s.Brokers, ",")}
	if c.isEmbedded() {
		c.Log.Info("serving on embedded Kafka and Redis", append(facts, "data", cmp.Or(c.Data, "memory"))...)
	} else {
		if c.needsRedis() {
			facts = append(facts, "redis", s.store.Address())
		}
		roles := slices.DeleteFunc(Roles(), func(role string) bool { return !c.has(role) })
		c.Log.Info("serving", append(facts, "roles", strings.Join(roles, ","))...)
	}
	for _, warning := range c.exposures() {
		c.Log.Warn(warning)
	}
}
