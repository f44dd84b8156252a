//go:build !linux

package milp

import "os/exec"

func isolate(*exec.Cmd) {}
