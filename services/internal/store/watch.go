package store

import (
	"context"
	"sync"

	"github.com/redis/go-redis/v9"
)

// watchers shares one Redis subscription among all in the process who wait for a view to change.
type watchers struct {
	mu           sync.Mutex
	byRegion     map[string]map[chan struct{}]struct{}
	subscription *redis.PubSub // nil until someone watches
}

func (s *Store) channel() string { return s.prefix + "shown" }

// Watch signals, until ctx ends, whenever a region's view may have changed. Signals from other
// processes are lost while Redis is reconnecting, so a watcher must also look now and then.
func (s *Store) Watch(ctx context.Context, region string) <-chan struct{} {
	w, signal := &s.watchers, make(chan struct{}, 1)
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.subscription == nil {
		w.byRegion = map[string]map[chan struct{}]struct{}{}
		w.subscription = s.client.Subscribe(context.WithoutCancel(ctx))
		go w.relay(w.subscription, s.channel())
	}
	if w.byRegion[region] == nil {
		w.byRegion[region] = map[chan struct{}]struct{}{}
	}
	w.byRegion[region][signal] = struct{}{}
	context.AfterFunc(ctx, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if delete(w.byRegion[region], signal); len(w.byRegion[region]) == 0 {
			delete(w.byRegion, region)
		}
	})
	return signal
}

// relay runs until the subscription is closed.
func (w *watchers) relay(subscription *redis.PubSub, channel string) {
	_ = subscription.Subscribe(context.Background(), channel) // go-redis subscribes again on each reconnect
	for received := range subscription.ChannelWithSubscriptions() {
		if message, ok := received.(*redis.Message); ok {
			w.wake(message.Payload)
		} else {
			w.wakeAll() // newly subscribed, so something may have been missed
		}
	}
}

func (w *watchers) wake(region string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	signalAll(w.byRegion[region])
}

func (w *watchers) wakeAll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, signals := range w.byRegion {
		signalAll(signals)
	}
}

func signalAll(signals map[chan struct{}]struct{}) {
	for signal := range signals {
		select {
		case signal <- struct{}{}:
		default:
		}
	}
}

func (w *watchers) close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.subscription != nil {
		_ = w.subscription.Close()
	}
}

func (s *Store) announce(ctx context.Context, region string) {
	s.watchers.wake(region)
	_ = s.client.Publish(ctx, s.channel(), region).Err() // watchers also look now and then
}
