package realserver

import (
	"os/exec"
	"syscall"
)

// dieWithParent has the kernel end a server even if this program is killed.
func dieWithParent(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
