package embedded

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// failedSync returns why some of a file has not reached the disk since the last call. Unlike a sync
// of its own, it costs the disk nothing.
func failedSync(file *os.File) error {
	err := unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WAIT_BEFORE)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.EPERM) { // as in some sandboxes
		return nil
	}
	return err
}
