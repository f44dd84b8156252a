// Package realserver runs Apache Kafka, redis-server and OSRM on free loopback ports, for tests and
// benchmarks. It fetches them into the user's cache folder if need be.
package realserver

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const startTimeout = 3 * time.Minute

// MissingError says why a server cannot be had on this machine, as opposed to its failing.
type MissingError string

func (e MissingError) Error() string { return string(e) }

// A Process is a server.
type Process struct {
	Address string // HOST:PORT for Kafka, and a URL for the others

	command        *exec.Cmd
	logPath, ready string
	ended          chan struct{}
}

func launch(ctx context.Context, command *exec.Cmd, logPath, ready, address string) (*Process, error) {
	p := &Process{Address: address, command: command, logPath: logPath, ready: ready}
	if err := p.Start(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

// Start runs a server that was killed again, on the same ports and data, and waits until its log
// says that it is ready.
func (p *Process) Start(ctx context.Context) error {
	log, err := os.Create(p.logPath)
	if err != nil {
		return err
	}
	defer log.Close()
	command, ended := exec.Command(p.command.Path, p.command.Args[1:]...), make(chan struct{})
	command.Env, command.Stdout, command.Stderr = p.command.Env, log, log
	dieWithParent(command)
	if err := command.Start(); err != nil {
		return err
	}
	p.command, p.ended = command, ended
	go func() {
		_ = command.Wait()
		close(ended)
	}()

	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		select {
		case <-p.ended:
		case <-ctx.Done():
		case <-time.After(50 * time.Millisecond):
			if said, _ := os.ReadFile(p.logPath); bytes.Contains(said, []byte(p.ready)) {
				return nil
			}
			continue
		}
		p.Kill()
		said, _ := os.ReadFile(p.logPath)
		return fmt.Errorf("%s did not become ready:\n%s", filepath.Base(command.Path), tail(said))
	}
}

// Pid returns the server's process id.
func (p *Process) Pid() int { return p.command.Process.Pid }

// Kill ends the server at once, if it is running.
func (p *Process) Kill() {
	_ = p.command.Process.Kill()
	<-p.ended
}

func tail(output []byte) string {
	return strings.TrimSpace(string(output[max(0, len(output)-3000):]))
}

// freePorts returns different ports that were free a moment ago.
func freePorts(count int) ([]int, error) {
	ports := make([]int, count)
	for i := range ports {
		probe, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer probe.Close()
		ports[i] = probe.Addr().(*net.TCPAddr).Port
	}
	return ports, nil
}

// cached returns a folder in the user's cache, which fill provides the first time. Test packages
// run side by side, so it takes a lock, and a folder appears only once it is whole.
func cached(ctx context.Context, name string, fill func(dir string) error) (string, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		root = os.TempDir()
	}
	dir := filepath.Join(root, "waybill", name)
	if err := os.MkdirAll(filepath.Dir(dir), 0o750); err != nil {
		return "", err
	}
	lock := flock.New(dir + ".lock")
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return "", err
	}
	defer lock.Close()
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	partial := dir + ".partial"
	if err := os.MkdirAll(partial, 0o750); err != nil {
		return "", err
	}
	defer os.RemoveAll(partial)
	if err := fill(partial); err != nil {
		return "", err
	}
	return dir, os.Rename(partial, dir)
}

// runIn runs a program to its end and returns what it printed.
func runIn(ctx context.Context, dir, program string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, program, args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", program, err, tail(output))
	}
	return string(output), nil
}
