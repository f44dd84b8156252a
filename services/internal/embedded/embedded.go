// Package embedded runs a Kafka broker and a Redis inside the process, for trials and single machines.
//
// The broker is franz-go's kfake. It speaks the real protocol, so any Kafka client can use it, and
// syncs each batch to the data folder before it answers. Redis is miniredis, in memory only: the
// planner rebuilds its contents from the log. Neither knows who is calling, so both listen on
// loopback only.
//
// While its disk is full the broker refuses records and still serves those that it has. It takes
// them again by itself once there is room.
package embedded

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"sync"
	"time"

	"github.com/alicebob/miniredis/v2"
)

// Partitions suits the topics of the embedded broker, which syncs partitions one after another.
const Partitions = 2

const compactInterval = 15 * time.Minute

// Config says where the servers keep their data and listen.
type Config struct {
	Dir         string // memory only if empty
	KafkaListen string // HOST:PORT on loopback; a free port if empty or if PORT is 0
	Log         *slog.Logger
}

// Servers is a running pair.
type Servers struct {
	Kafka    string // HOST:PORT
	RedisURL string

	log        *slog.Logger
	folder     *folder // nil for memory only
	disk       *disk   // likewise
	redis      *miniredis.Miniredis
	stop       context.CancelFunc
	background sync.WaitGroup

	mu     sync.Mutex
	broker *broker // replaced after a failed write
}

// Start returns once both servers take connections.
func Start(config Config) (_ *Servers, err error) {
	address := cmp.Or(config.KafkaListen, "127.0.0.1:0")
	if err := ValidateAddress(address); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Servers{log: cmp.Or(config.Log, slog.New(slog.DiscardHandler)), stop: stop}
	defer func() {
		if err != nil {
			s.Close()
		}
	}()
	if config.Dir != "" {
		if s.folder, err = openFolder(config.Dir); err != nil {
			return nil, err
		}
		s.disk = newDisk(s.folder, s.log)
		if err := s.disk.probe(); err != nil {
			return nil, s.disk.explain(err)
		}
	}
	if s.broker, err = startBroker(address, s.disk, s.log); err != nil {
		return nil, err
	}
	s.Kafka = s.broker.door.Addr().String()
	if err := s.startRedis(); err != nil {
		return nil, err
	}
	s.background.Go(func() { s.compactUntil(ctx) })
	if s.disk != nil {
		s.background.Go(func() { s.mindDisk(ctx) })
	}
	return s, nil
}

// ValidateAddress refuses an address that the embedded broker may not listen on.
func ValidateAddress(address string) error {
	host, port, err := net.SplitHostPort(address)
	if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
		return fmt.Errorf("the embedded Kafka's address must be HOST:PORT, such as 127.0.0.1:9092, not %q", address)
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return fmt.Errorf("the embedded Kafka has no authentication and listens on loopback only, so not on %q; "+
			"use 127.0.0.1:%s, or a real Kafka to serve other machines", address, port)
	}
	return nil
}

func (s *Servers) startRedis() error {
	// Only this process needs Redis, and its scripts should not be open to other users of the machine.
	password := rand.Text()
	redis := miniredis.NewMiniRedis()
	redis.RequireAuth(password)
	if err := redis.StartAddr("127.0.0.1:0"); err != nil {
		return fmt.Errorf("the embedded Redis cannot start: %w", err)
	}
	s.redis, s.RedisURL = redis, fmt.Sprintf("redis://:%s@%s", password, redis.Addr())
	return nil
}

// Close stops both servers and releases the data folder.
func (s *Servers) Close() {
	s.stop()
	s.background.Wait()
	if s.redis != nil {
		s.redis.Close()
	}
	if s.broker != nil {
		s.broker.close()
		if s.disk != nil && len(s.disk.restart) > 0 {
			if err := s.folder.recoverFrom(<-s.disk.restart); err != nil {
				s.log.Warn("embedded Kafka: the data folder was left as it is", "error", err)
			}
		}
	}
	if s.folder != nil {
		s.folder.close()
	}
}
