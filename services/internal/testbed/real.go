package testbed

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
)

const launcher = "github.com/waybill-planner/waybill/tools/testservers"

// packageDir is read at once, since a test may change the working directory.
var packageDir, _ = os.Getwd()

var (
	realKafka = &realServer{name: "kafka", variable: "WAYBILL_TEST_KAFKA"}
	realRedis = &realServer{name: "redis", variable: "WAYBILL_TEST_REDIS"}
)

type realServer struct {
	name     string
	variable string // holds the address; with _MISSING appended, why there is none

	once           sync.Once
	found, missing string
	err            error
	// leash is the launcher's input. The system closes it when this process ends in any way, and the
	// launcher then stops the server and removes its files.
	leash io.Closer
}

func (s *realServer) address(t testing.TB) string {
	t.Helper()
	s.once.Do(func() {
		s.found, s.missing = os.Getenv(s.variable), os.Getenv(s.variable+"_MISSING")
		switch {
		case s.found != "" || s.missing != "":
		case testing.Short() && os.Getenv("CI") != "true":
			s.missing = "-short does not start real servers"
		default:
			s.err = s.launch()
		}
	})
	if s.err != nil {
		t.Fatal(s.err)
	}
	if s.found == "" {
		lack(t, s.missing)
	}
	return s.found
}

func (s *realServer) launch() (err error) {
	var complaints bytes.Buffer
	command := exec.Command("go", "run", launcher, "-only", s.name, "-leash")
	command.Dir, command.Stderr = packageDir, &complaints
	if s.leash, err = command.StdinPipe(); err != nil {
		return err
	}
	output, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		err = command.Wait()
		return fmt.Errorf("starting %s: %w\n%s", s.name, err, &complaints)
	}
	if name, value, _ := strings.Cut(strings.TrimSpace(line), "="); name == s.variable {
		s.found = value
	} else {
		s.missing = value
	}
	return nil
}
