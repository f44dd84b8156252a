package gateway_test

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/services/internal/gateway"
	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func secretOf(name string) string { return "the-secret-of-" + name }

func tokenLine(name, access, regions string) string {
	return fmt.Sprintf(`{"name": %q, "sha256": "%x", "access": [%s], "regions": [%s]}`+"\n", name, sha256.Sum256([]byte(secretOf(name))), access, regions)
}

var tokensFile = "\ufeff# Comments, blank lines and Windows are fine.\r\n\r\n" +
	tokenLine("erp", `"write"`, `"north"`) + tokenLine("board", `"read"`, `"north", "west"`) + tokenLine("admin", `"read", "write"`, `"*"`) +
	`{"name": "scraper", "secret": "the-secret-of-scraper", "access": ["metrics"]}`

// guarded returns a gateway with tokensFile, the path of that, and the gateway as each token sees it.
func guarded(t *testing.T, config gateway.Config) (b *backend, path string, as func(name string) http.Handler) {
	path = testbed.File(t, tokensFile)
	var err error
	if config.Access.Tokens, err = gateway.LoadTokens(path, nil); err != nil {
		t.Fatal(err)
	}
	b, h := newBackendWith(config)
	return b, path, func(name string) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if name != "" {
				r.Header.Set("Authorization", "bearer "+secretOf(name))
			}
			h.ServeHTTP(w, r)
		})
	}
}

func TestOnlyTheProbesAreOpenWithoutAToken(t *testing.T) {
	_, _, as := guarded(t, gateway.Config{})
	for _, request := range []string{
		"GET /", "GET /metrics", "GET /nowhere", "POST /v1/events", "GET /v1/regions", "GET /v1/regions/north",
		"GET /v1/regions/north/plan", "GET /v1/regions/north/plan/stream", "GET /v1/regions/north/orders/7",
	} {
		method, target, _ := strings.Cut(request, " ")
		expect(t, do(as(""), method, target, ""), 401, "a token is required")
		answer := do(as("nobody"), method, target, "")
		if expect(t, answer, 401, "not known"); answer.Header().Get("WWW-Authenticate") == "" {
			t.Errorf("%s: no challenge", request)
		}
	}
	hash := fmt.Sprintf("Bearer %x", sha256.Sum256([]byte(secretOf("admin"))))
	expect(t, do(as(""), "GET", "/v1/regions", "", "Authorization", hash), 401, "not known")
	expect(t, do(as(""), "GET", "/healthz", ""), 200, "ok")
	expect(t, do(as(""), "GET", "/readyz", ""), 200, "ok")
}

func TestATokenLearnsNothingOfOtherRegions(t *testing.T) {
	b, _, as := guarded(t, gateway.Config{})
	b.publish("north", 1)
	for _, path := range []string{"", "/plan", "/plan/stream", "/orders/7"} {
		b.locked(func() { delete(b.versions, "south") })
		before := do(as("board"), "GET", "/v1/regions/south"+path, "")
		b.publish("south", 1)
		expect(t, do(as("board"), "GET", "/v1/regions/south"+path, ""), 403, before.Body.String())
		expect(t, do(as("erp"), "GET", "/v1/regions/north"+path, ""), 403, "may not read")
	}
	expect(t, do(as("board"), "GET", "/v1/regions/north/plan", ""), 200, `{"plan":1}`)
	expect(t, do(as("board"), "GET", "/v1/regions/west/plan", ""), 404, "no region")
	expect(t, do(as("board"), "GET", "/v1/regions", ""), 200, `[{"region":"north","version":1,"now":"2026-03-02T08:00:00+01:00"}]`)
	expect(t, do(as("admin"), "GET", "/v1/regions", ""), 200, `"south"`)
	for name, status := range map[string]int{"board": 403, "erp": 403, "admin": 200, "scraper": 200} {
		if got := do(as(name), "GET", "/metrics", "").Code; got != status {
			t.Errorf("%s gets %d from /metrics", name, got)
		}
	}
	expect(t, do(as("scraper"), "GET", "/v1/regions", ""), 403, "no read access")
}

func TestATokenWritesOnlyToItsRegions(t *testing.T) {
	b, _, as := guarded(t, gateway.Config{})
	expect(t, do(as("board"), "POST", "/v1/events", cancellation("north")), 403, "no write access")
	expect(t, do(as("erp"), "POST", "/v1/events", cancellation("north")+cancellation("south")), 207, `"index":1`)
	expect(t, do(as("erp"), "POST", "/v1/events", cancellation("south")+"{}"), 422, `"accepted":0`)
	for _, region := range []string{"south", "North", "*"} {
		answer := do(as("erp"), "POST", "/v1/events", cancellation(region))
		expect(t, answer, 403, `is not one that the token \"erp\" may write to`)
		schematest.Validate(t, "error", answer.Body.Bytes())
	}
	if got := fmt.Sprint(b.logged); got != "map[north:1]" {
		t.Errorf("the log has %s", got)
	}
}

