//go:build !linux

package realserver

import "os/exec"

// dieWithParent has no means outside Linux, where a server outlives a kill -9 of this program.
func dieWithParent(*exec.Cmd) {}
