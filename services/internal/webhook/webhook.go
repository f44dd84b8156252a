// Package webhook posts plan, route and order updates to the operator's endpoints, signed as
// Standard Webhooks prescribes.
//
// It has no queue of its own. Each endpoint is a consumer group on the output topics, and each of
// their partitions is a lane that sends one message at a time and commits after it. So an endpoint
// that is down holds up only its own lanes, and what it is owed waits in Kafka.
//
// To drop repeats and a replaced owner's records, a lane must know how far each region had come at
// its offset. That is committed along with the offset, since Redis may be lost and knows only the
// present. Where the note is missing, the lane reads its partition from the start to learn it.
package webhook

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// Sender is one process's share of the deliveries to all endpoints.
type Sender struct {
	cluster       *kafka.Cluster
	subscriptions []*subscription
	metrics       *metrics
}

// A subscription delivers to one endpoint.
type subscription struct {
	Endpoint
	cluster *kafka.Cluster
	courier *courier
	meters  meters
	log     *slog.Logger

	beginnings map[kafka.Partition]kafka.Bookmark // for partitions in which the group has no offset
	lanes      atomic.Pointer[[]*lane]            // nil between generations
}

// Enrol fixes where the endpoints that are new begin. Whatever is published after it has returned
// will be delivered.
func Enrol(ctx context.Context, cluster *kafka.Cluster, endpoints []Endpoint, log *slog.Logger) (*Sender, error) {
	sender := &Sender{cluster: cluster, metrics: newMetrics()}
	for _, e := range endpoints {
		s := &subscription{Endpoint: e, cluster: cluster, meters: sender.metrics.of(e), log: log.With("endpoint", e.name)}
		s.courier = newCourier(e, s.meters, s.log)
		if err := s.enrol(ctx); err != nil {
			return nil, fmt.Errorf("webhook %s: %w", e.name, err)
		}
		if e.isExposed() {
			s.log.Warn("webhooks cross the network unencrypted; give the endpoint an https:// URL")
		}
		sender.subscriptions = append(sender.subscriptions, s)
	}
	return sender, nil
}

// Run delivers until ctx ends, and then returns nil. No fault of an endpoint ends it.
func (s *Sender) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, sub := range s.subscriptions {
		group.Go(func() error {
			defer sub.courier.transport.CloseIdleConnections()
			return s.cluster.Consume(ctx, sub.group(), sub.topics(), sub.own)
		})
	}
	return group.Wait()
}

func (s *subscription) group() string { return "webhook." + s.name }

func (s *subscription) topics() (topics []string) {
	of := map[subject]string{plans: s.cluster.Topics.Plans, routes: s.cluster.Topics.Routes, orders: s.cluster.Topics.Orders}
	for _, wanted := range s.subjects {
		topics = append(topics, of[wanted])
	}
	return topics
}

// enrol finds the ends of the topics before it looks for offsets. In the other order, it could write
// a later beginning over that of a process which started at the same time.
func (s *subscription) enrol(ctx context.Context) error {
	partitions, err := s.findBeginnings(ctx)
	if err != nil {
		return err
	}
	known, err := s.cluster.Bookmarks(ctx, s.group(), partitions)
	if err != nil {
		return err
	}
	missing := maps.Clone(s.beginnings)
	for partition := range known {
		delete(missing, partition)
	}
	if len(missing) == 0 {
		s.log.Info("webhooks resume")
		return nil
	}
	s.log.Info("webhooks begin", "start", s.start)
	err = s.cluster.SetBookmarks(ctx, s.group(), missing)
	if errors.Is(err, kafka.ErrNotHolder) {
		return nil // whoever gets those partitions commits its own beginnings
	}
	return err
}

func (s *subscription) findBeginnings(ctx context.Context) (partitions []kafka.Partition, err error) {
	s.beginnings = map[kafka.Partition]kafka.Bookmark{}
	for _, topic := range s.topics() {
		count, err := s.cluster.Partitions(ctx, topic)
		if err != nil {
			return nil, err
		}
		for number := range count {
			first, next, err := s.cluster.Bounds(ctx, topic, number)
			if err != nil {
				return nil, err
			}
			if s.start == fromEarliest {
				next = first
			}
			partition := kafka.Partition{Topic: topic, Number: number}
			partitions, s.beginnings[partition] = append(partitions, partition), kafka.Bookmark{Next: next}
		}
	}
	return partitions, nil
}

// own runs a lane for each share, for one generation of the group.
func (s *subscription) own(ctx context.Context, shares []kafka.Share) error {
	if len(shares) == 0 {
		return nil
	}
	partitions := make([]kafka.Partition, len(shares))
	for i, share := range shares {
		partitions[i] = kafka.Partition{Topic: share.Topic, Number: share.Partition}
	}
	marks, err := s.cluster.Bookmarks(ctx, s.group(), partitions)
	if err != nil {
		return err
	}
	group, working := errgroup.WithContext(ctx)
	lanes := make([]*lane, len(shares))
	for i, share := range shares {
		mark, known := marks[partitions[i]]
		if !known {
			mark = s.beginnings[partitions[i]]
		} else if mark.Next != share.From { // the partition was truncated or made anew
			mark = kafka.Bookmark{Next: share.From}
		}
		lanes[i] = newLane(s, share, mark)
		group.Go(func() error { return lanes[i].run(working) })
	}
	s.lanes.Store(&lanes)
	defer s.lanes.Store(nil)
	err = group.Wait()
	if errors.Is(err, kafka.ErrNotHolder) {
		return nil // the next heartbeat ends the generation
	}
	return err
}
