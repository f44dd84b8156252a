package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/simulate"
)

type demoFlags struct {
	server server.Config
	speed  float64
	seed   uint64
	stay   bool
}

const demoRegion = "demo"

func demoCommand() *cobra.Command {
	var f demoFlags
	command := &cobra.Command{
		Use:   "demo",
		Short: "Play a day of deliveries and show the plan changing",
		Long: `Demo starts Waybill with an embedded Kafka broker and Redis, and plays a generated day against it in
about a minute. Orders keep arriving, one is cancelled, one cannot be served, a shop is closed and a
vehicle breaks down, while simulated drivers follow the plan.

It is a real server: open its dispatch board in a browser, or follow it from another terminal with
the commands that it prints. It needs nothing installed, listens on loopback only unless told
otherwise, and keeps nothing on disk.`,
		Example: `  waybill demo
  waybill demo --speed 120 --seed 7
  waybill demo --listen 127.0.0.1:8080 --stay`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.run(command) },
	}
	flags := command.Flags()
	flags.Float64Var(&f.speed, "speed", liveSpeed, "simulated seconds in a real one; 0 never pauses")
	flags.Uint64Var(&f.seed, "seed", 1, "which day to generate")
	flags.BoolVar(&f.stay, "stay", false, "keep serving after the day, until Ctrl-C")
	flags.StringVar(&f.server.Listen, "listen", "", "`HOST:PORT` for HTTP (default: a free loopback port)")
	flags.StringVar(&f.server.KafkaListen, "kafka-listen", "", "`HOST:PORT` for the embedded broker (default: a free loopback port)")
	flags.BoolVar(&f.server.AllowAnonymous, "allow-anonymous", false, "let --listen go beyond loopback, where anyone can then read and write")
	addBoardFlags(flags, &f.server.Board)
	return command
}

func (f *demoFlags) run(command *cobra.Command) error {
	if err := errors.Join(validateSpeed(f.speed), f.server.Validate()); err != nil {
		return inputError{err}
	}
	f.server.Log = slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))

	// The server outlives a Ctrl-C, because the summary still has questions for it.
	serving, stop := context.WithCancel(context.WithoutCancel(command.Context()))
	defer stop()
	running, err := server.Start(serving, f.server)
	if err != nil {
		return err
	}
	playing, finish := context.WithCancel(command.Context())
	stopped := make(chan error, 1)
	go func() {
		stopped <- running.Wait()
		finish()
	}()

	err = f.play(playing, command, running)
	if err == nil && f.stay && playing.Err() == nil {
		fmt.Fprintf(command.OutOrStdout(), "\nStill serving at %s. Ctrl-C stops.\n", running.URL)
		<-playing.Done()
	}
	finish()
	stop()
	return errors.Join(<-stopped, err)
}

func (f *demoFlags) play(ctx context.Context, command *cobra.Command, running *server.Server) error {
	out := command.OutOrStdout()
	fmt.Fprintf(out, `Open the dispatch board: %[2]s/

Waybill plans a wholesaler's Monday in Lyon while it happens.
This is a real server, which you can follow from another terminal:

  waybill watch --region %[1]s --server %[2]s
  curl %[2]s/v1/regions/%[1]s/plan
  kcat -C -b %[3]s -t waybill.orders

`, demoRegion, running.URL, strings.Join(running.Brokers, ","))

	script, err := simulate.Day(demoRegion, f.seed)
	if err != nil {
		return err
	}
	remote := serverFlags{server: running.URL, retry: defaultRetry}
	planner, err := remote.remotePlanner(ctx, command, demoRegion)
	if err != nil {
		return err
	}
	summary, err := simulate.Play(ctx, script, planner, simulate.Options{Speed: f.speed, Commentary: newCommentary(out)})
	if err != nil {
		return err
	}
	fmt.Fprintln(out)
	return summary.WriteTable(out)
}
