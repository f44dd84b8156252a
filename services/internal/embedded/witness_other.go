//go:build !linux

package embedded

import "os"

// failedSync has no means outside Linux, where a failed sync is told only to whoever asked for it.
func failedSync(*os.File) error { return nil }
