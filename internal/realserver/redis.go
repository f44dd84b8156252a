package realserver

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Redis starts a server, which keeps its files in a folder. Further settings are given as on its
// command line.
func Redis(ctx context.Context, dir string, settings ...string) (*Process, error) {
	command, err := findRedis(ctx)
	if err != nil {
		return nil, err
	}
	ports, err := freePorts(1)
	if err != nil {
		return nil, err
	}
	command.Args = append(command.Args, "--bind", "127.0.0.1", "--port", strconv.Itoa(ports[0]), "--dir", dir, "--save", "")
	command.Args = append(command.Args, settings...)
	return launch(ctx, command, filepath.Join(dir, "redis.log"), "Ready to accept connections", fmt.Sprintf("redis://127.0.0.1:%d", ports[0]))
}

func findRedis(ctx context.Context) (*exec.Cmd, error) {
	if path, err := exec.LookPath("redis-server"); err == nil {
		return exec.Command(path), nil
	}
	home, err := cached(ctx, "redis", func(into string) error { return fetchRedis(ctx, into) })
	if err != nil {
		return nil, err
	}
	libraries, err := filepath.Glob(filepath.Join(home, "usr/lib/*-linux-*"))
	command := exec.Command(filepath.Join(home, "usr/bin/redis-server"))
	command.Env = append(os.Environ(), "LD_LIBRARY_PATH="+strings.Join(libraries, ":"))
	return command, err
}

// fetchRedis unpacks the distribution's packages, which needs no root and starts no service.
func fetchRedis(ctx context.Context, into string) error {
	if _, err := exec.LookPath("apt-get"); err != nil {
		return MissingError("redis-server is not on the PATH, and there is no apt-get to fetch it")
	}
	fmt.Fprintln(os.Stderr, "testservers: fetching Redis with apt-get")
	download := []string{"download", "redis-server", "redis-tools"}
	needed, err := runIn(ctx, into, "apt-get", "--simulate", "--no-install-recommends", "install", "redis-server")
	if err == nil {
		for _, library := range regexp.MustCompile(`(?m)^Inst (lib\S+)`).FindAllStringSubmatch(needed, -1) {
			download = append(download, library[1])
		}
		_, err = runIn(ctx, into, "apt-get", download...)
	}
	if err != nil {
		return MissingError(`redis-server is not on the PATH, and apt-get could not fetch it (try "apt-get update")`)
	}
	packages, err := filepath.Glob(filepath.Join(into, "*.deb"))
	for _, path := range packages {
		if _, err := runIn(ctx, into, "dpkg-deb", "--extract", path, "."); err != nil {
			return err
		}
	}
	return err
}