func TestAChangedFileAppliesAndEndsARevokedStream(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, path, as := guarded(t, gateway.Config{})
		rewrite := func(content string) {
			if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
			time.Sleep(2 * time.Second)
		}
		board, admin := subscribe(t, as("board"), ""), subscribe(t, as("admin"), "")
		rewrite("{broken")
		b.publish("north", 1)
		board.receives(message("plan", 1))
		admin.receives(message("plan", 1))

		rewrite(tokenLine("admin", `"read"`, `"*"`) + tokenLine("board", `"read"`, `"west"`) + tokenLine("new", `"read"`, `"*"`))
		b.publish("north", 2)
		<-board.ended
		board.receives()
		admin.receives(message("update", 2))
		expect(t, do(as("new"), "GET", "/v1/regions", ""), 200, "north")
		expect(t, do(as("erp"), "POST", "/v1/events", cancellation("north")), 401, "revoked")

		rewrite("")
		<-admin.ended
	})
}

func TestABadFileIsRefusedWithItsLineAndWithoutItsSecrets(t *testing.T) {
	const secret, rights = `"hunter2-hunter2-hunter2"`, `"access": ["read"], "regions": ["*"]`
	const sound = `"name": "a", "secret": ` + secret
	for line, want := range map[string]string{
		`a hunter2 read`:                                                             "JSON on one line",
		`{` + sound + `, "access": "read"}`:                                          "JSON on one line",
		`{"name": "a", ` + secret + `: "secret"}`:                                    "a field is not one of",
		`{"secret": ` + secret + `, ` + rights + `}`:                                 "name is required",
		`{"name": "a", ` + rights + `}`:                                              "either secret or sha256",
		`{"name": "a", "secret": "hunter2", ` + rights + `}`:                         "16 to 1000",
		`{"name": "a", "sha256": ` + secret + `, ` + rights + `}`:                    "64 hexadecimal",
		`{` + sound + `, "access": [` + secret + `]}`:                                "access must list",
		`{` + sound + `, "access": ["read"]}`:                                        "regions must list",
		`{` + sound + `, "access": ["read"], "regions": [""]}`:                       "regions[0]",
		`{` + sound + `, "access": ["metrics"], "regions": ["north"]}`:               "all regions",
		`{"name": ` + secret + `, "secret": ` + secret + `,` + rights + `}`:          "name must not be the secret",
		`{"name": "a", "secret": "the-secret-of-erp", ` + rights + `}`:               "same as in line 1",
		fmt.Sprintf(`{"name": "a", "sha256": "%x", %s}`, sha256.Sum256(nil), rights): "empty secret",
	} {
		_, err := gateway.LoadTokens(testbed.File(t, tokenLine("erp", `"read"`, `"*"`)+"\n"+line), nil)
		if said := fmt.Sprint(err); !strings.Contains(said, "line 3: ") || !strings.Contains(said, want) || strings.Contains(said, "hunter2") {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
	if _, err := gateway.LoadTokens(testbed.File(t, "# none yet\n"), nil); !strings.Contains(fmt.Sprint(err), "holds no token") {
		t.Errorf("got %v", err)
	}
}

// The requests go to the handler alone; no name is looked up.
func TestAPageCannotPassForOurOwnByRebindingItsName(t *testing.T) {
	for _, c := range []struct {
		loopback, fromPage bool
		host               string
		status             int
	}{
		{true, true, "rebound.test:8080", 403},
		{true, false, "rebound.test:8080", 403},
		{true, true, "127.0.0.1.rebound.test", 403},
		{true, true, "localhost.rebound.test", 403},
		{false, true, "rebound.test:8080", 403},
		{false, false, "service.test:8080", 202},
		{true, true, "LocalHost:8080", 202},
		{true, true, "127.0.0.1:8080", 202},
		{true, true, "[::1]", 202},
		{true, true, "proxy.test", 202},
	} {
		b, h := newBackendWith(gateway.Config{Access: gateway.Access{Loopback: c.loopback, Hosts: []string{"Proxy.test"}}})
		var headers []string
		if c.fromPage {
			headers = []string{"Origin", "http://" + c.host}
		}
		if got := do(h, "POST", "http://"+c.host+"/v1/events", cancellation("north"), headers...).Code; got != c.status || (len(b.logged) > 0) != (got == 202) {
			t.Errorf("%+v: got %d, and the log has %v", c, got, b.logged)
		}
	}
	_, h := newBackend()
	expect(t, do(h, "POST", "http://127.0.0.1:8080/v1/events", cancellation("north"), "Origin", "http://127.0.0.1:3000"), 403, "another origin")
}

func TestMetricsCountByPatternAndCanBeHidden(t *testing.T) {
	_, h := newBackend()
	for _, path := range []string{"/v1/regions/a/plan", "/v1/regions/b/plan", "/stray"} {
		do(h, "GET", path, "")
	}
	wantMetrics(t, h, `waybill_http_requests_total{route="/v1/regions/{region}/plan",status="404"} 2`, `{route="unknown",status="404"} 1`)
	hidden := gateway.Health(gateway.Config{Access: gateway.Access{HideMetrics: true}})
	expect(t, do(hidden, "GET", "/metrics", ""), 403, "--tokens")
}

func wantMetrics(t *testing.T, h http.Handler, lines ...string) {
	t.Helper()
	shown := do(h, "GET", "/metrics", "").Body.String()
	for _, line := range lines {
		if !strings.Contains(shown, line+"\n") {
			t.Errorf("%s is not in:\n%s", line, shown)
		}
	}
}
