package main

import (
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
)

// searchFlags choose a method and its budget.
type searchFlags struct{ routing.Options }

func (f *searchFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.DurationVar(&f.Time, "time", 10*time.Second, "how long the whole command may take, such as 500ms or 2m")
	flags.Int64Var(&f.Steps, "steps", 0, "search for this many steps instead, which gives the same plan on any machine")
	flags.IntVar(&f.Threads, "threads", 0, "threads that search (default: every core, or 1 with --steps)")
	flags.Uint64Var(&f.Seed, "seed", 1, "seed of the search's random choices")
	flags.StringVar((*string)(&f.Method), "method", string(model.Search), "how to plan: search, exact, threshold, tabu or fill")
	command.MarkFlagsMutuallyExclusive("time", "steps")
}

func (f *searchFlags) validate(command *cobra.Command) error {
	const maxThreads = 256
	switch given := command.Flags().Changed; {
	case f.Method.Validate() != nil:
		return fmt.Errorf("--method %w", f.Method.Validate())
	case f.Time <= 0:
		return fmt.Errorf("--time must be above zero, but is %v", f.Time)
	case given("steps") && f.Steps < 1:
		return fmt.Errorf("--steps must be at least 1, but is %d", f.Steps)
	case given("threads") && (f.Threads < 1 || f.Threads > maxThreads):
		return fmt.Errorf("--threads must be between 1 and %d, but is %d", maxThreads, f.Threads)
	default:
		return nil
	}
}

// options gives the search the time that reading has left, less what the output will take.
func (f *searchFlags) options(p *model.Problem, spent time.Duration) routing.Options {
	options := f.Options
	if options.Steps > 0 {
		// The number of threads shapes the plan, which must not depend on the machine.
		options.Time, options.Threads = 0, max(options.Threads, 1)
		return options
	}
	const startAndExit, outputPerOrder = 10 * time.Millisecond, 20 * time.Microsecond
	options.Time = max(options.Time-spent-startAndExit-time.Duration(len(p.Demands))*outputPerOrder, time.Millisecond)
	if options.Threads == 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	return options
}
