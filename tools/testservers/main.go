// Testservers runs a real Apache Kafka and a real Redis on free loopback ports, for tests and
// benchmarks. It fetches them into the user's cache folder if need be, keeps their data in a
// temporary folder, and leaves neither data nor processes behind.
//
//	go run ./tools/testservers                  print their addresses, and run until Ctrl-C
//	go run ./tools/testservers COMMAND [ARG]... run a command with their addresses in its environment
//
// The addresses are WAYBILL_TEST_KAFKA and WAYBILL_TEST_REDIS. For a server that cannot be had, the
// same name with _MISSING appended holds the reason.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/waybill-planner/waybill/internal/realserver"
)

var servers = []struct {
	name  string
	start func(ctx context.Context, dir string) (*realserver.Process, error)
}{
	{"redis", func(ctx context.Context, dir string) (*realserver.Process, error) { return realserver.Redis(ctx, dir) }},
	{"kafka", realserver.Kafka},
}

func main() {
	only := flag.String("only", "", "start only this server: kafka or redis")
	leash := flag.Bool("leash", false, "stop when standard input ends")
	flag.Parse()

	err := run(*only, *leash, flag.Args())
	if exit, ok := err.(*exec.ExitError); ok { //nolint:errorlint // only the command's own, which has had its say
		os.Exit(max(1, exit.ExitCode()))
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "testservers:", err)
		os.Exit(1)
	}
}

func run(only string, leash bool, command []string) error {
	if only != "" && only != "kafka" && only != "redis" {
		return fmt.Errorf("-only must be kafka or redis, not %q", only)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	if leash {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			stop()
		}()
	}
	dir, err := os.MkdirTemp("", "waybill-testservers-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	var environment []string
	for _, server := range servers {
		variable := "WAYBILL_TEST_" + strings.ToUpper(server.name)
		if only != "" && only != server.name || len(command) > 0 && os.Getenv(variable) != "" {
			continue
		}
		running, err := server.start(ctx, dir)
		if reason, missing := errors.AsType[realserver.MissingError](err); missing && os.Getenv("CI") != "true" {
			environment = append(environment, variable+"_MISSING="+strings.Join(strings.Fields(string(reason)), " "))
			continue
		} else if err != nil {
			return err
		}
		defer running.Kill()
		environment = append(environment, variable+"="+running.Address)
	}
	if len(command) > 0 {
		return runCommand(ctx, command, environment, dir)
	}
	fmt.Println(strings.Join(environment, "\n"))
	<-ctx.Done()
	return nil
}

// runCommand runs tests, and then says which of them were skipped for want of something.
func runCommand(ctx context.Context, words, environment []string, dir string) error {
	skips := filepath.Join(dir, "skips")
	if err := os.WriteFile(skips, nil, 0o600); err != nil {
		return err
	}
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	command.Env = slices.Concat(os.Environ(), environment, []string{"WAYBILL_TEST_SKIPS=" + skips})
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	command.WaitDelay = 10 * time.Second
	outcome := command.Run()

	notes, err := os.ReadFile(skips)
	if err != nil {
		return err
	}
	fmt.Fprint(os.Stderr, summary(string(notes)))
	return outcome
}

// summary groups lines of a reason, a tab and a test's name by their reason.
func summary(notes string) string {
	byReason := map[string][]string{}
	for line := range strings.Lines(notes) {
		reason, test, _ := strings.Cut(strings.TrimSpace(line), "\t")
		byReason[reason] = append(byReason[reason], test)
	}
	var text strings.Builder
	for _, reason := range slices.Sorted(maps.Keys(byReason)) {
		slices.Sort(byReason[reason])
		fmt.Fprintf(&text, "\nSkipped, because %s:\n  %s\n", reason, strings.Join(byReason[reason], "\n  "))
	}
	return text.String()
}
