package server_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	kafkago "github.com/segmentio/kafka-go"

	"github.com/waybill-planner/waybill/internal/realserver"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/secure"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// Every secret in these tests holds the word in leak.
const (
	leak          = "hunter2"
	kafkaPassword = "kafka-" + leak
	redisPassword = "redis-" + leak
)

type secureKafka struct {
	*realserver.SecureBroker
	authority *testbed.Authority
}

// One broker serves all cases, since it takes long to start.
func TestSecureKafka(t *testing.T) {
	t.Parallel()
	k := secureKafka{authority: testbed.NewAuthority(t)}
	k.SecureBroker = testbed.Own(t, func(dir string) (*realserver.SecureBroker, error) {
		return realserver.SecureKafka(t.Context(), dir, k.authority.Issue("broker"), "waybill", kafkaPassword)
	})
	k.grantAsDocumented(t, "test-")
	t.Run("every protection carries events to a plan", k.everyProtection)
	t.Run("webhooks need no further rights", k.webhooks)
	t.Run("each mistake is named", k.mistakes)
	t.Run("no secret is shown", k.wholeProgram)
}

func documented(t *testing.T, pattern string) string {
	manual, err := os.ReadFile("../../../docs/security.md")
	must(t, err)
	found := regexp.MustCompile(pattern).FindSubmatch(manual)
	if found == nil {
		t.Fatalf("docs/security.md has no %s", pattern)
	}
	return string(found[1])
}

func (k secureKafka) grantAsDocumented(t *testing.T, prefix string) {
	var request kafkago.CreateACLsRequest
	for name, resource := range map[string]kafkago.ResourceType{"Topic": kafkago.ResourceTypeTopic, "Group": kafkago.ResourceTypeGroup} {
		for operation := range strings.SplitSeq(documented(t, `\| `+name+` \| (.*) \|`), ", ") {
			entry := kafkago.ACLEntry{
				ResourceType: resource, ResourceName: prefix, ResourcePatternType: kafkago.PatternTypePrefixed,
				Principal: "User:waybill", Host: "*", PermissionType: kafkago.ACLPermissionTypeAllow,
			}
			must(t, entry.Operation.UnmarshalText([]byte(strings.Trim(operation, "`"))))
			request.ACLs = append(request.ACLs, entry)
		}
	}
	transport := &kafkago.Transport{}
	defer transport.CloseIdleConnections()
	reply, err := (&kafkago.Client{Addr: kafkago.TCP(k.Address), Transport: transport}).CreateACLs(testbed.Context(t), &request)
	must(t, err)
	for _, err := range reply.Errors {
		must(t, err)
	}
}

func (k secureKafka) login(mechanism string, password secure.Secret) kafka.Security {
	return kafka.Security{TLS: secure.TLS{CA: k.authority.File}, SASL: mechanism, User: "waybill", Password: password}
}

func clientTLS(authority *testbed.Authority) secure.TLS {
	id := authority.Issue("client")
	return secure.TLS{CA: id.CA, Cert: id.Cert, Key: id.Key}
}

func (k secureKafka) everyProtection(t *testing.T) {
	fromFile := k.login("scram-sha-512", "")
	fromFile.PasswordFile = testbed.File(t, kafkaPassword+"\r\n")
	for name, c := range map[string]struct {
		broker   string
		security kafka.Security
	}{
		"TLS":                {k.TLS, kafka.Security{TLS: secure.TLS{CA: k.authority.File}}},
		"client certificate": {k.MutualTLS, kafka.Security{TLS: clientTLS(k.authority)}},
		"PLAIN":              {k.SASLOverTLS, k.login("PLAIN", kafkaPassword)},
		"SCRAM-SHA-256":      {k.SASL, kafka.Security{SASL: "scram-sha-256", User: "waybill", Password: kafkaPassword}},
		"SCRAM-SHA-512":      {k.SASLOverTLS, fromFile},
	} {
		t.Run(name, func(t *testing.T) {
			config := server.Config{Brokers: []string{c.broker}, Kafka: c.security, RedisURL: testbed.Embedded(t).RedisURL, Prefix: testbed.Prefix(t), Partitions: 1}
			var erp *kafka.Cluster
			testbed.Eventually(t, func() (err error) { // a broker's first handshake can be slow
				erp, err = kafka.Connect(t.Context(), kafka.Config{Brokers: config.Brokers, Prefix: config.Prefix, Security: c.security})
				return err
			})
			defer erp.Close()
			running, _ := start(t, config)
			day := strings.Join(slices.Concat(fleet("north"), orders("north", 0, 3)), "\n")
			must(t, erp.Write(testbed.Context(t), []kafka.Record{{Topic: erp.Topics.Demand, Value: []byte(day)}}))
			awaitPlan(t, running.URL, "north", 3)
			if live, err := erp.HasMembers(testbed.Context(t), "planner"); !live {
				t.Errorf("no planner is seen (%v)", err)
			}
		})
	}
}

