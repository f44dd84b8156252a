package client_test

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/pkg/client"
)

// throttling answers 429 with a Retry-After, and notes when it is asked. Its third answer is final.
type throttling struct {
	retryAfter func() string
	asked      []time.Time
}

func (s *throttling) RoundTrip(*http.Request) (*http.Response, error) {
	answer := httptest.NewRecorder()
	answer.Header().Set("Retry-After", s.retryAfter())
	if s.asked = append(s.asked, time.Now()); len(s.asked) < 3 {
		answer.WriteHeader(http.StatusTooManyRequests)
	} else {
		answer.WriteHeader(http.StatusForbidden)
	}
	return answer.Result(), nil
}

func TestTheClientWaitsAsLongAsItIsAskedTo(t *testing.T) {
	for name, c := range map[string]struct {
		retryAfter func() string
		attempts   int
	}{
		"seconds":         {func() string { return "7" }, 3},
		"a date":          {func() string { return time.Now().Add(8 * time.Second).UTC().Format(http.TimeFormat) }, 3},
		"beyond RetryFor": {func() string { return "3600" }, 1},
	} {
		for _, follow := range []bool{false, true} {
			synctest.Test(t, func(t *testing.T) {
				server := &throttling{retryAfter: c.retryAfter}
				waybill, _ := client.New(client.Config{Server: "127.0.0.1:1", HTTP: &http.Client{Transport: server}})
				if follow {
					for range waybill.Follow(t.Context(), "north") {
					}
				} else {
					_, _ = waybill.Plan(t.Context(), "north")
				}
				if len(server.asked) != c.attempts || c.attempts > 1 && server.asked[2].Sub(server.asked[0]) < 14*time.Second {
					t.Errorf("%s: it asked at %v", name, server.asked)
				}
			})
		}
	}
}

func TestATokenGoesOnlyToAServerThatIsTrusted(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"order": %q}`, r.Header.Get("Authorization"))
	}))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	roots := x509.NewCertPool()
	roots.AddCert(server.Certificate())
	config := client.Config{Server: server.URL, Token: "hunter2", OnRetry: func(err error) { t.Errorf("it tries again after: %v", err) }}

	distrusting, _ := client.New(config)
	if _, err := distrusting.Order(t.Context(), "north", "7"); !strings.Contains(fmt.Sprint(err), "certificate") {
		t.Errorf("got %v", err)
	}
	config.TLS = &tls.Config{RootCAs: roots}
	trusting, _ := client.New(config)
	if status, err := trusting.Order(t.Context(), "north", "7"); status.Order != "Bearer hunter2" {
		t.Errorf("got %+v, %v", status, err)
	}
}

func TestABadConfigurationIsRefusedWithoutItsSecrets(t *testing.T) {
	for _, config := range []client.Config{
		{Server: "ftp://me:hunter2@127.0.0.1"},
		{Server: "http://me:1/hunter2@127.0.0.1"},
		{Server: "http://127.0.0.1?token=hunter2"},
		{Server: "http://127.0.0.1", Token: "Bearer hunter2"},
		{Server: "http://127.0.0.1", TLS: &tls.Config{}},
		{Server: "https://127.0.0.1", TLS: &tls.Config{}, HTTP: http.DefaultClient},
	} {
		if _, err := client.New(config); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v", config, err)
		}
	}
}
