package embedded

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/twmb/franz-go/pkg/kfake"
)

// opSync marks the error of a sync that a witness has seen.
const opSync = "write back"

// witnesses learn of the failed syncs that kfake ignores, which is how some file systems say that
// they are full. Linux reports such a failure once to every descriptor that was open at the time,
// so a witness is a second descriptor of a file that records are added to.
type witnesses struct {
	mu     sync.Mutex
	byLane map[lane]witness
	ask    func(*os.File) error
}

// A lane is a partition as a producer names it: by the topic's name, or by its id.
type lane struct {
	topic     string
	topicID   [16]byte
	partition int32
}

type witness struct {
	*os.File
	rollAt int64 // the size from which kfake begins a new file
}

func (w witness) full() bool {
	info, err := w.Stat()
	return err != nil || info.Size() >= w.rollAt
}

func newWitnesses() *witnesses { return &witnesses{byLane: map[lane]witness{}, ask: failedSync} }

// summon opens the file that a partition's next batch will go to. It must be called between requests.
func (w *witnesses) summon(cluster *kfake.Cluster, folder *folder, l lane) error {
	w.mu.Lock()
	present, found := w.byLane[l]
	w.mu.Unlock()
	if found && !present.full() {
		return nil
	}
	topic := cluster.TopicInfo(l.topic)
	if l.topic == "" {
		topic = cluster.TopicIDInfo(l.topicID)
	}
	if topic == nil {
		return nil // kfake will say so
	}
	partition := cluster.PartitionInfo(topic.Topic, l.partition)
	if partition == nil {
		return nil
	}
	next := witness{rollAt: 1 << 30}
	if text := topic.Configs["segment.bytes"]; text != nil {
		if bytes, err := strconv.ParseInt(*text, 10, 64); err == nil {
			next.rollAt = bytes
		}
	}
	dir := filepath.Join(folder.partitions(), fmt.Sprintf("%s-%d", url.PathEscape(topic.Topic), l.partition))
	path, err := nextSegment(dir, next.rollAt, partition.HighWatermark)
	if err != nil {
		return err
	}
	if next.File, err = os.OpenFile(path, os.O_CREATE|os.O_RDONLY, 0o644); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.byLane[l] = next
	if found {
		_ = present.Close()
	}
	return nil
}

// nextSegment returns a partition's last file, or else the one that kfake will begin at its end.
func nextSegment(dir string, rollAt, end int64) (string, error) {
	made := os.MkdirAll(dir, 0o755)
	entries, err := os.ReadDir(dir)
	last := int64(-1)
	for _, entry := range entries {
		if base, err := strconv.ParseInt(strings.TrimSuffix(entry.Name(), ".dat"), 10, 64); err == nil {
			last = max(last, base)
		}
	}
	name := func(base int64) string { return filepath.Join(dir, fmt.Sprintf("%d.dat", base)) }
	if info, err := os.Stat(name(last)); err != nil || info.Size() >= rollAt {
		last = end
	}
	return name(last), errors.Join(made, err)
}

// hear reports each failed sync. Since each is told only once, no other call returns meanwhile.
func (w *witnesses) hear(report func(path string, err error)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, present := range w.byLane {
		if err := w.ask(present.File); err != nil {
			report(present.Name(), err)
		}
	}
}

// dismiss lets go of all files, as when they have been replaced.
func (w *witnesses) dismiss() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, present := range w.byLane {
		_ = present.Close()
	}
	clear(w.byLane)
}