func (k secureKafka) mistakes(t *testing.T) {
	trusting, stranger := kafka.Security{TLS: secure.TLS{CA: k.authority.File}}, clientTLS(testbed.NewAuthority(t))
	distrusting := secure.TLS{CA: stranger.CA}
	stranger.CA = k.authority.File
	bare := kafka.Security{SASL: "scram-sha-512", User: "waybill", Password: kafkaPassword}
	for _, c := range []struct {
		broker   string
		security kafka.Security
		want     string
	}{
		{k.SASLOverTLS, k.login("plain", "not-"+leak), "refused the user name or the password"},
		{k.SASLOverTLS, k.login("scram-sha-256", "not-"+leak), "refused the user name or the password"},
		{k.SASLOverTLS, k.login("scram-sha-512", leak+"\a"), "a character that SCRAM does not allow"},
		{k.SASLOverTLS, trusting, "require a login"},
		{k.SASL, bare, "does not offer the mechanism"},
		{k.Address, bare, "takes no login"},
		{k.TLS, kafka.Security{TLS: distrusting}, "not from a trusted authority"},
		{k.TLS, kafka.Security{}, "requires TLS"},
		{k.Address, trusting, "may not speak TLS"},
		{k.MutualTLS, trusting, "client certificate"},
		{k.MutualTLS, kafka.Security{TLS: stranger}, "client certificate"},
	} {
		wantRefusal(t, c.want, func() error {
			_, err := kafka.Connect(t.Context(), kafka.Config{Brokers: []string{c.broker}, Security: c.security})
			return err
		})
	}
	_, err := server.Start(testbed.Context(t), server.Config{
		Brokers: []string{k.SASLOverTLS}, Kafka: k.login("plain", kafkaPassword), Roles: []string{server.Ingest}, Prefix: "ungranted.",
	})
	wantText(t, fmt.Sprint(err), "ungranted.", "Authorization Failed")
}

// wantRefusal tries again while it gets another error, since a busy server's late answer is worded as none.
func wantRefusal(t *testing.T, want string, connect func() error) {
	t.Helper()
	testbed.Eventually(t, func() error {
		err := connect()
		if err == nil {
			t.Fatalf("connected, want %q", want)
		}
		if wantNoSecret(t, err.Error()); !strings.Contains(err.Error(), want) {
			return fmt.Errorf("got %w, want %q", err, want)
		}
		return nil
	})
}

func wantNoSecret(t *testing.T, text string) {
	t.Helper()
	if strings.Contains(text, leak) {
		t.Errorf("a secret is in: %s", text)
	}
}

// command runs waybill to its end, with variables and words as for serve.
func command(t *testing.T, wantCode int, words ...string) string {
	t.Helper()
	program, err := build()
	must(t, err)
	run := exec.CommandContext(testbed.Context(t), program)
	run.Env, run.Args = sortWords([]string{}, run.Args, words)
	output, _ := run.CombinedOutput()
	if run.ProcessState.ExitCode() != wantCode {
		t.Errorf("%q: exit %d, want %d: %s", run.Args, run.ProcessState.ExitCode(), wantCode, output)
	}
	wantNoSecret(t, string(output))
	return string(output)
}

