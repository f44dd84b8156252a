package server_test

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/secure"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/store"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const (
	northSecret = "north-" + leak + "-long"
	northToken  = `{"name": "erp", "secret": "` + northSecret + `", "access": ["read", "write"], "regions": ["north"]}`
)

// Validate opens no socket, so none of these addresses is bound or dialled.
func TestUnsafeAndIncompleteSettingsAreRefused(t *testing.T) {
	t.Parallel()
	tokens, id, text := testbed.File(t, northToken), testbed.NewAuthority(t).Issue("web"), testbed.File(t, "one\ntwo")
	on := func(url string, redis store.Access, security kafka.Security) server.Config {
		return server.Config{Brokers: []string{"127.0.0.1:1"}, RedisURL: url, Redis: redis, Kafka: security}
	}
	redis := func(url string, access store.Access) server.Config { return on(url, access, kafka.Security{}) }
	login := func(security kafka.Security) server.Config { return on("redis://localhost", store.Access{}, security) }
	for i, c := range []struct {
		config server.Config
		want   string
	}{
		{server.Config{Listen: ":8080"}, "give --tokens"},
		{server.Config{Listen: "0.0.0.0:8080"}, "give --tokens"},
		{server.Config{Listen: "[::]:8080", TLSCert: id.Cert, TLSKey: id.Key}, "give --tokens"},
		{server.Config{Listen: "localhost.test:8080"}, "give --tokens"},
		{server.Config{Listen: "localhost:8080"}, ""},
		{server.Config{Listen: "[::1]:8080"}, ""},
		{server.Config{Listen: ":8080", Tokens: tokens}, ""},
		{server.Config{Listen: ":8080", AllowAnonymous: true}, ""},
		{server.Config{Listen: ":8080", Brokers: []string{"127.0.0.1:1"}, Roles: []string{server.Ingest}}, ""},
		{server.Config{Tokens: tokens, AllowAnonymous: true}, "exclude each other"},
		{server.Config{Tokens: text}, "line 1"},
		{server.Config{AllowHosts: []string{"proxy.test:80"}}, "without scheme or port"},
		{server.Config{TLSKey: id.Key}, "--tls-cert and --tls-key go together"},
		{server.Config{TLSCert: id.CA, TLSKey: id.Key}, "does not match"},
		{server.Config{Kafka: kafka.Security{TLS: secure.TLS{On: true}}}, "need --kafka"},
		{login(kafka.Security{TLS: secure.TLS{CA: id.Key}}), "holds no certificate"},
		{login(kafka.Security{SASL: "plain", User: "u"}), "WAYBILL_KAFKA_PASSWORD"},
		{login(kafka.Security{SASL: "gssapi", User: "u", Password: leak}), "must be plain"},
		{login(kafka.Security{SASL: "plain", User: "u", PasswordFile: text}), "one line"},
		{redis("redis://a,b", store.Access{}), "several hosts"},
		{redis("redis://a,,b", store.Access{Cluster: true}), "must be a URL"},
		{redis("redis://u:p,w@d@a:1,[::1]:2", store.Access{Cluster: true}), ""},
		{redis("redis://a/2", store.Access{Cluster: true}), "only database 0"},
		{redis("redis://a", store.Access{Cluster: true, Sentinel: "main"}), "exclude each other"},
		{redis("redis://a", store.Access{TLS: secure.TLS{CA: id.CA}}), "rediss://"},
		{redis("rediss://a?skip_verify=true", store.Access{}), "--redis-ca"},
		{redis("redis://u:1?"+leak+"@a", store.Access{}), "percent-encoded"},
		{redis("unix:///run/redis.sock", store.Access{}), ""},
	} {
		if got := fmt.Sprint(c.config.Validate()); !strings.Contains(got, cmp.Or(c.want, "<nil>")) {
			t.Errorf("case %d: got %s, want %q", i, got, c.want)
		}
		wantNoSecret(t, fmt.Sprint(c.config.Validate()))
	}
}

func TestTheLogNamesTheTokenAndHoldsNothingForbidden(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		config.Tokens = testbed.File(t, northToken)
		running, _ := start(t, config, server.Gateway)
		erp, err := client.New(client.Config{Server: running.URL, Token: northSecret})
		must(t, err)
		receipt, _ := erp.Send(testbed.Context(t), parse(t, orders("south", 0, 1), orders("north", 0, 1))...)
		if receipt.Accepted != 1 || receipt.Rejected[0].Field != "region" {
			t.Fatalf("got %+v", receipt)
		}
		_, err = erp.Send(testbed.Context(t), parse(t, orders("south", 0, 1000))...)
		wantText(t, fmt.Sprint(err), "403", `region "south" is not one that the token "erp" may write to`)

		cluster := connect(t, config.Brokers, config.Prefix)
		logged, rejected := testbed.Await(t, cluster, cluster.Topics.Log, 1)[0].Value, testbed.Await(t, cluster, cluster.Topics.Rejected, 1001)[0].Value
		schematest.Validate(t, "log-record", logged)
		schematest.Validate(t, "rejection", rejected)
		wantNoSecret(t, string(logged)+string(rejected))
		var record event.Record
		if must(t, json.Unmarshal(logged, &record)); record.Event.Region != "north" || record.Origin.Token != "erp" {
			t.Errorf("the log has %s", logged)
		}
		wantText(t, string(rejected), `"token":"erp"`)
	})
}

