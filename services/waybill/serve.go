package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waybill-planner/waybill/services/internal/embedded"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/server"
)

const serveHelp = `Take events from Kafka and HTTP, keep each region's plan up to date, and publish it.

With no flags, a Kafka broker and a Redis run inside the process, and all is kept in
./waybill-data. Any Kafka client on this machine can use that broker. It is meant for trials
and single machines.

With --kafka and --redis, real servers are used and missing topics are created. Any number of
processes can then share the work, each with any of the roles:

  ingest    validates events from the input topics and writes them to the log
  planner   turns the log into plans
  gateway   takes events and shows plans over HTTP

Every process answers /healthz and /readyz. Ctrl-C or SIGTERM stops it in good order.
A flag wins over its variable. Give a Redis URL with a password as WAYBILL_REDIS, since
other users of the machine can see flags.`

func serveCommand() *cobra.Command {
	var config server.Config
	var level slog.Level
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the planner, on embedded or real Kafka and Redis",
		Long:  serveHelp,
		Example: `  waybill serve
  waybill serve --data /var/lib/waybill --listen 127.0.0.1:8081 --kafka-listen 127.0.0.1:19092
  waybill serve --kafka kafka-1:9092,kafka-2:9092 --redis redis://redis:6379
  waybill serve --kafka kafka-1:9092 --roles ingest`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := completeServeConfig(&config, command.Flags()); err != nil {
				return inputError{err}
			}
			config.Log = slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
			collectRarely()
			running, err := server.Start(command.Context(), config)
			if err == nil {
				return running.Wait()
			}
			if command.Context().Err() != nil {
				return nil // asked to stop while starting
			}
			return err
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&config.Listen, "listen", "127.0.0.1:8080", "serve HTTP on `HOST:PORT`")
	flags.StringVar(&config.Data, "data", "./waybill-data", "keep the embedded broker's records in `DIR`")
	flags.StringVar(&config.KafkaListen, "kafka-listen", "127.0.0.1:9092", "run the embedded broker on the loopback `HOST:PORT`")
	flags.StringSliceVar(&config.Brokers, "kafka", nil, "use a real Kafka: `BROKERS` as HOST:PORT, with commas between")
	flags.StringVar(&config.RedisURL, "redis", "", "use a real Redis: a `URL` such as redis://localhost:6379/0")
	flags.StringSliceVar(&config.Roles, "roles", server.Roles(), "take only these `ROLES`")
	flags.StringVar(&config.Prefix, "topic-prefix", kafka.DefaultPrefix, "begin topics, consumer groups and Redis keys with `PREFIX`")
	flags.IntVar(&config.Partitions, "partitions", 0,
		fmt.Sprintf("create topics with `N` partitions, in place of %d, or %d if embedded", kafka.DefaultPartitions, embedded.Partitions))
	flags.TextVar(&level, "log-level", slog.LevelInfo, "log from this `LEVEL` up: debug, info, warn or error")
	flags.VisitAll(func(flag *pflag.Flag) { flag.Usage += " [$" + serveVariable(flag) + "]" })
	return command
}

func serveVariable(flag *pflag.Flag) string {
	return "WAYBILL_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
}

// completeServeConfig fills in from the environment what no flag has set, and checks the whole.
// The variables are not the flags' defaults, which --help would show, passwords and all.
func completeServeConfig(config *server.Config, flags *pflag.FlagSet) error {
	var faults []error
	flags.VisitAll(func(flag *pflag.Flag) {
		if value := os.Getenv(serveVariable(flag)); value != "" && !flag.Changed && flag.Name != "help" {
			if err := flags.Set(flag.Name, value); err != nil {
				faults = append(faults, fmt.Errorf("%s: %w", serveVariable(flag), err))
			}
		}
		// An unset shell variable must not quietly turn a server into one that forgets or stands alone.
		if text := flag.Value.String(); flag.Changed && (text == "" || text == "[]") {
			faults = append(faults, fmt.Errorf("--%s is empty", flag.Name))
		}
	})
	if len(faults) > 0 {
		return errors.Join(faults...)
	}
	for _, list := range [][]string{config.Brokers, config.Roles} {
		for i := range list {
			list[i] = strings.TrimSpace(list[i])
		}
	}
	if len(config.Brokers) > 0 {
		for name, setting := range map[string]*string{"data": &config.Data, "kafka-listen": &config.KafkaListen} {
			if !flags.Changed(name) {
				*setting = ""
			}
		}
	}
	return config.Validate()
}

// collectRarely trades memory for latency, unless the user has chosen otherwise. Each repair makes
// a whole new plan, so by default the collector would run during every few of them.
func collectRarely() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
}
