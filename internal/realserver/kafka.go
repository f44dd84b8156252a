package realserver

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

const (
	kafkaVersion = "4.4.0"
	leastJava    = 17
)

const pom = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>waybill</groupId><artifactId>test-kafka</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>` + kafkaVersion + `</version></dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-simple</artifactId><version>1.7.36</version></dependency>
  </dependencies>
</project>
`

// One node in KRaft mode. Automatic creation of topics stays on, as it is by default, so that tests
// would notice if Waybill caused it.
const properties = `process.roles=broker,controller
node.id=1
listeners=PLAINTEXT://127.0.0.1:%[1]d,CONTROLLER://127.0.0.1:%[2]d
advertised.listeners=PLAINTEXT://127.0.0.1:%[1]d
controller.listener.names=CONTROLLER
controller.quorum.voters=1@127.0.0.1:%[2]d
log.dirs=%[3]s
offsets.topic.replication.factor=1
offsets.topic.num.partitions=2
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=16777216
log.cleaner.backoff.ms=1000
`

// The quick compiler alone starts sooner, and leaves the cores to what is being tested.
var javaFlags = []string{"-Xms256m", "-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData", "-XX:+UseG1GC", "-XX:MaxGCPauseMillis=20"}

// Kafka starts one broker, which keeps its files in a folder.
func Kafka(ctx context.Context, dir string) (*Process, error) {
	ports, err := freePorts(2)
	if err != nil {
		return nil, err
	}
	return startKafka(ctx, dir, ports, "")
}

// startKafka takes the broker's and the controller's port, properties that replace the usual ones,
// and further arguments for formatting the storage.
func startKafka(ctx context.Context, dir string, ports []int, more string, formatting ...string) (*Process, error) {
	if err := requireJava(ctx); err != nil {
		return nil, err
	}
	home, err := cached(ctx, "kafka-"+kafkaVersion, func(into string) error { return fetchKafka(ctx, into) })
	if err != nil {
		return nil, err
	}
	config := filepath.Join(dir, "kafka.properties")
	usual := fmt.Sprintf(properties, ports[0], ports[1], filepath.ToSlash(filepath.Join(dir, "kafka")))
	if err := os.WriteFile(config, []byte(usual+more), 0o600); err != nil {
		return nil, err
	}
	java := func(args ...string) []string {
		return slices.Concat(javaFlags, []string{"-cp", filepath.Join(home, "libs", "*")}, args)
	}
	format := java("kafka.tools.StorageTool", "format", "--cluster-id", "d2F5YmlsbC10ZXN0LWJlZA", "--config", config)
	if _, err := runIn(ctx, dir, "java", append(format, formatting...)...); err != nil {
		return nil, err
	}
	broker := exec.Command("java", java("kafka.Kafka", config)...)
	return launch(ctx, broker, filepath.Join(dir, "kafka.log"), "Kafka Server started", fmt.Sprintf("127.0.0.1:%d", ports[0]))
}

func requireJava(ctx context.Context) error {
	said, _ := runIn(ctx, "", "java", "-version")
	if found := regexp.MustCompile(`version "(\d+)`).FindStringSubmatch(said); found != nil {
		if version, _ := strconv.Atoi(found[1]); version >= leastJava {
			return nil
		}
	}
	return MissingError(fmt.Sprintf("Apache Kafka needs Java %d or later, which is not on the PATH", leastJava))
}

func fetchKafka(ctx context.Context, into string) error {
	if _, err := exec.LookPath("mvn"); err != nil {
		return MissingError("Apache Kafka is fetched by Maven, and mvn is not on the PATH")
	}
	fmt.Fprintf(os.Stderr, "testservers: fetching Apache Kafka %s with Maven\n", kafkaVersion)
	if err := os.WriteFile(filepath.Join(into, "pom.xml"), []byte(pom), 0o600); err != nil {
		return err
	}
	_, err := runIn(ctx, into, "mvn", "--batch-mode", "--quiet", "dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=libs")
	if err != nil {
		return MissingError(fmt.Sprintf("Maven could not fetch Apache Kafka (%.400s)", err))
	}
	return nil
}
