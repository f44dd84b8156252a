package server

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/waybill-planner/waybill/services/internal/board"
	"github.com/waybill-planner/waybill/services/internal/embedded"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/osrm"
	"github.com/waybill-planner/waybill/services/internal/store"
)

// The roles that a process can take.
const (
	Ingest  = "ingest"
	Planner = "planner"
	Gateway = "gateway"
)

// Roles lists every role.
func Roles() []string { return []string{Ingest, Planner, Gateway} }

const maxPartitions = 1000 // each costs its reader a connection

// Config describes one process. The zero value runs all roles on embedded servers, in memory and
// on free ports.
type Config struct {
	Data        string // the embedded broker's folder; memory only if empty
	Listen      string // for HTTP; a free loopback port if empty
	KafkaListen string // for the embedded broker; a free loopback port if empty

	Brokers  []string // of a real Kafka; if empty, both servers are embedded
	RedisURL string   // of a real Redis
	Kafka    kafka.Security
	Redis    store.Access

	TLSCert, TLSKey string   // PEM files; with them HTTPS is served in place of HTTP
	Tokens          string   // the file of bearer tokens; none is asked for if empty
	AllowAnonymous  bool     // serve beyond loopback without tokens
	AllowHosts      []string // further names under which a server without tokens answers
	RateLimit       int      // gateway.DefaultRateLimit if zero
	MaxStreams      int      // gateway.DefaultMaxStreams if zero
	Board           board.Config
	Webhooks        string // the file of endpoints to call; none if empty

	OSRM osrm.Config

	Roles      []string // all if empty
	Prefix     string   // of topics, consumer groups and Redis keys; kafka.DefaultPrefix if empty
	Partitions int      // of topics that have to be created; 0 for what suits the broker
	Log        *slog.Logger
}

func (c Config) has(role string) bool { return len(c.Roles) == 0 || slices.Contains(c.Roles, role) }
func (c Config) isEmbedded() bool     { return len(c.Brokers) == 0 }
func (c Config) needsRedis() bool     { return c.has(Planner) || c.has(Gateway) }

// Validate refuses settings that are malformed or contradict each other, in terms of the flags of
// "waybill serve". It reads the files that they name, and contacts nothing.
func (c Config) Validate() error {
	for _, role := range c.Roles {
		if !slices.Contains(Roles(), role) {
			return fmt.Errorf("--roles: %q is not one of %s", role, strings.Join(Roles(), ", "))
		}
	}
	if c.Listen != "" && !isHostPort(c.Listen) {
		return fmt.Errorf("--listen must be HOST:PORT, such as 127.0.0.1:8080, not %q", c.Listen)
	}
	if c.Partitions < 0 || c.Partitions > maxPartitions {
		return fmt.Errorf("--partitions must be between 1 and %d", maxPartitions)
	}
	if err := kafka.ValidatePrefix(c.Prefix); err != nil {
		return err
	}
	if _, err := osrm.New(c.OSRM); err != nil {
		return err
	}
	if err := c.Board.Validate(); err != nil {
		return err
	}
	if _, _, err := c.protection(nil); err != nil {
		return err
	}
	if _, err := c.endpoints(); err != nil {
		return err
	}
	if c.isEmbedded() {
		return c.validateEmbedded()
	}
	return c.validateReal()
}

func (c Config) validateEmbedded() error {
	switch {
	case c.RedisURL != "":
		return errors.New("--redis needs --kafka too: the servers are either both real or both embedded")
	case c.Kafka != kafka.Security{} || c.Redis != store.Access{}:
		return errors.New("TLS, passwords and other settings for Kafka and Redis need --kafka: the embedded servers take none")
	case !c.has(Ingest) || !c.has(Planner) || !c.has(Gateway):
		return errors.New("--roles needs --kafka and --redis: embedded servers belong to one process, which takes all roles")
	case c.KafkaListen != "":
		return embedded.ValidateAddress(c.KafkaListen)
	default:
		return nil
	}
}

func (c Config) validateReal() error {
	for _, broker := range c.Brokers {
		if !isHostPort(broker) { // not repeated, since a URL given here may hold a password
			return errors.New("--kafka must be HOST:PORT, or several with commas between, such as kafka-1:9092,kafka-2:9092")
		}
	}
	switch {
	case c.Data != "" || c.KafkaListen != "":
		return errors.New("--data and --kafka-listen are for the embedded broker, and cannot go with --kafka")
	case c.RedisURL == "" && c.needsRedis():
		return errors.New("--kafka needs --redis too, except with --roles ingest")
	case c.RedisURL == "":
		return c.Kafka.Validate()
	default:
		return errors.Join(c.Kafka.Validate(), c.Redis.Validate(c.RedisURL))
	}
}

func isHostPort(address string) bool {
	host, port, err := net.SplitHostPort(address)
	_, bad := strconv.ParseUint(port, 10, 16)
	return err == nil && bad == nil && !strings.ContainsAny(host, "/@ ")
}
