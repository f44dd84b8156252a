package load

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/waybill-planner/waybill/internal/realserver"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// rig is a server with a Redis of its own.
type rig struct {
	*testing.B
	program, address, prefix, log string
	brokers                       []string
	redisURL                      string
	redis                         *redis.Client
	process                       *exec.Cmd
}

func (r *rig) must(err error) {
	if err != nil {
		r.Helper()
		r.Fatal(err)
	}
}

// newRig builds the program, unless WAYBILL names one, and starts it.
func newRig(b *testing.B) *rig {
	dir := b.TempDir()
	r := &rig{B: b, program: os.Getenv("WAYBILL"), prefix: testbed.Prefix(b), log: filepath.Join(dir, "log"), brokers: testbed.Kafka(b)}
	if r.program == "" {
		r.program = filepath.Join(dir, "waybill")
		if said, err := exec.Command("go", "build", "-o", r.program, "../../waybill").CombinedOutput(); err != nil {
			b.Fatalf("%v: %s", err, said)
		}
	}
	server, err := realserver.Redis(b.Context(), dir)
	r.must(err)
	b.Cleanup(server.Kill)
	options, err := redis.ParseURL(server.Address)
	r.must(err)
	r.redisURL, r.redis = server.Address, redis.NewClient(options)
	probe, err := net.Listen("tcp", "127.0.0.1:0")
	r.must(err)
	r.address = probe.Addr().String()
	r.must(probe.Close())
	r.start()
	b.Cleanup(func() {
		r.stop()
		if said, _ := os.ReadFile(r.log); b.Failed() || bytes.Contains(said, []byte("level=ERROR")) {
			b.Errorf("the server's log:\n%s", said)
		}
	})
	return r
}

// start returns how long the server took to become ready.
func (r *rig) start() time.Duration {
	log, err := os.OpenFile(r.log, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	r.must(err)
	defer log.Close()
	r.process = exec.Command(r.program, "serve", "--listen", r.address,
		"--kafka", strings.Join(r.brokers, ","), "--redis", r.redisURL, "--topic-prefix", r.prefix)
	r.process.Stderr = log
	began := time.Now()
	r.must(r.process.Start())
	testbed.Eventually(r, func() error {
		_, err := r.ask(http.MethodGet, "/readyz", nil)
		return err
	})
	return time.Since(began)
}

func (r *rig) stop() {
	_ = r.process.Process.Signal(syscall.SIGTERM)
	_ = r.process.Wait()
}

func (r *rig) ask(method, path string, body []byte) (string, error) {
	request, err := http.NewRequest(method, "http://"+r.address+path, bytes.NewReader(body))
	r.must(err)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %.300s", path, response.Status, answer)
	}
	return string(answer), err
}

// send returns once the events are planned.
func (r *rig) send(events ...[]byte) {
	_, err := r.ask(http.MethodPost, "/v1/events?wait=true", bytes.Join(events, []byte("\n")))
	r.must(err)
}

// metrics returns a function that sums the series of a metric, as they are now.
func (r *rig) metrics() func(name string) float64 {
	text, err := r.ask(http.MethodGet, "/metrics", nil)
	r.must(err)
	return func(name string) (sum float64) {
		for line := range strings.Lines(text) {
			if strings.HasPrefix(line, name+" ") || strings.HasPrefix(line, name+"{") {
				fields := strings.Fields(line)
				value, err := strconv.ParseFloat(fields[len(fields)-1], 64)
				r.must(err)
				sum += value
			}
		}
		return sum
	}
}

func (r *rig) redisBytes() float64 {
	info, err := r.redis.InfoMap(r.Context(), "memory").Result()
	r.must(err)
	used, err := strconv.ParseFloat(info["Memory"]["used_memory"], 64)
	r.must(err)
	return used
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

func percentile(values []float64, percent int) float64 {
	return slices.Sorted(slices.Values(values))[len(values)*percent/100]
}
