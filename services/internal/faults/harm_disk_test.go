//go:build linux

package faults

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// A disk holds the embedded broker's data folder. It is a small file system of its own if the
// suite may mount one. Otherwise only a limit on the size of files stands in for filling it.
type disk struct {
	dir     string
	mounted bool
}

const roomyDisk = "size=2g"

func newDisk(t testing.TB) *disk {
	d := &disk{dir: t.TempDir()}
	if err := unix.Mount("tmpfs", d.dir, "tmpfs", 0, roomyDisk); err != nil {
		t.Logf("a limit on the size of files stands in for a full disk, since no tmpfs can be mounted: %v", err)
		return d
	}
	t.Cleanup(func() { must(t, unix.Unmount(d.dir, unix.MNT_DETACH)) })
	d.mounted = true
	return d
}

// shrink leaves so many bytes free. It fails if the broker writes more than that meanwhile.
func (d *disk) shrink(room uint64) error {
	var state unix.Statfs_t
	if err := unix.Statfs(d.dir, &state); err != nil {
		return err
	}
	return d.resize(fmt.Sprintf("size=%d", (state.Blocks-state.Bfree)*uint64(state.Bsize)+room))
}

func (d *disk) resize(size string) error {
	return unix.Mount("tmpfs", d.dir, "tmpfs", unix.MS_REMOUNT, size)
}

func (s *site) limitFiles(p *process, bytes uint64) {
	s.note("limit the files of %s to %d bytes", p.name, bytes)
	var limit unix.Rlimit
	s.must(unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, nil, &limit))
	limit.Cur = min(bytes, limit.Max)
	s.must(unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, &limit, nil))
}

// whileDiskIsFull requires that the server says so, and makes room after some further harm.
func (s *site) whileDiskIsFull(harm func(*process)) {
	p := s.planners[0]
	complaints := func() int {
		said, err := os.ReadFile(p.logPath())
		s.must(err)
		return strings.Count(string(said), "there is no room for the data folder "+s.disk.dir)
	}
	before, room := complaints(), s.random.Uint64N(100_000)
	if limit := s.random.IntN(3) == 0; limit || !s.disk.mounted {
		s.limitFiles(p, room)
	} else {
		s.note("fill the disk but for %d bytes", room)
		s.await("the disk has shrunk", func() error { return s.disk.shrink(room) })
	}
	s.await("the server says that its disk is full", func() error {
		if complaints() == before {
			return fmt.Errorf("the log of %s does not", p.name)
		}
		return nil
	})
	s.sleep(s.upTo(3 * time.Second))
	if harm(p); p.wanted {
		s.limitFiles(p, math.MaxUint64)
	}
	if s.disk.mounted {
		s.must(s.disk.resize(roomyDisk))
	}
}

func fillDisk(s *site) { s.whileDiskIsFull(func(*process) {}) }

// fillDiskAndStop shows that what was acknowledged is in the files, and not only in memory.
func fillDiskAndStop(s *site) { s.whileDiskIsFull(oneOf(s, (*process).kill, (*process).terminate)) }
