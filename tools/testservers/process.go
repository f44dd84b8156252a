package main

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

// A process is a running server.
type process struct {
	address string
	command *exec.Cmd
	ended   chan struct{}
}

// launch starts a server and waits until its log says that it is ready.
func launch(ctx context.Context, command *exec.Cmd, logPath, ready, address string) (*process, error) {
	log, err := os.Create(logPath)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	command.Stdout, command.Stderr = log, log
	dieWithParent(command)
	if err := command.Start(); err != nil {
		return nil, err
	}
	p := &process{address, command, make(chan struct{})}
	go func() {
		_ = command.Wait()
		close(p.ended)
	}()

	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		select {
		case <-p.ended:
		case <-ctx.Done():
		case <-time.After(50 * time.Millisecond):
			if said, _ := os.ReadFile(logPath); bytes.Contains(said, []byte(ready)) {
				return p, nil
			}
			continue
		}
		p.stop()
		said, _ := os.ReadFile(logPath)
		return nil, fmt.Errorf("%s did not become ready:\n%s", filepath.Base(command.Path), tail(said))
	}
}

// stop kills the server, whose data is of no further use.
func (p *process) stop() {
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