// wholeProgram has every secret set and debug logging on, and uses the commands as a user would.
func (k secureKafka) wholeProgram(t *testing.T) {
	const token = "a-token-" + leak + "-long"
	redis, web, id := secureRedis(t, k.authority, "user default off", strings.ReplaceAll(leastUser(t), "waybill:", "test-*:")), k.authority.Issue("web"), clientTLS(k.authority)
	viaKafka := []string{
		"--kafka=" + k.SASLOverTLS, "--topic-prefix=" + testbed.Prefix(t), "--kafka-ca=" + id.CA,
		"WAYBILL_KAFKA_SASL=scram-sha-512", "--kafka-user=waybill", "WAYBILL_KAFKA_PASSWORD=" + kafkaPassword,
	}
	settings := append([]string{
		"--partitions=1", "--log-level=debug", "--log-format=json", "--tls-cert=" + web.Cert, "--tls-key=" + web.Key,
		"--tokens=" + testbed.File(t, `{"name": "erp", "secret": "`+token+`", "access": ["read", "write"], "regions": ["*"]}`),
		"WAYBILL_REDIS=rediss://waybill:stale-" + leak + "@" + hostOf(redis), "WAYBILL_REDIS_PASSWORD=" + redisPassword,
		"--redis-ca=" + id.CA, "--redis-cert=" + id.Cert, "--redis-key=" + id.Key,
	}, viaKafka...)
	wantText(t, command(t, 0, append([]string{"serve", "--help"}, settings...)...), "$WAYBILL_TOKENS")
	running := serve(t, settings...)
	var announced struct{ HTTP string }
	testbed.Eventually(t, func() error {
		line := regexp.MustCompile(`.*"msg":"serving".*`).FindString(running.said())
		return json.Unmarshal([]byte(line), &announced, json.MatchCaseInsensitiveNames(true))
	})

	viaHTTP := []string{"--server=" + announced.HTTP, "--ca=" + id.CA, "WAYBILL_TOKEN=" + token}
	file := func(lines ...[]string) string { return testbed.File(t, strings.Join(slices.Concat(lines...), "\n")) }
	run := func(code int, via []string, words ...string) string {
		return command(t, code, append(words, via...)...)
	}
	run(0, viaKafka, "send", file(fleet("north"), orders("north", 0, 1)))
	wantText(t, run(0, viaHTTP, "send", file(orders("north", 1, 2))), "north is at version")
	for _, via := range [][]string{viaKafka, viaHTTP} {
		testbed.Eventually(t, func() error {
			if plan := run(0, via, "watch", "--once", "--region=north"); !strings.Contains(plan, "SO-000") {
				return fmt.Errorf("watch shows %s", plan)
			}
			return nil
		})
	}
	run(0, viaKafka, "replay", "--region=north")
	run(0, viaHTTP, "simulate", "--speed=0", file(fleet("south"), orders("south", 0, 1)))
	wantText(t, run(1, viaHTTP[:2], "watch"), "401", "WAYBILL_TOKEN")
	wantText(t, run(1, viaHTTP[:2], "watch", "--token-file="+testbed.File(t, "wrong-"+leak+"\n")), "not known")
	wantText(t, run(1, viaHTTP[:1], "watch"), "unknown authority", "--ca")
	wantText(t, run(1, nil, "watch", strings.Replace(viaHTTP[0], "https", "http", 1)), "requires https://")

	request, err := http.NewRequestWithContext(t.Context(), "GET", announced.HTTP+"/metrics?access_token="+token, nil)
	must(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := (&http.Client{Transport: &http.Transport{TLSClientConfig: k.authority.Client(), DisableKeepAlives: true}}).Do(request)
	must(t, err)
	defer response.Body.Close()
	metrics, err := io.ReadAll(response.Body)
	must(t, err)
	wantText(t, string(metrics), `waybill_plan_version{region="north"}`)

	must(t, running.Process.Signal(syscall.SIGTERM))
	if code := running.exitCode(); code != 0 {
		t.Errorf("exit %d", code)
	}
	wantNoSecret(t, string(metrics)+running.said())
	wantText(t, running.said(), `"level":"DEBUG"`, `"token":"erp"`)
	for line := range strings.Lines(running.said()) {
		if !jsontext.Value(line).IsValid() {
			t.Errorf("a line of the log is not JSON: %s", line)
		}
	}
}
