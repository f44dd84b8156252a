package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

type watchFlags struct {
	connectionFlags
	region, output string
	once           bool
}

func watchCommand() *cobra.Command {
	var f watchFlags
	command := &cobra.Command{
		Use:   "watch",
		Short: "Follow a region's plan as it changes",
		Long: `Watch prints a region's plan, and then what changes with each new version, until Ctrl-C.

It checks the hash of every version. It waits for a region that does not exist yet, and carries on
where it left off when the server comes back from an outage. With --kafka it needs no server, and
builds the plan from the region's updates on the plans topic.`,
		Example: `  waybill watch --region lyon
  waybill watch --region lyon --kafka 127.0.0.1:9092
  waybill watch --region lyon --once --format json > plan.json`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.run(command) },
	}
	f.register(command)
	flags := command.Flags()
	flags.StringVar(&f.region, "region", model.DefaultRegion, "the region to follow")
	flags.StringVar(&f.output, "format", "table", "what to print: table, or json for one whole plan a line")
	flags.BoolVar(&f.once, "once", false, "print the current plan and exit")
	return command
}

func (f *watchFlags) run(command *cobra.Command) error {
	if err := errors.Join(f.validate(command), validateRegion(command, f.region)); err != nil {
		return err
	}
	printer := &versionPrinter{out: command.OutOrStdout()}
	show, known := map[string]func(*client.Version) error{"table": printer.table, "json": printer.json}[f.output]
	if !known {
		return inputError{fmt.Errorf("--format must be table or json, not %q", f.output)}
	}

	ctx := command.Context()
	var versions iter.Seq2[*client.Version, error]
	if f.brokers != nil {
		cluster, err := f.cluster(command)
		if err != nil {
			return err
		}
		defer cluster.Close()
		versions = followTopic(ctx, cluster, f.region)
	} else {
		waybill, err := f.client(command)
		if err != nil {
			return err
		}
		versions = waybill.Follow(ctx, f.region)
	}

	// A mistyped region would otherwise look like a hang.
	hint := time.AfterFunc(time.Second, func() { command.PrintErrf("Waiting for a plan of region %q.\n", f.region) })
	defer hint.Stop()
	for version, err := range versions {
		if hint.Stop(); err != nil {
			return explainTrust(err)
		}
		if err := show(version); err != nil || f.once {
			return err
		}
	}
	if f.once {
		return errors.New("interrupted before there was a plan")
	}
	return nil
}

// followTopic is like [client.Client.Follow], on the plans topic.
func followTopic(ctx context.Context, cluster *kafka.Cluster, region string) iter.Seq2[*client.Version, error] {
	errEnough := errors.New("the caller wants no more")
	return func(yield func(*client.Version, error) bool) {
		err := readPlans(ctx, cluster, region, func(version *client.Version) error {
			if !yield(version, nil) {
				return errEnough
			}
			return nil
		})
		if err != nil && !errors.Is(err, errEnough) && ctx.Err() == nil {
			yield(nil, explainTopic(err))
		}
	}
}

// readPlans passes over the versions of the past, and hands on the current one and all after it.
func readPlans(ctx context.Context, cluster *kafka.Cluster, region string, take func(*client.Version) error) error {
	topic := cluster.Topics.Plans
	partition, err := cluster.PartitionOf(ctx, topic, []byte(region))
	if err != nil {
		return err
	}
	first, end, err := cluster.Bounds(ctx, topic, partition)
	if err != nil {
		return err
	}
	replica := client.NewReplica(region)
	read := func(from, end int64, take func(*client.Version) error) error {
		return cluster.Read(ctx, topic, partition, from, end, func(records []kafka.Record) error {
			for _, record := range records {
				if string(record.Key) != region {
					continue
				}
				version, err := replica.Apply(record.Value)
				if err != nil {
					return fmt.Errorf("%s, partition %d, offset %d: %w", topic, partition, record.Offset, err)
				}
				if version != nil {
					if err := take(version); err != nil {
						return err
					}
				}
			}
			return nil
		})
	}

	var current *client.Version
	err = read(first, end, func(version *client.Version) error { current = version; return nil })
	if errors.Is(err, client.ErrGap) && current == nil {
		return fmt.Errorf("%w; retention has removed the first updates, so watch with --server", err)
	}
	if err == nil && current != nil {
		err = take(current)
	}
	if err != nil {
		return err
	}
	return read(end, kafka.Follow, take)
}
