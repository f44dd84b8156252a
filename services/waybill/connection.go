package main

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/format"
)

// connectionFlags say how send and watch reach Waybill: over HTTP, or through Kafka.
type connectionFlags struct {
	kafkaFlags
	server string
	retry  time.Duration
}

const defaultRetry = 5 * time.Second

func (f *connectionFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.server, "server", "http://127.0.0.1:8080", "`URL` of a running \"waybill serve\"")
	flags.DurationVar(&f.retry, "retry", defaultRetry, "how long to keep trying an HTTP server that does not answer")
	f.kafkaFlags.register(command, "use these Kafka `BROKERS` (HOST:PORT,...) instead of HTTP")
	command.MarkFlagsMutuallyExclusive("server", "kafka")
}

// newClient returns a client that tells the user when it has to try again, but does not nag.
func newClient(command *cobra.Command, server string, retry time.Duration) (*client.Client, error) {
	var mu sync.Mutex
	var told time.Time
	tell := func(err error) {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(told) > 30*time.Second {
			told = time.Now()
			command.PrintErrln(format.Printable(err.Error()) + "; trying again")
		}
	}
	if retry == 0 {
		retry = -1 // to the client, zero means its default
	}
	waybill, err := client.New(client.Config{Server: server, RetryFor: retry, OnRetry: tell})
	if err != nil {
		return nil, inputError{fmt.Errorf("--server: %w", err)}
	}
	return waybill, nil
}

// validateRegion checks --region if it was given.
func validateRegion(command *cobra.Command, region string) error {
	if err := model.ID(region).Validate(); err != nil && command.Flags().Changed("region") {
		return inputError{fmt.Errorf("--region %w", err)}
	}
	return nil
}

// firstFew joins a list that may be too long for one line.
func firstFew(items []string, most int) string {
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}
