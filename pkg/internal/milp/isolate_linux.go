package milp

import (
	"os/exec"
	"syscall"
)

// isolate gives a solver a process group, since pip installs a script that starts the real program. It
// also keeps Ctrl-C from it, and ends it with its parent.
func isolate(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