func TestHTTPSPicksUpARenewedCertificate(t *testing.T) {
	t.Parallel()
	authority := testbed.NewAuthority(t)
	id, renewed := authority.Issue("first"), authority.Issue("renewed")
	ctx, stop := context.WithCancel(t.Context())
	running, err := server.Start(ctx, server.Config{TLSCert: id.Cert, TLSKey: id.Key})
	defer stop()
	must(t, err)
	t.Cleanup(func() { must(t, running.Wait()) })

	browser := &http.Client{Transport: &http.Transport{TLSClientConfig: authority.Client(), DisableKeepAlives: true}}
	shows := func(name string) error {
		response, err := browser.Get(running.URL + "/healthz")
		must(t, err) // no handshake may fail meanwhile
		defer response.Body.Close()
		if got := response.TLS.PeerCertificates[0].Subject.CommonName; got != name {
			return fmt.Errorf("it shows %s", got)
		}
		return nil
	}
	must(t, shows("first"))
	must(t, os.Rename(renewed.Cert, id.Cert))
	must(t, os.Rename(renewed.Key, id.Key))
	testbed.Eventually(t, func() error { return shows("renewed") })
}

func TestEveryRoleShowsItsMetrics(t *testing.T) {
	each(t, func(t *testing.T, config server.Config) {
		config.Partitions = 1
		ingester, _ := start(t, config, server.Ingest)
		planner, _ := start(t, config, server.Planner)
		front, _ := start(t, config, server.Gateway)
		cluster := connect(t, config.Brokers, config.Prefix)
		must(t, cluster.Write(testbed.Context(t), []kafka.Record{{Topic: cluster.Topics.Demand, Value: []byte(strings.Join(dayWithABrokenLine(), "\n"))}}))
		_, err := clientOf(t, front.URL).Send(testbed.Context(t), parse(t, orders("north", 40, 41))...)
		must(t, err)
		for url, lines := range map[string][]string{
			ingester.URL: {`waybill_ingest_accepted_total{via="kafka"} 44`, `waybill_ingest_rejected_total{via="kafka"} 1`,
				`waybill_input_lag_records{partition="0",topic="` + cluster.Topics.Demand + `"} 0`},
			planner.URL: {`waybill_plan_cost{region="north"}`, `waybill_log_lag_records{partition="0"} 0`, "waybill_event_to_plan_seconds_count 45",
				`waybill_unassigned_orders{region="north"} 0`, `waybill_outbox_messages{region="north"} 0`, "waybill_planner_rejected_total 0"},
			front.URL: {`waybill_ingest_accepted_total{via="http"} 1`, `waybill_http_requests_total{route="/v1/events",status="202"} 1`},
		} {
			testbed.Eventually(t, func() error {
				shown := awaitStatus(t, url+"/metrics", http.StatusOK)
				for _, line := range append(lines, "go_goroutines") {
					if !strings.Contains(shown, line) {
						return fmt.Errorf("%s is not in:\n%s", line, shown)
					}
				}
				return nil
			})
		}
	})
}

func TestSIGTERMAnswersARequestUnderWayAndHandsOver(t *testing.T) {
	t.Parallel()
	config := server.Config{Brokers: testbed.Kafka(t), RedisURL: testbed.Redis(t), Prefix: testbed.Prefix(t)}
	leaving := serve(t, "--kafka="+config.Brokers[0], "--redis="+config.RedisURL, "--topic-prefix="+config.Prefix, "--partitions=2")
	url, _ := leaving.ready()
	address, body := strings.TrimPrefix(url, "http://"), strings.Join(slices.Concat(fleet("north"), orders("north", 0, 5)), "\n")
	conn, err := net.Dial("tcp", address)
	must(t, err)
	defer conn.Close()
	answers := bufio.NewReader(conn)
	wantStatus := func(want int) {
		response, err := http.ReadResponse(answers, nil)
		if must(t, err); response.StatusCode != want {
			t.Fatalf("got %s, want %d", response.Status, want)
		}
	}
	fmt.Fprintf(conn, "POST /v1/events HTTP/1.1\r\nHost: %s\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", address, len(body))
	wantStatus(http.StatusContinue)

	must(t, leaving.Process.Signal(syscall.SIGTERM))
	testbed.Eventually(t, func() error {
		late, err := net.Dial("tcp", address)
		if err != nil {
			return nil
		}
		return fmt.Errorf("it still takes connections (%w)", late.Close())
	})
	fmt.Fprint(conn, body)
	wantStatus(http.StatusAccepted)
	if code := leaving.exitCode(); code != 0 {
		t.Errorf("exit %d", code)
	}
	// Had it not left its groups, a successor would have to wait for its session to run out.
	for _, group := range []string{"ingest", "planner"} {
		if live, err := connect(t, config.Brokers, config.Prefix).HasMembers(testbed.Context(t), group); live || err != nil {
			t.Errorf("it is still in the group %s (%v)", group, err)
		}
	}
	successor, _ := start(t, config)
	awaitPlan(t, successor.URL, "north", 5)
}
