// Package store keeps the working state of regions in Redis.
//
// Each table of a region is a hash, named <prefix>:{<region>}:<table>, with one readable JSON field
// an entity. The hash tag keeps a region on one node, so that a write can be atomic. A planner
// writes through a [Lease], and gateways read only the view.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"

	"github.com/waybill-planner/waybill/services/internal/state"
)

// Store is a connection to Redis. It is safe for concurrent use.
type Store struct {
	client   *redis.Client
	prefix   string
	watchers watchers
}

// Open reaches Redis, or says plainly that it cannot. The prefix is that of the Kafka topics.
func Open(ctx context.Context, address, prefix string) (*Store, error) {
	options, err := redis.ParseURL(address)
	if err != nil {
		if malformed, ok := errors.AsType[*url.Error](err); ok {
			err = malformed.Err // its own text would repeat the password
		}
		return nil, fmt.Errorf("the Redis address must look like redis://host:6379: %w", err)
	}
	options.ContextTimeoutEnabled = true
	options.DisableIdentity = true
	options.MaintNotificationsConfig = &maintnotifications.Config{Mode: maintnotifications.ModeDisabled}
	options.ReadTimeout = cmp.Or(options.ReadTimeout, 30*time.Second) // a large region is loaded in one reply
	s := &Store{
		client: redis.NewClient(options),
		prefix: tagEscapes.Replace(strings.TrimSuffix(cmp.Or(prefix, "waybill."), ".")) + ":",
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if err := s.Ping(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Ping reports whether Redis answers.
func (s *Store) Ping(ctx context.Context) error {
	if err := s.client.Ping(ctx).Err(); err != nil {
		return fmt.Errorf("cannot reach Redis at %s: %w", s.client.Options().Addr, err)
	}
	return nil
}

// Close releases the connections.
func (s *Store) Close() {
	s.watchers.close()
	_ = s.client.Close() // nothing is buffered
}

// tagEscapes keeps braces in a name from ending or moving the hash tag.
var tagEscapes = strings.NewReplacer("%", "%25", "{", "%7B", "}", "%7D")

func (s *Store) key(region string, table state.Table) string {
	return s.prefix + "{" + tagEscapes.Replace(region) + "}:" + string(table)
}

func (s *Store) regionsKey() string { return s.prefix + "regions" }

// load reads whole tables of a region at one instant.
func (s *Store) load(ctx context.Context, region string, names ...state.Table) (state.Tables, error) {
	replies := make([]*redis.MapStringStringCmd, len(names))
	if _, err := s.client.TxPipelined(ctx, func(pipe redis.Pipeliner) error {
		for i, name := range names {
			replies[i] = pipe.HGetAll(ctx, s.key(region, name))
		}
		return nil
	}); err != nil {
		return nil, err
	}
	tables := state.Tables{}
	for i, name := range names {
		for key, value := range replies[i].Val() {
			tables.Apply([]state.Change{{Table: name, Key: key, Value: []byte(value)}})
		}
	}
	return tables, nil
}
