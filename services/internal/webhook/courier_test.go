package webhook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/waybill-planner/waybill/services/internal/secure"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

var hello = message{id: "msg_1", kind: planUpdated, body: []byte(`{"hello": "wörld"}`)}

// A script stands in for the network, so that tests can run on the clock of a synctest bubble.
type script struct {
	*courier
	log bytes.Buffer

	mu       sync.Mutex
	answers  []string // a status with any Retry-After, or "silence"; then 204
	requests []*http.Request
	times    []time.Duration
	began    time.Time
}

func play(t *testing.T, description string, answers ...string) *script {
	s, e := &script{answers: answers, began: time.Now()}, load(t, description)[0]
	s.courier = newCourier(e, newMetrics().of(e), slog.New(slog.NewTextHandler(&s.log, &slog.HandlerOptions{Level: slog.LevelDebug})))
	s.transport.RegisterProtocol("http", s)
	return s
}

func (s *script) RoundTrip(request *http.Request) (*http.Response, error) {
	s.mu.Lock()
	answer := "204"
	if len(s.answers) > 0 {
		answer, s.answers = s.answers[0], s.answers[1:]
	}
	s.requests, s.times = append(s.requests, request), append(s.times, time.Since(s.began))
	s.mu.Unlock()
	if answer == "silence" {
		<-request.Context().Done()
		return nil, request.Context().Err()
	}
	status, retryAfter, _ := strings.Cut(answer, " ")
	response := &http.Response{
		Header: http.Header{"Retry-After": {retryAfter}, "Location": {"http://127.0.0.1/moved?" + leak}},
		Body:   io.NopCloser(strings.NewReader(request.URL.String())),
	}
	_, err := fmt.Sscan(status, &response.StatusCode)
	return response, err
}

func (s *script) send(t *testing.T) { must(t, s.deliver(t.Context(), t.Context(), hello)) }

func verify(secret string, body []byte, header http.Header) error {
	verifier, err := standardwebhooks.NewWebhook(secret)
	if err != nil {
		return err
	}
	return verifier.Verify(body, header)
}

func TestAMessageIsRetriedWithBackoffUntilItIsTaken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		url := "http://me:" + leak + "@127.0.0.1/" + leak + "?key=" + leak
		s := play(t, line("erp", url), append([]string{"silence", "302", "400"}, strings.Fields(strings.Repeat("500 ", 100))...)...)
		s.send(t)
		for i, request := range s.requests {
			if user, password, _ := request.BasicAuth(); request.URL.String() != url || user != "me" || password != leak || request.Header.Get("webhook-id") != hello.id {
				t.Fatalf("attempt %d: %v", i, request)
			}
		}
		// That is over an hour after the first attempt, whose timestamp would be refused.
		must(t, verify(secretOf("erp"), hello.body, s.requests[103].Header))
		if first, last := s.times[1]-defaultTimeout, s.times[103]-s.times[102]; first <= 0 || first > time.Second || last < longestPause/2 || last > 2*longestPause {
			t.Errorf("the first pause is %v and the last %v", first, last)
		}
		counted := fmt.Sprint(testutil.ToFloat64(s.meters.failed.WithLabelValues(byTimeout)), testutil.ToFloat64(s.meters.failed.WithLabelValues(byStatus)),
			testutil.ToFloat64(s.meters.delivered.WithLabelValues(planUpdated)))
		if log := s.log.String(); counted != "1 102 1" || strings.Contains(log, leak) || !strings.Contains(log, "no answer within 15s") || !strings.Contains(log, "again") {
			t.Errorf("counted %s, and logged:\n%s", counted, log)
		}
	})
}

func TestRetryAfterHoldsBackEveryLane(t *testing.T) {
	for header, want := range map[string]time.Duration{
		"120": 2 * time.Minute, "Sat, 01 Jan 2000 01:00:00 GMT": time.Hour, "99999999999999999999999": longestRest,
		"soon": 0, "-5": 0, "Fri, 31 Dec 1999 00:00:00 GMT": 0,
	} {
		synctest.Test(t, func(t *testing.T) { // whose clock starts with the year 2000
			s := play(t, line("erp", "http://127.0.0.1"), "429 "+header)
			var lanes sync.WaitGroup
			lanes.Go(func() { s.send(t) })
			synctest.Wait()
			s.send(t)
			if lanes.Wait(); len(s.times) != 3 || s.times[1] != want || s.times[2] > want+time.Second {
				t.Errorf("%q: attempts after %v", header, s.times)
			}
		})
	}
}

func TestAnEndpointThatIsGoneIsLeftAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := play(t, line("erp", "http://127.0.0.1"), "410")
		for range 2 {
			week, cancel := context.WithTimeout(t.Context(), 7*24*time.Hour)
			if err := s.deliver(week, week, hello); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("the message counts as dealt with: %v", err)
			}
			cancel()
		}
		if len(s.requests) != 1 || testutil.ToFloat64(s.meters.disabled) != 1 || !strings.Contains(s.log.String(), "410") {
			t.Errorf("%d requests, and logged: %s", len(s.requests), &s.log)
		}
	})
}

func TestSecretsAreRotatedThroughTheirFile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		old, fresh := secretOf("old"), secretOf("new")
		file := testbed.File(t, old)
		s := play(t, fmt.Sprintf(`{"name": "erp", "url": "http://127.0.0.1", "secret_file": %q}`, file))
		for i, step := range []struct {
			content    string
			old, fresh bool
		}{{old, true, false}, {"\ufeff" + old + "\r\n" + fresh + "\r\n", true, true}, {fresh, false, true}, {"broken", false, true}} {
			must(t, os.WriteFile(file, []byte(step.content), 0o600))
			time.Sleep(secure.Recheck)
			s.send(t)
			header := s.requests[i].Header
			if (verify(old, hello.body, header) == nil) != step.old || (verify(fresh, hello.body, header) == nil) != step.fresh {
				t.Errorf("step %d is signed %s", i, header.Get("webhook-signature"))
			}
		}
	})
}

func TestFaultsOfTheNetworkAreNamedWithoutTheURL(t *testing.T) {
	authority := testbed.NewAuthority(t)
	identity := authority.Issue("receiver")
	receiver := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/", http.StatusTemporaryRedirect)
		case "/rude":
			panic(http.ErrAbortHandler)
		}
	}))
	settings, err := secure.Server("", identity.Cert, identity.Key, nil)
	must(t, err)
	certificate, err := settings.GetCertificate(nil)
	must(t, err)
	settings.Certificates = append(settings.Certificates, *certificate)
	receiver.TLS, receiver.Config.ErrorLog = settings, slog.NewLogLogger(slog.DiscardHandler, slog.LevelError)
	receiver.StartTLS()
	defer receiver.Close()

	trusting := fmt.Sprintf(`"ca_file": %q`, authority.File)
	for _, c := range [][3]string{{"/", trusting, "<nil>"}, {"/", `"start": "now"`, "ca_file"}, {"/moved", trusting, "redirects are not followed"}, {"/rude", trusting, "EOF"}} {
		e := load(t, line("erp", strings.Replace(receiver.URL, "//", "//"+leak+":"+leak+"@", 1)+c[0]+"?"+leak, c[1]))[0]
		err := newCourier(e, newMetrics().of(e), slog.New(slog.DiscardHandler)).attempt(t.Context(), hello)
		if said := fmt.Sprint(err); !strings.Contains(said, c[2]) || strings.Contains(said, leak) {
			t.Errorf("%s: got %s, want %s", c[0], said, c[2])
		}
	}
}
