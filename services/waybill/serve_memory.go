package main

import (
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
)

// tuneCollector trades memory for latency, unless the user has chosen otherwise. Each repair makes
// a whole new plan, so by default the collector would run during every few of them. Near a cap on
// memory it must run all the same.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	if limit := memoryCap(); limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 3 * 2) // the limit is soft, and large bodies come in leaps
	}
}

// memoryCap returns the least bytes that Linux allows the container or the process's data, or 0.
func memoryCap() (least int64) {
	for path, pattern := range map[string]string{
		"/sys/fs/cgroup/memory.max":                   `^(\d+)`,
		"/sys/fs/cgroup/memory/memory.limit_in_bytes": `^(\d+)`,
		"/proc/self/limits":                           `Max data size\s+(\d+)`,
	} {
		text, _ := os.ReadFile(path) // no file, no cap
		if found := regexp.MustCompile(pattern).FindSubmatch(text); found != nil {
			if limit, err := strconv.ParseInt(string(found[1]), 10, 64); err == nil && (least == 0 || limit < least) {
				least = limit
			}
		}
	}
	return least
}
