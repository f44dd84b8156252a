package realserver

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Identity names the PEM files of a certificate, its key, and the authority that is to be trusted.
type Identity struct{ Cert, Key, CA string }

// SecureBroker is one broker with a listener for each kind of protection. Its Address has none, and
// whoever comes that way may do anything, as may a client with the certificate CN=client. The user
// of SASL may do only what ACLs allow.
type SecureBroker struct {
	*Process
	TLS, MutualTLS string
	SASL           string // SCRAM-SHA-256 and PLAIN, without TLS
	SASLOverTLS    string // those and SCRAM-SHA-512
}

const secureProperties = `listeners=%[1]s,CONTROLLER://127.0.0.1:%[2]d
advertised.listeners=%[1]s
listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,TLS:SSL,MUTUAL:SSL,LOGIN:SASL_PLAINTEXT,BOTH:SASL_SSL
inter.broker.listener.name=PLAINTEXT
ssl.keystore.type=PEM
ssl.keystore.location=%[3]s
ssl.truststore.type=PEM
ssl.truststore.location=%[4]s
listener.name.mutual.ssl.client.auth=required
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512
listener.name.login.sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256
listener.name.login.plain.sasl.jaas.config=%[5]s
listener.name.login.scram-sha-256.sasl.jaas.config=%[6]s
listener.name.both.plain.sasl.jaas.config=%[5]s
listener.name.both.scram-sha-256.sasl.jaas.config=%[6]s
listener.name.both.scram-sha-512.sasl.jaas.config=%[6]s
authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
super.users=User:ANONYMOUS;User:CN=client
num.network.threads=1
`

// SecureKafka starts a broker that knows one user, by every mechanism.
func SecureKafka(ctx context.Context, dir string, id Identity, user, password string) (*SecureBroker, error) {
	ports, err := freePorts(6)
	if err != nil {
		return nil, err
	}
	keystore := filepath.Join(dir, "keystore.pem")
	if err := concatenate(keystore, id.Key, id.Cert); err != nil {
		return nil, err
	}
	at := func(i int) string { return fmt.Sprintf("127.0.0.1:%d", ports[i]) }
	b := &SecureBroker{TLS: at(2), MutualTLS: at(3), SASL: at(4), SASLOverTLS: at(5)}
	listeners := fmt.Sprintf("PLAINTEXT://%s,TLS://%s,MUTUAL://%s,LOGIN://%s,BOTH://%s", at(0), b.TLS, b.MutualTLS, b.SASL, b.SASLOverTLS)
	const modules = "org.apache.kafka.common.security."
	settings := fmt.Sprintf(secureProperties, listeners, ports[1], filepath.ToSlash(keystore), filepath.ToSlash(id.CA),
		fmt.Sprintf("%splain.PlainLoginModule required user_%s=%q;", modules, user, password), modules+"scram.ScramLoginModule required;")
	login := fmt.Sprintf("=[name=%s,password=%s]", user, password)
	b.Process, err = startKafka(ctx, dir, ports, settings, "--add-scram", "SCRAM-SHA-256"+login, "--add-scram", "SCRAM-SHA-512"+login)
	return b, err
}

func concatenate(into string, paths ...string) error {
	var all []byte
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		all = append(all, content...)
	}
	return os.WriteFile(into, all, 0o600)
}

const secureRedisConfig = `bind 127.0.0.1
port 0
tls-port %d
tls-cert-file %q
tls-key-file %q
tls-ca-cert-file %q
tls-replication yes
dir %q
`

// SecureRedis starts a server that speaks only TLS, and requires a client certificate. Further
// settings are lines of its configuration file.
func SecureRedis(ctx context.Context, dir string, id Identity, settings ...string) (*Process, error) {
	return secureRedis(ctx, dir, id, append([]string{`save ""`}, settings...), "Ready to accept connections")
}

// Sentinel is like SecureRedis, for a sentinel.
func Sentinel(ctx context.Context, dir string, id Identity, settings ...string) (*Process, error) {
	return secureRedis(ctx, dir, id, settings, "+monitor master", "--sentinel")
}

func secureRedis(ctx context.Context, dir string, id Identity, settings []string, ready string, args ...string) (*Process, error) {
	command, err := findRedis(ctx)
	if err != nil {
		return nil, err
	}
	ports, err := freePorts(1)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "redis.conf")
	config := fmt.Sprintf(secureRedisConfig, ports[0], id.Cert, id.Key, id.CA, dir) + strings.Join(settings, "\n") + "\n"
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		return nil, err
	}
	command.Args = append(append(command.Args, path), args...)
	return launch(ctx, command, filepath.Join(dir, "redis.log"), ready, fmt.Sprintf("rediss://127.0.0.1:%d", ports[0]))
}
